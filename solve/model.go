package solve

import (
	"context"

	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/qcir"
	"qprep/qdimacs"
)

type (
	// Term is a literal Lit of the first move with a positive Weight.
	Term = problem.Term
	// Objective is the total weight of the true literals among its Terms. It is minimised unless Maximize is set.
	Objective = query.Objective
	// Optimum is a Reply whose Move, if one was Found, is the best so far, with its Cost. Proved tells that no winning
	// move is better.
	Optimum = query.Optimum
)

// Exists adds named existential variables inside all others. Their numbers follow the largest so far.
func (s *Solver) Exists(names ...string) ([]qdimacs.Var, error) {
	return s.s.Declare(qdimacs.Exists, names, nil)
}

// ForAll is Exists for universal variables.
func (s *Solver) ForAll(names ...string) ([]qdimacs.Var, error) {
	return s.s.Declare(qdimacs.ForAll, names, nil)
}

// Depending is Exists for variables that depend on just some universals, which makes the formula a DQBF.
func (s *Solver) Depending(on []qdimacs.Var, names ...string) ([]qdimacs.Var, error) {
	return s.s.Declare(qdimacs.Exists, names, append([]qdimacs.Var{}, on...))
}

// Lookup returns the variable of a name.
func (s *Solver) Lookup(name string) (qdimacs.Var, error) { return s.s.Lookup(name) }

// Name returns the name of a variable.
func (s *Solver) Name(v qdimacs.Var) string { return s.s.Name(v) }

// AddGate adds a gate of kind And, Or, Xor or Ite. Its literal, which is close to 2^31, may stand in clauses, gates,
// requirements and assumptions. An assumed gate must hold as a requirement does.
func (s *Solver) AddGate(kind qcir.Kind, inputs ...qdimacs.Lit) (qdimacs.Lit, error) {
	return s.s.AddGate(kind, inputs...)
}

// AtLeast returns a gate that is true if at least k of the literals are. Its negation says "at most k-1".
func (s *Solver) AtLeast(k int, lits ...qdimacs.Lit) (qdimacs.Lit, error) {
	return s.s.AtLeast(k, lits...)
}

// Require demands a literal. The name may be empty; Explain reports only requirements that have one.
func (s *Solver) Require(l qdimacs.Lit, name string) error { return s.s.Require(l, name) }

// Explain returns, for a false formula, the names of requirements that cannot hold together with all that has no name.
// The Core has only Truth and Minimal.
func (s *Solver) Explain(ctx context.Context, assumptions ...qdimacs.Lit) ([]string, *Core, error) {
	names, core, err := s.s.Explain(ctx, assumptions)
	return names, &Core{Truth: core.Truth, Minimal: core.Minimal}, err
}

// Strategy returns the winner's functions, or nil if a limit comes first. Assumed variables of the winner get constant
// ones, so assume a Reply's Move to get a strategy that starts with it. A false DQBF is an error.
func (s *Solver) Strategy(ctx context.Context, assumptions ...qdimacs.Lit) (*Certificate, error) {
	return s.s.Strategy(ctx, assumptions)
}

// Optimize returns the best winning first move. better, if set, is called with each improvement, and an error from it
// ends the search.
func (s *Solver) Optimize(ctx context.Context, objective Objective, assumptions []qdimacs.Lit, better func(Optimum) error) (Optimum, error) {
	return s.s.Optimize(ctx, objective, assumptions, better)
}

// WriteFile writes the formula as QCIR, DQCIR, QDIMACS, DQDIMACS or QAIGER, as the name's ending says.
func (s *Solver) WriteFile(path string) error { return s.s.WriteFile(path) }
