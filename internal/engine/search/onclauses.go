package search

// The search on clauses ends a play as soon as every clause is satisfied or blocked. Blocked clauses
// reveal the parts of a game that no longer matter, even where no gates show them.
//
// A cube may leave out a blocked clause if the cube has neither the negation of the blocking literal
// nor a universal literal inner to the blocking literal. The existential player then wins every play
// that agrees with the cube up to the cube's innermost universal literal.
//
// See Lonsing, Bacchus, Biere, Egly and Seidl, "Enhancing Search-Based QBF Solving by Dynamic
// Blocked Clause Elimination" (LPAR 2015).

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
)

// onClauses is the QCDCL engine for a formula in clausal form. It also implements Theory, through
// which it gives its Solver a cube once all clauses are satisfied or blocked.
type onClauses struct {
	*blocking
	// cube holds the negation of the cube that is being built, and inCube marks the cube's
	// literals.
	cube   Loss
	inCube []bool
	// innermostUniversal is the level of the cube's innermost universal literal.
	innermostUniversal logic.Level
}

// NewOnClauses returns a QCDCL engine for a formula in clausal form. The engine does not produce
// Skolem or Herbrand functions.
func NewOnClauses(g *game.Game, meter *work.Meter) game.Engine { return newOnClauses(g, meter) }

func newOnClauses(g *game.Game, meter *work.Meter) *onClauses {
	s := New(g.Levels, nil, meter)
	for _, clause := range g.Clauses {
		s.Require(Existential, clause...)
	}
	return &onClauses{
		blocking: newBlocking(s, g),
		cube:     Loss{Loser: Universal},
		inCube:   make([]bool, len(s.values)),
	}
}

// Solve implements game.Engine.
func (c *onClauses) Solve() game.Outcome { return c.Run(c) }

// Check implements Theory. It returns a cube once every clause is satisfied or blocked. Until then
// it chooses the phase of the next decision.
func (c *onClauses) Check(next game.Var) *Loss {
	c.followTrail()
	if len(c.closed) == len(c.clauses) && c.buildCube() {
		return &c.cube
	}
	c.choosePhase(next)
	return nil
}

// buildCube builds a cube with a true literal from each clause, except for the blocked clauses that
// can soundly be left out. It returns false if a blocked clause cannot be left out and has no true
// literal yet.
func (c *onClauses) buildCube() bool {
	for _, l := range c.cube.Lits {
		c.inCube[l.Not()] = false
	}
	c.cube.Lits = c.cube.Lits[:0]
	c.innermostUniversal = 0
	for _, id := range c.closed {
		if c.states[id] == satisfied {
			c.cover(id)
		}
	}
	// Whether a blocked clause may be left out of the cube depends on the cube's literals, and
	// covering another clause adds a literal. So the blocked clauses are checked again until the
	// cube stops growing.
	for size := -1; size != len(c.cube.Lits); {
		size = len(c.cube.Lits)
		c.meter.Add(len(c.closed) / 4)
		for _, id := range c.closed {
			if c.states[id] == blocked && !c.mayLeaveOut(id) && !c.cover(id) {
				return false
			}
		}
	}
	return true
}

func (c *onClauses) mayLeaveOut(blockedClause game.ClauseID) bool {
	l := c.blockers[blockedClause]
	return c.level(l) >= c.innermostUniversal && !c.inCube[l.Not()]
}

// cover makes sure that the cube has a true literal of the clause, and returns false if no literal
// is true. It prefers the innermost existential literal, and otherwise takes the outermost literal.
func (c *onClauses) cover(id game.ClauseID) bool {
	best := game.NoLit
	c.meter.Add(1 + len(c.clauses[id])/4)
	for _, l := range c.clauses[id] {
		if c.inCube[l] {
			return true
		}
		if c.isTrue(l) && (best == game.NoLit || c.owner(l) == Existential) {
			best = l
		}
	}
	if best == game.NoLit {
		return false
	}
	c.inCube[best] = true
	c.cube.Lits = append(c.cube.Lits, best.Not())
	if c.owner(best) == Universal {
		c.innermostUniversal = max(c.innermostUniversal, c.level(best))
	}
	return true
}

// choosePhase applies the pure literal rule to the saved phase of v, counting only the clauses that
// are neither satisfied nor blocked. It keeps the saved phase if that phase helps v's player in
// such a clause. Otherwise it flips the phase if the other value helps in such a clause, or makes a
// blocking literal true.
func (c *onClauses) choosePhase(v game.Var) {
	helpful := c.helpfulLiteral(v)
	other := helpful.Not()
	c.meter.Add((len(c.with[helpful]) + len(c.with[other])) / 4)
	isOpen := func(id game.ClauseID) bool { return c.states[id] == open }
	if slices.ContainsFunc(c.with[helpful], isOpen) {
		return
	}
	needsOther := func(id game.ClauseID) bool {
		return isOpen(id) || c.states[id] == blocked && c.blockers[id] == other
	}
	if slices.ContainsFunc(c.with[other], needsOther) {
		c.Saved[v] = !c.Saved[v]
	}
}
