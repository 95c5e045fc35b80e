package reduce

// This file has the substitution step that all techniques use which find equivalent literals.

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
)

// represents reports whether a should replace the equivalent literal b. The outer literal must
// stay: an inner variable can copy an outer one, but not the other way round.
func represents(f *formula.Formula, a, b logic.Lit) bool {
	if f.Rank(a) != f.Rank(b) {
		return f.Rank(a) < f.Rank(b)
	}
	if f.Frozen(a) != f.Frozen(b) {
		return f.Frozen(a)
	}
	return a < b
}

// mayEquate reports whether equate can act on two literals. Two frozen existentials must both stay.
func mayEquate(f *formula.Formula, a, b logic.Lit) bool {
	return !f.Frozen(a) || !f.Frozen(b) || f.Universal(a)
}

// equate replaces the inner one of two equivalent literals by the outer one. If the inner one is
// universal, the formula is false. For the proof, the equivalence must follow by unit propagation
// under every assignment of the variables in cases.
func equate(f *formula.Formula, a, b logic.Lit, cases []logic.Lit) {
	if !mayEquate(f, a, b) {
		return
	}
	inner := a
	outer := b
	if represents(f, inner, outer) {
		inner, outer = outer, inner
	}
	bothExistential := !f.Universal(inner) && !f.Universal(outer)
	if bothExistential && !f.MayDependOn(inner, outer) {
		// In a DQBF, two equal Skolem functions can read only the universals that both may read.
		if f.Needs(evidence.DQRAT) {
			return
		}
		f.MoveOutward(outer.Var(), f.Needed(outer, []logic.Lit{inner}))
	}
	for _, clause := range [...][2]logic.Lit{{inner, outer.Not()}, {inner.Not(), outer}} {
		f.Proof.ByCases(clause[:], cases, func() { f.Add(clause[:]...) })
	}
	if f.Universal(inner) {
		// Universal reduction has turned the two clauses into contradicting units, or emptied them.
		f.Add()
		return
	}
	f.Substitute(inner, outer)
}
