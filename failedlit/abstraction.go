package failedlit

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/qbcp"
)

// Abstraction is abstraction-based failed-literal detection. Each literal is
// probed with all variables outer to its block counted as existential, in every
// rule. The probe is then a first move, and a conflict shows that it loses
// whatever was played before.
type Abstraction struct{ probing }

// NewAbstraction returns the technique for the propagator's formula.
func NewAbstraction(propagator *qbcp.Propagator) *Abstraction {
	return &Abstraction{newProbing(propagator)}
}

// Run probes within the budget and reports whether it reached its fixed point.
func (a *Abstraction) Run() bool { return a.run(a.f.Level, a.failed) }

func (a *Abstraction) failed(probe logic.Lit) {
	f := a.f
	if f.May(evidence.UnderivedProbe) {
		if f.Universal(probe) {
			a.refute()
		} else {
			f.Fix(probe.Not())
		}
		return
	}
	lemmas := a.justify(probe)
	f.Add(probe.Not())
	for _, lemma := range lemmas {
		f.Proof.Retract(lemma)
	}
	f.AssignUnit(probe.Not())
	f.Settle()
}

// justify writes lemmas after which the probe fails by plain unit propagation.
// Each step that needed universal reduction becomes the clause "probe implies
// this": the universals it left open are inner to both, and reduce away.
func (a *Abstraction) justify(probe logic.Lit) (lemmas [][]logic.Lit) {
	f := a.f
	p := a.p
	causes := p.Causes(f.Lits(p.Conflict()))
	derive := func(reason formula.Ref, lemma ...logic.Lit) {
		var open []logic.Lit
		for _, l := range f.Lits(reason) {
			if p.Value(l) == logic.Open {
				open = append(open, l)
			}
		}
		if len(open) > 0 {
			f.Proof.ReducedLemma(lemma, open)
			lemmas = append(lemmas, lemma)
		}
	}
	for _, l := range slices.Backward(causes) {
		if reason := p.Reason(l); reason != formula.NoRef {
			derive(reason, probe.Not(), l)
		}
	}
	derive(p.Conflict(), probe.Not())
	return lemmas
}
