package split

import (
	"context"
	"slices"
	"sync"
	"time"

	"qprep/internal/base/tuning"
	"qprep/internal/core/plain"
	"qprep/qdimacs"
)

// Solver answers a part on one core. The answer is unknown if ctx ends first.
type Solver func(ctx context.Context, part plain.Formula) (qdimacs.Answer, error)

// Conquer answers the parts in this process, and joins the answers. One easy part may settle the formula, so all
// get a short time, and then ever more. The answer is unknown if ctx ends first.
func (t *Tree) Conquer(ctx context.Context, solve Solver) (qdimacs.Answer, error) {
	ctx, settled := context.WithCancel(ctx)
	defer settled()
	var mutex sync.Mutex
	matters := func(n *node) bool {
		mutex.Lock()
		defer mutex.Unlock()
		return ctx.Err() == nil && slices.Contains(t.root.open(nil), n)
	}
	for limit := tuning.FirstPartMilliseconds * time.Millisecond; t.root.Truth == qdimacs.Unknown && ctx.Err() == nil; limit *= 2 {
		err := each(t.root.open(nil), t.threads, func(n *node) error {
			if !matters(n) {
				return nil
			}
			limited, cancel := context.WithTimeout(ctx, limit)
			defer cancel()
			answer, err := solve(limited, n.formula)
			mutex.Lock()
			defer mutex.Unlock()
			if n.answer, n.Truth = answer, answer.Truth; err != nil || t.root.settle() != qdimacs.Unknown {
				settled()
			}
			return err
		})
		if err != nil {
			return qdimacs.Answer{}, err
		}
	}
	var m manifest
	m.add(t.root)
	joined, err := m.join(ctx, "")
	if err != nil {
		return qdimacs.Answer{}, err
	}
	return joined.Answer, nil
}
