package formula

import (
	"slices"

	"qprep/internal/base/logic"
)

// Elimination says how an existential variable goes.
type Elimination struct {
	// Pivot is one of its literals. Apart from the implied ones, no clause with the
	// other has a variable inner to it. The pivot can then be true whenever those
	// clauses allow it.
	Pivot Lit
	// Resolvents, each ended by NoLit, are clauses without the variable that Add accepts.
	// All resolvents on it follow from these and the clauses that stay.
	Resolvents []Lit
	// Implied are clauses of the variable that Remove accepts, given the resolvents and
	// values for the Cases.
	Implied []Ref
	Cases   []Lit
}

// Eliminate replaces all clauses of a variable by the resolvents. No list of occurrences
// may be held across it.
func (f *Formula) Eliminate(e Elimination) {
	f.retire(e.Pivot.Var())
	f.recordFate(e.Pivot.Var(), Eliminated)
	for rest := e.Resolvents; len(rest) > 0; {
		size := slices.Index(rest, logic.NoLit)
		f.Add(rest[:size]...)
		rest = rest[size+1:]
	}
	if f.refuted {
		return
	}
	for _, c := range e.Implied {
		f.Proof.ByCases(f.Lits(c), e.Cases, func() { f.Remove(c) })
	}
	f.ruleIfPartnersHold(e.Pivot)
	f.rule(e.Pivot.Not())
	for _, l := range [...]Lit{e.Pivot, e.Pivot.Not()} {
		for _, c := range f.Occurrences(l) {
			f.remove(c, l)
		}
	}
	f.Tally.VariablesRemoved++
}
