package qratcheck

// This file has the QRAT and DQRAT rules.
//
// A clause C is QRAT on a pivot literal if, for every clause D that contains the negated pivot,
// the outer resolvent of C and D follows from the formula by unit propagation. The outer
// resolvent is C together with the other literals of D that are outer to the pivot. A literal is
// outer if its value is known wherever the pivot's value is chosen or used.

import "slices"

// outerTest reports whether a literal is outer to the pivot of a QRAT check.
type outerTest func(literal) bool

// redundant reports whether a clause follows from the formula by unit propagation, or is QRAT on
// its first literal, which must then be existential.
func (c *checker) redundant(lits []literal) bool {
	if len(lits) == 0 || c.universal(lits[0]) {
		return c.implied(lits)
	}
	pivot := lits[0]
	if c.dqbf {
		set := c.dependencySet(pivot)
		return c.isQRAT(lits, pivot, func(l literal) bool { return c.determinedBy(l, set) })
	}
	last := c.lastBlockOfPivot(lits)
	return c.isQRAT(lits, pivot, func(l literal) bool { return c.block(l) <= last })
}

// lastBlockOfPivot returns the innermost block that can be merged with the pivot's block. The pivot
// is lits[0]. Two existential blocks can be merged if the universals between them occur neither in
// the formula nor in `lits`.
func (c *checker) lastBlockOfPivot(lits []literal) int {
	first := c.block(lits[0])
	limit := len(c.literalsInBlock)
	for _, l := range lits {
		if c.universal(l) && c.block(l) > first {
			limit = min(limit, c.block(l))
		}
	}
	last := first
	for last+1 < limit && c.literalsInBlock[last+1] == 0 {
		last += 2
	}
	return last
}

// isQRAT reports whether every outer resolvent of lits on the pivot follows by unit propagation.
func (c *checker) isQRAT(lits []literal, pivot literal, isOuter outerTest) bool {
	if c.isBlocked(lits, pivot, isOuter) || c.rootConflict() {
		return true
	}
	defer c.undo(len(c.trail))
	if c.assumeFalse(lits) {
		return true
	}
	length := len(c.trail)
	var outer []literal
	for _, id := range c.occurrences(-pivot) {
		outer = outer[:0]
		for _, l := range c.clauses[id].lits {
			if l != -pivot && isOuter(l) {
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

// isBlocked is a shortcut for isQRAT that needs no propagation. It returns true only if every
// outer resolvent is a tautology.
func (c *checker) isBlocked(lits []literal, pivot literal, isOuter outerTest) bool {
	// isBlocked gives up if more than maxPartners clauses contain the negated pivot, and the caller
	// then runs the full QRAT check. The limit avoids quadratic time: `occurrences` purges the
	// deleted clauses from the whole occurrence list, and a proof could trigger that purge after
	// each of its deletions.
	const maxPartners = 16
	if c.literals[(-pivot).index()].count > maxPartners {
		return false
	}
	c.mark(lits, true)
	defer c.mark(lits, false)
	clashes := func(l literal) bool { return l != -pivot && c.marked[(-l).index()] && isOuter(l) }
	for _, id := range c.occurrences(-pivot) {
		if !slices.ContainsFunc(c.clauses[id].lits, clashes) {
			return false
		}
	}
	return true
}

// reducible reports whether the first literal, a universal, may be removed from a clause of the
// formula. One of three rules must allow it:
//
//   - Universal reduction: no literal of the clause depends on the universal.
//   - Extended universal reduction: no resolution path from the negated universal leads to the
//     clause.
//   - QRATU: the rest of the clause is QRAT on the universal.
func (c *checker) reducible(lits []literal) bool {
	u := lits[0]
	if !slices.ContainsFunc(lits, func(l literal) bool { return c.dependsOn(l, u) }) {
		return true
	}
	// If the resolution paths from ¬u are cached, try extended universal reduction first, because
	// it is then cheap. Otherwise the search for paths is the most expensive test, and runs last.
	if reached, cached := c.paths[-u]; cached && !entersClause(reached, lits) {
		return true
	}
	return c.isQRAT(lits[1:], u, c.outerToUniversal(u)) || !entersClause(c.searchPaths(-u), lits)
}

// outerToUniversal returns a function that reports whether a literal is outer to the universal
// pivot u, for the QRATU rule.
//
// In a QBF, a literal is outer if its block is not after the block of u. In a DQBF, a literal is
// outer if its value is determined by universals other than u that are in the dependency set of
// every existential that depends on u.
func (c *checker) outerToUniversal(u literal) outerTest {
	if !c.dqbf {
		return func(l literal) bool { return c.block(l) <= c.block(u) }
	}
	kernel := c.kernel(u)
	return func(l literal) bool { return c.determinedBy(l, kernel) }
}
