package solve

import (
	"context"

	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Core is an unsatisfiable core: a subset of a false formula's parts that is still false. The parts
// are the clauses of a CNF, or the requirements of a circuit (the conjuncts of its output).
type Core struct {
	// Truth is the truth value of the input. Unless it is False, the other fields are empty.
	Truth qdimacs.Truth
	// Parts holds the indices of the clauses or requirements that make up the core. Indices count
	// from 0.
	Parts []int
	// At most one of DQBF, Formula and Circuit is set. It holds the core as a formula: the input
	// with only the core's clauses or requirements, and with the assumptions substituted.
	DQBF    *qdimacs.DQBF
	Formula *qdimacs.Formula
	Circuit *qcir.Circuit
	// Minimal is true if removing any clause or requirement from the core would make the formula
	// true. It is false if a time or memory limit ended the search early.
	Minimal bool
}

// FindCore returns an unsatisfiable core of f. The options have the same restrictions as for
// NewSolver, except that Preprocess.Assume may be set.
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
