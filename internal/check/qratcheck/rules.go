package qratcheck

import "slices"

// redundant reports whether a clause that is not in the formula follows from it
// by unit propagation, or is QRAT on its first literal, an existential one.
func (c *checker) redundant(lits []literal) bool {
	if len(lits) == 0 || c.universal(lits[0]) {
		return c.implied(lits)
	}
	return c.resolventsFollow(lits, lits[0], c.lastBlockWith(lits))
}

// lastBlockWith returns the last block that is one with that of the first
// literal, since no universal between them occurs in the formula or the clause.
func (c *checker) lastBlockWith(lits []literal) int {
	first := c.block(lits[0])
	limit := len(c.inBlock)
	for _, l := range lits {
		if c.universal(l) && c.block(l) > first {
			limit = min(limit, c.block(l))
		}
	}
	last := first
	for last+1 < limit && c.inBlock[last+1] == 0 {
		last += 2
	}
	return last
}

// blocked is the case of resolventsFollow that needs no propagation: each of the
// resolvents is a tautology.
func (c *checker) blocked(lits []literal, pivot literal, last int) bool {
	// Cleaning a long list for each clause that leaves it would be quadratic.
	const fewPartners = 16
	if c.literals[(-pivot).index()].count > fewPartners {
		return false
	}
	c.mark(lits, true)
	defer c.mark(lits, false)
	clashes := func(l literal) bool { return l != -pivot && c.marked[(-l).index()] && c.outer(l, pivot, last) }
	return !slices.ContainsFunc(c.with(-pivot), func(id clauseID) bool { return !slices.ContainsFunc(c.clauses[id].lits, clashes) })
}

// resolventsFollow reports whether, for each clause with ¬pivot, lits together
// with its other literals up to the last block follow by unit propagation.
func (c *checker) resolventsFollow(lits []literal, pivot literal, last int) bool {
	if c.blocked(lits, pivot, last) || c.rootConflict() {
		return true
	}
	defer c.undo(len(c.trail))
	if c.assumeFalse(lits) {
		return true
	}
	length := len(c.trail)
	var outer []literal
	for _, id := range c.with(-pivot) {
		outer = outer[:0]
		for _, l := range c.clauses[id].lits {
			if l != -pivot && c.outer(l, pivot, last) {
				outer = append(outer, l)
			}
		}
		if !c.assumeFalse(outer) {
			return false
		}
		c.undo(length)
	}
	return true
}

// reducible reports whether the first literal, a universal, may leave the clause.
func (c *checker) reducible(id clauseID, lits []literal) bool {
	u := lits[0]
	switch {
	case !slices.ContainsFunc(lits, func(l literal) bool { return c.dependsOn(l, u) }):
		return true
	case c.dqbf:
		return false
	case c.paths.from == -u && !c.paths.reaches(id):
		return true
	case c.resolventsFollow(lits[1:], u, c.block(u)):
		return true
	}
	c.followPaths(-u)
	return !c.paths.reaches(id)
}

// paths holds the clauses that resolution paths reach from a universal literal.
// It stays true while only the negation of that literal is reduced.
type paths struct {
	from    literal // zero if out of date
	entries map[clauseID]int
	known   clauseID // later clauses were not there to be reached
}

func (p *paths) reaches(id clauseID) bool { return id >= p.known || p.entries[id] > 0 }

// followPaths walks from the clauses with from, leaving each clause by an inner
// existential other than the one it came in by.
func (c *checker) followPaths(from literal) {
	c.paths = paths{from, map[clauseID]int{}, clauseID(len(c.clauses))}
	queue := []literal{from}
	for i := 0; i < len(queue); i++ {
		for _, id := range c.with(queue[i]) {
			// Once paths have entered a clause by two literals, they can leave it by any.
			c.paths.entries[id]++
			if c.paths.entries[id] > 2 {
				continue
			}
			for _, l := range c.clauses[id].lits {
				if l != queue[i] && c.dependsOn(l, from) && !c.marked[(-l).index()] {
					c.marked[(-l).index()] = true
					queue = append(queue, -l)
				}
			}
		}
	}
	c.mark(queue, false)
}
