package formula

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/proof"
)

// Proof writes lemmas: clauses that are added to the proof but not to the formula. In a run
// without a proof, its methods write nothing.
type Proof struct{ f *Formula }

// Wanted reports whether a proof is written, so that lemmas are worth computing.
func (p Proof) Wanted() bool { return p.f.config.Proof != nil }

// Lemma adds a clause that follows by unit propagation.
func (p Proof) Lemma(lits []Lit) {
	if !p.f.refuted {
		p.f.log(proof.Add, logic.NoLit, lits)
	}
}

// Retract deletes a lemma. The lemma must still follow by unit propagation, which it does if lemmas
// are retracted in the reverse order of their addition.
func (p Proof) Retract(lits []Lit) {
	if !p.f.refuted {
		p.f.log(proof.Delete, logic.NoLit, lits)
	}
}

// ReducedLemma adds the clause `lits` to the proof in two stages. It first adds the longer clause
// (lits ∨ reducible), which must follow by unit propagation. It then removes the literals in
// `reducible` by universal reduction. These literals must be universal, and inner to every
// existential of `lits`.
func (p Proof) ReducedLemma(lits, reducible []Lit) {
	f := p.f
	f.lemma = append(f.lemma[:0], lits...)
	f.lemma = append(f.lemma, reducible...)
	p.Lemma(f.lemma)
	for i, u := range slices.Backward(reducible) {
		f.log(proof.Reduce, u, f.lemma[:len(lits)+i+1])
		f.ruleIfFalse(u.Not(), lits)
	}
}

// Tentatively calls `steps`, and keeps the proof lines written during the call only if `steps`
// returns true. If `steps` returns false, it must not have changed any clause.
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

// ByCases calls `step`, which must add or remove the clause `lits`. It is for a clause that follows
// by unit propagation only after a case split on the variables in `cases`. ByCases writes the
// lemmas for the case split before the call, and retracts them afterwards.
func (p Proof) ByCases(lits, cases []Lit, step func()) {
	if !p.Wanted() || len(cases) == 0 {
		step()
		return
	}
	first := cases[0]
	rest := cases[1:]
	if slices.Contains(lits, first) || slices.Contains(lits, first.Not()) {
		p.ByCases(lits, rest, step)
		return
	}
	// Only (lits ∨ first) is written as a lemma. A proof checker verifies `lits` by assuming it
	// false, and this lemma then propagates `first`. So (lits ∨ ¬first) needs no lemma.
	oneCase := append(slices.Clone(lits), first)
	otherCase := append(slices.Clone(lits), first.Not())
	p.ByCases(oneCase, rest, func() { p.Lemma(oneCase) })
	p.ByCases(otherCase, rest, step)
	p.ByCases(oneCase, rest, func() { p.Retract(oneCase) })
}

// log writes a line to the proof, if there is one. The pivot is written first, unless it is NoLit.
// lits may or may not contain the pivot.
func (f *Formula) log(kind proof.Kind, pivot Lit, lits []Lit) {
	if f.config.Proof != nil {
		f.writeLine(kind, pivot, lits)
	}
}

// writeLine writes one proof line for Formula.log. It is a separate function so that Formula.log is
// small enough to be inlined.
func (f *Formula) writeLine(kind proof.Kind, pivot Lit, lits []Lit) {
	line := f.proofLine[:0]
	if pivot != logic.NoLit {
		line = append(line, f.Names.Of(pivot))
	}
	for _, l := range lits {
		if l != pivot {
			line = append(line, f.Names.Of(l))
		}
	}
	f.proofLine = line
	f.config.Proof.Line(kind, line)
	// A proof can be many times as large as the formula, so writing it counts against the budgets.
	f.Meter.Add(2 + len(line))
}
