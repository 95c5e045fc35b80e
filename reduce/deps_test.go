package reduce_test

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
	"qprep/qdimacs"
	"qprep/reduce"
)

// Each existential copies the universal, so no literal may go, wherever the search stops.
func TestAStoppedSearchForPathsRemovesNothing(t *testing.T) {
	const copies = 20_000
	in := &qdimacs.Formula{Prefix: []qdimacs.Block{{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{1}}, {Quantifier: qdimacs.Exists}}}
	for e := qdimacs.Lit(2); e < 2+copies; e++ {
		in.Prefix[1].Vars = append(in.Prefix[1].Vars, e.Var())
		in.Matrix.Add(1, -e)
		in.Matrix.Add(-1, e)
	}
	for patience, complete := 0, false; !complete; patience++ {
		f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, work.NewMeter(oracle.Impatient(t.Context(), patience)))
		if err != nil {
			t.Fatal(err)
		}
		before := f.Meter.Used()
		complete = reduce.NewDependencies(&qbcp.Propagator{F: f}).Run()
		if f.Version() != 0 {
			t.Fatalf("stopped at question %d: %+v", patience, *f.Tally)
		}
		if used := f.Meter.Used() - before; !complete && used > work.Ticks(patience+1)*copies/2 {
			t.Fatalf("stopped at question %d, but only after %d ticks", patience, used)
		}
	}
}
