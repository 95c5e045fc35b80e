package strategy

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
)

// constraint says that a player loses if all its literals are false: a clause
// for the existential player, a negated cube for the universal one. The loser's
// literals are its "own". After long-distance resolution it may have both signs
// of an opponent's variable.
type constraint struct {
	lits     []logic.Lit
	loser    player
	strategy []choice // nil if the opponent just falsifies the literals
	used     int      // the conflict that last needed it
	deleted  bool
}

// watch is a constraint with one of its literals, which if true spares the visit.
type watch struct {
	blocker    logic.Lit
	constraint *constraint
}

// database watches the first two literals of each constraint: two own ones, or
// an own one and an opponent's that is outer to it.
type database struct {
	watches [][]watch // by literal
	learnt  []*constraint
	limit   int
}

// firstLimit is how many learnt constraints are kept at first; it grows by a
// tenth with each reduction, which keeps the search complete.
const firstLimit = 2000

// loadClauses watches the matrix, and returns a clause that its units falsify.
func (e *engine) loadClauses() (loss *constraint) {
	e.limit = firstLimit
	for _, clause := range e.game.Clauses {
		c := &constraint{lits: slices.Clone(clause)}
		slices.Reverse(c.lits)
		switch l := c.lits[0]; {
		case len(clause) > 1:
			e.attach(c)
		case e.values[l] == logic.Open:
			e.assign(l, c)
		case e.values[l] == logic.False:
			loss = c
		}
	}
	return loss
}

func (e *engine) attach(c *constraint) {
	e.watches[c.lits[0]] = append(e.watches[c.lits[0]], watch{c.lits[1], c})
	e.watches[c.lits[1]] = append(e.watches[c.lits[1]], watch{c.lits[0], c})
}

// propagate returns a constraint that has no own literal left, or nil.
func (e *engine) propagate() (loss *constraint) {
	for loss == nil && e.head < len(e.trail) {
		falsified := e.trail[e.head].Not()
		e.head++
		watches := e.watches[falsified]
		kept := watches[:0]
		e.meter.Add(2 + len(watches)/2)
		for _, w := range watches {
			if loss == nil && e.values[w.blocker] != logic.True {
				c := w.constraint
				// A watch that moved while its partner was visited is dropped here.
				if c.deleted || c.lits[0] != falsified && c.lits[1] != falsified {
					continue
				}
				var lost bool
				w.blocker, lost = e.visit(c, falsified)
				if lost {
					loss = c
				}
			}
			if w.blocker != logic.NoLit {
				kept = append(kept, w)
			}
		}
		e.watches[falsified] = kept
	}
	return loss
}

// visit returns the blocker with which a false watch stays, or NoLit if it moved.
func (e *engine) visit(c *constraint, falsified logic.Lit) (blocker logic.Lit, lost bool) {
	lits := c.lits
	e.meter.Add(3 + len(lits)/4)
	lits[0], lits[1] = lits[0]^lits[1]^falsified, falsified
	// Variables are in the order of play, so the largest literal is innermost.
	inner := -1
	for i, l := range lits {
		if e.values[l] == logic.True {
			return l, false
		}
		if e.values[l] == logic.Open && e.owner(l) == c.loser && (inner < 0 || l > lits[inner]) {
			inner = i
		}
	}
	if inner < 0 {
		return lits[0], true
	}
	own := lits[inner]
	partner := slices.IndexFunc(lits, func(l logic.Lit) bool { return l < own && e.values[l] == logic.Open })
	if partner < 0 {
		e.assign(own, c)
		return own, false
	}
	if inner == 0 {
		inner, partner = partner, inner
	}
	if partner != 0 {
		lits[0], lits[partner] = lits[partner], lits[0]
		e.watches[lits[0]] = append(e.watches[lits[0]], watch{lits[inner], c})
	}
	lits[1], lits[inner] = lits[inner], lits[1]
	e.watches[lits[1]] = append(e.watches[lits[1]], watch{lits[0], c})
	return logic.NoLit, false
}

// reduce stops watching the half of the learnt constraints that was idle longest.
func (e *engine) reduce() {
	slices.SortStableFunc(e.learnt, func(a, b *constraint) int { return cmp.Compare(b.used, a.used) })
	keep := len(e.learnt) / 2
	for _, c := range e.learnt[keep:] {
		c.deleted = true
	}
	e.learnt, e.limit = slices.Clone(e.learnt[:keep]), e.limit+e.limit/10
	for l, watches := range e.watches {
		e.meter.Add(1 + len(watches))
		e.watches[l] = slices.DeleteFunc(watches, func(w watch) bool { return w.constraint.deleted })
	}
}
