package qratcheck

// This file finds resolution paths, which show that an existential does not need a universal.
//
// A resolution path from a universal literal u starts in a clause that contains u. It leaves a
// clause by an existential literal that depends on u, and enters a clause that contains the
// negation of that literal. It never leaves a clause by the literal through which it entered. The
// path reaches each literal by which it can leave a clause. In a DQBF only pure paths count,
// which avoid the clauses that contain ¬u.
//
// The rules rest on one fact. Let a literal l be unreachable from u. Suppose that the Skolem
// functions make l true if u is false, and false if u is true. Then they still win if every such
// literal is made false in both cases. A clause that loses its true literal l does not contain u.
// So if u is true, another literal k satisfies the clause. If k was false for a false u, then ¬k
// is unreachable too, and k has now become true.

import "slices"

// searchPaths returns the sorted literals that resolution paths reach from a universal literal.
// It also stores them in the cache. A cached result stays a superset of the reachable literals
// while clauses and dependencies are only removed.
func (c *checker) searchPaths(start literal) []literal {
	// entries counts how often paths have entered each clause.
	entries := map[clauseID]int{}
	var reached []literal
	enterClausesWith := func(entry literal) {
		for _, id := range c.occurrences(entry) {
			lits := c.clauses[id].lits
			entries[id]++
			// After two entries by different literals, paths have left the clause by every literal.
			if entries[id] > 2 || c.dqbf && slices.Contains(lits, -start) {
				continue
			}
			for _, l := range lits {
				if l != entry && !c.marked[l.index()] && c.dependsOn(l, start) {
					c.marked[l.index()] = true
					reached = append(reached, l)
				}
			}
		}
	}
	enterClausesWith(start)
	for i := 0; i < len(reached); i++ {
		enterClausesWith(-reached[i])
	}
	c.mark(reached, false)
	slices.Sort(reached)
	if _, sameVariable := c.paths[-start]; !sameVariable {
		clear(c.paths)
	}
	c.paths[start] = reached
	return reached
}

// entersClause reports whether a path can go on from one of the reached literals into a clause.
func entersClause(reached, clause []literal) bool {
	return slices.ContainsFunc(clause, func(l literal) bool { return sortedHas(reached, -l) })
}

// connectedByPaths reports whether paths from the two literals of the universal u reach opposite
// literals of the existential x. If they do not, x can stop depending on u.
func (c *checker) connectedByPaths(u, x literal) bool {
	connected := func(fromTrue, fromFalse []literal) bool {
		return sortedHas(fromTrue, x) && sortedHas(fromFalse, -x) ||
			sortedHas(fromTrue, -x) && sortedHas(fromFalse, x)
	}
	if fromTrue, cached := c.paths[u]; cached {
		if fromFalse, cached := c.paths[-u]; cached && !connected(fromTrue, fromFalse) {
			return false
		}
	}
	return connected(c.searchPaths(u), c.searchPaths(-u))
}

func sortedHas(sorted []literal, l literal) bool {
	_, found := slices.BinarySearch(sorted, l)
	return found
}
