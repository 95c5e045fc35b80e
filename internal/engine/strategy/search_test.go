package strategy_test

import (
	"testing"

	"qprep/internal/engine/game"
	"qprep/internal/engine/strategy"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/work"
	"qprep/qdimacs"
)

func TestStrategiesNeedFarFewerRefinementsThanConstants(t *testing.T) {
	for _, n := range []int{4, 6, 8, 10} {
		var refinements [2]int
		for _, expansion := range []strategy.Expansion{strategy.ByStrategies, strategy.ByConstants} {
			meter := work.NewMeter(t.Context())
			f, _, err := formula.Load(problem.OfClauses(generate.Equality(n)), formula.Config{}, meter)
			if err != nil {
				t.Fatal(err)
			}
			engine := strategy.New(game.New(f), meter, expansion)
			outcome := engine.Solve()
			refinements[expansion] = engine.Status().Steps
			if outcome.Truth != qdimacs.False {
				t.Fatalf("n=%d: %v", n, outcome.Truth)
			}
		}
		t.Logf("n=%d: %d refinements by strategies, %d by constants", n, refinements[0], refinements[1])
		if refinements[strategy.ByStrategies] > 3*n || refinements[strategy.ByConstants] < 1<<(n-2) {
			t.Error("want linear against exponential")
		}
	}
}
