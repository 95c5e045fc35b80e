package solve

import (
	"context"
	"errors"
	"sync"
	"time"

	"qprep/internal/base/tuning"
	"qprep/internal/core/plain"
	"qprep/internal/engine/portfolio"
	"qprep/internal/split"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// The threads that no engine needs split the formula and solve its parts. That pays most where one easy part
// settles it, as when a ∀∃ formula has few counterexamples.

// spareThreads returns how many go to the parts, and the number of these. Parts give no evidence but the move.
func (o Options) spareThreads(in plain.Formula) (threads, parts int) {
	threads = o.Threads - portfolio.Engines()
	parts = min(max(tuning.LeastParts, 2*threads), tuning.ClausesInParts/(in.Header().Clauses+1))
	if threads <= 0 || parts < 2 || o.Engine != Auto || o.NoPreprocess || o.Certify || o.Preprocess.Proof != nil {
		return 0, 0
	}
	return threads, parts
}

// startParts solves the formula in parts, after a delay, and calls found once it has a verdict. The function that it
// returns ends that, and gives the verdict if there is one.
func startParts(ctx context.Context, in plain.Formula, options Options, delay time.Duration, found func()) (end func() *Result) {
	threads, parts := options.spareThreads(in)
	if threads == 0 {
		return func() *Result { return nil }
	}
	ctx, cancel := context.WithCancel(ctx)
	var done sync.WaitGroup
	var result *Result
	done.Go(func() {
		select {
		case <-ctx.Done():
		case <-time.After(delay):
			// The portfolio meets the same faults in the input, and goes on alone where memory is short.
			if r, err := solveParts(ctx, in, options.Preprocess, threads, parts); err == nil && r.Answer.Truth != qdimacs.Unknown {
				result = r
				found()
			}
		}
	})
	return func() *Result {
		cancel()
		done.Wait()
		return result
	}
}

var errNoRoom = errors.New("a part ran out of memory")

// solveParts returns a result that has only the answer and the engine of the last part.
func solveParts(ctx context.Context, in plain.Formula, given preprocess.Options, threads, parts int) (*Result, error) {
	// With a lower limit, the parts drop their engines before the portfolio does.
	options := preprocess.Options{Only: given.Only, Skip: given.Skip, MaxLiterals: given.MaxLiterals, Memory: given.Memory / 2, OmitFixed: true}
	first := options
	first.Assume = given.Assume
	tree, err := split.Split(ctx, in, split.Options{Parts: parts, Threads: threads, Preprocess: first})
	if err != nil {
		return nil, err
	}
	var mutex sync.Mutex
	result := &Result{}
	result.Answer, err = tree.Conquer(ctx, func(ctx context.Context, part plain.Formula) (qdimacs.Answer, error) {
		r, err := decide(ctx, part, Options{Threads: 1, Preprocess: options})
		switch {
		case err != nil:
			return qdimacs.Answer{}, err
		case r.Answer.Truth != qdimacs.Unknown:
			mutex.Lock()
			defer mutex.Unlock()
			result.Engine = r.Engine
		case ctx.Err() == nil:
			return r.Answer, errNoRoom
		}
		return r.Answer, nil
	})
	return result, err
}
