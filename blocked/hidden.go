package blocked

// Hidden tautology elimination (hte) removes a clause that the other clauses imply by propagation.
//
// Example: (a ∨ b)(¬b ∨ c) imply (a ∨ c). With a and c false, the first clause makes b true, and the
// second is a conflict.
//
// Soundness: propagation may apply universal reduction only to variables that are inner to all
// variables of the clause.
//
// Cost: one propagation for each clause, so quadratic at worst. It is a global pass with a budget,
// and resumes where it stopped.
//
// See Heule, Järvisalo, Lonsing, Seidl and Biere, "Clause Elimination for SAT and QSAT" (JAIR 2015).

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// Hidden is hidden tautology elimination.
type Hidden struct{ asymmetric }

// NewHidden returns a value whose Run method applies hidden tautology elimination to the
// propagator's formula.
func NewHidden(propagator *qbcp.Propagator) *Hidden {
	return &Hidden{asymmetric: newAsymmetric(propagator)}
}

// Run removes hidden tautologies, as far as the work budget allows. It returns true if it reached a
// fixed point, so that another call would change nothing.
func (h *Hidden) Run() bool {
	return h.visitClauses(func(c formula.Ref) {
		if h.implied(c, logic.NoLit) {
			h.f.Remove(c)
		}
	})
}
