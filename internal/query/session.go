package query

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/driver"
	"qprep/internal/engine/game"
	"qprep/internal/problem"
	"qprep/internal/verdict"
	"qprep/qdimacs"
)

// session is one incremental run of package driver. It answers all queries that have the same
// frozen variables, the same first player and the same assumed gates.
//
// A session stays valid until a clause that it was loaded with is popped. It can accept a later
// clause only in the form of restrictions. These are clauses over frozen variables that the move of
// an existential first player must satisfy.
type session struct {
	run   *driver.Incremental
	frame frame
	// assumedGates are conjoined with the session's formula.
	assumedGates []qdimacs.Lit
	// loaded is the number of the solver's added clauses that are part of the session's formula.
	loaded int
	// taken is the number of the solver's added clauses that the session has, either in its formula
	// or as restrictions.
	taken int
	// restrictions are equivalent to the solver's clauses[loaded:taken], which were added after the
	// session started. They use the numbering of the engines' circuit.
	restrictions [][]circuit.Lit
	// retracted is true if the engines have restrictions that no longer hold.
	retracted bool
}

// prepare reports whether the session can answer the query q on the solver's current formula. If
// so, it also adds the solver's new clauses to the session, as restrictions on the move.
func (se *session) prepare(s *Solver, q assumptionSet) bool {
	if !se.frame.equal(q.frame) || !slices.Equal(se.assumedGates, q.assumedGates) || se.run.Exhausted() {
		return false
	}
	if se.frame.mover == qdimacs.ForAll {
		return se.taken == len(s.clauses)
	}
	restrictions, ok := s.asRestrictions(s.clauses[se.taken:], se.frame)
	if !ok {
		return false
	}
	for _, clause := range restrictions {
		se.restrictions = append(se.restrictions, se.frame.toNodes(clause))
	}
	se.taken = len(s.clauses)
	return true
}

// ask decides the formula under a query's assumptions. rival, unless nil, is another way to answer
// the query, which competes with the session's engines.
func (se *session) ask(ctx context.Context, q assumptionSet, rival driver.Rival) (Reply, error) {
	fr := se.frame
	posed := game.IncrementalQuery{Assumptions: fr.toNodes(q.assumptions), Restrictions: se.restrictions}
	se.run.Meter = q.meter
	outcome, err := se.run.Ask(ctx, posed, se.retracted, rival)
	se.retracted = false
	truth := fr.flipForMover(outcome.Truth)
	if err != nil || outcome.Truth != qdimacs.True {
		return q.reply(truth, nil, fr.fromNodes(outcome.Reason)), err
	}
	if outcome.Play == nil {
		return q.reply(qdimacs.Unknown, nil, nil), fmt.Errorf("internal error: %w", verdict.ErrNoMove)
	}
	return q.reply(truth, fr.moveIn(outcome.Play), fr.fromNodes(se.winningCube(outcome))), nil
}

// winningCube returns a subset of an engine's winning move whose every completion wins and
// satisfies the restrictions. The engine's reason ignores the restrictions, so each restriction
// that the reason does not satisfy contributes one literal of the move.
func (se *session) winningCube(outcome game.Outcome) []circuit.Lit {
	holds := circuit.Values(outcome.Play).Holds
	cube := slices.Clone(outcome.Reason)
	inCube := make([]bool, len(outcome.Play))
	for _, l := range cube {
		inCube[l.Node()] = true
	}
	satisfiedByCube := func(l circuit.Lit) bool { return inCube[l.Node()] && holds(l) }
	for _, clause := range se.restrictions {
		if !slices.ContainsFunc(clause, satisfiedByCube) {
			l := clause[slices.IndexFunc(clause, holds)]
			inCube[l.Node()] = true
			cube = append(cube, l)
		}
	}
	return cube
}

// sessions is a solver's cache of sessions, with the most recently used one first. It is a separate
// object so that a cleanup can close the sessions after the solver has become garbage.
type sessions struct{ list []*session }

func (ss *sessions) close() { ss.closeIf(func(*session) bool { return true }) }

func (ss *sessions) closeIf(unwanted func(*session) bool) {
	var kept []*session
	for _, se := range ss.list {
		if unwanted(se) {
			se.run.Close()
		} else {
			kept = append(kept, se)
		}
	}
	ss.list = kept
}

// truncate adapts the sessions to a solver that has popped all but its first n added clauses.
func (ss *sessions) truncate(n int) {
	ss.closeIf(func(se *session) bool { return se.loaded > n })
	for _, se := range ss.list {
		if se.taken > n {
			se.taken = se.loaded
			se.restrictions = nil
			se.retracted = true
		}
	}
}

// makeRoom closes the oldest sessions until there is room for another one.
func (ss *sessions) makeRoom(options driver.Options) {
	for len(ss.list) > 0 {
		shortOfMemory := options.Account.Free() < options.Memory/3
		if len(ss.list) < tuning.KeptSessions && !shortOfMemory {
			return
		}
		last := len(ss.list) - 1
		ss.list[last].run.Close()
		ss.list = slices.Delete(ss.list, last, last+1)
	}
}

// sessionFor returns a cached or a new session that has all the solver's clauses.
func (s *Solver) sessionFor(ctx context.Context, q assumptionSet) (*session, error) {
	cache := s.sessions
	var se *session
	at := slices.IndexFunc(cache.list, func(se *session) bool { return se.prepare(s, q) })
	if at >= 0 {
		se = cache.list[at]
		cache.list = slices.Delete(cache.list, at, at+1)
	} else {
		cache.makeRoom(s.options)
		p := q.frame.withFrozenFirst(s.sessionProblem(q))
		run, err := driver.NewIncremental(ctx, p, q.frame, s.options)
		if err != nil {
			return nil, err
		}
		se = &session{run: run, frame: q.frame, assumedGates: q.assumedGates, loaded: len(s.clauses)}
		se.taken = se.loaded
	}
	cache.list = slices.Insert(cache.list, 0, se)
	return se, nil
}

// ask answers a query in the incremental session that fits it. The reply is unknown if a limit is
// reached first. rival, unless nil, is another way to answer the query, which competes with the
// session's engines.
func (s *Solver) ask(ctx context.Context, q assumptionSet, rival driver.Rival) (Reply, error) {
	// The solver must stay reachable during the query. Otherwise the garbage collector could run
	// the solver's cleanup, which closes the session.
	defer runtime.KeepAlive(s)
	se, err := s.sessionFor(ctx, q)
	if errors.Is(err, circuit.ErrUnfinished) {
		return q.reply(qdimacs.Unknown, nil, nil), nil
	}
	if err != nil {
		return q.reply(qdimacs.Unknown, nil, nil), err
	}
	return se.ask(ctx, q, rival)
}

// substitutingRival returns an alternative way to answer a query, which competes with the
// incremental session. It substitutes the assumed values and solves the result from scratch. That
// can be faster, because a session must keep its frozen variables and so simplifies less.
func (s *Solver) substitutingRival(q assumptionSet) driver.Rival {
	return func(solve game.Subsolver) (game.Outcome, error) {
		return q.solveFromScratch(s.Problem(q.assumedGates...), solve)
	}
}

// solveFromScratch substitutes the assumed values into a problem, and solves the result. It returns
// the outcome in the terms of the engines' circuit.
func (q assumptionSet) solveFromScratch(p *problem.Problem, solve game.Subsolver) (game.Outcome, error) {
	p, err := p.Assume(q.assumptions)
	if err != nil {
		return game.Outcome{}, err
	}
	answer, err := solve(p, work.Unlimited)
	if err != nil {
		outcome := game.GiveUp(err)
		return outcome, outcome.Err
	}
	// A run from scratch does not say which literals the verdict depends on, so all literals count
	// as its reason.
	outcome := game.Outcome{
		Truth:  q.frame.flipForMover(answer.Truth),
		Reason: q.frame.toNodes(slices.Concat(q.assumptions, answer.Assignment)),
	}
	if len(answer.Assignment) == 0 && len(q.first.Vars) > 0 {
		// The run gave no move, so the outcome has none either.
		return outcome, nil
	}
	outcome.Play = make(game.Play, 1+len(q.frame.frozen))
	for _, l := range outcome.Reason {
		outcome.Play[l.Node()] = !l.Negative()
	}
	return outcome, nil
}
