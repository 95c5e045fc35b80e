// Package query answers all that can be asked of a formula beyond one verdict: verdicts under
// assumptions, all winning moves, optima, cores and plays. A move is an assignment of the first
// block that has a variable without an assumption.
//
// Run answers one Query on a fixed formula. A Solver answers many queries on a formula that may
// grow between them, and keeps its simplification and its engines while they stay valid.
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
	// Assumptions has literals of variables of any block, and of gates.
	Assumptions []qdimacs.Lit
	// Objective, if set, asks for the best winning move.
	Objective *Objective
	// List asks for Result.Moves. Project, unless nil, restricts the listing to some variables.
	List    bool
	Project []qdimacs.Var
	// Play asks for Result.Play, in which the loser plays LoserMoves.
	Play       bool
	LoserMoves []qdimacs.Lit
	// Statistics asks for the figures of a simplification of the input in Result.Stats.
	Statistics bool
}

// Result is the answer to a Query.
type Result struct {
	// Result is about the formula under the assumptions. Its move is the best one found.
	driver.Result
	// LosingAssumptions is a subset of the assumptions that is enough to make the assuming player
	// lose. Reply.Core says when it is set.
	LosingAssumptions []qdimacs.Lit
	// Optimum is set if the query has an objective.
	Optimum Optimum
	// Moves is set if the query asks for a listing. The listing proceeds as it is read.
	Moves *Moves
	// Play is set if the query asks for it and the winner has a certificate.
	Play *Play
}

// InvalidError is the error for a query that does not fit its formula.
type InvalidError struct{ error }

// Unwrap returns the cause.
func (e InvalidError) Unwrap() error { return e.error }

// Run answers a query. The options choose the proofs and certificates, and options.Assume is
// ignored. If the query has an objective, the watcher is told of each better move and bound.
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

// job is one call of Run.
type job struct {
	problem *problem.Problem
	query   Query
	options driver.Options
	// solver is the incremental solver for the query, and assumed has the checked assumptions. Both
	// are unset if the query needs only a plain run on the unchanged formula.
	solver  *Solver
	assumed assumptionSet
	// optimizer is set if the query has an objective.
	optimizer *optimizer
	reply     Reply
	result    Result
}

// ForSolver returns the options without the assumptions, proofs and certificates that a Solver
// does not take.
func ForSolver(options driver.Options) driver.Options {
	options.Assume = nil
	options.Certify = false
	options.CAP = nil
	options.Proof = nil
	return options
}

// prepare checks the query, before any work is spent.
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

// needsWholeRun reports whether the job needs a complete, non-incremental run, because it asks for
// something that an incremental session cannot give.
func (j *job) needsWholeRun() bool {
	o := j.options
	return j.query.Statistics || o.Certify || o.Map || o.Proof != nil || o.CAP != nil
}

// decideByWholeRun substitutes the assumed values, and solves the result.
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
	// The listing of moves reuses this reply only if it is not a win. The run's winning move is a
	// total assignment, and would give a first cube that covers only one move.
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

// setReply makes a reply the job's answer. finished is false if a limit cut the work short.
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

// optimize finds the best move, and certifies it if that is asked for.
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
