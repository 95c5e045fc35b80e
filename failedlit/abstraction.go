package failedlit

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/qbcp"
)

// Abstraction is abstraction-based failed-literal detection (section 4 of the paper).
//
// Idea: each literal is probed on the abstraction in which all variables outer to its block are
// existential. The probe is then an assignment to the outermost block, so a conflict shows that
// the literal loses whatever was played before it.
//
// Example: in ∀a ∃x,y (a ∨ x)(¬a ∨ y)(¬x ∨ y), the probe ¬y implies ¬x and then a, since a counts
// as existential. The clause (¬a ∨ y) is now empty, so y is fixed.
//
// Soundness: the outer universals count as existential in every rule, the pure rule included. A
// failed existential literal is fixed to false, and a failed universal one refutes the formula.
//
// Cost: one propagation for each literal, which is quadratic at worst. It runs before the first
// elimination, and then once a round.
type Abstraction struct{ probing }

// NewAbstraction returns the technique for the propagator's formula.
func NewAbstraction(propagator *qbcp.Propagator) *Abstraction {
	return &Abstraction{newProbing(propagator)}
}

// Run probes within the budget and reports whether it reached its fixed point.
func (a *Abstraction) Run() bool { return a.probeAll(a.f.Level, a.learn) }

// learn handles a probe that ended in a conflict. It fixes an existential probe literal to false,
// and refutes the formula if the probe literal is universal.
func (a *Abstraction) learn(probe logic.Lit) {
	switch {
	case !a.f.May(evidence.UnderivedProbe):
		a.learnWithLemmas(probe)
	case a.f.Universal(probe):
		a.refute()
	default:
		a.f.Fix(probe.Not())
	}
}

// learnWithLemmas does the same as learn, but adds intermediate lemmas, so that each step can be
// justified in a proof and in Herbrand functions.
func (a *Abstraction) learnWithLemmas(probe logic.Lit) {
	f := a.f
	conflict := a.prober.Conflict()
	lemmas := a.justifyImplications(probe)
	if f.Universal(probe) {
		// The unassigned universals of the conflicting clause may be in the block of the probed
		// literal. They are then part of the winning move, so they must stay in the added clause,
		// which universal reduction makes empty.
		f.Add(append(a.unassignedIn(conflict), probe.Not())...)
		return
	}
	lemmas = a.appendLemma(lemmas, conflict, probe.Not())
	f.Add(probe.Not())
	for _, lemma := range lemmas {
		f.Proof.Retract(lemma)
	}
	f.AssignUnit(probe.Not())
	f.Settle()
}

// justifyImplications writes lemmas to the proof, with which plain unit propagation can repeat the
// implications that led to the conflict. If implying l needed universal reduction, the lemma is
// (¬probe ∨ l). The unassigned universals of l's reason clause are inner to l, so universal
// reduction removes them from the lemma.
func (a *Abstraction) justifyImplications(probe logic.Lit) (lemmas [][]logic.Lit) {
	causes := a.prober.Causes(a.f.Lits(a.prober.Conflict()))
	for _, l := range slices.Backward(causes) {
		if reason := a.prober.Reason(l); reason != formula.NoRef {
			lemmas = a.appendLemma(lemmas, reason, probe.Not(), l)
		}
	}
	return lemmas
}

// appendLemma writes a lemma and appends it to the list, if the reason clause needed universal
// reduction to become unit or empty.
func (a *Abstraction) appendLemma(
	lemmas [][]logic.Lit, reason formula.Ref, lemma ...logic.Lit,
) [][]logic.Lit {
	reduced := a.unassignedIn(reason)
	if len(reduced) == 0 {
		return lemmas
	}
	a.f.Proof.ReducedLemma(lemma, reduced)
	return append(lemmas, lemma)
}
