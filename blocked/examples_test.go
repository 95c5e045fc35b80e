package blocked_test

import (
	"testing"

	"qprep/blocked"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
	"qprep/qdimacs"
)

func load(t *testing.T, in *qdimacs.Formula) *formula.Formula {
	t.Helper()
	f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, work.NewMeter(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// These are the examples with which the techniques' files open.
func TestEachTechniqueRemovesAClauseOfItsExample(t *testing.T) {
	for _, c := range []struct {
		name    string
		run     func(*qbcp.Propagator)
		formula string
	}{
		{
			name:    "qbce",
			run:     func(p *qbcp.Propagator) { blocked.NewClauses(p).Run() },
			formula: "a 1 0/e 2 0/1 2 0/-1 -2 0",
		},
		{
			name:    "hte",
			run:     func(p *qbcp.Propagator) { blocked.NewHidden(p).Run() },
			formula: "1 2 0/-2 3 0/1 3 0",
		},
		{
			name:    "cce",
			run:     func(p *qbcp.Propagator) { blocked.NewCovered(p).Run() },
			formula: "1 2 0/-1 3 0/-2 -3 0",
		},
		{
			name:    "qrat",
			run:     func(p *qbcp.Propagator) { blocked.NewQRAT(p).Run() },
			formula: "1 2 0/-1 3 0/2 3 4 0/2 3 -4 0",
		},
	} {
		in := oracle.Parse(t, c.formula)
		f := load(t, in)
		c.run(&qbcp.Propagator{F: f})
		removed := f.Tally.ClausesRemoved
		out := &f.Export(false).Formula
		if removed == 0 || oracle.Truth(out) != oracle.Truth(in) {
			t.Errorf("%s removed %d clauses, and left\n%s", c.name, removed, oracle.Text(out))
		}
	}
}
