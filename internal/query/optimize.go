package query

import (
	"context"
	"errors"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Optimum is the result of an optimisation: the best winning move found so far, and a proved bound
// on the objective.
type Optimum struct {
	// Reply holds the verdict for the formula, which does not depend on the objective. Its Move is
	// the best winning move found so far.
	Reply
	// Found is true if a winning move was found. It is false if the player who moves first loses,
	// or if the time or memory limit was reached first.
	Found bool
	// Cost is the objective's value for the move.
	Cost int64
	// Bound is a proved bound on the objective's value over all winning moves. It is a lower bound
	// when minimising, and an upper bound when maximising.
	Bound int64
	// Proved is true if no winning move is better, so that Bound is Cost. It is false if a limit
	// cut the search short.
	Proved bool
}

// Watcher has the functions that an optimisation calls while it goes on. Either may be nil. An
// error from one of them ends the search.
type Watcher struct {
	// Better is called each time the search finds a winning move that is better than all earlier
	// moves.
	Better func(Optimum) error
	// Tighter is called each time Optimum.Bound improves, unless the new bound equals the cost of
	// the best move.
	Tighter func(bound int64) error
}

// Check validates an objective and assumptions without solving. It returns the error that Optimize
// would return for invalid arguments, and nil if they are valid.
func (s *Solver) Check(objective Objective, assumptions []qdimacs.Lit) error {
	_, err := s.newOptimizer(objective, assumptions)
	return err
}

// Optimize returns the winning move that minimises or maximises the objective. It calls `better`,
// if not nil, with each improved move. If `better` returns an error, the search ends.
func (s *Solver) Optimize(
	ctx context.Context, objective Objective, assumptions []qdimacs.Lit, better func(Optimum) error,
) (Optimum, error) {
	o, err := s.newOptimizer(objective, assumptions)
	if err != nil {
		return Optimum{}, err
	}
	o.watcher.Better = better
	return o.optimize(ctx)
}

// optimizer is the state of a search for the winning move with the least cost. It alternates
// between a core-guided search, which raises the lower bound, and a search for ever cheaper moves,
// which lowers the upper bound. Both searches query the same incremental solver, so they share what
// it learns.
type optimizer struct {
	function *costFunction
	session  *constrainedSession
	// terms holds the terms of the cost function. Their literals refer to the circuit of
	// constraints, constrainedSession.graph, and are written as signed numbers (see wireOf).
	terms   []problem.Term
	watcher Watcher
	// firstTurn is the work budget of the core-guided search in the optimiser's first round. The
	// budget doubles with each round.
	firstTurn work.Ticks

	best Optimum
	// cost is the cost of the best move, if there is one.
	cost int64
	// lower is the proved lower bound on the cost of a winning move.
	lower int64
}

func (s *Solver) newOptimizer(objective Objective, assumptions []qdimacs.Lit) (*optimizer, error) {
	q, err := s.checkAssumptions(assumptions)
	if err != nil {
		return nil, err
	}
	function, err := s.costFunction(objective, q)
	if err != nil {
		return nil, err
	}
	spare := tuning.SpareVariables + tuning.SparePerTerm*len(function.terms) + 2*len(function.gates)
	session := s.newConstrainedSession(q, spare)
	return &optimizer{
		function:  function,
		session:   session,
		terms:     function.copyTerms(session.addGate, session.variableWire),
		firstTurn: tuning.FirstBoundTicks,
		best:      Optimum{Reply: q.reply(qdimacs.Unknown, nil, nil), Bound: function.value(0)},
	}, nil
}

// optimize searches for the best winning move. It stops when the lower bound reaches the cost of
// the best move, when it is known that no winning move exists, or at the time or memory limit.
func (o *optimizer) optimize(ctx context.Context) (Optimum, error) {
	defer o.session.close()
	below := newFromBelow(o)
	above := &fromAbove{optimizer: o, stride: 1}
	var err error
	for ticks := o.firstTurn; err == nil && !o.finished(); ticks *= 2 {
		err = o.takeTurn(ctx, below.step, ticks)
		if err == nil {
			err = o.takeTurn(ctx, above.step, ticks*tuning.FromAbovePercent/100)
		}
	}
	if errors.Is(err, errLimit) {
		err = nil
	}
	return o.best, err
}

// takeTurn calls `step` repeatedly, until the work budget `ticks` is spent or the optimisation is
// finished. Each call of `step` advances either the search for lower bounds or the search for
// cheaper moves.
func (o *optimizer) takeTurn(
	ctx context.Context, step func(context.Context, *work.Meter) error, ticks work.Ticks,
) (err error) {
	meter := work.NewMeter(ctx)
	meter.Allow(ticks)
	for err == nil && !o.finished() {
		err = step(ctx, meter)
	}
	if errors.Is(err, errTurnOver) {
		return nil
	}
	return err
}

func (o *optimizer) finished() bool {
	firstLoses := o.best.Truth != qdimacs.Unknown && !o.best.Found
	return o.best.Proved || firstLoses
}

// start initialises o.best from the result of solving the formula without regard to the objective.
func (o *optimizer) start(reply Reply) error {
	if reply.FirstWins() {
		return o.offer(reply)
	}
	o.best.Reply = reply
	return nil
}

// offer compares a winning move with the best move so far. If the new move is cheaper, offer
// records it as the best move, and calls the callback o.watcher.Better.
func (o *optimizer) offer(win Reply) error {
	win.Move = o.function.cheapened(win)
	cost := o.function.cost(win.Move)
	if o.best.Found && cost >= o.cost {
		return nil
	}
	o.cost = cost
	o.best.Reply = win
	o.best.Found = true
	o.best.Cost = o.function.value(cost)
	o.best.Proved = cost == o.lower
	if o.watcher.Better == nil {
		return nil
	}
	return o.watcher.Better(o.best)
}

// raise records that `lower` is a proved lower bound on the cost. The bound is capped at the cost
// of the best move so far. If the bound has improved but does not yet prove that move optimal,
// raise calls o.watcher.Tighter.
func (o *optimizer) raise(lower int64) error {
	if o.best.Found {
		lower = min(lower, o.cost)
	}
	if lower <= o.lower || o.finished() {
		return nil
	}
	o.lower = lower
	o.best.Bound = o.function.value(lower)
	o.best.Proved = o.best.Found && lower == o.cost
	if o.best.Proved || o.watcher.Tighter == nil {
		return nil
	}
	return o.watcher.Tighter(o.best.Bound)
}

// ruleOutBetter ends the optimisation after a query has returned an empty core. An empty core means
// that no winning move satisfies the constraints that hold for all queries. These constraints never
// exclude a move that is cheaper than the best move so far, so the best move is optimal. If no move
// has been found yet, there are no such constraints, and so no winning move exists.
func (o *optimizer) ruleOutBetter(loss Reply) error {
	if o.best.Found {
		return o.raise(o.cost)
	}
	return o.start(loss)
}
