package strategy_test

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/engine/strategy"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/qdimacs"
)

// Expansion by constants takes exponentially many refinements for these formulas.
func TestStrategiesRefuteEqualityInFewRefinements(t *testing.T) {
	for _, n := range []int{4, 6, 8, 10} {
		meter := work.NewMeter(t.Context())
		f, _, err := formula.Load(problem.OfClauses(generate.Equality(n)), formula.Config{}, meter)
		if err != nil {
			t.Fatal(err)
		}
		engine := strategy.New(game.New(f), meter)
		if truth := engine.Solve().Truth; truth != qdimacs.False || engine.Status().Steps > 3*n {
			t.Errorf("n=%d: %v after %d refinements", n, truth, engine.Status().Steps)
		}
	}
}
