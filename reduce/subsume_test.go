package reduce_test

import (
	"slices"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
	"qprep/reduce"
)

// affects reports whether some clause is part of another but for that many negated
// literals.
func affects(f *formula.Formula, negated int) bool {
	for c := range f.Clauses() {
		for d := range f.Clauses() {
			same := 0
			opposite := 0
			for _, l := range f.Lits(c) {
				if at := slices.IndexFunc(f.Lits(d), func(k logic.Lit) bool { return k.Var() == l.Var() }); at >= 0 && f.Lits(d)[at] == l {
					same++
				} else if at >= 0 {
					opposite++
				}
			}
			if c != d && opposite == negated && same+opposite == f.Size(c) {
				return true
			}
		}
	}
	return false
}

func TestSubsumersLeaveNothing(t *testing.T) {
	fired := map[int]int{}
	for seed := range uint64(oracle.Rounds(2000)) {
		in := generate.Random(seed, 18)
		negated := int(seed % 2)
		f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, work.NewMeter(t.Context()))
		if err != nil {
			t.Fatal(err)
		}
		if f.Decided() {
			continue
		}
		if affects(f, negated) {
			fired[negated]++
		}
		s := [...]func(*qbcp.Propagator) *reduce.Subsumer{reduce.NewSubsumer, reduce.NewStrengthener}[negated](&qbcp.Propagator{F: f})
		// Small budgets make it resume again and again.
		for f.Meter.Allow(500); !f.Decided() && !s.Run(); {
			f.Meter.Allow(500)
		}
		if !f.Decided() && affects(f, negated) {
			t.Fatalf("seed %d: no fixed point\n%s", seed, oracle.Text(in))
		}
		if got, want := oracle.Truth(&f.Export(false).Formula), oracle.Truth(in); got != want {
			t.Fatalf("seed %d: %v, want %v\n%s", seed, got, want, oracle.Text(in))
		}
	}
	if len(fired) < 2 {
		t.Errorf("runs with something to do: %+v", fired)
	}
}
