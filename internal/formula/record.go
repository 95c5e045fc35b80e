package formula

import (
	"slices"

	"qprep/internal/logic"
	"qprep/internal/proof"
)

// log writes a proof line; the pivot, unless NoLit, goes first.
func (f *Formula) log(kind proof.Kind, pivot Lit, lits []Lit) {
	if f.config.Proof != nil {
		f.writeLine(kind, pivot, lits)
	}
}

func (f *Formula) writeLine(kind proof.Kind, pivot Lit, lits []Lit) {
	line := f.external[:0]
	if pivot != logic.NoLit {
		line = append(line, f.Name(pivot))
	}
	for _, l := range lits {
		if l != pivot {
			line = append(line, f.Name(l))
		}
	}
	f.external = line
	f.config.Proof.Line(kind, line)
}

// Proving reports whether a proof is written, so that lemmas are worth making.
func (f *Formula) Proving() bool { return f.config.Proof != nil }

// Lemma adds to the proof alone a clause that follows by unit propagation.
func (f *Formula) Lemma(lits []Lit) {
	if !f.refuted {
		f.log(proof.Add, logic.NoLit, lits)
	}
}

// Retract takes a lemma out of the proof. It must still follow by unit
// propagation, which it does if lemmas are retracted last to first.
func (f *Formula) Retract(lits []Lit) {
	if !f.refuted {
		f.log(proof.Delete, logic.NoLit, lits)
	}
}

// ReducedLemma is Lemma for a clause that follows by unit propagation once the
// universal literals inner are added, all inner to its existential ones.
func (f *Formula) ReducedLemma(lits, inner []Lit) {
	f.line = append(append(f.line[:0], lits...), inner...)
	f.Lemma(f.line)
	for i, u := range slices.Backward(inner) {
		f.log(proof.Reduce, u, f.line[:len(lits)+i+1])
		f.ruleIfFalse(u.Not(), lits)
	}
}

// Tentatively runs steps that write only lemmas, and withdraws these from the
// proof unless steps returns true.
func (f *Formula) Tentatively(steps func() bool) {
	p := f.config.Proof
	if p == nil {
		steps()
		return
	}
	if mark := p.Hold(); steps() {
		p.Keep()
	} else {
		p.Withdraw(mark)
	}
}

// ByCases runs a step that adds or removes the clause lits, when that follows
// by unit propagation only once the variables in cases have values.
func (f *Formula) ByCases(lits, cases []Lit, step func()) {
	if !f.Proving() || len(cases) == 0 {
		step()
		return
	}
	k, rest := cases[0], cases[1:]
	if slices.Contains(lits, k) || slices.Contains(lits, k.Not()) {
		f.ByCases(lits, rest, step)
		return
	}
	// With one case as a lemma, propagation itself takes the other.
	lemma := append(slices.Clone(lits), k)
	f.ByCases(lemma, rest, func() { f.Lemma(lemma) })
	lemma[len(lits)] = k.Not()
	f.ByCases(lemma, rest, step)
	lemma[len(lits)] = k
	f.ByCases(lemma, rest, func() { f.Retract(lemma) })
}

// rule starts a witness rule for the pivot, and reports whether it is recorded.
func (f *Formula) rule(pivot Lit) bool {
	switch f.config.Recording {
	case RecordAll:
	case RecordOuter:
		if f.Level(pivot) != f.outer {
			return false
		}
	default:
		return false
	}
	f.rules.Push(pivot)
	return true
}

// ruleIfFalse makes the pivot true when the other literals that are not inner
// to it are all false.
func (f *Formula) ruleIfFalse(pivot Lit, lits []Lit) {
	if !f.rule(pivot) {
		return
	}
	for _, l := range lits {
		if l.Var() != pivot.Var() && f.Level(l) <= f.Level(pivot) {
			f.rules.Require(l.Not())
		}
	}
}

// ruleIfPartnersHold makes the pivot true when every clause with its negation is
// satisfied by a literal that is not inner to it.
func (f *Formula) ruleIfPartnersHold(pivot Lit) { f.ruleIfHold(pivot, pivot.Not()) }

// ruleIfHold makes the pivot true when every clause with the literal in is
// satisfied by another literal that is not inner to the pivot.
func (f *Formula) ruleIfHold(pivot, in Lit) {
	if !f.rule(pivot) {
		return
	}
	for _, c := range f.Occurrences(in) {
		f.guard = f.guard[:0]
		for _, l := range f.Lits(c) {
			if l != in && f.Level(l) <= f.Level(pivot) {
				f.guard = append(f.guard, l)
			}
		}
		f.rules.Require(f.guard...)
	}
}
