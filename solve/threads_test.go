package solve_test

import (
	"reflect"
	"strings"
	"testing"

	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
	"qprep/solve"
)

func certificateOn(t *testing.T, f *qdimacs.Formula, threads int) (*solve.Result, string) {
	t.Helper()
	result, err := solve.Solve(t.Context(), f, solve.Options{Threads: threads, Certify: true})
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := result.Certificate.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	return result, text.String()
}

// The formulas are hard enough for the workers to take many turns.
func TestOneThreadRepeatsItself(t *testing.T) {
	t.Parallel()
	byEngine := 0
	for seed := range uint64(6) {
		f := generate.Dense(seed, 50)
		first, functions := certificateOn(t, f, 1)
		second, again := certificateOn(t, f, 1)
		sameAnswer := first.Engine == second.Engine && reflect.DeepEqual(first.Answer, second.Answer)
		if !sameAnswer || functions != again {
			t.Errorf("seed %d: %q found %v, then %q found %v",
				seed, first.Engine, first.Answer, second.Engine, second.Answer)
		}
		if first.Engine != "" {
			byEngine++
		}
	}
	if byEngine == 0 {
		t.Error("no formula reached an engine")
	}
}

func TestThreadsAgreeWithTheOracle(t *testing.T) {
	t.Parallel()
	byEngine := 0
	for seed := range uint64(oracle.Rounds(60)) {
		f := generate.Dense(seed, 20)
		c := generate.Circuit(seed, 9)
		d := generate.DQBF(seed)
		for _, threads := range []int{1, 2, 8, 24} {
			options := solve.Options{Threads: threads, Certify: seed%4 == 0}
			if seed%2 == 0 {
				options.Preprocess.Only = []preprocess.Technique{"unit"}
			}
			onClauses := mustSolve(t, int(seed), f, options, oracle.Truth)
			onGates, err := solve.SolveCircuit(t.Context(), c, options)
			must(t, err)
			onSets, err := solve.SolveDQBF(t.Context(), d, options)
			must(t, err)
			err = oracle.CheckCircuitAnswer(c, onGates.Answer)
			if err != nil || !isRightFor(d, onSets.Answer) {
				t.Fatalf("seed %d on %d threads: %v", seed, threads, err)
			}
			if onClauses.Engine != "" {
				byEngine++
			}
		}
	}
	if byEngine == 0 {
		t.Error("no formula reached an engine")
	}
}
