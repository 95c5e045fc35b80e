package solve

import (
	"context"
	"math/big"

	"qprep/internal/query"
	"qprep/qdimacs"
)

// Moves enumerates the winning moves. A move is an assignment of the outermost block that is not
// fully assigned by assumptions. The moves are given as disjoint cubes, in which an omitted
// variable may have either value.
type Moves struct{ m *query.Moves }

// ErrChanged is the error of Moves.Next once the solver's formula has changed.
var ErrChanged = query.ErrChanged

// Moves starts an enumeration of the winning moves. If `project` is not nil, the moves are
// projected onto the variables in `project`: the enumeration gives each assignment of these
// variables that extends to a winning move.
func (s *Solver) Moves(assumptions []qdimacs.Lit, project []qdimacs.Var) (*Moves, error) {
	moves, err := s.s.Moves(assumptions, project)
	if err != nil {
		return nil, err
	}
	return &Moves{moves}, nil
}

// Next returns the next cube of winning moves, with its literals sorted by variable. If no cube is
// found, there are two cases. If Complete returns true, all moves have been enumerated. Otherwise a
// time or memory limit interrupted the call, and a later call resumes the enumeration.
func (m *Moves) Next(ctx context.Context) (cube []qdimacs.Lit, found bool, err error) {
	return m.m.Next(ctx)
}

// Vars returns the variables over which the moves are enumerated, in ascending order. The caller
// must not change the slice.
func (m *Moves) Vars() []qdimacs.Var { return m.m.Vars() }

// Count returns the number of winning moves covered by the cubes that Next has returned so far.
func (m *Moves) Count() *big.Int { return m.m.Count() }

// Complete reports whether the cubes that Next has returned so far cover all winning moves.
func (m *Moves) Complete() bool { return m.m.Complete() }

// Truth returns the formula's truth value under the assumptions. It is Unknown until the
// enumeration has determined it.
func (m *Moves) Truth() qdimacs.Truth { return m.m.Truth() }
