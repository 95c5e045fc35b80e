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

// session is an incremental run of the solving engines. It answers all queries that have the same
// first player, the same assumed gates and the same frozen variables. The frozen variables are the
// assumed variables and the variables of the first player's move.
//
// A session becomes invalid when Pop removes a clause that the session started with. A session can
// accept a new clause only if the first player is existential and the clause can be expressed over
// frozen variables. The clause then restricts the first player's move.
type session struct {
	run   *driver.Incremental
	frame frame
	// assumedGates lists the gate literals that this session's queries assume. They were conjoined
	// with the formula when it was loaded into the engines.
	assumedGates []qdimacs.Lit
	// loaded counts how many of the clauses in Solver.clauses were part of the formula when it was
	// loaded into this session's engines.
	loaded int
	// taken counts how many of the clauses in Solver.clauses this run of the engines knows. Each
	// such clause was either loaded with the formula, or passed on later as a restriction on the
	// move.
	taken int
	// restrictions holds the clauses that were added to the solver after this session started,
	// converted into clauses that the first player's move must satisfy. They are equivalent to
	// Solver.clauses[loaded:taken], and use the literals of the engines' circuit.
	restrictions [][]circuit.Lit
	// retracted is true if a Pop has removed clauses that the engines were given as restrictions on
	// the move. The next query must tell the engines so.
	retracted bool
}

// prepare reports whether this cached run of the solving engines can answer the query q on the
// solver's current formula. If so, it also passes on the clauses that were added to the solver in
// the meantime, as restrictions on the first player's move.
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

// ask decides the formula under the assumptions of q, with this session's incremental engines. If
// `rival` is not nil, it is another way to answer the query, and competes with the engines.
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

// winningCube generalises an engine's winning move to a cube. Every move that contains the cube
// wins and satisfies se.restrictions. The cube starts as outcome.Reason, which is enough to win.
// Then, for each clause of se.restrictions that the cube does not satisfy yet, the cube gets a
// literal of the move that satisfies the clause.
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

// sessions is a Solver's cache of incremental engine runs, with the most recently used run first.
// It is allocated separately from the Solver, so that a runtime cleanup can close the runs after
// the Solver has become unreachable.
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

// truncate updates the cached runs of the solving engines after a Pop has left only
// Solver.clauses[:n]. A run is closed if it started with a clause that is now popped. If a run
// received a popped clause only after its start, the run stays open, but forgets all clauses that
// it received after its start.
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

// makeRoom closes the least recently used sessions (cached incremental engine runs), until the
// cache has a free slot and enough memory for a new session.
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

// sessionFor returns a session (an incremental run of the solving engines) that can answer the
// query q on the solver's current formula. It reuses a cached session if possible, and otherwise
// starts a new one.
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

// ask answers a query incrementally. It reuses a cached run of the solving engines if one fits the
// query, and otherwise starts a new run. The reply's truth value is Unknown if the time or memory
// limit is reached first. If `rival` is not nil, it is another way to answer the query, and
// competes with the engines.
func (s *Solver) ask(ctx context.Context, q assumptionSet, rival driver.Rival) (Reply, error) {
	// The Solver must stay reachable during the query. Otherwise the garbage collector could run
	// the cleanup that NewSolver registered, which would close the solving engines while they are
	// in use.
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

// substitutingRival returns another way to answer a query, which competes with the incremental
// engines: substituting the assumed values, and solving the result from scratch. This can be
// faster, because incremental solving must keep the assumed variables in the formula and so can
// simplify less.
func (s *Solver) substitutingRival(q assumptionSet) driver.Rival {
	return func(solve game.Subsolver) (game.Outcome, error) {
		return q.solveFromScratch(s.Problem(q.assumedGates...), solve)
	}
}

// solveFromScratch substitutes the assumed values into p, and solves the result non-incrementally.
// It returns the answer in the same form as the incremental engines do, with literals that refer to
// their circuit.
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
	// A non-incremental run does not report which literals its verdict depends on. So Reason gets
	// all assumptions and the whole winning assignment.
	outcome := game.Outcome{
		Truth:  q.frame.flipForMover(answer.Truth),
		Reason: q.frame.toNodes(slices.Concat(q.assumptions, answer.Assignment)),
	}
	if len(answer.Assignment) == 0 && len(q.first.Vars) > 0 {
		// The non-incremental run returned no assignment for the outermost block, so outcome.Play
		// stays nil.
		return outcome, nil
	}
	outcome.Play = make(game.Play, 1+len(q.frame.frozen))
	for _, l := range outcome.Reason {
		outcome.Play[l.Node()] = !l.Negative()
	}
	return outcome, nil
}
