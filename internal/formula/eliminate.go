package formula

import (
	"slices"

	"qprep/internal/logic"
	"qprep/internal/proof"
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
	first := f.End()
	for rest := e.Resolvents; len(rest) > 0 && !f.refuted; {
		size := slices.Index(rest, logic.NoLit)
		clause, tautology := f.clean(rest[:size])
		if rest = rest[size+1:]; tautology {
			continue
		}
		f.log(proof.Add, logic.NoLit, clause)
		f.Tally.ClausesAdded++
		if clause = f.reduce(clause); !f.refuted {
			f.store(clause)
		}
	}
	// Moving a full list is slow once the lists outgrow the caches. The resolvents then
	// enter them last, and take the places of their parents.
	reuse := f.manyVars() && !f.refuted
	if !reuse {
		f.enlistFrom(first)
	}
	if !f.refuted {
		f.removeParents(e, reuse)
	}
	if reuse {
		f.enlistFrom(first)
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
