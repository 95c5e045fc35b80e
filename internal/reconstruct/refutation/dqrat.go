package refutation

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
	"qprep/internal/formula/proof"
)

// writeDQRAT derives the ground clauses without relying on a deletion. It follows Blinkhorn,
// "Simulating DQBF Preprocessing Techniques with Resolution Asymmetric Tautologies" (ECCC 2020).
//
// Each instance is made equal to its original under the instance's own assignment. It matters
// under no other assignment, so it can drop all its dependencies. Each play then gets a selector
// without dependencies, which implies the play's ground clauses. These clauses hold under the
// play, so the clause "the play implies the selector" is RAT. Universal reduction shortens that
// clause to a unit.
func (e *expansion) writeDQRAT(byPlay [][]groundClause, out *ProofEnd) {
	e.defineInstances(out)
	universals := e.game.Universals()
	for play, clauses := range byPlay {
		if len(clauses) == 0 {
			continue
		}
		selector := e.selector(play)
		out.line(proof.Depend, selector)
		for _, c := range clauses {
			out.line(proof.Add, withPivot(selector.Not(), c.lits)...)
		}
		falsified := e.falsifiedBy(play, universals)
		out.line(proof.Add, withPivot(selector, falsified)...)
		for i := range falsified {
			out.line(proof.Reduce, append(slices.Clone(falsified[i:]), selector)...)
		}
	}
}

// defineInstances declares and defines each needed instance, and then removes its dependencies.
func (e *expansion) defineInstances(out *ProofEnd) {
	var removals [][]logic.Lit
	for at, i := range e.instances {
		if !i.needed {
			continue
		}
		v := e.firstInstance() + logic.Var(at)
		falsified := e.falsifiedBy(i.firstPlay, e.On(game.Var(i.original)))
		declaration := []logic.Lit{v.Pos()}
		removal := []logic.Lit{v.Pos()}
		for _, u := range falsified {
			declaration = append(declaration, u.Var().Pos())
			removal = append(removal, u.Var().Neg())
		}
		out.line(proof.Depend, declaration...)
		writeEquality(out, proof.Add, v, i.original, falsified...)
		removals = append(removals, removal)
	}
	// dqrat-check searches for paths again after each new clause, so all removals come together.
	for _, removal := range removals {
		out.line(proof.Depend, removal...)
	}
}

// falsifiedBy returns the literals of the given universals that a play makes false. It adds the
// positive literal of each universal in Gone, which counts as false in every play.
func (e *expansion) falsifiedBy(play int, universals []game.Var) (lits []logic.Lit) {
	for _, u := range universals {
		lits = append(lits, logic.Var(u).Pos().NotIf(e.Plays.Plays[play][u]))
	}
	for i := range e.Gone {
		lits = append(lits, logic.Var(len(e.game.Levels)+i).Pos())
	}
	return lits
}
