package solve

import (
	"context"

	"qprep/internal/problem"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Exists adds existential variables with the given names at the innermost end of the prefix. They
// are numbered consecutively after the largest variable number so far.
func (s *Solver) Exists(names ...string) ([]qdimacs.Var, error) {
	return s.s.Declare(qdimacs.Exists, names, nil)
}

// ForAll is like Solver.Exists, but adds universal variables.
func (s *Solver) ForAll(names ...string) ([]qdimacs.Var, error) {
	return s.s.Declare(qdimacs.ForAll, names, nil)
}

// Depending is like Solver.Exists, but the new variables depend on exactly the universals listed in
// `on`. The formula becomes a DQBF.
func (s *Solver) Depending(on []qdimacs.Var, names ...string) ([]qdimacs.Var, error) {
	return s.s.Declare(qdimacs.Exists, names, append([]qdimacs.Var{}, on...))
}

// Lookup returns the variable that has the given name.
func (s *Solver) Lookup(name string) (qdimacs.Var, error) { return s.s.Lookup(name) }

// Name returns the name of a variable.
func (s *Solver) Name(v qdimacs.Var) string { return s.s.Name(v) }

// AddGate adds a gate of kind And, Or, Xor or Ite, and returns its literal, whose number is close to
// 2^31. The literal may be used in clauses, gates, requirements and assumptions. An assumed gate
// counts as a requirement for that one query.
func (s *Solver) AddGate(kind qcir.Kind, inputs ...qdimacs.Lit) (qdimacs.Lit, error) {
	return s.s.AddGate(kind, inputs...)
}

// AtLeast returns a gate that is true if at least k of the literals are. Its negation says "at most k-1".
func (s *Solver) AtLeast(k int, lits ...qdimacs.Lit) (qdimacs.Lit, error) {
	return s.s.AtLeast(k, lits...)
}

// AtLeastWeighted returns a gate that is true if the weights of the true literals add up to at least
// k. Weights may be zero or negative.
func (s *Solver) AtLeastWeighted(k int64, terms ...Term) (qdimacs.Lit, error) {
	weighted := make([]problem.Term, len(terms))
	for i, t := range terms {
		weighted[i] = problem.Term(t)
	}
	return s.s.AtLeastWeighted(k, weighted...)
}

// Implies returns a gate that is true unless the premise is true and the conclusion is false.
func (s *Solver) Implies(premise, conclusion qdimacs.Lit) (qdimacs.Lit, error) {
	return s.s.AddGate(qcir.Or, -premise, conclusion)
}

// Holds returns the truth value of a literal of a variable or gate under an assignment. A typical
// assignment is the Move of a Reply together with the query's assumptions. It is an error if the
// literal depends on a variable that has no value.
func (s *Solver) Holds(assignment []qdimacs.Lit, l qdimacs.Lit) (bool, error) {
	value, err := s.s.Evaluate(s.s.Assigned(assignment), l)
	return err == nil && value.Sign() != 0, err
}

// Counterexample shows why a QBF is false under the assumptions. It picks values for the outermost
// existentials that are not assumed, such that the assumed gates can be satisfied if that is
// possible. It then finds values for the next universal block with which the universal player wins.
// The returned assignment holds the assumed values and both sets of values. It is nil unless the
// truth value is False.
func (s *Solver) Counterexample(
	ctx context.Context, assumptions ...qdimacs.Lit,
) (qdimacs.Truth, []qdimacs.Lit, error) {
	return s.s.Counterexample(ctx, assumptions)
}

// Require adds the constraint that l is true. The name may be empty, but Explain reports only
// requirements with a name.
func (s *Solver) Require(l qdimacs.Lit, name string) error { return s.s.Require(l, name) }

// Explain says why the formula is false. It returns the names of requirements (see Require) that
// cannot hold together with the assumptions and all unnamed requirements. In the returned Core,
// only Core.Truth and Core.Minimal are set.
func (s *Solver) Explain(ctx context.Context, assumptions ...qdimacs.Lit) ([]string, *Core, error) {
	names, core, err := s.s.Explain(ctx, assumptions)
	return names, &Core{Truth: core.Truth, Minimal: core.Minimal}, err
}

// Strategy returns the Skolem functions of a true formula or the Herbrand functions of a false
// formula. It returns nil if a limit is reached first. Assumed variables of the winning player get
// constant functions. So to get a strategy that starts with a Reply's Move, assume that move. A
// false DQBF has no strategy, which is an error.
func (s *Solver) Strategy(ctx context.Context, assumptions ...qdimacs.Lit) (*Certificate, error) {
	functions, err := s.s.Strategy(ctx, assumptions)
	return certificateOf(functions), err
}

// WriteFile writes the formula to a file. The file's extension selects the format: QCIR, DQCIR,
// QDIMACS, DQDIMACS or QAIGER.
func (s *Solver) WriteFile(path string) error { return s.s.WriteFile(path) }
