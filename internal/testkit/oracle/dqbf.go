package oracle

import (
	"cmp"
	"fmt"
	"qprep/qdimacs"
	"slices"
)

// DQBFTruth returns the value of a small DQBF with some literals made true. It expands all universals: each
// existential gets a copy for each assignment of its dependency set.
func DQBFTruth(d *qdimacs.DQBF, given ...qdimacs.Lit) qdimacs.Truth {
	place := map[qdimacs.Var]int{}
	sees := map[qdimacs.Var]int{}
	for i, u := range d.Universals {
		place[u] = 1 << i
	}
	for _, e := range d.Existentials {
		for _, v := range e.Vars {
			for _, u := range e.On {
				sees[v] |= place[u]
			}
		}
	}
	ground := &qdimacs.Formula{}
	copies := map[[2]int]qdimacs.Lit{}
	seen := map[string]bool{}
	for play := range 1 << len(d.Universals) {
		holds := func(l qdimacs.Lit) bool {
			return slices.Contains(given, l) || place[l.Var()] != 0 && play&place[l.Var()] != 0 == (l > 0)
		}
		if slices.ContainsFunc(given, func(l qdimacs.Lit) bool { return holds(-l) }) {
			continue
		}
		for clause := range d.Matrix.All() {
			var lits []qdimacs.Lit
			for _, l := range clause {
				if key := [2]int{int(l.Var()), play & sees[l.Var()]}; !holds(l) && !holds(-l) {
					copies[key] = cmp.Or(copies[key], qdimacs.Lit(len(copies)+1))
					lits = append(lits, copies[key]*l/qdimacs.Lit(l.Var()))
				}
			}
			if key := fmt.Sprint(lits); !slices.ContainsFunc(clause, holds) && !seen[key] {
				seen[key] = true
				ground.Matrix.Add(lits...)
			}
		}
	}
	if satisfiable(slices.Collect(ground.Matrix.All())) {
		return qdimacs.True
	}
	return qdimacs.False
}

// satisfiable branches on a literal of a shortest clause. A branch that only removes clauses needs no second.
func satisfiable(clauses [][]qdimacs.Lit) bool {
	if len(clauses) == 0 {
		return true
	}
	shortest := slices.MinFunc(clauses, func(a, b []qdimacs.Lit) int { return len(a) - len(b) })
	if len(shortest) == 0 {
		return false
	}
	for _, l := range []qdimacs.Lit{shortest[0], -shortest[0]} {
		var rest [][]qdimacs.Lit
		shortened := false
		for _, clause := range clauses {
			if slices.Contains(clause, l) {
				continue
			}
			if slices.Contains(clause, -l) {
				clause = slices.DeleteFunc(slices.Clone(clause), func(k qdimacs.Lit) bool { return k == -l })
				shortened = true
			}
			rest = append(rest, clause)
		}
		if found := satisfiable(rest); found || !shortened {
			return found
		}
	}
	return false
}

// AsDQBF returns a QBF as a DQBF.
func AsDQBF(f *qdimacs.Formula) *qdimacs.DQBF {
	d := &qdimacs.DQBF{Matrix: f.Matrix}
	for _, b := range Prefix(f) {
		if b.Quantifier == qdimacs.ForAll {
			d.Universals = append(d.Universals, b.Vars...)
		} else {
			d.Existentials = append(d.Existentials, qdimacs.Dependency{Vars: b.Vars, On: slices.Clone(d.Universals)})
		}
	}
	return d
}

// DQBFText returns d for the message of a failed test.
func DQBFText(d *qdimacs.DQBF) string {
	return fmt.Sprint(d.Universals, d.Existentials, slices.Collect(d.Matrix.All()))
}
