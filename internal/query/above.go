package query

import (
	"context"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// fromAbove is the state of the search that improves the upper bound on the cost. It first asks for
// any winning move, and then repeatedly for a cheaper move. It complements the core-guided search
// in below.go: it finds a move early even if cores are hard to find, and it is faster if the
// weights are diverse and the cores are large.
type fromAbove struct {
	*optimizer
	// exceeds is a function that returns a gate literal for the condition cost > bound. It is
	// created on first use, and is nil until then.
	exceeds func(bound int64) qdimacs.Lit
	// stride is the amount by which the next query tries to lower the cost of the best move.
	stride int64
}

// step asks for a winning move that is cheaper than the best move by a.stride, and updates the
// bounds from the answer.
//
// Proving that no such move exists is harder than finding a move. So the stride starts small, and
// doubles after each success. The requested cost is never below the midpoint between the lower
// bound and the best cost.
func (a *fromAbove) step(ctx context.Context, meter *work.Meter) error {
	if !a.best.Found {
		return a.findAnyMove(ctx, meter)
	}
	if a.exceeds == nil {
		a.exceeds = problem.GateMaker(a.session.addGate).Exceeds(a.terms, a.cost)
	}
	bound := max(a.cost-a.stride, a.lower+(a.cost-a.lower-1)/2)
	a.stride = a.cost - bound
	reply, err := a.session.ask(ctx, meter, []circuit.Lit{literalOf(-a.exceeds(bound))})
	if err == nil && reply.FirstWins() {
		a.stride *= 2
		return a.offer(reply.Reply)
	}
	a.stride = max(a.stride/2, 1)
	if err != nil {
		return err
	}
	return a.raise(bound + 1)
}

func (a *fromAbove) findAnyMove(ctx context.Context, meter *work.Meter) error {
	reply, err := a.session.ask(ctx, meter, nil)
	if err != nil {
		return err
	}
	return a.start(reply.Reply)
}
