package refutation

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/proof"
)

// writeQRAT writes QRAT steps that derive the ground clauses of the universal expansion, as in
// Kiesl and Seidl, "QRAT Polynomially Simulates ∀-Exp+Res" (SAT 2019).
//
// A play is an assignment of all universals. The proof first makes each copy of an existential
// equal to the original existential, and defines for each play a selector variable that is true
// exactly under that play. Each ground clause, extended by the negated selector of its play, then
// follows by unit propagation. Next the proof deletes the equalities. After that, no resolution
// path joins two plays that differ in a universal. Extended universal reduction can therefore
// remove all universals from the clause "the play implies the selector", which leaves the selector
// as a unit.
func (e *expansion) writeQRAT(byPlay [][]groundClause, out *ProofEnd) {
	// Each play (assignment of all universals) gets a new variable, called its selector.
	// selectorClauses collects the clauses of "play → selector". Each clause starts with the
	// selector, which is followed by universal literals that are false under the play.
	var selectorClauses [][]logic.Lit
	for play, clauses := range byPlay {
		selector := e.selector(play)
		falsified := e.falsifiedUniversals(clauses)
		if len(falsified) > 0 {
			clause := withPivot(selector, falsified)
			selectorClauses = append(selectorClauses, clause)
			out.line(proof.Add, clause...)
		}
		for _, u := range falsified {
			out.line(proof.Add, selector.Not(), u.Not())
		}
		for _, c := range clauses {
			e.addGroundClause(c, out)
		}
		for _, u := range falsified {
			out.line(proof.Delete, selector.Not(), u.Not())
		}
		for _, c := range clauses {
			e.untieInstances(c, out)
		}
	}
	// Delete the formula's original clauses, to work around a quirk of the checker qrat-trim. The
	// universal reductions below need the clauses of (copy ↔ original existential) to be gone. The
	// proof has deleted them, but qrat-trim ignores the deletion of a clause that implies a unit.
	// Resolution paths could then lead from the copies into the original clauses, and qrat-trim
	// would reject the reductions.
	for _, clause := range e.game.Clauses {
		if e.game.Level(clause[len(clause)-1]) > 0 {
			out.line(proof.Delete, inProof(clause)...)
		}
	}
	e.reduceSelectorClauses(selectorClauses, out)
}

// falsifiedUniversals returns the universal literals that expansion removed from the given ground
// clauses, outermost first. All the clauses must come from one universal assignment.
func (e *expansion) falsifiedUniversals(clauses []groundClause) (lits []logic.Lit) {
	for _, c := range clauses {
		for _, l := range e.game.Clauses[c.original] {
			if e.game.Level(l).Universal() {
				lits = append(lits, logic.Lit(l))
			}
		}
	}
	slices.Sort(lits)
	return slices.Compact(lits)
}

// reduceSelectorClauses writes proof steps that remove all universal literals from the given
// clauses, innermost first. It removes a literal from all clauses before it turns to the next
// literal, so that a checker searches for resolution paths only once for each literal.
func (e *expansion) reduceSelectorClauses(clauses [][]logic.Lit, out *ProofEnd) {
	occurrences := make([][]int, 2*len(e.game.Levels))
	for i, clause := range clauses {
		for _, u := range clause[1:] {
			occurrences[u] = append(occurrences[u], i)
		}
	}
	for u, indices := range slices.Backward(occurrences) {
		for _, i := range indices {
			clauses[i] = clauses[i][:len(clauses[i])-1]
			out.line(proof.Reduce, withPivot(logic.Lit(u), clauses[i])...)
		}
	}
}

// addGroundClause adds a ground clause to the proof. Before that, it adds clauses that make each
// copied existential in the ground clause equal to the original existential. A checker places the
// copy in the block of the original when it reads the first of these clauses.
func (e *expansion) addGroundClause(c groundClause, out *ProofEnd) {
	hasInstance := false
	for _, l := range c.lits {
		i := e.instanceOf(l)
		if i == nil {
			continue
		}
		hasInstance = true
		if !i.tied {
			writeEquality(out, proof.Add, l.Var(), i.original)
			i.tied = true
		}
	}
	hadUniversals := len(c.lits) < len(e.game.Clauses[c.original])
	switch {
	case hadUniversals:
		out.line(proof.Add, append(slices.Clip(c.lits), e.selector(c.play).Not())...)
	case hasInstance:
		out.line(proof.Add, c.lits...)
	}
}

// untieInstances deletes the clauses that make a copy of an existential equal to the original
// existential. It does so for each copy in the ground clause c, unless a later universal assignment
// still needs the copy.
func (e *expansion) untieInstances(c groundClause, out *ProofEnd) {
	for _, l := range c.lits {
		i := e.instanceOf(l)
		if i != nil && i.tied && i.lastPlay == c.play {
			writeEquality(out, proof.Delete, l.Var(), i.original)
			i.tied = false
		}
	}
}

// writeEquality adds or deletes, as `kind` says, the two clauses of `pivot` ↔ `other`. Both clauses
// also get the literals in `unless`, so the equality is enforced only when all these literals are
// false.
func writeEquality(out *ProofEnd, kind proof.Kind, pivot, other logic.Var, unless ...logic.Lit) {
	out.line(kind, append([]logic.Lit{pivot.Pos(), other.Neg()}, unless...)...)
	out.line(kind, append([]logic.Lit{pivot.Neg(), other.Pos()}, unless...)...)
}
