package questions

import (
	"context"
	"slices"

	"qprep/internal/driver"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Core is some parts of a formula that are false together.
type Core struct {
	// Truth is that of the formula. Unless it is False, the other fields are empty.
	Truth qdimacs.Truth
	// Places has those of the parts, from 0.
	Places []int
	// Minimal tells that no part can be dropped. It is false if a limit cut the search short.
	Minimal bool
}

// FindCore returns a core of a problem under the assumptions of the options. It gives each part a selector, and tries
// to do without one part after the other; the losing assumptions of each false answer drop more. smaller, if set, is
// called with each core on the way.
func FindCore(ctx context.Context, parts *problem.Parts, options driver.Options, smaller func(Core)) (Core, error) {
	guarded, selectors := parts.Guarded()
	guarded, err := guarded.Assume(options.Assume)
	if err != nil {
		return Core{}, err
	}
	options.Assume = nil
	s, err := NewSolver(guarded, options)
	if err != nil {
		return Core{}, err
	}
	defer s.Close()
	var core Core
	assumptions := make([]qdimacs.Lit, parts.Len())
	for i := range assumptions {
		assumptions[i] = qdimacs.Lit(selectors[i])
	}
	// try reports the truth value under the assumptions, and drops the parts that falsity does not need.
	try := func() (qdimacs.Truth, error) {
		reply, err := s.Solve(ctx, assumptions...)
		if reply.Truth != qdimacs.False {
			return reply.Truth, err
		}
		slices.Sort(reply.Core)
		core = Core{Truth: qdimacs.False}
		for i := range assumptions {
			_, needed := slices.BinarySearch(reply.Core, qdimacs.Lit(selectors[i]))
			if assumptions[i] = problem.Signed(selectors[i], needed); needed {
				core.Places = append(core.Places, i)
			}
		}
		if smaller != nil {
			smaller(core)
		}
		return reply.Truth, err
	}
	if truth, err := try(); truth != qdimacs.False {
		return Core{Truth: truth}, err
	}
	for i := range assumptions {
		if assumptions[i] < 0 {
			continue
		}
		assumptions[i] = -assumptions[i]
		truth, err := try()
		if truth == qdimacs.Unknown {
			return core, err
		}
		assumptions[i] = problem.Signed(selectors[i], truth == qdimacs.True)
	}
	core.Minimal = true
	return core, nil
}
