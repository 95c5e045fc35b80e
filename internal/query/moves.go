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

// Moves enumerates the winning moves. A move is an assignment of the outermost block that is not
// fully assigned by assumptions. The moves are given as disjoint cubes, in which an omitted
// variable may have either value.
//
// The enumeration is a depth-first search that uses only assumptions. After the cube l1 … lk, the
// remaining moves are those under l1 … lk-1 ¬lk, then those under l1 … ¬lk-1, and so on. No
// blocking clauses pile up in the engines, so a late cube costs no more than an early cube.
type Moves struct {
	solver *Solver
	// version is the value of Solver.version when the enumeration began. A different value later
	// means that the formula has changed.
	version int
	assumed assumptionSet
	// vars holds the variables over which the moves are enumerated, in ascending order.
	vars []qdimacs.Var
	// path holds the decisions that lead to the next branch of the depth-first search. onPath is
	// the set of the literals in path.
	path   []branch
	onPath map[qdimacs.Lit]bool
	// lastBranch holds the literals of the most recently returned cube, in the order in which the
	// depth-first search assumed them.
	lastBranch []qdimacs.Lit
	// lastCore caches the failed assumptions of queries that found no winning move. Each query
	// assumes the literals on a path of the depth-first search, and its entry is stored under the
	// path's last literal. A later path that contains all these failed assumptions has no winning
	// move either, and needs no query.
	lastCore map[qdimacs.Lit][]qdimacs.Lit
	// pending is a reply that startWith has supplied, which saves the first query of the
	// enumeration. It is nil if there is no such reply.
	pending  *Reply
	count    big.Int
	complete bool
	truth    qdimacs.Truth
}

// branch is one assumed literal of the depth-first search.
type branch struct {
	lit qdimacs.Lit
	// second is true if the search is in the second branch of this variable, which means that all
	// winning moves with the opposite literal have been enumerated.
	second bool
}

// ErrChanged is the error of Moves.Next once the formula has changed.
var ErrChanged = errors.New("the formula has changed since the listing began")

// Moves starts an enumeration of the winning moves. If `project` is not nil, the moves are
// projected onto the variables in `project`: the enumeration gives each assignment of these
// variables that extends to a winning move.
func (s *Solver) Moves(assumptions []qdimacs.Lit, project []qdimacs.Var) (*Moves, error) {
	q, err := s.checkAssumptions(assumptions)
	if err != nil {
		return nil, err
	}
	for _, v := range project {
		if !q.frame.has(v) || q.values.Has(v) {
			return nil, fmt.Errorf(
				"cannot project on %s: it is not in the first block that has a variable", s.Name(v))
		}
	}
	if project == nil {
		project = q.first.Vars
	}
	return &Moves{
		solver:   s,
		version:  s.version,
		assumed:  q,
		vars:     slices.Compact(slices.Sorted(slices.Values(project))),
		onPath:   map[qdimacs.Lit]bool{},
		lastCore: map[qdimacs.Lit][]qdimacs.Lit{},
	}, nil
}

// Next returns the next cube of winning moves, with its literals sorted by variable. If no cube is
// found, there are two cases. If Complete returns true, all moves have been enumerated. Otherwise a
// limit on time, work or memory interrupted the call, and a later call resumes the enumeration.
func (m *Moves) Next(ctx context.Context) (cube []qdimacs.Lit, found bool, err error) {
	if m.version != m.solver.version {
		return nil, false, ErrChanged
	}
	for ; !m.complete; m.backtrack() {
		if m.knownToLose() {
			continue
		}
		reply, err := m.askOnPath(ctx)
		if err != nil || reply.Truth == qdimacs.Unknown {
			return nil, false, err
		}
		if len(m.path) == 0 {
			m.truth = reply.Truth
		}
		if reply.FirstWins() {
			cube = m.descend(reply)
			m.backtrack()
			return cube, true, nil
		}
		m.rememberCore(reply)
	}
	return nil, false, nil
}

// startWith saves a new enumeration its first solver query. The caller has already solved the
// formula under the same assumptions, and passes in the reply.
func (m *Moves) startWith(reply Reply) {
	if reply.Truth != qdimacs.Unknown {
		m.pending = &reply
	}
}

// askOnPath looks for a winning move that contains the literals on the current path of the
// depth-first search. The path's variables are already protected from simplification, so every
// query of an enumeration can reuse the same incremental solver state.
func (m *Moves) askOnPath(ctx context.Context) (Reply, error) {
	if reply := m.pending; reply != nil {
		m.pending = nil
		return *reply, nil
	}
	q := m.assumed
	q.assumptions = slices.Clone(q.assumptions)
	for _, b := range m.path {
		q.assumptions = append(q.assumptions, b.lit)
	}
	return m.solver.ask(ctx, q, nil)
}

// descend turns a winning reply into the next cube of the enumeration. It takes the literals over
// m.vars that the win depends on, and appends them to the path of the depth-first search. The
// literals of the extended path form the cube. descend also adds the number of moves in the cube to
// m.count.
func (m *Moves) descend(win Reply) []qdimacs.Lit {
	for _, v := range m.vars {
		for _, l := range []qdimacs.Lit{qdimacs.Lit(v), -qdimacs.Lit(v)} {
			if win.restsOn(l) && !m.onPath[l] {
				m.path = append(m.path, branch{lit: l})
				m.onPath[l] = true
			}
		}
	}
	cube := make([]qdimacs.Lit, len(m.path))
	for i, b := range m.path {
		cube[i] = b.lit
	}
	m.lastBranch = append(m.lastBranch[:0], cube...)
	slices.SortFunc(cube, func(a, b qdimacs.Lit) int { return cmp.Compare(a.Var(), b.Var()) })
	moves := new(big.Int).Lsh(big.NewInt(1), uint(len(m.vars)-len(cube)))
	m.count.Add(&m.count, moves)
	return cube
}

// backtrack moves the depth-first search to its next branch. It flips the deepest literal of the
// path whose opposite has not been explored, and removes the literals after it. If there is no such
// literal, the enumeration is complete.
func (m *Moves) backtrack() {
	for len(m.path) > 0 {
		last := m.path[len(m.path)-1]
		m.path = m.path[:len(m.path)-1]
		delete(m.onPath, last.lit)
		if !last.second {
			m.path = append(m.path, branch{lit: -last.lit, second: true})
			m.onPath[-last.lit] = true
			return
		}
	}
	m.complete = true
}

func (m *Moves) rememberCore(loss Reply) {
	if len(m.path) == 0 {
		return
	}
	var core []qdimacs.Lit
	for _, b := range m.path {
		if loss.restsOn(b.lit) {
			core = append(core, b.lit)
		}
	}
	m.lastCore[m.path[len(m.path)-1].lit] = core
}

// knownToLose reports whether a cached set of failed assumptions shows that no winning move extends
// the current path of the depth-first search. Only the set that is cached for the path's last
// literal is tested.
func (m *Moves) knownToLose() bool {
	if len(m.path) == 0 {
		return false
	}
	core, known := m.lastCore[m.path[len(m.path)-1].lit]
	return known && !slices.ContainsFunc(core, func(l qdimacs.Lit) bool { return !m.onPath[l] })
}

// Vars returns the variables over which the moves are enumerated, in ascending order. The caller
// must not change the slice.
func (m *Moves) Vars() []qdimacs.Var { return m.vars }

// Count returns the number of winning moves covered by the cubes that Next has returned so far.
func (m *Moves) Count() *big.Int { return new(big.Int).Set(&m.count) }

// Complete reports whether the cubes that Next has returned so far cover all winning moves.
func (m *Moves) Complete() bool { return m.complete }

// Truth returns the formula's truth value under the assumptions. It is Unknown until the
// enumeration has determined it.
func (m *Moves) Truth() qdimacs.Truth { return m.truth }
