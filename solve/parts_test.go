package solve

import (
	"context"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"qprep/internal/core/plain"
	"qprep/internal/engine/portfolio"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// inParts waits for the spare threads, with no portfolio to beat them.
func inParts(t *testing.T, in plain.Formula, options Options) *Result {
	t.Helper()
	ctx, found := context.WithCancel(t.Context())
	end := startParts(t.Context(), in, options.withDefaults(), 0, found)
	<-ctx.Done()
	return end()
}

func TestThreadsOnRandomPartsAgreeWithTheOracle(t *testing.T) {
	t.Parallel()
	byEngine := 0
	for seed := range uint64(oracle.Rounds(40)) {
		random := rand.New(rand.NewPCG(seed, 8))
		options := Options{Threads: portfolio.Engines() + 1 + random.IntN(3)}
		options.Preprocess.Only = slices.DeleteFunc(preprocess.Techniques(), func(preprocess.Technique) bool { return random.IntN(12) > 0 })
		f, c, d := generate.Game(seed, 20), generate.Circuit(seed, 9), generate.DQBF(seed)
		if seed%2 == 0 {
			f = generate.Dense(seed, 20)
		}
		got := inParts(t, plain.Formula{Clauses: f}, options)
		if err := oracle.CheckAssignment(f, got.Answer, oracle.Truth); err != nil || got.Answer.Truth != oracle.Truth(f) {
			t.Fatalf("seed %d: %+v, %v\n%s", seed, got.Answer, err, oracle.Text(f))
		}
		if got.Engine != "" {
			byEngine++
		}
		if err := oracle.CheckCircuitAnswer(c, inParts(t, plain.Formula{Circuit: c}, options).Answer); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, oracle.CircuitText(c))
		}
		if a := inParts(t, plain.OfDQBF(d), options).Answer; a.Truth != oracle.DQBFTruth(d) || a.Truth != oracle.DQBFTruth(d, a.Assignment...) {
			t.Fatalf("seed %d: %+v\n%s", seed, a, oracle.DQBFText(d))
		}
		options.Preprocess.Assume = []qdimacs.Lit{qdimacs.Lit(oracle.Prefix(f)[0].Vars[0])}
		got, options.Threads = inParts(t, plain.Formula{Clauses: f}, options), 1
		if want, _ := Solve(t.Context(), f, options); !reflect.DeepEqual(unsigned(got.Answer), unsigned(want.Answer)) {
			t.Fatalf("seed %d: %+v, want %+v\n%s", seed, got.Answer, want.Answer, oracle.Text(f))
		}
	}
	if byEngine < 5 {
		t.Errorf("only %d formulas had a part for the engines", byEngine)
	}
}

// unsigned leaves what all answers for a formula have in common.
func unsigned(a qdimacs.Answer) qdimacs.Answer {
	for i, l := range a.Assignment {
		a.Assignment[i] = qdimacs.Lit(l.Var())
	}
	return a
}
