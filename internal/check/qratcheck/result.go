package qratcheck

import (
	"fmt"
	"slices"

	"qprep/internal/problem"
	"qprep/qdimacs"
)

// compare checks that result is the formula that the proof ends with: the same
// clauses and quantifier order, under a numbering that keeps the order.
func (d *database) compare(result *problem.Problem) error {
	dqbf := d.dqbf || result.IsDQBF()
	other := newDatabase(result, dqbf)
	ours := d.occurring()
	theirs := other.occurring()
	if other.refuted || len(ours) != len(theirs) {
		return fmt.Errorf("%w: that ends with %d variables, this formula has %d", ErrResult, len(ours), len(theirs))
	}
	ourBlocks := d.mergedBlocks()
	theirBlocks := other.mergedBlocks()
	renamed := make([]literal, len(other.variables))
	for i, v := range theirs {
		renamed[v] = ours[i]
	}
	for i, v := range theirs {
		same := ourBlocks[d.block(ours[i])] == theirBlocks[other.block(v)]
		if dqbf {
			same = d.universal(ours[i]) == other.universal(v) && !slices.ContainsFunc(other.universals, func(u literal) bool {
				return renamed[u] != 0 && d.dependsOn(ours[i], renamed[u]) != other.dependsOn(v, u)
			})
		}
		if !same {
			return fmt.Errorf("%w: variable %d is quantified differently", ErrResult, other.variables[v].number)
		}
	}
	var lits []literal
	for _, c := range other.clauses[1:] {
		lits = lits[:0]
		for _, l := range c.lits {
			lits = append(lits, renamed[l.variable()]*(l/literal(l.variable())))
		}
		id := d.find(lits)
		if id == none {
			return fmt.Errorf("%w: the clause %v is not among those it ends with", ErrResult, other.numbers(c.lits))
		}
		d.delete(id)
	}
	if d.live > 0 {
		return fmt.Errorf("%w: %d of the clauses it ends with are missing", ErrResult, d.live)
	}
	return nil
}

// occurring returns the variables in clauses, by ascending number.
func (d *database) occurring() []literal {
	var vars []literal
	for v := literal(1); int(v) < len(d.variables); v++ {
		if d.literals[v.index()].count+d.literals[(-v).index()].count > 0 {
			vars = append(vars, v)
		}
	}
	slices.SortFunc(vars, func(a, b literal) int { return int(d.variables[a].number - d.variables[b].number) })
	return vars
}

// mergedBlocks renumbers the blocks as if those without occurrences were gone.
func (d *database) mergedBlocks() []int {
	merged := make([]int, len(d.inBlock))
	current := 0
	for block, n := range d.inBlock {
		if n > 0 && block%2 != current%2 {
			current++
		}
		merged[block] = current
	}
	return merged
}

func (d *database) numbers(lits []literal) []qdimacs.Lit {
	numbers := make([]qdimacs.Lit, len(lits))
	for i, l := range lits {
		numbers[i] = qdimacs.Lit(d.variables[l.variable()].number) * qdimacs.Lit(l/literal(l.variable()))
	}
	return numbers
}

// evaluate decides the formulas that stand in for a verdict: those that their
// existential unit clauses satisfy, or leave with a purely universal clause.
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
	truth := qdimacs.True
	for _, c := range d.clauses[1:] {
		if !slices.ContainsFunc(c.lits, func(l literal) bool { return !d.universal(l) && !units[-l] }) {
			return qdimacs.False
		}
		if !slices.ContainsFunc(c.lits, func(l literal) bool { return units[l] }) {
			truth = qdimacs.Unknown
		}
	}
	return truth
}
