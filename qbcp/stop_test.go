package qbcp_test

import (
	"context"
	"testing"

	"qprep/internal/formula"
	"qprep/internal/logic"
	"qprep/qbcp"
	"qprep/qdimacs"
)

const fanSize = 100_000

// fan loads a formula in which the first variable implies all others, and which the
// returned function stops.
func fan(t *testing.T) (*qbcp.Engine, context.CancelFunc) {
	t.Helper()
	in := &qdimacs.Formula{}
	for l := range qdimacs.Lit(fanSize) {
		in.Matrix.Add(-1, l+2)
	}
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
		if p.Begin(qbcp.Original, formula.NoRef); c.moment == "before propagating" {
			stop()
		}
		p.Assume(logic.Var(0).Pos())
		if ok, implied := p.Propagate(), len(p.Trail())-1; !ok || implied < c.least || implied > c.most {
			t.Errorf("stopped %s: %d literals implied, conflict %t", c.moment, implied, !ok)
		}
	}
}
