package solve

import (
	"context"

	"qprep/qcir"
	"qprep/qdimacs"
)

// Eliminate performs quantifier elimination. It returns a quantifier-free circuit over the
// outermost block that is not fully assigned by assumptions. The circuit is true for exactly the
// assignments under which the rest of the formula is true.
//
// If `project` is not nil, only the variables in `project` are kept, and the block's other
// variables are eliminated under the block's quantifier. If `project` is nil and the solver started
// with a circuit that has free variables, only the free variables are kept. In a DQBF, the
// outermost block consists of the existentials with an empty dependency set.
//
// The result's variables are free, and keep their numbers and names; see [qcir.WriteFree]. The
// result is nil if ctx ends or the memory limit is reached first. The solver's formula does not
// change.
func (s *Solver) Eliminate(
	ctx context.Context, assumptions []qdimacs.Lit, project []qdimacs.Var,
) (*qcir.Circuit, error) {
	result, err := s.s.Eliminate(ctx, assumptions, project)
	if result == nil {
		return nil, err
	}
	return result.Circuit, nil
}
