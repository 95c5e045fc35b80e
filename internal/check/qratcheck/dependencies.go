package qratcheck

import (
	"slices"

	"qprep/qdimacs"
)

// outer reports whether a pivot's function may read l. In a QBF, last is the last block that it may read.
func (d *database) outer(l, pivot literal, last int) bool {
	switch {
	case !d.dqbf:
		return d.block(l) <= last
	case d.universal(l):
		return d.dependsOn(pivot, l)
	}
	on := d.variables[l.variable()].on
	wider := d.variables[pivot.variable()].on
	if len(on) == 0 || len(on) > len(wider) || &on[0] == &wider[0] {
		return len(on) <= len(wider)
	}
	for _, u := range wider {
		if len(on) > 0 && on[0] == u {
			on = on[1:]
		}
	}
	return len(on) == 0
}

// dependsOn reports whether l is existential and depends on the universal u.
func (d *database) dependsOn(l, u literal) bool {
	if d.universal(l) || !d.dqbf {
		return !d.universal(l) && d.block(l) > d.block(u)
	}
	_, found := slices.BinarySearch(d.variables[l.variable()].on, literal(u.variable()))
	return found
}

// depend applies an e line: a variable, which may be new, and the universals that join or leave its dependency set.
// One may leave if all clauses with the variable have the same literal of it: the variable's value then matters only
// while that literal is false.
func (c *checker) depend(numbers []qdimacs.Lit) *qdimacs.Error {
	if len(numbers) == 0 || numbers[0] < 0 || c.universal(c.indices[numbers[0].Var()]) {
		return c.fault("an e line must start with an existential variable")
	}
	x, known := c.indices[numbers[0].Var()]
	if !known {
		x = literal(len(c.variables))
		c.declare(numbers[0].Var(), 0)
		c.variables[x].on = nil
	}
	on := slices.Clone(c.variables[x].on)
	shared := c.sharedLiterals(x)
	for _, number := range numbers[1:] {
		if _, declared := c.indices[number.Var()]; !declared {
			c.declare(number.Var(), 1)
		}
		u := c.indices[number.Var()]
		switch at, has := slices.BinarySearch(on, u); {
		case !c.universal(u):
			return c.fault("a variable can depend only on universals")
		case number > 0 && !has:
			on = slices.Insert(on, at, u)
			if known && c.badDeletion == nil {
				c.badDeletion = c.fault("a further dependency can make a false formula true")
			}
		case number < 0 && has:
			on = slices.Delete(on, at, at+1)
			if c.badAddition == nil && !shared(u) && !shared(-u) {
				c.badAddition = c.fault("a dependency can go only if all clauses with the variable have the same literal of the universal")
			}
		}
	}
	c.variables[x].on = on
	return nil
}

// sharedLiterals returns a function that tells whether all clauses with a variable have a literal.
func (d *database) sharedLiterals(x literal) func(literal) bool {
	clauses := slices.Concat(d.with(x), d.with(-x))
	counts := map[literal]int{}
	for _, id := range clauses {
		for _, l := range d.clauses[id].lits {
			counts[l]++
		}
	}
	return func(l literal) bool { return counts[l] == len(clauses) }
}
