package query

import (
	"context"
	"errors"
	"slices"

	"qprep/internal/driver"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Counterexample shows why a QBF is false under the assumptions. It picks values for the outermost
// existentials that are not assumed. It then finds values for the next universal block with which
// the universal player wins. The returned assignment holds the assumed values and both sets of
// values. It is nil unless the truth value is False.
func (s *Solver) Counterexample(
	ctx context.Context, assumptions []qdimacs.Lit,
) (qdimacs.Truth, []qdimacs.Lit, error) {
	q, err := s.checkAssumptions(assumptions)
	if err != nil {
		return qdimacs.Unknown, nil, err
	}
	if s.Declared().IsDQBF() {
		return qdimacs.Unknown, nil, errors.New("no single assignment of the universals refutes a DQBF")
	}
	reply, err := s.Solve(ctx, assumptions...)
	if err != nil || reply.Truth != qdimacs.False {
		return reply.Truth, nil, err
	}
	var candidate []qdimacs.Lit
	if q.first.Quantifier == qdimacs.Exists && len(q.first.Vars) > 0 {
		candidate, err = s.candidate(ctx, q)
		if candidate == nil {
			return qdimacs.Unknown, nil, err
		}
		reply, err = s.Solve(ctx, slices.Concat(assumptions, candidate)...)
		if err != nil || reply.Truth != qdimacs.False {
			return reply.Truth, nil, err
		}
	}
	return qdimacs.False, slices.Concat([]qdimacs.Lit{}, q.assumptions, candidate, reply.Move), nil
}

// candidate returns an assignment of the outermost existential variables, for a counterexample to
// refute. It returns nil if the time or memory limit is reached first.
//
// An assignment that falsifies the matrix by itself loses against every universal move, so refuting
// it would explain nothing. Therefore the function picks an assignment under which the matrix is
// satisfiable. If the matrix is unsatisfiable, it picks an assignment under which the assumed gates
// are satisfiable.
func (s *Solver) candidate(ctx context.Context, q assumptionSet) ([]qdimacs.Lit, error) {
	matrices := []*problem.Problem{s.Problem(q.assumedGates...)}
	if len(q.assumedGates) > 0 {
		units := slices.Collect(slices.Chunk(q.assumedGates, 1))
		matrices = append(matrices, s.problemWith(units, nil, []qdimacs.Lit{}))
	}
	options := s.options
	options.Assume = q.assumptions
	var model problem.Values
	for _, p := range matrices {
		allExistential := []qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: s.added}}
		result, err := driver.Solve(ctx, p.WithPrefix(allExistential), options)
		if err != nil || result.Answer.Truth == qdimacs.Unknown {
			return nil, err
		}
		if result.Answer.Truth == qdimacs.True {
			model = s.Assigned(result.Answer.Assignment)
			break
		}
	}
	candidate := make([]qdimacs.Lit, len(q.first.Vars))
	for i, v := range q.first.Vars {
		candidate[i] = problem.Signed(v, model[v] > 0)
	}
	return candidate, nil
}
