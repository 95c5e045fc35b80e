package blocked

// QRAT elimination (qrat) generalises blocked clause elimination and blocked literal elimination.
// One literal of a clause is the pivot, and the pivot's partners are the clauses that contain its
// negation. An outer resolvent is the clause plus a partner's other literals that are not inner to
// the pivot. If the other clauses imply every outer resolvent by propagation, the clause is a
// quantified resolution asymmetric tautology. Then an existential pivot allows removing the clause,
// and a universal pivot can be removed from the clause.
//
// Example: in (a ∨ b)(¬a ∨ c)(b ∨ c ∨ d)(b ∨ c ∨ ¬d), the first clause has one outer resolvent on a,
// which is (a ∨ b ∨ c). The last two clauses imply it, so the first clause is removed.
//
// Soundness: literals inner to the pivot are not taken from a partner, and a universal pivot is not
// assumed false. Propagation is restricted as in hidden.go.
//
// Cost: up to one propagation for each pair of a pivot and a partner. It is a global pass with a
// budget.
//
// See Heule, Seidl and Biere, "A Unified Proof System for QBF Preprocessing" (IJCAR 2014), and
// Lonsing and Egly, "QRAT+" (IJCAR 2018).

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/qbcp"
)

// QRAT removes clauses and universal literals by the QRAT rules.
type QRAT struct {
	asymmetric
	// pivots is a copy of the current clause's literals. The copy is needed because propagation may
	// reorder the literals of the clause itself.
	pivots []logic.Lit
}

// NewQRAT returns a value whose Run method applies QRAT elimination to the propagator's formula.
func NewQRAT(propagator *qbcp.Propagator) *QRAT {
	return &QRAT{asymmetric: newAsymmetric(propagator)}
}

// Run removes clauses and universal literals by the QRAT rules, as far as the work budget allows.
// It returns true if it reached a fixed point, so that another call would change nothing.
func (q *QRAT) Run() bool { return q.visitClauses(q.simplify) }

// simplify tries each literal of c as a QRAT pivot. If c has the QRAT property on an existential
// pivot, simplify removes c. If c has the property on a universal pivot, simplify removes the pivot
// from c.
func (q *QRAT) simplify(c formula.Ref) {
	f := q.f
	if q.implied(c, logic.NoLit) {
		return // this case is left to hte
	}
	q.pivots = append(q.pivots[:0], f.Lits(c)...)
	for _, pivot := range q.pivots {
		if q.isExistentialPivot(pivot) && q.allResolventsImplied(pivot) {
			f.RemoveQRAT(c, pivot)
			return
		}
	}
	for _, pivot := range q.pivots {
		if !q.isUniversalPivot(pivot) || f.Meter.Spent() {
			continue
		}
		// The universal pivot is the literal to be removed. So the test assumes only the other
		// literals of c to be false, and leaves the pivot unassigned.
		if q.implied(c, pivot) || q.allResolventsImplied(pivot) {
			f.DropUniversal(c, pivot)
			return
		}
	}
}

// isUniversalPivot reports whether l is a universal literal that the QRAT rule may try to remove
// from a clause. The result is always false for a DQBF.
func (q *QRAT) isUniversalPivot(l logic.Lit) bool {
	f := q.f
	return f.Universal(l) && f.Linear() && f.May(evidence.DropUniversal) && !f.Frozen(l)
}

// allResolventsImplied reports whether propagation proves all outer resolvents, on the pivot, of a
// clause C. The caller chooses C by making the prober assume that C is false.
func (q *QRAT) allResolventsImplied(pivot logic.Lit) bool {
	return q.allPartners(pivot, func(partner formula.Ref) bool {
		if q.f.Meter.Spent() {
			return false
		}
		return q.clashes(partner, pivot) || q.resolventImplied(partner, pivot)
	})
}

// resolventImplied takes the literals of partner that are not inner to the pivot, and assumes that
// they are false. It reports whether that leads to a conflict, and then undoes these assumptions.
func (q *QRAT) resolventImplied(partner formula.Ref, pivot logic.Lit) bool {
	prober := q.prober
	trailLength := len(prober.Trail())
	for _, l := range q.f.Lits(partner) {
		if l != pivot.Not() && prober.Value(l) == logic.Open && q.f.MayDependOn(pivot, l) {
			prober.Assume(l.Not())
		}
	}
	conflict := !prober.Propagate()
	prober.Undo(trailLength)
	return conflict
}
