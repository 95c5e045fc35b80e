package query

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"qprep/qdimacs"
)

// Moves lists the winning moves of the first block that has a variable without an assumption. It gives
// them as cubes: a variable that is left out may have either value, and no move is in two cubes.
type Moves struct {
	solver   *Solver
	version  int
	question question
	// vars are the variables that it looks at, ascending.
	vars     []qdimacs.Var
	blocking [][]qdimacs.Lit
	count    big.Int
	complete bool
	truth    qdimacs.Truth
}

// ErrChanged is the error of Moves.Next once the formula has changed.
var ErrChanged = errors.New("the formula has changed since the listing began")

// Moves starts a listing. If project is not nil, it looks only at these variables of the block, and lists
// their values that are part of some winning move.
func (s *Solver) Moves(assumptions []qdimacs.Lit, project []qdimacs.Var) (*Moves, error) {
	q, err := s.question(assumptions)
	if err != nil {
		return nil, err
	}
	for _, v := range project {
		if !q.frame.Has(v) || q.values.Has(v) {
			return nil, fmt.Errorf("cannot project on %s: it is not in the first block that has a variable", s.Name(v))
		}
	}
	if project == nil {
		project = q.first.Vars
	}
	return &Moves{solver: s, version: s.version, question: q, vars: slices.Compact(slices.Sorted(slices.Values(project)))}, nil
}

// Next returns another cube. If there is none, the listing is Complete or a limit has ended the call;
// a later one then carries on.
func (m *Moves) Next(ctx context.Context) (cube []qdimacs.Lit, found bool, err error) {
	s := m.solver
	if m.version != s.version {
		return nil, false, ErrChanged
	}
	if m.complete {
		return nil, false, nil
	}
	reply, err := s.ask(ctx, m.question, m)
	m.truth = cmp.Or(m.truth, reply.Truth)
	if !m.question.wins(reply) {
		m.complete = reply.Truth != qdimacs.Unknown
		return nil, false, err
	}
	cube = slices.DeleteFunc(reply.Reason, func(l qdimacs.Lit) bool { _, listed := slices.BinarySearch(m.vars, l.Var()); return !listed })
	blocking := make([]qdimacs.Lit, len(cube))
	for i, l := range cube {
		blocking[i] = -l
	}
	m.blocking = append(m.blocking, blocking)
	m.complete = len(cube) == 0
	m.count.Add(&m.count, new(big.Int).Lsh(big.NewInt(1), uint(len(m.vars)-len(cube))))
	return cube, true, nil
}

// Vars returns the variables that the listing looks at, ascending. The caller must not change them.
func (m *Moves) Vars() []qdimacs.Var { return m.vars }

// Count returns the number of moves in the cubes so far.
func (m *Moves) Count() *big.Int { return new(big.Int).Set(&m.count) }

// Complete reports whether the cubes so far have all winning moves.
func (m *Moves) Complete() bool { return m.complete }

// Truth returns the formula's truth value under the assumptions, once the listing has shown it.
func (m *Moves) Truth() qdimacs.Truth { return m.truth }
