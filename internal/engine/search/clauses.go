package search

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
)

// cover ends a play as soon as every clause is satisfied or blocked, after Lonsing, Bacchus,
// Biere, Egly and Seidl, "Enhancing Search-Based QBF Solving by Dynamic Blocked Clause
// Elimination" (LPAR 2015). That finds the parts of a game that no longer matter where no
// gates show them.
//
// A cube may leave out a blocked clause if it does not have the blocking variable, nor a
// universal inner to that: any play that agrees with it up to its last universal is then won.
type cover struct {
	*blocking
	cube Loss
	in   []bool // by literal: whether it is in the cube
	// innermost is the level of the cube's last universal.
	innermost logic.Level
}

// NewOnClauses returns the engine. Its outcome has no functions.
func NewOnClauses(g *game.Game, meter *work.Meter) game.Engine { return newCover(g, meter) }

func (c *cover) Solve() game.Outcome { return c.Run(c) }

func newCover(g *game.Game, meter *work.Meter) *cover {
	s := New(g.Levels, nil, meter)
	for _, clause := range g.Clauses {
		s.Require(Existential, clause...)
	}
	return &cover{blocking: newBlocking(s, g), cube: Loss{Loser: Universal}, in: make([]bool, len(s.values))}
}

// Check returns a cube once no clause is open, and until then steers the decisions.
func (c *cover) Check(next game.Var) *Loss {
	c.follow()
	if len(c.closed) == len(c.clauses) && c.collect() {
		return &c.cube
	}
	c.steer(next)
	return nil
}

// collect builds the cube. It fails if a clause that it cannot leave out is not yet true.
func (c *cover) collect() bool {
	for _, l := range c.cube.Lits {
		c.in[l.Not()] = false
	}
	c.cube.Lits = c.cube.Lits[:0]
	c.innermost = 0
	for _, id := range c.closed {
		if c.states[id] == satisfied {
			c.satisfy(id)
		}
	}
	for size := -1; size != len(c.cube.Lits); {
		size = len(c.cube.Lits)
		c.meter.Add(len(c.closed) / 4)
		for _, id := range c.closed {
			if l := c.blockers[id]; c.states[id] == blocked && (c.level(l) < c.innermost || c.in[l.Not()]) && !c.satisfy(id) {
				return false
			}
		}
	}
	return true
}

// satisfy makes sure that the cube has a literal of a clause, if one is true. It prefers the
// innermost existential one, and else the outermost.
func (c *cover) satisfy(id game.ClauseID) bool {
	choice := game.NoLit
	c.meter.Add(1 + len(c.clauses[id])/4)
	for _, l := range c.clauses[id] {
		if c.in[l] {
			return true
		}
		if c.values[l] == logic.True && (choice == game.NoLit || c.owner(l) == Existential) {
			choice = l
		}
	}
	if choice == game.NoLit {
		return false
	}
	c.in[choice] = true
	c.cube.Lits = append(c.cube.Lits, choice.Not())
	if c.owner(choice) == Universal {
		c.innermost = max(c.innermost, c.level(choice))
	}
	return true
}

// steer tries first the value that the pure rule would give, or that a blocked clause needs.
func (c *cover) steer(v game.Var) {
	useful := v.Pos().NotIf(c.Saved[v] == c.levels[v].Universal())
	c.meter.Add((len(c.with[useful]) + len(c.with[useful.Not()])) / 4)
	isOpen := func(id game.ClauseID) bool { return c.states[id] == open }
	if slices.ContainsFunc(c.with[useful], isOpen) {
		return
	}
	waits := func(id game.ClauseID) bool {
		return isOpen(id) || c.states[id] == blocked && c.blockers[id] == useful.Not()
	}
	if slices.ContainsFunc(c.with[useful.Not()], waits) {
		c.Saved[v] = !c.Saved[v]
	}
}
