package solve

import (
	"context"
	"math/big"

	"qprep/internal/query"
	"qprep/qdimacs"
)

// Moves lists the winning moves of the first block that has a variable without an assumption. It
// gives them as cubes: a variable that is left out may have either value, and no move is in two cubes.
type Moves struct{ m *query.Moves }

// ErrChanged is the error of Moves.Next once the solver's formula has changed.
var ErrChanged = query.ErrChanged

// Moves starts an enumeration of the winning moves. If project is not nil, the enumeration covers
// only the variables in project, and gives each assignment of them that extends to a winning move.
func (s *Solver) Moves(assumptions []qdimacs.Lit, project []qdimacs.Var) (*Moves, error) {
	moves, err := s.s.Moves(assumptions, project)
	if err != nil {
		return nil, err
	}
	return &Moves{moves}, nil
}

// Next returns another cube, ordered by variable. If it finds none, either the listing is Complete,
// or a limit has ended the call and a later call resumes the listing.
func (m *Moves) Next(ctx context.Context) (cube []qdimacs.Lit, found bool, err error) {
	return m.m.Next(ctx)
}

// Vars returns the listed variables, ascending. The caller must not change them.
func (m *Moves) Vars() []qdimacs.Var { return m.m.Vars() }

// Count returns the number of moves in the cubes so far.
func (m *Moves) Count() *big.Int { return m.m.Count() }

// Complete reports whether the cubes so far cover all winning moves.
func (m *Moves) Complete() bool { return m.m.Complete() }

// Truth returns the formula's truth value under the assumptions, once the listing has shown it.
func (m *Moves) Truth() qdimacs.Truth { return m.m.Truth() }
