package formula

import (
	"slices"

	"qprep/internal/logic"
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
	first := f.End()
	for rest := e.Resolvents; len(rest) > 0; {
		size := slices.Index(rest, logic.NoLit)
		if clause, needed := f.derive(rest[:size]); needed {
			f.Tally.ClausesAdded++
			if clause = f.reduce(clause); !f.refuted {
				f.store(clause)
			}
		}
		rest = rest[size+1:]
	}
	switch {
	case f.refuted:
		f.enlistFrom(first)
	case f.manyVars():
		// Moving a full list is slow once the lists outgrow the caches. So the resolvents
		// enter them last, and take the places of their parents.
		f.removeParents(e, true)
		f.enlistFrom(first)
	default:
		f.enlistFrom(first)
		f.removeParents(e, false)
	}
}

func (f *Formula) removeParents(e Elimination, delist bool) {
	for _, c := range e.Implied {
		if f.ByCases(f.Lits(c), e.Cases, func() { f.Remove(c) }); delist {
			f.delist(c, e.Pivot.Var())
		}
	}
	f.ruleIfPartnersHold(e.Pivot)
	f.rule(e.Pivot.Not())
	for _, l := range [...]Lit{e.Pivot, e.Pivot.Not()} {
		for _, c := range f.Occurrences(l) {
			if f.remove(c, l); delist {
				f.delist(c, l.Var())
			}
		}
	}
	f.Tally.VariablesRemoved++
}
