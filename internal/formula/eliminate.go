package formula

import (
	"slices"

	"qprep/internal/base/logic"
)

// Elimination describes the elimination of an existential variable by resolution.
type Elimination struct {
	// Pivot is one of the variable's two literals. The variable must be allowed to depend on all
	// literals of each clause with ¬Pivot, unless that clause is in Implied. A Skolem function can
	// then make Pivot true whenever other literals satisfy all these clauses.
	Pivot Lit
	// Resolvents holds the clauses that replace the eliminated variable's clauses, each ended by
	// NoLit. They must not contain the variable, and Formula.Add must be allowed to add them.
	// Together with the remaining clauses, they must imply every resolvent on the variable.
	Resolvents []Lit
	// Implied lists clauses of the eliminated variable that follow from the other clauses once the
	// resolvents are added, so that Formula.Remove may remove them. To show this by unit
	// propagation, a proof may need a case split on the variables in the field Cases.
	Implied []Ref
	Cases   []Lit
}

// Eliminate replaces all clauses of a variable by the resolvents. It invalidates every slice that
// Occurrences has returned.
func (f *Formula) Eliminate(e Elimination) {
	f.retire(e.Pivot.Var(), Eliminated)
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
	// The next two calls push rules for reconstructing the eliminated variable's value. The rules
	// are applied in reverse order. So reconstruction first makes the pivot false. It then makes
	// the pivot true if other literals satisfy all clauses with the pivot's negation.
	f.ruleIfPartnersHold(e.Pivot)
	f.rule(e.Pivot.Not())
	for _, l := range [...]Lit{e.Pivot, e.Pivot.Not()} {
		for _, c := range f.Occurrences(l) {
			f.remove(c, l)
		}
	}
	f.Tally.VariablesRemoved++
}
