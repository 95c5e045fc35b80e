package matrix_test

import (
	"context"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/core/formula"
	"qprep/internal/sat/matrix"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// A solver with only some of the clauses would find models that are none.
func TestAStopWhileLoadingGivesNoSolver(t *testing.T) {
	const size = 100_000
	in := &qdimacs.Formula{}
	for l := range qdimacs.Lit(size) {
		in.Matrix.Add(-l-1, l+2)
	}
	load := func(ctx context.Context) (*matrix.Solver, work.Ticks) {
		f, _, err := formula.Load(in, formula.Config{}, work.NewMeter(ctx))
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
	// The first stop falls among the variables, which cost half a tick each, and the second
	// among the clauses.
	for patience, most := range map[int]work.Ticks{2: (size + 1) / 2, 10: all - size/4} {
		if s, used := load(oracle.Impatient(t.Context(), patience)); s != nil || used > most {
			t.Errorf("after %d questions: a solver is %t, %d of %d ticks", patience, s != nil, used, all)
		}
	}
}
