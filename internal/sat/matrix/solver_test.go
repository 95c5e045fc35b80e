package matrix_test

import (
	"context"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/sat/matrix"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// A solver with only some of the clauses would find assignments that do not satisfy the matrix.
func TestAStopWhileLoadingGivesNoSolver(t *testing.T) {
	const size = 10_000
	in := &qdimacs.Formula{}
	for l := range qdimacs.Lit(size) {
		in.Matrix.Add(-l-1, l+2)
	}
	load := func(ctx context.Context) (*matrix.Solver, work.Ticks) {
		f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, work.NewMeter(ctx))
		if err != nil {
			t.Fatal(err)
		}
		before := f.Meter.Used()
		return matrix.Load(f, matrix.Refuting), f.Meter.Used() - before
	}
	whole, all := load(t.Context())
	if whole == nil || len(whole.Vars) != size+1 {
		t.Fatal("the matrix was not loaded")
	}
	var stops []work.Ticks
	for patience := 2; ; patience++ {
		s, used := load(oracle.Impatient(t.Context(), patience))
		if s == nil {
			stops = append(stops, used)
			continue
		}
		if used != all {
			t.Errorf("after %d polls of the context: a solver for %d of %d ticks", patience, used, all)
		}
		break
	}
	// Load adds the variables first and the clauses last. It must be able to stop during both.
	if len(stops) == 0 || stops[0] > all/2 || stops[len(stops)-1] < all*3/4 {
		t.Errorf("stops after %v of %d ticks, want early and late ones", stops, all)
	}
}
