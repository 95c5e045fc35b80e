package refutation

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
	"qprep/internal/formula/proof"
)

// writeDQRAT writes DQRAT steps that derive the ground clauses of the universal expansion, without
// relying on a deletion. It follows Blinkhorn, "Simulating DQBF Preprocessing Techniques with
// Resolution Asymmetric Tautologies" (ECCC 2020).
//
// An instance is the copy of an existential for one assignment of its dependency set. The proof
// makes each instance equal to its existential under that assignment. The instance is unconstrained
// under all other assignments, so it can drop all its dependencies. Each play, which is an
// assignment of all universals, then gets a selector variable without dependencies. The selector
// implies the play's ground clauses. These clauses hold under the play, so the clause "the play
// implies the selector" is RAT. Universal reduction shortens that clause to a unit.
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

// defineInstances declares and defines each copy of an existential that the refutation uses. It
// then removes all dependencies of these copies.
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
	// The lines that remove dependencies are written after all the new clauses, to make checking
	// faster. The tool dqrat-check searches for resolution paths to verify a removal, and has to
	// repeat the search whenever a clause was added in between.
	for _, removal := range removals {
		out.line(proof.Depend, removal...)
	}
}

// falsifiedBy returns the literals of the given universals that are false under the universal
// assignment with the index `play`. The result also has the positive literal of each universal in
// Gone, because these universals count as false in every assignment.
func (e *expansion) falsifiedBy(play int, universals []game.Var) (lits []logic.Lit) {
	for _, u := range universals {
		lits = append(lits, logic.Var(u).Pos().NotIf(e.Plays.Plays[play][u]))
	}
	for i := range e.Gone {
		lits = append(lits, logic.Var(len(e.game.Levels)+i).Pos())
	}
	return lits
}
