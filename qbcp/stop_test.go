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

// fan loads a formula in which the first variable implies all others, and which the
// returned function stops.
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
		moment      string
		least, most int // literals implied
	}{{"never", fanSize, fanSize}, {"before watching", 0, 0}, {"before propagating", 1, fanSize / 4}} {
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
		if ok, implied := p.Propagate(), len(p.Trail())-1; !ok || implied < c.least || implied > c.most {
			t.Errorf("stopped %s: %d literals implied, conflict %t", c.moment, implied, !ok)
		}
	}
}

func TestAStopCutsShortThePureRule(t *testing.T) {
	const guard, universal = 1, 2
	in := &qdimacs.Formula{Prefix: []qdimacs.Block{
		{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{universal}}, {Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{3}},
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
		if ok, used := p.PropagatePure(), e.F.Meter.Used()-before; !ok || used > 2*fanSize == stopped {
			t.Errorf("stopped %t: conflict %t after %d ticks", stopped, !ok, used)
		}
	}
}
