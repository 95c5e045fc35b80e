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

// Moves lists the winning moves of the first block that has a variable without an assumption. It
// gives them as cubes: a variable that is left out may have either value, and no move is in two cubes.
//
// The listing is a depth-first search that only assumes literals. After the cube l1 … lk, the
// remaining moves are those under l1 … lk-1 ¬lk, then those under l1 … ¬lk-1, and so on. No blocking
// clauses pile up in the engines, so a late cube costs no more than an early one.
type Moves struct {
	solver *Solver
	// version is the solver's version when the listing began.
	version int
	assumed assumptionSet
	// vars are the listed variables, ascending.
	vars []qdimacs.Var
	// path is the branch to explore next, and onPath has its literals.
	path   []branch
	onPath map[qdimacs.Lit]bool
	// lastBranch is the latest cube, in the order of the path.
	lastBranch []qdimacs.Lit
	// lastCore caches cores of losing queries. The key is the last literal on the search path of
	// such a query, and the value lists the literals of the path that caused the loss. A later path
	// that has all these literals loses too, and needs no query.
	lastCore map[qdimacs.Lit][]qdimacs.Lit
	// pending is the reply to the listing's first query, if the caller had already computed that
	// reply. Otherwise it is nil.
	pending  *Reply
	count    big.Int
	complete bool
	truth    qdimacs.Truth
}

// branch is one assumed literal of the depth-first search.
type branch struct {
	lit qdimacs.Lit
	// second is true if the moves with the opposite literal have been listed.
	second bool
}

// ErrChanged is the error of Moves.Next once the formula has changed.
var ErrChanged = errors.New("the formula has changed since the listing began")

// Moves starts an enumeration of the winning moves. If project is not nil, the enumeration covers
// only the variables in project, and gives each assignment of them that extends to a winning move.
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

// Next returns another cube, ordered by variable. If it finds none, either the listing is Complete,
// or a limit has ended the call and a later call resumes the listing.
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

// startWith gives a new listing the reply to its first query, which the caller has already
// computed. The listing then skips that query.
func (m *Moves) startWith(reply Reply) {
	if reply.Truth != qdimacs.Unknown {
		m.pending = &reply
	}
}

// askOnPath looks for a winning move that has the literals of the current search path. The
// variables of the path are frozen already, so all queries of a listing share one incremental
// session.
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

// descend extends the search path by the literals of listed variables that are in the reason of the
// winning reply. It adds the number of moves that the path covers to the count, and returns the
// path as a cube.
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

// backtrack flips the deepest literal of the path whose opposite is unexplored. If there is none,
// the listing is complete.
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

// knownToLose reports whether a cached core shows that no winning move extends the current search
// path. Only the core that is cached for the path's last literal is tested.
func (m *Moves) knownToLose() bool {
	if len(m.path) == 0 {
		return false
	}
	core, known := m.lastCore[m.path[len(m.path)-1].lit]
	return known && !slices.ContainsFunc(core, func(l qdimacs.Lit) bool { return !m.onPath[l] })
}

// Vars returns the listed variables, ascending. The caller must not change them.
func (m *Moves) Vars() []qdimacs.Var { return m.vars }

// Count returns the number of moves in the cubes so far.
func (m *Moves) Count() *big.Int { return new(big.Int).Set(&m.count) }

// Complete reports whether the cubes so far cover all winning moves.
func (m *Moves) Complete() bool { return m.complete }

// Truth returns the formula's truth value under the assumptions, once the listing has shown it.
func (m *Moves) Truth() qdimacs.Truth { return m.truth }
