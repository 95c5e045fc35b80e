package query

import (
	"context"
	"errors"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Optimum is the best winning move so far, with what is known about better ones.
type Optimum struct {
	// Reply is the reply to the query without the objective, but with the best move so far.
	Reply
	// Found is false if the first player loses, or if a limit came before the first winning move.
	Found bool
	// Cost is the objective's value for the move.
	Cost int64
	// Bound is a value that no winning move betters. It is a lower bound for a minimum, and an
	// upper bound for a maximum.
	Bound int64
	// Proved is true if no winning move is better, so that Bound is Cost. It is false if a limit
	// cut the search short.
	Proved bool
}

// Watcher has the functions that an optimisation calls while it goes on. Either may be nil. An
// error from one of them ends the search.
type Watcher struct {
	// Better is called with each move that is better than all before.
	Better func(Optimum) error
	// Tighter is called each time Optimum.Bound improves, unless the new bound equals the cost of
	// the best move.
	Tighter func(bound int64) error
}

// Check returns the error with which Optimize would refuse an objective under these assumptions, or
// nil.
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
	o.watcher.Better = better
	return o.optimize(ctx)
}

// optimizer is one search for an optimum. It minimises the cost of a costFunction. A core-guided
// search raises the lower bound, and a second search looks for ever cheaper moves. The two take
// turns on one incremental session, so each profits from what the engines have learnt for the
// other.
type optimizer struct {
	function *costFunction
	session  *constrainedSession
	// terms has the terms of the cost function, with their literals translated into the session's
	// numbering (see wireOf).
	terms   []problem.Term
	watcher Watcher
	// firstTurn is the work budget for the first turn of the core-guided search. The budget doubles
	// with each round.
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

// optimize searches until the bounds meet, the first player is known to lose, or a limit is reached.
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

// takeTurn repeats the step of one search until the ticks are spent or the optimisation is finished.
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

// start initialises the best result from the reply to the query without the objective.
func (o *optimizer) start(reply Reply) error {
	if reply.FirstWins() {
		return o.offer(reply)
	}
	o.best.Reply = reply
	return nil
}

// offer records a winning move as the new best move and tells the watcher, if the move is cheaper
// than the best move so far.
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

// raise raises the lower bound on the cost to lower, but not above the cost of the best move. It
// tells the watcher of the new bound.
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

// ruleOutBetter handles a losing reply with an empty core, which ends the search. The permanent
// constraints exclude only moves that are no better than the best move, so the best move is
// optimal. If no move has been found yet, there are no such constraints, and so no winning move
// exists.
func (o *optimizer) ruleOutBetter(loss Reply) error {
	if o.best.Found {
		return o.raise(o.cost)
	}
	return o.start(loss)
}
