package solve

import (
	"context"

	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Core explains a false formula by some of its parts: clauses, or a circuit's requirements.
type Core struct {
	// Truth is the truth value of the input. Unless it is False, the other fields are empty.
	Truth qdimacs.Truth
	// Parts has the indices, from 0, of parts that are false together.
	Parts []int
	// The field among Formula, Circuit and DQBF that is set holds the input with only the core's
	// parts, and with the assumptions substituted.
	DQBF    *qdimacs.DQBF
	Formula *qdimacs.Formula
	Circuit *qcir.Circuit
	// Minimal is true if no part can be dropped. It is false if a limit cut the search short.
	Minimal bool
}

// FindCore returns a core of f. The options are as for NewSolver, but Preprocess.Assume may be set.
func FindCore(ctx context.Context, f *qdimacs.Formula, options Options) (*Core, error) {
	return findCore(ctx, problem.OfClauses(f), options)
}

// FindCircuitCore is FindCore for a circuit.
func FindCircuitCore(ctx context.Context, c *qcir.Circuit, options Options) (*Core, error) {
	return findCore(ctx, problem.OfCircuit(c), options)
}

// FindDQBFCore is FindCore for a DQBF.
func FindDQBFCore(ctx context.Context, d *qdimacs.DQBF, options Options) (*Core, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	return findCore(ctx, problem.OfDQBF(d), options)
}

func findCore(ctx context.Context, p *problem.Problem, options Options) (*Core, error) {
	assumptions := options.Preprocess.Assume
	options.Preprocess.Assume = nil
	search := query.NewCoreSearch(p, assumptions, options.forDriver())
	found, err := search.Run(ctx)
	core := &Core{Truth: found.Truth, Parts: found.Places, Minimal: found.Minimal}
	if err != nil || core.Truth != qdimacs.False {
		return core, err
	}
	smallest, err := search.Smallest()
	if err != nil {
		return core, err
	}
	core.Formula, core.Circuit, core.DQBF = smallest.Public()
	return core, nil
}
