package search

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/engine/game"
)

// state says why a clause no longer matters.
type state uint8

const (
	open state = iota
	satisfied
	blocked
)

// blocking follows which clauses the current assignment satisfies or leaves blocked.
type blocking struct {
	*Solver
	clauses [][]game.Lit
	with    [][]game.ClauseID // by literal

	// By clause: its state, the literal that blocks it, and the pivots that it keeps
	// from blocking theirs.
	states   []state
	blockers []game.Lit
	watchers [][]*pivot

	// closed has the clauses that are not open, in order, and updates how many there were
	// at each length of the trail.
	closed  []game.ClauseID
	updates []update
}

type update struct{ trail, closed int }

// pivot is an existential literal of a clause, which it blocks once no partner is open.
type pivot struct {
	clause game.ClauseID
	lit    game.Lit
	// partners give resolvents that are no tautologies. The first is watched.
	partners []game.ClauseID
}

func newBlocking(s *Solver, g *game.Game) *blocking {
	n := len(g.Clauses)
	b := &blocking{
		Solver: s, clauses: g.Clauses, with: make([][]game.ClauseID, len(s.values)),
		states: make([]state, n), blockers: make([]game.Lit, n), watchers: make([][]*pivot, n),
	}
	for c, lits := range g.Clauses {
		for _, l := range lits {
			b.with[l] = append(b.with[l], game.ClauseID(c))
		}
	}
	in := make([]bool, len(s.values))
	for c, lits := range g.Clauses {
		if len(lits) > tuning.MaxBlockingPivots || s.meter.Spent() {
			continue
		}
		// Clauses are in the order of play, so this marks what is not inner to the pivot.
		marked := 0
		for _, l := range lits {
			for ; marked < len(lits) && s.level(lits[marked]) <= s.level(l); marked++ {
				in[lits[marked]] = true
			}
			// The outermost block is left out, since its values are the answer.
			if s.owner(l) == Existential && s.level(l) > 0 && len(b.with[l.Not()]) <= tuning.MaxBlockingPartners {
				b.addPivot(game.ClauseID(c), l, in)
			}
		}
		for _, l := range lits {
			in[l] = false
		}
	}
	b.block(0)
	b.updates = []update{{0, len(b.closed)}}
	return b
}

func (b *blocking) addPivot(c game.ClauseID, l game.Lit, in []bool) {
	p := &pivot{clause: c, lit: l}
	for _, d := range b.with[l.Not()] {
		b.meter.Add(2 + len(b.clauses[d]))
		if !slices.ContainsFunc(b.clauses[d], func(k game.Lit) bool { return k != l.Not() && in[k.Not()] }) {
			p.partners = append(p.partners, d)
		}
	}
	if len(p.partners) > 0 {
		b.watchers[p.partners[0]] = append(b.watchers[p.partners[0]], p)
	} else if b.states[c] == open {
		b.states[c] = blocked
		b.blockers[c] = l
		b.closed = append(b.closed, c)
	}
}

// follow brings the states up to date with the trail.
func (b *blocking) follow() {
	for b.updates[len(b.updates)-1].trail > b.unchanged {
		b.updates = b.updates[:len(b.updates)-1]
	}
	last := b.updates[len(b.updates)-1]
	for _, c := range b.closed[last.closed:] {
		b.states[c] = open
	}
	b.closed = b.closed[:last.closed]
	b.unchanged = len(b.trail)
	for _, l := range b.trail[last.trail:] {
		b.meter.Add(1 + len(b.with[l])/2)
		for _, c := range b.with[l] {
			if b.states[c] == open {
				b.states[c] = satisfied
				b.closed = append(b.closed, c)
			}
		}
	}
	b.block(last.closed)
	if len(b.trail) > last.trail {
		b.updates = append(b.updates, update{len(b.trail), len(b.closed)})
	}
}

// block moves the watches away from the clauses closed since a place, and closes those
// that are left without a partner.
func (b *blocking) block(since int) {
	for i := since; i < len(b.closed); i++ {
		c := b.closed[i]
		b.meter.Add(1 + len(b.watchers[c]))
		kept := b.watchers[c][:0]
		for _, p := range b.watchers[c] {
			if b.states[p.clause] == open && b.values[p.lit] == logic.Open {
				if b.rewatch(p) {
					continue
				}
				b.states[p.clause] = blocked
				b.blockers[p.clause] = p.lit
				b.closed = append(b.closed, p.clause)
			}
			kept = append(kept, p)
		}
		b.watchers[c] = kept
	}
}

func (b *blocking) rewatch(p *pivot) bool {
	b.meter.Add(2 + len(p.partners)/4)
	for i, d := range p.partners {
		if b.states[d] == open {
			p.partners[0], p.partners[i] = d, p.partners[0]
			b.watchers[d] = append(b.watchers[d], p)
			return true
		}
	}
	return false
}
