package qratcheck

// This file checks that the formula which remains at the end of a proof equals the simplified
// formula which the user supplies.

import (
	"cmp"
	"fmt"
	"slices"

	"qprep/internal/problem"
	"qprep/qdimacs"
)

// comparison compares two formulas: `last`, which remains at the end of the proof, and `result`,
// which the user claims to be the proof's outcome. The two formulas may number their variables
// differently, but the numbers must be in the same order.
type comparison struct {
	last, result *database
	// resultVars lists the variables that occur in the clauses of `result`, the formula that the
	// user claims to be the proof's outcome.
	resultVars []literal
	// renamed maps each variable in resultVars to the corresponding variable of the proof's final
	// formula.
	renamed []literal
}

// compare returns an error unless `result` has the same clauses and the same prefix as the
// database. As a side effect, it deletes the database's clauses.
func (d *database) compare(result *problem.Problem) error {
	dqbf := d.dqbf || result.IsDQBF()
	c := comparison{last: d, result: newDatabase(result, dqbf)}
	lastVars := d.occurringVariables()
	c.resultVars = c.result.occurringVariables()
	if c.result.refuted || len(lastVars) != len(c.resultVars) {
		return fmt.Errorf("%w: the proof ends with %d variables, this formula has %d",
			ErrResult, len(lastVars), len(c.resultVars))
	}
	c.renamed = make([]literal, len(c.result.variables))
	for i, v := range c.resultVars {
		c.renamed[v] = lastVars[i]
	}
	sameScope := c.sameBlock()
	if dqbf {
		sameScope = c.sameDependencies()
	}
	for _, v := range c.resultVars {
		if d.universal(c.renamed[v]) != c.result.universal(v) || !sameScope(v) {
			return fmt.Errorf("%w: variable %d is quantified differently",
				ErrResult, c.result.variables[v].number)
		}
	}
	return c.compareClauses()
}

// sameBlock returns a predicate on the variables of c.result, the user's simplified formula. The
// predicate reports whether the variable is in the same quantifier block in c.result as in the
// proof's final formula.
func (c *comparison) sameBlock() func(literal) bool {
	lastBlocks := c.last.mergedBlocks()
	resultBlocks := c.result.mergedBlocks()
	return func(v literal) bool {
		return lastBlocks[c.last.block(c.renamed[v])] == resultBlocks[c.result.block(v)]
	}
}

// sameDependencies returns a predicate on the variables of c.result, the user's simplified formula.
// The predicate reports whether the variable has the same dependency set in c.result as in the
// proof's final formula. Universals that occur in no clause are ignored.
//
// Most dependency sets consist of the first n universals of the prefix. Two sets of this form are
// compared only by their sizes and their last members, because comparing all members for every
// variable would take quadratic time.
func (c *comparison) sameDependencies() func(literal) bool {
	lastUniversals := c.last.onlyOccurring(c.last.universals)
	resultUniversals := c.result.onlyOccurring(c.result.universals)
	// c.renamed maps the variables of the user's simplified formula to those of the proof's final
	// formula. innermost[i] is the maximum of c.renamed[u] over all u in resultUniversals[:i+1].
	innermost := make([]literal, len(resultUniversals))
	var largest literal
	for i, u := range resultUniversals {
		largest = max(largest, c.renamed[u])
		innermost[i] = largest
	}
	return func(v literal) bool {
		if c.result.universal(v) {
			return true
		}
		lastSet, lastIsPrefix := c.last.occurringDependencies(c.renamed[v], lastUniversals)
		resultSet, resultIsPrefix := c.result.occurringDependencies(v, resultUniversals)
		n := len(lastSet)
		if n != len(resultSet) {
			return false
		}
		if n > 0 && lastIsPrefix && resultIsPrefix {
			return innermost[n-1] == lastSet[n-1]
		}
		missing := func(u literal) bool { return !sortedHas(lastSet, c.renamed[u]) }
		return !slices.ContainsFunc(resultSet, missing)
	}
}

// occurringDependencies returns the universals that x depends on, leaving out those that occur in
// no clause. `occurring` must list all universals that occur in a clause. If isPrefix is true, the
// returned set is an initial segment of that list.
func (d *database) occurringDependencies(x literal, occurring []literal) (set []literal, isPrefix bool) {
	set = d.dependencySet(x)
	last := len(set) - 1
	if last < 0 || set[last] != d.universals[last] {
		return d.onlyOccurring(set), false
	}
	end, _ := slices.BinarySearch(occurring, set[last]+1)
	return occurring[:end], true
}

func (d *database) onlyOccurring(vars []literal) []literal {
	return slices.DeleteFunc(slices.Clone(vars), func(v literal) bool { return !d.occurs(v) })
}

// compareClauses returns an error unless the claimed result and the proof's final formula have the
// same clauses. It deletes each clause of the claimed result from the final formula, which must
// then be empty.
func (c *comparison) compareClauses() error {
	var lits []literal
	for _, clause := range c.result.clauses[1:] {
		lits = lits[:0]
		for _, l := range clause.lits {
			lits = append(lits, withSignOf(l, c.renamed[l.variable()]))
		}
		id := c.last.find(lits)
		if id == noClause {
			return fmt.Errorf("%w: the proof does not end with the clause %v",
				ErrResult, c.result.numbers(clause.lits))
		}
		c.last.delete(id)
	}
	if missing := c.last.liveClauses; missing > 0 {
		return fmt.Errorf("%w: %d of the proof's last clauses are missing", ErrResult, missing)
	}
	return nil
}

// occurringVariables returns the variables that occur in clauses, by ascending number.
func (d *database) occurringVariables() []literal {
	var vars []literal
	for v := literal(1); int(v) < len(d.variables); v++ {
		if d.occurs(v) {
			vars = append(vars, v)
		}
	}
	slices.SortFunc(vars, func(a, b literal) int {
		return cmp.Compare(d.variables[a].number, d.variables[b].number)
	})
	return vars
}

// mergedBlocks returns, for each block, the index that the block would have if the variables that
// occur in no clause were dropped, and adjacent blocks with the same quantifier were merged.
func (d *database) mergedBlocks() []int {
	merged := make([]int, len(d.literalsInBlock))
	current := 0
	for block, occurrences := range d.literalsInBlock {
		if occurrences > 0 && isUniversalBlock(block) != isUniversalBlock(current) {
			current++
		}
		merged[block] = current
	}
	return merged
}

// numbers converts a clause back to the variable numbers that the input file uses.
func (d *database) numbers(lits []literal) []qdimacs.Lit {
	numbers := make([]qdimacs.Lit, len(lits))
	for i, l := range lits {
		numbers[i] = problem.Signed(d.variables[l.variable()].number, l > 0)
	}
	return numbers
}

// withSignOf returns the literal of the variable v that has the sign of l.
func withSignOf(l, v literal) literal {
	if l < 0 {
		return -v
	}
	return v
}

// evaluate returns the truth value of a trivial formula, such as a preprocessor writes when it has
// decided its input. A formula is true if its existential unit clauses satisfy every clause. It is
// false if these unit clauses falsify all existential literals of some clause. For any other
// formula, evaluate returns Unknown.
func evaluate(f *problem.Problem) qdimacs.Truth {
	d := newDatabase(f, false)
	if d.refuted {
		return qdimacs.False
	}
	units := map[literal]bool{}
	for _, id := range d.units {
		l := d.clauses[id].lits[0]
		units[l] = !d.universal(l)
	}
	isTrue := func(l literal) bool { return units[l] }
	canBeMadeTrue := func(l literal) bool { return !d.universal(l) && !units[-l] }
	truth := qdimacs.True
	for _, c := range d.clauses[1:] {
		if !slices.ContainsFunc(c.lits, canBeMadeTrue) {
			return qdimacs.False
		}
		if !slices.ContainsFunc(c.lits, isTrue) {
			truth = qdimacs.Unknown
		}
	}
	return truth
}
