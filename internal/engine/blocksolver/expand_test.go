package blocksolver_test

import (
	"slices"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/engine/blocksolver"
	"qprep/internal/engine/game"
)

// The prefix of these tests is ∃x ∀u ∃y ∀v ∃z, and each variable's number is its level.
const x, u, y, v, z game.Var = 0, 1, 2, 3, 4

// survives reports whether x can still be false after refinements by some plays of u and v.
func survives(t *testing.T, clauses [][]game.Lit, lemmas [][]game.ClauseID, plays ...[2]bool) bool {
	g := &game.Game{Levels: []logic.Level{0, 1, 2, 3, 4}, Clauses: clauses}
	scopes := make([]blocksolver.Scope, 5)
	for i := range scopes {
		scopes[i].Level = logic.Level(i)
		scopes[i].Vars = []game.Var{game.Var(i)}
		if i > 0 {
			scopes[i-1].Inner = []*blocksolver.Scope{&scopes[i]}
		}
	}
	for id, clause := range clauses {
		last := &scopes[clause[len(clause)-1].Var()]
		last.Ending = append(last.Ending, game.ClauseID(id))
	}
	scopes[y].Lemmas = lemmas
	meter := work.NewMeter(t.Context())
	play := make(game.Play, 5)
	meter.Add(1 << 20) // expansion gets only a share of the work so far
	m := blocksolver.New[game.ClauseID](scopes[x].Vars, 0, meter)
	expander := blocksolver.NewExpander(g, play, meter)
	m.Satisfy([]game.Lit{x.Neg()}, logic.NoLit)
	for _, p := range plays {
		play[u] = p[0]
		play[v] = p[1]
		m.Expand(expander, &scopes[x], func(game.ClauseID) logic.Lit { return logic.NoLit })
	}
	return m.Move(func(game.ClauseID) bool { return false }, play) == logic.True
}

func TestPlaysShareACopyOnlyIfTheyAgreeBeforeIt(t *testing.T) {
	// Unless x holds, y must equal v, which it cannot see.
	clauses := [][]game.Lit{
		{x.Pos(), y.Pos(), v.Neg(), z.Pos()},
		{x.Pos(), y.Neg(), v.Pos(), z.Pos()},
		{z.Neg()},
	}
	if survives(t, clauses, nil, [2]bool{false, false}, [2]bool{false, true}) {
		t.Error("two plays with the same u did not share y")
	}
	if !survives(t, clauses, nil, [2]bool{false, false}, [2]bool{true, true}) {
		t.Error("two plays with different u shared y")
	}
}

func TestALemmaStandsForThePlaysBehindIt(t *testing.T) {
	// With v false the first clause needs x or y, and with v true the second needs x or not y.
	clauses := [][]game.Lit{
		{x.Pos(), y.Pos(), v.Pos(), z.Pos()},
		{x.Pos(), y.Neg(), v.Neg(), z.Pos()},
		{z.Neg()},
	}
	play := [2]bool{false, true}
	if !survives(t, clauses, nil, play) || survives(t, clauses, [][]game.ClauseID{{0}}, play) {
		t.Error("one play must refute the move with the lemma, and only with it")
	}
}

func TestIdleCopiesAreForgottenAndComeBackWithTheirPlay(t *testing.T) {
	// Unless x holds, y must equal v. Repeated plays make the solver forget the copies of the first.
	clauses := [][]game.Lit{
		{x.Pos(), y.Pos(), v.Neg(), z.Pos()},
		{x.Pos(), y.Neg(), v.Pos(), z.Pos()},
		{z.Neg()},
	}
	plays := slices.Repeat([][2]bool{{false, false}}, 4*tuning.FirstKeptCopies)
	plays = append(plays, [2]bool{false, true}, [2]bool{false, false})
	if survives(t, clauses, nil, plays...) {
		t.Error("the first play did not come back")
	}
}
