package formula

import (
	"slices"

	"qprep/internal/base/logic"
)

// Elimination describes the elimination of an existential variable by resolution.
type Elimination struct {
	// Pivot is one of the eliminated variable's two literals. Its Skolem function is built from the
	// clauses that contain ¬Pivot and are not in Implied. So Pivot must be allowed to depend on
	// every literal of these clauses.
	Pivot Lit
	// Resolvents holds the clauses that replace the eliminated variable's clauses, each ended by
	// NoLit. They must not contain the variable, and Formula.Add must be allowed to add them.
	// Together with the remaining clauses, they must imply every resolvent on the variable.
	Resolvents []Lit
	// Implied lists the clauses of the eliminated variable that are redundant once the resolvents
	// are added. Each must meet the conditions of Formula.Remove. Cases lists the variables on
	// which a proof must branch to derive these clauses by unit propagation.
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
