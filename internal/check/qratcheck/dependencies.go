package qratcheck

// This file has the dependency sets, and the DQRAT steps that change the prefix.

import (
	"slices"

	"qprep/qdimacs"
)

// dependencySet returns the universals that an existential depends on, in ascending order.
func (d *database) dependencySet(l literal) []literal { return d.variables[l.variable()].dependencies }

// dependsOn reports whether the literal l is existential and depends on the variable of the
// universal literal u.
func (d *database) dependsOn(l, u literal) bool {
	switch {
	case d.universal(l):
		return false
	case d.dqbf:
		return sortedHas(d.dependencySet(l), u.variable())
	}
	return d.block(l) > d.block(u)
}

// determinedBy reports whether the value of l is known once the universals in a sorted set are
// assigned. That is true for a universal that is in the set, and for an existential that depends
// only on universals in the set.
func (d *database) determinedBy(l literal, set []literal) bool {
	if d.universal(l) {
		return sortedHas(set, l.variable())
	}
	needed := d.dependencySet(l)
	// If the two slices start at the same address, one is a prefix of the other, so comparing their
	// lengths is enough.
	if len(needed) == 0 || len(needed) > len(set) || &needed[0] == &set[0] {
		return len(needed) <= len(set)
	}
	for _, u := range set {
		if len(needed) > 0 && needed[0] == u {
			needed = needed[1:]
		}
	}
	return len(needed) == 0
}

// kernel returns the intersection of the dependency sets of the existentials that depend on the
// universal u. Only existentials that occur in a clause are considered, and u itself is left out of
// the result.
func (d *database) kernel(u literal) []literal {
	kernel := slices.DeleteFunc(slices.Clone(d.universals), func(w literal) bool { return w == u.variable() })
	for x := literal(1); int(x) < len(d.variables); x++ {
		if d.occurs(x) && d.dependsOn(x, u) {
			kernel = slices.DeleteFunc(kernel, func(w literal) bool { return !d.dependsOn(x, w) })
		}
	}
	return kernel
}

// declareUniversals applies an "a" line. No existential depends on the new universals yet, and no
// clause contains them, so the truth value stays the same.
func (c *checker) declareUniversals(numbers []qdimacs.Lit) *qdimacs.Error {
	for _, number := range numbers {
		if _, known := c.indices[number.Var()]; known || number < 0 {
			return c.fault("an a line must list new variables, and %d is not one", number)
		}
		c.declare(number.Var(), firstUniversalBlock)
	}
	return nil
}

// changeDependencies applies an "e" line of a DQRAT proof. The line's first number is an
// existential, which may be new. Each further number names a universal. A positive number adds the
// universal to the existential's dependency set, and a negative number removes it.
func (c *checker) changeDependencies(numbers []qdimacs.Lit) *qdimacs.Error {
	if len(numbers) == 0 || numbers[0] < 0 || c.universal(c.indices[numbers[0].Var()]) {
		return c.fault("an e line must start with an existential variable")
	}
	x, known := c.indices[numbers[0].Var()]
	// The dependency set is copied before it is changed, because other variables may share the same
	// slice.
	var set []literal
	if known {
		set = slices.Clone(c.dependencySet(x))
	} else {
		x = c.declare(numbers[0].Var(), 0)
	}
	c.variables[x].dependencies = set
	inEveryClause := c.inEveryClauseOf(x)
	for _, number := range numbers[1:] {
		u, declared := c.indices[number.Var()]
		if !declared {
			u = c.declare(number.Var(), firstUniversalBlock)
		}
		at, present := slices.BinarySearch(set, u)
		switch {
		case !c.universal(u):
			return c.fault("a variable can depend only on universals, and %d is not one", number.Var())
		case number > 0 && !present:
			if known && c.badWeakening == nil {
				c.badWeakening = c.fault("a further dependency can make a false formula true")
			}
			set = slices.Insert(set, at, u)
			clear(c.paths)
		case number < 0 && present:
			// The existential x may drop its dependency on u unless resolution paths from both u
			// and ¬u lead to x. A path from ¬u may not enter a clause that contains u, and vice
			// versa. So the search for paths is skipped if every clause with x or ¬x contains u, or
			// if every such clause contains ¬u.
			independent := c.badStrengthening != nil ||
				inEveryClause(u) || inEveryClause(-u) || !c.connectedByPaths(u, x)
			if !independent {
				c.badStrengthening = c.fault(
					"variable %d cannot stop depending on %d: resolution paths connect them",
					numbers[0], number.Var())
			}
			set = slices.Delete(set, at, at+1)
		}
		c.variables[x].dependencies = set
	}
	return nil
}

// inEveryClauseOf returns a function that reports whether a literal is in every clause that
// contains x or ¬x.
func (d *database) inEveryClauseOf(x literal) func(literal) bool {
	clauses := slices.Concat(d.occurrences(x), d.occurrences(-x))
	counts := map[literal]int{}
	for _, id := range clauses {
		for _, l := range d.clauses[id].lits {
			counts[l]++
		}
	}
	return func(l literal) bool { return counts[l] == len(clauses) }
}
