// Package query answers questions about a formula that go beyond its truth value. It solves under
// assumptions, enumerates winning moves, finds optimal moves and unsatisfiable cores, and plays out
// strategies. A move is an assignment of the outermost quantifier block that is not fully assigned
// by assumptions.
//
// Run answers one Query on a fixed formula. A Solver answers many queries on a formula that may
// grow between queries. It reuses the simplified formula and the state of the solving engines for
// as long as they stay valid.
package query

import (
	"context"
	"errors"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

// Query says what is asked of a formula. The zero value asks for the verdict and a winning move.
// Nothing in this package changes a query or its slices.
type Query struct {
	// Assumptions lists the assumed literals. Each is a literal of a gate, or of a variable in any
	// quantifier block.
	Assumptions []qdimacs.Lit
	// Objective, if set, asks for the best winning move.
	Objective *Objective
	// List requests an enumeration of the winning moves in Result.Moves. Project, unless nil, lists
	// the variables onto which the moves are projected.
	List    bool
	Project []qdimacs.Var
	// Play requests a complete game in Result.Play. The winner follows a winning strategy, and the
	// loser uses the values in LoserMoves.
	Play       bool
	LoserMoves []qdimacs.Lit
	// Statistics requests statistics in Result.Stats about the simplification of the input.
	Statistics bool
}

// Result is the answer to a Query.
type Result struct {
	// Result holds the verdict for the formula under the assumptions. If the query has an
	// objective, its winning move is the best move that was found.
	driver.Result
	// LosingAssumptions lists the failed assumptions: a subset of the assumptions that is enough to
	// make the owner of the assumed variables lose. It is set under the same conditions as
	// Reply.Core.
	LosingAssumptions []qdimacs.Lit
	// Optimum is set if the query has an objective.
	Optimum Optimum
	// Moves enumerates the winning moves. It is set if Query.List is true. The moves are computed
	// on demand, by calls of Moves.Next.
	Moves *Moves
	// Play is one complete game, an assignment of all variables. It is set if Query.Play is true
	// and a certificate for the winner was found.
	Play *Play
}

// InvalidError is the error for a query that does not fit its formula.
type InvalidError struct{ error }

// Unwrap returns the cause.
func (e InvalidError) Unwrap() error { return e.error }

// Run answers the query q on the problem p. The options say which proofs and certificates to
// produce. The assumptions come from q, and options.Assume is ignored. If the query has an
// objective, the callbacks in `watcher` are called with each better move and each tighter bound.
func Run(
	ctx context.Context, p *problem.Problem, q Query, options driver.Options, watcher Watcher,
) (*Result, error) {
	options = options.WithDefaults()
	options.Assume = q.Assumptions
	options.Certify = options.Certify || q.Play
	options.OmitDefined = options.OmitDefined && !q.Play
	j := &job{problem: p, query: q, options: options}
	if err := j.prepare(); err != nil {
		return nil, err
	}
	var err error
	switch {
	case j.optimizer != nil:
		err = j.optimize(ctx, watcher)
	case j.solver != nil && !j.needsWholeRun():
		err = j.decideInSession(ctx)
	default:
		err = j.decideByWholeRun(ctx, options)
	}
	if err != nil {
		return nil, err
	}
	j.result.LosingAssumptions = j.reply.Core
	if q.Play && j.result.Certificate != nil {
		j.result.Play = playOut(p, q, j.result.Certificate)
	}
	return &j.result, nil
}

// job holds the state of one call of Run.
type job struct {
	problem *problem.Problem
	query   Query
	options driver.Options
	// solver is the incremental solver for the query, and `assumed` holds the validated
	// assumptions. Both fields are unset if one non-incremental run on the input formula answers
	// the query.
	solver  *Solver
	assumed assumptionSet
	// optimizer is set if the query has an objective.
	optimizer *optimizer
	reply     Reply
	result    Result
}

// ForSolver returns a copy of the options that is valid for NewSolver. It clears the assumptions,
// and the requests for proofs and certificates.
func ForSolver(options driver.Options) driver.Options {
	options.Assume = nil
	options.Certify = false
	options.CAP = nil
	options.Proof = nil
	return options
}

// prepare validates the query before any solving starts. It also creates the solver, the optimiser
// and the enumeration of moves, if the query needs them.
func (j *job) prepare() (err error) {
	q := j.query
	if len(q.Assumptions) == 0 && q.Objective == nil && !q.List {
		return nil
	}
	j.solver, err = NewSolver(j.problem, ForSolver(j.options))
	if err != nil {
		return err
	}
	j.assumed, err = j.solver.checkAssumptions(q.Assumptions)
	if err == nil && q.Objective != nil {
		j.optimizer, err = j.solver.newOptimizer(*q.Objective, q.Assumptions)
	}
	if err == nil && q.List {
		j.result.Moves, err = j.solver.Moves(q.Assumptions, q.Project)
	}
	if err != nil {
		return InvalidError{err}
	}
	return nil
}

// needsWholeRun reports whether the query must be answered by a non-incremental run. That is the
// case if it asks for statistics, a certificate, a proof or a reconstruction map, which incremental
// solving cannot give.
func (j *job) needsWholeRun() bool {
	o := j.options
	return j.query.Statistics || o.Certify || o.Map || o.Proof != nil || o.CAP != nil
}

// decideByWholeRun decides the formula under the assumptions with one non-incremental run of
// package driver.
func (j *job) decideByWholeRun(ctx context.Context, options driver.Options) error {
	run, err := driver.Solve(ctx, j.problem, options)
	if err != nil {
		return err
	}
	j.result.Result = *run
	if j.solver == nil {
		return nil
	}
	j.reply = j.assumed.replyOf(run.Answer)
	// If the first player has not won, the enumeration of winning moves reuses the reply and saves
	// a query. A winning reply is not reused. Its move comes from a non-incremental run, which does
	// not say which literals matter, so the move could not be generalised to a larger cube.
	if j.result.Moves != nil && !j.reply.FirstWins() {
		j.result.Moves.startWith(j.reply)
	}
	return nil
}

// decideInSession decides the formula under the assumptions with the incremental solver. That also
// finds which assumptions the verdict depends on.
func (j *job) decideInSession(ctx context.Context) error {
	reply, err := j.solver.Solve(ctx, j.query.Assumptions...)
	if err != nil {
		return err
	}
	j.setReply(ctx, reply, reply.Truth != qdimacs.Unknown)
	if j.result.Moves != nil {
		j.result.Moves.startWith(reply)
	}
	return nil
}

// setReply copies a Reply into the result that Run will return. If a time or memory limit ended the
// work early, `finished` is false.
func (j *job) setReply(ctx context.Context, reply Reply, finished bool) {
	j.reply = reply
	result := &j.result
	result.Outer = reply.First
	result.Answer = j.problem.Header()
	result.Answer.Truth = reply.Truth
	result.Answer.Assignment = reply.Move
	result.Answer.Names = j.problem.Names
	result.Stats.Status = reply.Truth
	result.Stats.Stopped = schedule.StopDecided
	if !finished {
		result.Stats.Stopped = driver.WhyUndecided(ctx)
	}
	if j.options.Map && reply.Truth != qdimacs.Unknown {
		result.Map = answermap.Decided(result.Outer, result.Answer)
	}
}

// optimize finds the winning move with the best objective value. If the options request a
// certificate, it also computes a strategy that starts with this move.
func (j *job) optimize(ctx context.Context, watcher Watcher) error {
	j.optimizer.watcher = watcher
	if j.query.Statistics {
		options := ForSolver(j.options)
		options.Assume = j.query.Assumptions
		if err := j.decideByWholeRun(ctx, options); err != nil {
			return err
		}
		if err := j.optimizer.start(j.reply); err != nil {
			return err
		}
	}
	best, err := j.optimizer.optimize(ctx)
	if err != nil {
		return err
	}
	j.result.Optimum = best
	isDecided := best.Truth != qdimacs.Unknown
	j.setReply(ctx, best.Reply, best.Proved || isDecided && !best.Found)
	if !j.options.Certify || !isDecided {
		return nil
	}
	j.result.Certificate, err = j.solver.CertifyReply(ctx, j.query.Assumptions, best.Reply)
	if errors.Is(err, ErrNoStrategy) {
		return nil
	}
	return err
}
