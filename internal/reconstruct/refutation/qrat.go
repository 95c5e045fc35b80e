package refutation

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/proof"
)

// writeQRAT derives the ground clauses as in Kiesl and Seidl, "QRAT Polynomially Simulates
// ∀-Exp+Res" (SAT 2019).
//
// At first each instance is equal to its original, and each selector is true exactly under its
// play. So each ground clause follows, with its play's negated selector added. Then the equalities
// are deleted. After that, no resolution path joins two plays that differ in a universal. Extended
// universal reduction can therefore shorten the clause that implies a selector to a unit.
func (e *expansion) writeQRAT(byPlay [][]groundClause, out *ProofEnd) {
	// Each of these clauses has a selector, followed by universal literals that its play falsifies.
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
	// qrat-trim ignores the deletion of an equality that implies a unit. It would then find paths
	// through the original clauses, so these are deleted too.
	for _, clause := range e.game.Clauses {
		if e.game.Level(clause[len(clause)-1]) > 0 {
			out.line(proof.Delete, inProof(clause)...)
		}
	}
	e.reduceSelectorClauses(selectorClauses, out)
}

// falsifiedUniversals returns the universal literals that the ground clauses of one play have
// lost, outermost first.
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

// reduceSelectorClauses removes all universal literals from the clauses, innermost first. It
// removes one literal from all clauses before the next, so that a checker searches for resolution
// paths only once for each literal.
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

// addGroundClause adds a ground clause, after making its instances equal to their originals. The
// first clause of such an equality puts the instance into the block of its original.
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

// untieInstances deletes the equalities of the clause's instances that no later play needs.
func (e *expansion) untieInstances(c groundClause, out *ProofEnd) {
	for _, l := range c.lits {
		i := e.instanceOf(l)
		if i != nil && i.tied && i.lastPlay == c.play {
			writeEquality(out, proof.Delete, l.Var(), i.original)
			i.tied = false
		}
	}
}

// writeEquality adds or deletes the two clauses that make the pivot equal to another variable,
// unless one of the further literals is true.
func writeEquality(out *ProofEnd, kind proof.Kind, pivot, other logic.Var, unless ...logic.Lit) {
	out.line(kind, append([]logic.Lit{pivot.Pos(), other.Neg()}, unless...)...)
	out.line(kind, append([]logic.Lit{pivot.Neg(), other.Pos()}, unless...)...)
}
