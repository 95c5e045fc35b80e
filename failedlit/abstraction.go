package failedlit

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/qbcp"
)

// Abstraction is abstraction-based failed-literal detection (Lonsing and Biere, SAT 2011, section
// 4).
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

// NewAbstraction returns a value whose Run method applies abstraction-based failed-literal
// detection to the propagator's formula.
func NewAbstraction(propagator *qbcp.Propagator) *Abstraction {
	return &Abstraction{newProbing(propagator)}
}

// Run probes for failed literals, as far as the work budget allows. It returns true if it reached a
// fixed point, so that another call would change nothing.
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

// learnWithLemmas handles a probe that ended in a conflict. It fixes an existential probe literal
// to false, and refutes the formula if the probe literal is universal. Unlike Abstraction.learn, it
// derives intermediate lemmas, so that a proof and Herbrand functions can justify each step.
func (a *Abstraction) learnWithLemmas(probe logic.Lit) {
	f := a.f
	conflict := a.prober.Conflict()
	lemmas := a.justifyImplications(probe)
	if f.Universal(probe) {
		// This clause has only universal literals, so adding it refutes the formula. The universal
		// player's winning assignment will be the one that falsifies the clause. That assignment
		// must also falsify the unassigned universals of the conflicting clause, which may be in
		// the probed literal's block. So the clause includes these universals.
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

// justifyImplications writes lemmas to the proof, so that a checker can reach the probe's conflict
// by plain unit propagation. It writes (¬probe ∨ l) for each literal l that was implied with the
// help of universal reduction. The lemma is first derived with the unassigned universals of l's
// reason clause in it. These universals are inner to l, so they can then be reduced away.
func (a *Abstraction) justifyImplications(probe logic.Lit) (lemmas [][]logic.Lit) {
	causes := a.prober.Causes(a.f.Lits(a.prober.Conflict()))
	for _, l := range slices.Backward(causes) {
		if reason := a.prober.Reason(l); reason != formula.NoRef {
			lemmas = a.appendLemma(lemmas, reason, probe.Not(), l)
		}
	}
	return lemmas
}

// appendLemma writes `lemma` to the proof and appends it to `lemmas`, but only if `reason` needed
// universal reduction to become unit or empty. It returns the resulting list.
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
