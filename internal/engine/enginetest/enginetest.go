// Package enginetest tests a solving engine on random formulas. It compares the engine's answers
// with those of the reference solver in package oracle.
package enginetest

import (
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// OnClauses tests the truth values and winning moves that an engine finds for random formulas in
// clausal form. `start` creates the engine.
func OnClauses(t *testing.T, start func(*game.Game, *work.Meter) game.Engine) {
	t.Helper()
	check(t, func(f *formula.Formula, meter *work.Meter) result {
		g := game.New(f)
		engine := start(g, meter)
		outcome := engine.Solve()
		values := make([]bool, f.Vars())
		for v, value := range outcome.Play {
			values[g.Source[v]] = value
		}
		return result{outcome: outcome, values: values, steps: engine.Status().Steps}
	})
}

// OnCircuit tests the truth values and winning moves that an engine finds for random formulas in
// circuit form. `start` creates the engine.
func OnCircuit(t *testing.T, start func(circuit.Circuit, *work.Meter) game.Engine) {
	t.Helper()
	check(t, func(f *formula.Formula, meter *work.Meter) result {
		gates := gate.Recovery{}.Recover(f)
		engine := start(gates.Circuit, meter)
		outcome := engine.Solve()
		values := make([]bool, f.Vars())
		if outcome.Play != nil {
			gates.Evaluate(outcome.Play)
			for v, l := range gates.Lits {
				values[v] = circuit.Values(outcome.Play).Holds(l)
			}
		}
		return result{outcome: outcome, values: values, steps: engine.Status().Steps}
	})
}

type result struct {
	outcome game.Outcome
	// values holds outcome.Play, indexed by the formula's variables and not by the engine's
	// variables.
	values []bool
	steps  int
}

func check(t *testing.T, solve func(*formula.Formula, *work.Meter) result) {
	t.Helper()
	rounds := oracle.Rounds(2000)
	learnt := 0
	moves := map[qdimacs.Truth]int{}
	for seed := range uint64(rounds) {
		meter := work.NewMeter(t.Context())
		f, _, err := formula.Load(problem.OfClauses(generate.Random(seed, 14)), formula.Config{}, meter)
		if err != nil {
			t.Fatal(err)
		}
		if f.Decided() {
			continue
		}
		g := game.New(f)
		found := solve(f, meter)
		// Loading applies universal reduction, which can change the outermost block. So the answer
		// is checked against the loaded formula, and not against the generated formula.
		loaded := &f.Export(false).Formula
		answer := qdimacs.Answer{Truth: found.outcome.Truth}
		if want := oracle.Truth(loaded); answer.Truth != want {
			t.Fatalf("seed %d: %v, want %v\n%s", seed, answer.Truth, want, oracle.Text(loaded))
		}
		if game.Winner(g.First()) == answer.Truth {
			if found.outcome.Play == nil {
				t.Fatalf("seed %d: the winning move is missing\n%s", seed, oracle.Text(loaded))
			}
			answer.Assignment = firstMove(f, g, found.values)
			moves[answer.Truth]++
		}
		if err := oracle.CheckAssignment(loaded, answer, oracle.Truth); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, oracle.Text(loaded))
		}
		learnt += min(found.steps, 1)
	}
	if min(learnt, moves[qdimacs.True], moves[qdimacs.False]) < rounds/100 {
		t.Errorf("the formulas were too easy: %d needed a step, and the moves were %v", learnt, moves)
	}
}

func firstMove(f *formula.Formula, g *game.Game, values logic.Assignment[logic.Lit]) (move []qdimacs.Lit) {
	for _, v := range g.Blocks[g.First()] {
		x := g.Source[v]
		move = append(move, f.Names.Of(x.Pos().NotIf(!values[x])))
	}
	return move
}
