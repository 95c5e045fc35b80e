package refutation

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
	"qprep/internal/formula/proof"
)

// writeDQRAT derives the ground clauses without relying on a deletion, after Blinkhorn, "Simulating DQBF
// Preprocessing Techniques with Resolution Asymmetric Tautologies" (ECCC 2020).
//
// An instance equals its original under its assignment. It matters under no other, and so can drop its dependencies.
// A selector, which has none either, implies the clauses of its play. As they hold under that play, the play implies
// the selector by the RAT rule, and plain reduction makes a unit of that.
func (e *expansion) writeDQRAT(byPlay [][]ground, out *Proof) {
	var drops [][]logic.Lit
	for at, i := range e.instances {
		if !i.needed {
			continue
		}
		l := logic.Var(len(e.game.Levels) + len(e.Gone) + at).Pos()
		unless := e.otherwise(i.play, e.On(game.Var(i.of)))
		declaration := []logic.Lit{l}
		drop := []logic.Lit{l}
		for _, u := range unless {
			declaration = append(declaration, u.Var().Pos())
			drop = append(drop, u.Var().Neg())
		}
		out.line(proof.Depend, declaration...)
		out.line(proof.Add, append([]logic.Lit{l, i.of.Neg()}, unless...)...)
		out.line(proof.Add, append([]logic.Lit{l.Not(), i.of.Pos()}, unless...)...)
		drops = append(drops, drop)
	}
	// dqrat-check looks for paths again after each new clause, so no clause comes between these lines.
	for _, drop := range drops {
		out.line(proof.Depend, drop...)
	}
	universals := e.game.Universals()
	for play, clauses := range byPlay {
		if len(clauses) == 0 {
			continue
		}
		out.line(proof.Depend, e.selector(play))
		for _, c := range clauses {
			out.line(proof.Add, append([]logic.Lit{e.selector(play).Not()}, c.lits...)...)
		}
		unless := e.otherwise(play, universals)
		out.line(proof.Add, append([]logic.Lit{e.selector(play)}, unless...)...)
		for i := range unless {
			out.line(proof.Reduce, append(slices.Clone(unless[i:]), e.selector(play))...)
		}
	}
}

// otherwise returns the literals of some universals, and of those that are gone, that a play makes false.
func (e *expansion) otherwise(play int, universals []game.Var) (lits []logic.Lit) {
	for _, u := range universals {
		lits = append(lits, logic.Var(u).Pos().NotIf(e.Plays.Plays[play][u]))
	}
	for i := range e.Gone {
		lits = append(lits, logic.Var(len(e.game.Levels)+i).Pos())
	}
	return lits
}
