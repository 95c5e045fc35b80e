package solve

import (
	"context"

	"qprep/qcir"
	"qprep/qdimacs"
)

// Eliminate returns a circuit without quantifiers over the first block that has a variable without an
// assumption. The circuit is true for exactly the assignments under which the rest of the formula is
// true. If project is not nil, the block's other variables are eliminated too, under the block's
// quantifier. If project is nil and the solver started with a circuit that has free variables, only
// these stay. For a DQBF, the first block has the existentials that depend on nothing.
//
// The result's variables are free, and keep their numbers and names; see [qcir.WriteFree]. The result
// is nil if ctx ends or the memory limit is reached first. The solver's formula does not change.
func (s *Solver) Eliminate(
	ctx context.Context, assumptions []qdimacs.Lit, project []qdimacs.Var,
) (*qcir.Circuit, error) {
	result, err := s.s.Eliminate(ctx, assumptions, project)
	if result == nil {
		return nil, err
	}
	return result.Circuit, nil
}
