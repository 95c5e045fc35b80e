package qbcp_test

import (
	"context"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/qbcp"
	"qprep/qdimacs"
)

const fanSize = 100_000

// fan loads a formula in which the first variable implies all others. The returned function stops
// the run.
func fan(t *testing.T) (*qbcp.Propagator, context.CancelFunc) {
	t.Helper()
	in := &qdimacs.Formula{}
	for l := range qdimacs.Lit(fanSize) {
		in.Matrix.Add(-1, l+2)
	}
	return stoppable(t, in)
}

func stoppable(t *testing.T, in *qdimacs.Formula) (*qbcp.Propagator, context.CancelFunc) {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	t.Cleanup(stop)
	return loadUntil(ctx, t, in), stop
}

func TestAStopCutsShortTheWatchingAndThePropagation(t *testing.T) {
	for _, c := range []struct {
		moment string
		// least and most bound the number of implied literals.
		least, most int
	}{
		{moment: "never", least: fanSize, most: fanSize},
		{moment: "before watching", least: 0, most: 0},
		{moment: "before propagating", least: 1, most: fanSize / 4},
	} {
		e, stop := fan(t)
		p := e.Prober()
		if c.moment == "before watching" {
			stop()
		}
		p.Begin(qbcp.Original, formula.NoRef)
		if c.moment == "before propagating" {
			stop()
		}
		p.Assume(logic.Var(0).Pos())
		ok := p.Propagate()
		implied := len(p.Trail()) - 1
		if !ok || implied < c.least || implied > c.most {
			t.Errorf("stopped %s: %d literals implied, conflict %t", c.moment, implied, !ok)
		}
	}
}

func TestAStopCutsShortThePureRule(t *testing.T) {
	const guard, universal = 1, 2
	in := &qdimacs.Formula{Prefix: []qdimacs.Block{
		{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{universal}},
		{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{3}},
	}}
	in.Matrix.Add(universal, 3)
	in.Matrix.Add(-universal, -3)
	for l := range qdimacs.Lit(fanSize) {
		in.Matrix.Add(guard, l+4)
	}
	for _, stopped := range []bool{false, true} {
		e, stop := stoppable(t, in)
		e.Pure = &formula.Tally{}
		p := e.Prober()
		p.Begin(qbcp.Original, formula.NoRef)
		p.Assume(logic.Var(0).Pos())
		if !p.Propagate() {
			t.Fatal("the guard conflicts")
		}
		if stopped {
			stop()
		}
		before := e.F.Meter.Used()
		ok := p.PropagatePure()
		used := e.F.Meter.Used() - before
		ranToTheEnd := used > 2*fanSize
		if !ok || ranToTheEnd == stopped {
			t.Errorf("stopped %t: conflict %t after %d ticks", stopped, !ok, used)
		}
	}
}
