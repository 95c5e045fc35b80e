package qratcheck

// This file finds resolution paths, which show that an existential does not need to depend on a
// universal.
//
// A resolution path from a universal literal u starts in a clause that contains u. The path leaves
// a clause by an existential literal that depends on u, and enters a clause that contains the
// negation of that literal. It never leaves a clause by the literal through which it entered. The
// path reaches each literal by which it can leave a clause. In a DQBF only pure paths count, which
// are the paths that avoid the clauses with ¬u.
//
// The rules that use paths are sound for the following reason. Take each literal l that no path
// from u reaches, and that the Skolem functions make true when u is false and false when u is true.
// Change the functions so that every such l is false for both values of u. The functions still win.
// A clause that loses its true literal l does not contain u, since l is not reached. So when u is
// true, another literal k satisfies the clause. If k was false when u was false, then ¬k is not
// reached either, and the change has made k true for both values of u.

import "slices"

// searchPaths returns, sorted, the literals that resolution paths reach from the universal literal
// `start`. It also caches the result in c.paths. Removing clauses or dependencies creates no new
// paths, so a cached result stays a safe over-approximation after such steps.
func (c *checker) searchPaths(start literal) []literal {
	// entries counts how often paths have entered each clause.
	entries := map[clauseID]int{}
	var reached []literal
	enterClausesWith := func(entry literal) {
		for _, id := range c.occurrences(entry) {
			lits := c.clauses[id].lits
			entries[id]++
			// Each clause is scanned at most twice. A path may not leave a clause by the literal
			// through which it entered, so the first scan skips that literal. The second scan
			// enters through a different literal, and therefore covers the skipped literal.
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

// entersClause reports whether a resolution path can continue into the clause. That is the case if
// the clause contains the negation of a literal in `reached`, the sorted list of the literals that
// paths have reached so far.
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
