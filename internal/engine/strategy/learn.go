package strategy

import (
	"slices"

	"qprep/internal/base/logic"
)

// learner is the scratch space of Q-resolution.
type learner struct {
	in        []bool // by literal
	resolvent []logic.Lit
	conflicts int
}

// learn resolves a loss along the trail until the resolvent asserts a literal,
// then jumps back, asserts it and refines the abstraction of its level. It
// reports false if no own literal is left: the loser has lost the game.
//
// Both signs of an opponent's variable can meet only if it was open when the
// pivot was implied, and so is inner to the pivot. That is the long-distance
// step, in which the opponent's choice becomes a function of the pivot.
func (e *engine) learn(loss *constraint) bool {
	e.conflicts++
	e.decay()
	e.resolvent = e.resolvent[:0]
	e.beginStrategy()
	at := len(e.trail)
	for c, pivot := loss, logic.NoLit; ; c = e.assigned[pivot.Var()].reason {
		c.used = e.conflicts
		e.mergeStrategy(c, pivot)
		if !e.resolve(c, pivot, loss.loser) {
			return false
		}
		for at--; !e.in[e.trail[at].Not()] || e.owner(e.trail[at]) != loss.loser; {
			at--
		}
		pivot = e.trail[at]
		if second, asserts := e.asserts(pivot.Not()); asserts {
			e.assert(pivot.Not(), second)
			return true
		}
	}
}

// resolve adds c to the resolvent, on the true literal pivot if there is one, and
// reduces the result. It reports whether an own literal is left.
func (e *engine) resolve(c *constraint, pivot logic.Lit, loser player) bool {
	for _, l := range c.lits {
		if l != pivot && !e.in[l] {
			e.in[l], e.resolvent = true, append(e.resolvent, l)
			e.bump(l.Var())
		}
	}
	e.meter.Add(len(c.lits) + len(e.resolvent))
	innermost, found := logic.Lit(0), false
	for _, l := range e.resolvent {
		if l != pivot.Not() && e.owner(l) == loser {
			innermost, found = max(innermost, l), true
		}
	}
	e.resolvent = slices.DeleteFunc(e.resolvent, func(l logic.Lit) bool {
		e.in[l] = l != pivot.Not() && (!found || l <= innermost)
		return !e.in[l]
	})
	return found
}

// asserts reports whether undoing the decision level of the own literal l makes
// the resolvent unit. second is the latest literal that then keeps it so.
func (e *engine) asserts(l logic.Lit) (second logic.Lit, asserts bool) {
	depth := e.assigned[l.Var()].depth
	second = logic.NoLit
	for _, k := range e.resolvent {
		if k == l || e.owner(k) != e.owner(l) && k > l {
			continue
		}
		if e.values[k] != logic.False || e.assigned[k.Var()].depth >= depth {
			return second, false
		}
		if second == logic.NoLit || e.assigned[k.Var()].depth > e.assigned[second.Var()].depth {
			second = k
		}
	}
	return second, depth > 0
}

func (e *engine) assert(l, second logic.Lit) {
	c := &constraint{lits: []logic.Lit{l}, loser: e.owner(l), used: e.conflicts}
	if second != logic.NoLit {
		c.lits = append(c.lits, second)
	}
	for _, k := range e.resolvent {
		e.in[k] = false
		if k != l && k != second {
			c.lits = append(c.lits, k)
		}
	}
	e.keepStrategy(c)
	e.noteAnswer(c)
	e.refine(e.game.Level(l))
	if second == logic.NoLit {
		e.backtrack(0)
	} else {
		e.backtrack(e.assigned[second.Var()].depth)
		if len(e.learnt) >= e.limit {
			e.reduce()
		}
		e.attach(c)
		e.learnt = append(e.learnt, c)
	}
	e.assign(l, c)
}
