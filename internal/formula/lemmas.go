package formula

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/proof"
)

// Proof is the part of the proof that changes no clause of the store.
type Proof struct{ f *Formula }

// Wanted reports whether a proof is written, so that lemmas are worth making.
func (p Proof) Wanted() bool { return p.f.config.Proof != nil }

// Lemma adds to the proof alone a clause that follows by unit propagation.
func (p Proof) Lemma(lits []Lit) {
	if !p.f.refuted {
		p.f.log(proof.Add, logic.NoLit, lits)
	}
}

// Retract takes a lemma out of the proof. It must still follow by unit
// propagation, which it does if lemmas are retracted last to first.
func (p Proof) Retract(lits []Lit) {
	if !p.f.refuted {
		p.f.log(proof.Delete, logic.NoLit, lits)
	}
}

// ReducedLemma is Lemma for a clause that follows by unit propagation once the
// universal literals inner are added, all inner to its existential ones.
func (p Proof) ReducedLemma(lits, inner []Lit) {
	p.f.line = append(append(p.f.line[:0], lits...), inner...)
	p.Lemma(p.f.line)
	for i, u := range slices.Backward(inner) {
		p.f.log(proof.Reduce, u, p.f.line[:len(lits)+i+1])
		p.f.ruleIfFalse(u.Not(), lits)
	}
}

// Tentatively runs steps that write only lemmas, and withdraws these from the
// proof unless steps returns true.
func (p Proof) Tentatively(steps func() bool) {
	w := p.f.config.Proof
	if w == nil {
		steps()
		return
	}
	mark := w.Hold()
	if steps() {
		w.Keep()
	} else {
		w.Withdraw(mark)
	}
}

// ByCases runs a step that adds or removes the clause lits, when that follows
// by unit propagation only once the variables in cases have values.
func (p Proof) ByCases(lits, cases []Lit, step func()) {
	if !p.Wanted() || len(cases) == 0 {
		step()
		return
	}
	k := cases[0]
	rest := cases[1:]
	if slices.Contains(lits, k) || slices.Contains(lits, k.Not()) {
		p.ByCases(lits, rest, step)
		return
	}
	// With one case as a lemma, propagation itself takes the other.
	lemma := append(slices.Clone(lits), k)
	p.ByCases(lemma, rest, func() { p.Lemma(lemma) })
	lemma[len(lits)] = k.Not()
	p.ByCases(lemma, rest, step)
	lemma[len(lits)] = k
	p.ByCases(lemma, rest, func() { p.Retract(lemma) })
}
