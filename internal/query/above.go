package query

import (
	"context"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// fromAbove is the state of the search that asks for any winning move, and then for ever cheaper
// ones. It gives a move early if the cores are hard to find, and it is the faster search if the
// weights are diverse and the cores are large.
type fromAbove struct {
	*optimizer
	// exceeds returns the wire that is true if the cost is more than a bound. It is nil until the
	// first bound is needed.
	exceeds func(bound int64) qdimacs.Lit
	// stride is the saving that the next query asks for.
	stride int64
}

// step asks one query, and learns from its answer.
//
// Refuting a bound is dearer than meeting one. So the strides start small, and grow while they
// succeed. They never go below the middle of the open interval.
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
