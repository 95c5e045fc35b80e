package reduce

// This file substitutes one literal for an equivalent literal. All techniques that find
// equivalences share this step.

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

// mayEquate reports whether one of two equivalent literals may replace the other. The result is
// false only if both variables are existential and frozen, because a frozen variable must stay in
// the formula.
func mayEquate(f *formula.Formula, a, b logic.Lit) bool {
	return !f.Frozen(a) || !f.Frozen(b) || f.Universal(a)
}

// equate takes two equivalent literals, and replaces the inner literal by the outer literal. If the
// inner literal is universal, the formula is false. For the proof, the equivalence must follow by
// unit propagation under every assignment of the variables in `cases`.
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
		// The two existentials have incomparable dependency sets, which is possible only in a DQBF.
		// Their Skolem functions are equal, and so can read only the universals that are in both
		// sets. The dependency set of `outer` is therefore shrunk to the intersection. A DQRAT
		// proof cannot justify this step, so a run that writes such a proof skips the substitution.
		if f.Needs(evidence.DQRAT) {
			return
		}
		f.MoveOutward(outer.Var(), f.Needed(outer, []logic.Lit{inner}))
	}
	for _, clause := range [...][2]logic.Lit{{inner, outer.Not()}, {inner.Not(), outer}} {
		f.Proof.ByCases(clause[:], cases, func() { f.Add(clause[:]...) })
	}
	if f.Universal(inner) {
		// The formula is false. Universal reduction has turned the two binary clauses of the
		// equivalence into contradicting units or into empty clauses, so the empty clause can be
		// added.
		f.Add()
		return
	}
	f.Substitute(inner, outer)
}
