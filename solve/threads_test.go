package solve_test

import (
	"qprep/internal/testkit/generate"
	"qprep/qdimacs"
	"qprep/solve"
	"reflect"
	"strings"
	"testing"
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
		if first.Engine != second.Engine || !reflect.DeepEqual(first.Answer, second.Answer) || functions != again {
			t.Errorf("seed %d: %q found %v, then %q found %v", seed, first.Engine, first.Answer, second.Engine, second.Answer)
		}
		if first.Engine != "" {
			byEngine++
		}
	}
	if byEngine == 0 {
		t.Error("no formula reached an engine")
	}
}

func TestThreadsAgreeWithOne(t *testing.T) {
	t.Parallel()
	for seed := range uint64(8) {
		f := generate.Dense(seed, 36)
		want, _ := certificateOn(t, f, 1)
		certified, _ := certificateOn(t, f, 4)
		plain, err := solve.Solve(t.Context(), f, solve.Options{Threads: 4})
		if err != nil || plain.Answer.Truth != want.Answer.Truth || certified.Answer.Truth != want.Answer.Truth {
			t.Errorf("seed %d: %v and %v, want %v: %v", seed, plain.Answer.Truth, certified.Answer.Truth, want.Answer.Truth, err)
		}
	}
}
