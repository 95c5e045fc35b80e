package reduce

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
	"qprep/qdimacs"
)

// Each existential equals the universal, so no literal may be removed, wherever the search stops.
func TestAStoppedSearchForPathsRemovesNothing(t *testing.T) {
	const copies = 20_000
	in := &qdimacs.Formula{Prefix: []qdimacs.Block{
		{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{1}},
		{Quantifier: qdimacs.Exists},
	}}
	for e := qdimacs.Lit(2); e < 2+copies; e++ {
		in.Prefix[1].Vars = append(in.Prefix[1].Vars, e.Var())
		in.Matrix.Add(1, -e)
		in.Matrix.Add(-1, e)
	}
	complete := false
	for polls := 0; !complete; polls++ {
		meter := work.NewMeter(oracle.Impatient(t.Context(), polls))
		f := loadWith(t, in, formula.Config{}, meter)
		before := meter.Used()
		complete = NewDependencies(&qbcp.Propagator{F: f}).Run()
		if f.Version() != 0 {
			t.Fatalf("stopped at poll %d: %+v", polls, *f.Tally)
		}
		used := meter.Used() - before
		if !complete && used > work.Ticks(polls+1)*copies/2 {
			t.Fatalf("stopped at poll %d, but only after %d ticks", polls, used)
		}
	}
}
