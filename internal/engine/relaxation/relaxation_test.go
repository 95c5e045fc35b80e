package relaxation_test

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/engine/relaxation"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

func byOracle(p *problem.Problem, _ work.Ticks) (qdimacs.Answer, error) {
	return qdimacs.Answer{Truth: oracle.Truth(&p.Formula)}, nil
}

func TestOnlyFalseFormulasAreRefuted(t *testing.T) {
	refuted := 0
	for seed := range uint64(oracle.Rounds(500)) {
		in := generate.DQBF(seed)
		meter := work.NewMeter(t.Context())
		f, _, err := formula.Load(problem.OfDQBF(in), formula.Config{}, meter)
		if err != nil {
			t.Fatal(err)
		}
		if f.Decided() || f.Linear() {
			continue
		}
		outcome := relaxation.New(game.New(f), f.Moment(), byOracle, meter).Solve()
		if outcome.Truth == qdimacs.Unknown && outcome.Err == nil {
			continue
		}
		refuted++
		if outcome.Truth != qdimacs.False || oracle.DQBFTruth(in) != qdimacs.False {
			t.Fatalf("seed %d: %+v\n%s", seed, outcome, oracle.DQBFText(in))
		}
	}
	if refuted == 0 {
		t.Error("no formula was refuted")
	}
}
