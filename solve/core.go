package solve

import (
	"context"
	"qprep/internal/core/plain"
	"qprep/qcir"
	"qprep/qdimacs"
	"slices"
)

// Core explains a false formula by some of its parts: clauses, or the conjuncts of a circuit's output.
type Core struct {
	// Truth is that of the input. Unless it is False, the other fields are empty.
	Truth qdimacs.Truth
	// Parts has the places, from 0, of parts that are false together.
	Parts []int
	// Formula, Circuit or DQBF is the input with just these parts.
	DQBF    *qdimacs.DQBF
	Formula *qdimacs.Formula
	Circuit *qcir.Circuit
	// Minimal tells that no part can be dropped. It is false if a limit cut the search short.
	Minimal bool
}

// FindCore returns a core of f, under the options of NewSolver and the assumptions in Preprocess.
func FindCore(ctx context.Context, f *qdimacs.Formula, options Options) (*Core, error) {
	return findCore(ctx, plain.Formula{Clauses: f}, options)
}

// FindCircuitCore is FindCore for a circuit.
func FindCircuitCore(ctx context.Context, c *qcir.Circuit, options Options) (*Core, error) {
	return findCore(ctx, plain.Formula{Circuit: c}, options)
}

// FindDQBFCore is FindCore for a DQBF.
func FindDQBFCore(ctx context.Context, d *qdimacs.DQBF, options Options) (*Core, error) {
	return findCore(ctx, plain.OfDQBF(d), options)
}

// findCore gives each part a selector, and tries to do without one part after the other. The losing
// assumptions of each false answer drop more.
func findCore(ctx context.Context, f plain.Formula, options Options) (*Core, error) {
	guarded, selectors := f.Guarded()
	guarded, err := guarded.Assume(options.Preprocess.Assume)
	if err != nil {
		return nil, err
	}
	options.Preprocess.Assume = nil
	s, err := newSolver(guarded, options)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	assumptions := make([]qdimacs.Lit, f.Parts())
	for i := range assumptions {
		assumptions[i] = qdimacs.Lit(selectors[i])
	}
	// try reports the truth value under the assumptions, and drops the parts that falsity does not need.
	try := func() (qdimacs.Truth, error) {
		reply, err := s.Solve(ctx, assumptions...)
		slices.Sort(reply.Core)
		for i := 0; i < len(assumptions) && reply.Truth == qdimacs.False; i++ {
			if _, needed := slices.BinarySearch(reply.Core, qdimacs.Lit(selectors[i])); !needed {
				assumptions[i] = -qdimacs.Lit(selectors[i])
			}
		}
		return reply.Truth, err
	}
	core := &Core{Minimal: true}
	if core.Truth, err = try(); core.Truth != qdimacs.False {
		return &Core{Truth: core.Truth}, err
	}
	for i := 0; i < len(assumptions) && core.Minimal; i++ {
		if assumptions[i] < 0 {
			continue
		}
		assumptions[i] = -assumptions[i]
		truth, err := try()
		if err != nil {
			return nil, err
		}
		assumptions[i], core.Minimal = signed(selectors[i], truth != qdimacs.False), truth != qdimacs.Unknown
	}
	for i, l := range assumptions {
		if l > 0 {
			core.Parts = append(core.Parts, i)
		}
	}
	part := f.Only(core.Parts)
	if core.DQBF = part.DQBF; part.DQBF == nil {
		core.Formula, core.Circuit = part.Clauses, part.Circuit
	}
	return core, nil
}
