package query

import (
	"context"
	"math/bits"
	"slices"

	"qprep/internal/problem"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Optimum is a winning move with its cost.
type Optimum struct {
	// Reply is the reply to the query without the objective, but with the best move so far.
	Reply
	// Found is false if the first player loses, or if a limit came before the first winning move.
	Found bool
	Cost  int64
	// Proved is true if no winning move is better. It is false if a limit cut the search short.
	Proved bool
}

// Check reports why Optimize would refuse an objective under some assumptions.
func (s *Solver) Check(objective Objective, assumptions []qdimacs.Lit) error {
	_, err := s.newOptimizer(objective, assumptions)
	return err
}

// Optimize returns the winning move with the least or greatest total. better, if set, is called with
// each improvement, and an error from it ends the search.
func (s *Solver) Optimize(
	ctx context.Context, objective Objective, assumptions []qdimacs.Lit, better func(Optimum) error,
) (Optimum, error) {
	o, err := s.newOptimizer(objective, assumptions)
	if err != nil {
		return Optimum{}, err
	}
	first, err := s.ask(ctx, o.assumed, s.substitutingRival(o.assumed))
	if err != nil {
		return Optimum{Reply: first}, err
	}
	return o.optimize(ctx, first, better)
}

// optimizer is one search for an optimum. It always minimises, and counts costs in units of the
// weights' greatest common divisor.
type optimizer struct {
	solver   *Solver
	assumed  assumptionSet
	function *costFunction

	better func(Optimum) error
	best   Optimum
	// cost is the cost of the best move so far, in units.
	cost int64
}

func (s *Solver) newOptimizer(objective Objective, assumptions []qdimacs.Lit) (*optimizer, error) {
	q, err := s.checkAssumptions(assumptions)
	if err != nil {
		return nil, err
	}
	function, err := s.costFunction(objective, q)
	return &optimizer{solver: s, assumed: q, function: function}, err
}

// optimize improves on the reply to the query without the objective.
func (o *optimizer) optimize(ctx context.Context, first Reply, better func(Optimum) error) (Optimum, error) {
	o.better = better
	o.best = Optimum{Reply: first}
	if !first.FirstWins() {
		return o.best, nil
	}
	if err := o.accept(first); err != nil {
		return o.best, err
	}
	if o.cost == 0 {
		o.best.Proved = true
		return o.best, nil
	}
	proved, err := o.tightenBound(ctx)
	o.best.Proved = proved
	return o.best, err
}

// tightenBound asks for ever cheaper moves, and reports whether it has proved the last one optimal.
//
// A second solver gets the formula with an upper bound on the cost. The bound is a binary number in
// new outermost variables, so each query only assumes another number and keeps all that was learnt.
func (o *optimizer) tightenBound(ctx context.Context) (proved bool, err error) {
	p, digits := o.withBound(o.solver.Problem(o.assumed.assumedGates...))
	bounded, err := NewSolver(p, o.solver.options)
	if err != nil {
		return false, err
	}
	defer bounded.Close()
	// No winning move costs less than lower.
	lower := int64(0)
	// Refuting a bound is dearer than meeting one. So the steps down start small, and grow while
	// they succeed. They never go below the middle of the open interval.
	for step := int64(1); lower < o.cost; step *= 2 {
		bound := max(o.cost-step, lower+(o.cost-lower-1)/2)
		assumptions := slices.Clone(o.assumed.assumptions)
		for i, digit := range digits {
			assumptions = append(assumptions, problem.Signed(digit, bound>>i&1 == 1))
		}
		reply, err := bounded.Solve(ctx, assumptions...)
		if err != nil || reply.Truth == qdimacs.Unknown {
			return false, err
		}
		if !reply.FirstWins() {
			lower = bound + 1
			step = max(step/4, 1)
		} else if err := o.accept(reply); err != nil {
			return false, err
		}
	}
	return true, nil
}

// accept makes a winning move the best so far, and reports it.
func (o *optimizer) accept(win Reply) error {
	o.best.Found = true
	o.best.Move = o.function.cheapened(win)
	o.cost = o.function.cost(o.best.Move)
	o.best.Cost = o.function.value(o.cost)
	if o.better == nil {
		return nil
	}
	return o.better(o.best)
}

// withBound returns a problem in which the first player also loses with any move that costs more
// than a bound. The bound's binary digits are new outermost variables, least significant first.
func (o *optimizer) withBound(p *problem.Problem) (bounded *problem.Problem, digits []qdimacs.Var) {
	p = p.Extended(func(gate problem.GateMaker, fresh *problem.Fresh, output qdimacs.Lit) qdimacs.Lit {
		var bound []qdimacs.Lit
		for range bits.Len64(uint64(o.cost)) {
			digit := fresh.Next()
			digits = append(digits, digit)
			bound = append(bound, qdimacs.Lit(digit))
		}
		exceeds := gate.Exceeds(o.function.copyTerms(gate), bound, o.cost)
		if o.assumed.first.Quantifier == qdimacs.ForAll {
			return gate(qcir.Or, output, exceeds)
		}
		return gate(qcir.And, output, -exceeds)
	})
	first := []qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: digits}}
	return p.WithPrefix(slices.Concat(first, p.Prefix)), digits
}
