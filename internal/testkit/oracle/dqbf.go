package oracle

import (
	"fmt"
	"slices"

	"qprep/qdimacs"
)

// DQBFTruth returns the value of a small DQBF with some literals made true. It expands all
// universals: each existential gets a copy for each assignment of its dependency set.
func DQBFTruth(d *qdimacs.DQBF, given ...qdimacs.Lit) qdimacs.Truth {
	e := newExpansion(d)
	for play := range 1 << len(d.Universals) {
		isTrue := func(l qdimacs.Lit) bool { return slices.Contains(given, l) || e.isPlayed(l, play) }
		isFalse := func(l qdimacs.Lit) bool { return isTrue(-l) }
		if slices.ContainsFunc(given, isFalse) {
			continue
		}
		for clause := range d.Matrix.All() {
			if !slices.ContainsFunc(clause, isTrue) {
				e.instantiate(slices.DeleteFunc(slices.Clone(clause), isFalse), play)
			}
		}
	}
	return truthOf(satisfiable(e.clauses))
}

// expansion is the propositional formula that a DQBF expands to. A play is an assignment of the
// universals, with one bit for each.
type expansion struct {
	// bitOf maps each universal to its bit in an assignment. dependencies maps each existential to
	// the bit mask of its dependency set.
	bitOf        map[qdimacs.Var]int
	dependencies map[qdimacs.Var]int
	copies       map[instance]qdimacs.Lit
	clauses      [][]qdimacs.Lit
	// known has the text of each clause, so that no clause is added twice.
	known map[string]bool
}

// instance is an existential under an assignment of its dependency set.
type instance struct {
	variable qdimacs.Var
	play     int
}

func newExpansion(d *qdimacs.DQBF) *expansion {
	e := &expansion{
		bitOf:        map[qdimacs.Var]int{},
		dependencies: map[qdimacs.Var]int{},
		copies:       map[instance]qdimacs.Lit{},
		known:        map[string]bool{},
	}
	for i, u := range d.Universals {
		e.bitOf[u] = 1 << i
	}
	for _, group := range d.Existentials {
		for _, v := range group.Vars {
			for _, u := range group.On {
				e.dependencies[v] |= e.bitOf[u]
			}
		}
	}
	return e
}

// isPlayed reports whether l is a universal literal that `play` makes true. `play` is an assignment
// of the universals, with one bit for each.
func (e *expansion) isPlayed(l qdimacs.Lit, play int) bool {
	bit, isUniversal := e.bitOf[l.Var()]
	return isUniversal && (play&bit != 0) == (l > 0)
}

// instantiate adds a clause of existential literals to the expanded formula. `play` is an
// assignment of the universals, with one bit for each. Each variable of the clause is replaced by
// its copy for that assignment.
func (e *expansion) instantiate(clause []qdimacs.Lit, play int) {
	lits := make([]qdimacs.Lit, len(clause))
	for i, l := range clause {
		key := instance{variable: l.Var(), play: play & e.dependencies[l.Var()]}
		if e.copies[key] == 0 {
			e.copies[key] = qdimacs.Lit(len(e.copies) + 1)
		}
		lits[i] = e.copies[key]
		if l < 0 {
			lits[i] = -lits[i]
		}
	}
	text := fmt.Sprint(lits)
	if !e.known[text] {
		e.known[text] = true
		e.clauses = append(e.clauses, lits)
	}
}

// satisfiable branches on a literal of a shortest clause. If that literal is pure, its negation is
// not tried.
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
		found := satisfiable(rest)
		if found || !shortened {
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
			group := qdimacs.Dependency{Vars: b.Vars, On: slices.Clone(d.Universals)}
			d.Existentials = append(d.Existentials, group)
		}
	}
	return d
}

// DQBFText returns d for the message of a failed test.
func DQBFText(d *qdimacs.DQBF) string {
	return fmt.Sprint(d.Universals, d.Existentials, slices.Collect(d.Matrix.All()))
}
