package refutation

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/proof"
)

// writeQRAT derives the ground clauses as in Kiesl and Seidl, "QRAT Polynomially Simulates ∀-Exp+Res" (SAT 2019).
//
// Each instance starts out equal to its original, and each selector equal to its play. So a play's clauses follow,
// unless its selector is false. Once these equalities are deleted, no resolution path joins two plays that differ in a
// universal, and the universals can leave the clause that implies a selector.
func (e *expansion) writeQRAT(byPlay [][]ground, out *Proof) {
	var selectors [][]logic.Lit
	for play, clauses := range byPlay {
		selector := e.selector(play)
		lost := e.lost(clauses)
		if len(lost) > 0 {
			selectors = append(selectors, append([]logic.Lit{selector}, lost...))
			out.line(proof.Add, selectors[len(selectors)-1]...)
		}
		for _, u := range lost {
			out.line(proof.Add, selector.Not(), u.Not())
		}
		for _, c := range clauses {
			e.addGround(c, out)
		}
		for _, u := range lost {
			out.line(proof.Delete, selector.Not(), u.Not())
		}
		for _, c := range clauses {
			e.separate(c, out)
		}
	}
	// qrat-trim ignores the deletion of an equality that implies a unit, and would find paths through the originals.
	for _, clause := range e.game.Clauses {
		if e.game.Level(clause[len(clause)-1]) > 0 {
			out.line(proof.Delete, inProof(clause)...)
		}
	}
	// Taking one literal at a time, from the innermost, lets a checker look for paths only once for each.
	with := make([][]int, 2*len(e.game.Levels))
	for i, clause := range selectors {
		for _, u := range clause[1:] {
			with[u] = append(with[u], i)
		}
	}
	for u, clauses := range slices.Backward(with) {
		for _, i := range clauses {
			selectors[i] = selectors[i][:len(selectors[i])-1]
			out.line(proof.Reduce, append([]logic.Lit{logic.Lit(u)}, selectors[i]...)...)
		}
	}
}

// addGround adds a ground clause. The first clause of an instance puts it into the block of its original.
func (e *expansion) addGround(c ground, out *Proof) {
	for _, l := range c.lits {
		if i := e.instanceOf(l); i != nil && !i.declared {
			out.line(proof.Add, l.Var().Pos(), i.of.Neg())
			out.line(proof.Add, l.Var().Neg(), i.of.Pos())
			i.declared = true
		}
	}
	if len(c.lits) < len(e.game.Clauses[c.clause]) {
		out.line(proof.Add, append(slices.Clip(c.lits), e.selector(c.play).Not())...)
	} else if slices.ContainsFunc(c.lits, func(l logic.Lit) bool { return e.instanceOf(l) != nil }) {
		out.line(proof.Add, c.lits...)
	}
}

// separate deletes the equalities of the clause's instances that no later play needs.
func (e *expansion) separate(c ground, out *Proof) {
	for _, l := range c.lits {
		if i := e.instanceOf(l); i != nil && i.declared && i.lastPlay == c.play {
			out.line(proof.Delete, l.Var().Pos(), i.of.Neg())
			out.line(proof.Delete, l.Var().Neg(), i.of.Pos())
			i.declared = false
		}
	}
}
