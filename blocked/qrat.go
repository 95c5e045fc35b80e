package blocked

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/qbcp"
)

// QRAT removes clauses and universal literals that are quantified resolution
// asymmetric tautologies: each outer resolvent, the clause plus those literals
// of a partner that are not inner to the pivot, is implied by propagation.
//
// See Heule, Seidl and Biere, "A Unified Proof System for QBF Preprocessing" (IJCAR 2014), and
// Lonsing and Egly, "QRAT+" (IJCAR 2018).
type QRAT struct {
	asymmetric
	lits []logic.Lit
}

// NewQRAT returns the technique for the propagator's formula.
func NewQRAT(propagator *qbcp.Propagator) *QRAT { return &QRAT{asymmetric: newAsymmetric(propagator)} }

// Run works within the budget and reports whether it reached its fixed point.
func (q *QRAT) Run() bool { return q.run(q.check) }

func (q *QRAT) check(c formula.Ref) {
	f := q.f
	// A clause that is implied as it stands is left to hte.
	if !q.falsify(c, logic.NoLit) {
		return
	}
	q.lits = append(q.lits[:0], f.Lits(c)...)
	for _, pivot := range q.lits {
		if !f.Universal(pivot) && !f.Frozen(pivot) && q.resolventsFollow(pivot) {
			f.RemoveQRAT(c, pivot)
			return
		}
	}
	for _, pivot := range q.lits {
		// The universal pivot is the literal to be removed, so it must not help the propagation.
		if f.Universal(pivot) && f.Linear() && f.May(evidence.DropUniversal) && !f.Frozen(pivot) && !f.Meter.Spent() && (!q.falsify(c, pivot) || q.resolventsFollow(pivot)) {
			f.DropUniversal(c, pivot)
			return
		}
	}
}

func (q *QRAT) resolventsFollow(pivot logic.Lit) bool {
	return q.allPartners(pivot, func(partner formula.Ref) bool {
		return !q.f.Meter.Spent() && (q.clashes(partner, pivot) || q.conflicts(partner, pivot))
	})
}

// conflicts reports whether falsifying the partner's outer literals too leads
// to a conflict.
func (q *QRAT) conflicts(partner formula.Ref, pivot logic.Lit) bool {
	f := q.f
	p := q.p
	length := len(p.Trail())
	for _, l := range f.Lits(partner) {
		if l != pivot.Not() && p.Value(l) == logic.Open && f.Sees(pivot, l) {
			p.Assume(l.Not())
		}
	}
	conflict := !p.Propagate()
	p.Undo(length)
	return conflict
}
