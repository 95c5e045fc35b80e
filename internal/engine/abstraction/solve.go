// Package abstraction decides a QBF by clausal abstraction.
//
// Idea. Each scope of the quantifier tree has one incremental SAT solver. The solver proposes a
// move, and the inner scopes answer it. A lost move comes back with a reason: a set of clauses,
// taken from failed assumptions. The move's player loses again as long as each of those clauses
// keeps its state (satisfied or not yet satisfied), so the solver is refined to change the state of
// one of those clauses.
//
// Example. In ∃x ∀u ∃y. (x ∨ u ∨ y)(u ∨ ¬y), the move x = false loses to u = false, because y
// cannot satisfy both clauses. The refinement requires x to satisfy one of the two clauses, which
// leaves x = true.
//
// Soundness. The rest of the game depends on earlier moves only through the clauses that they
// satisfy. So a reason applies to every move that leaves its clauses in the same state.
//
// Cost. Each step is a small SAT call. The number of refinements can be exponential.
//
// When. The engine runs on each simplified formula with a linear prefix.
//
// See Rabe and Tentrup, "CAQE: A Certifying QBF Solver" (FMCAD 2015).
package abstraction

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/engine/blocksolver"
	"qprep/internal/engine/game"
	"qprep/qdimacs"
)

type engine struct {
	game  *game.Game
	meter *work.Meter
	// proof receives the steps of the engine. It is nil if the steps are not recorded.
	proof *CAP
	play  game.Play
	// satisfiedAt gives, for each clause, the level that satisfied it in the current play. While a
	// scope is being solved, only the entries that are outer to the scope's level are up to date.
	satisfiedAt []logic.Level
	refinements int
	advance     game.Advance
	// expanded is true once refinement by expansion has been tried.
	expanded   bool
	lemmaBytes int64
	expander   *blocksolver.Expander
	solvers    []*blocksolver.Solver[game.ClauseID]

	// endingWith lists, for each literal, the clauses that have it as their last literal.
	endingWith [][]game.ClauseID
	// marked is scratch space, indexed by literal.
	marked []bool
}

// New returns a clausal abstraction engine. If `proof` is not nil, the engine records its steps in
// `proof`, and its outcome includes the winning player's Skolem or Herbrand functions.
func New(g *game.Game, meter *work.Meter, proof *CAP) game.Engine {
	e := &engine{
		game:        g,
		meter:       meter,
		proof:       proof,
		play:        make(game.Play, len(g.Levels)),
		satisfiedAt: slices.Repeat([]logic.Level{logic.Innermost}, len(g.Clauses)),
		endingWith:  make([][]game.ClauseID, 2*len(g.Levels)),
		marked:      make([]bool, 2*len(g.Levels)),
	}
	e.expander = blocksolver.NewExpander(g, e.play, meter)
	for id, clause := range g.Clauses {
		last := clause[len(clause)-1]
		e.endingWith[last] = append(e.endingWith[last], game.ClauseID(id))
	}
	return e
}

// Solve implements game.Engine.
func (e *engine) Solve() game.Outcome {
	truth, _ := e.solveAll(miniscope(e.game), noStep)
	outcome := game.Outcome{Truth: truth, Play: e.play, Incomplete: e.expanded && truth == qdimacs.False}
	if e.proof != nil {
		e.proof.Truth = truth
		outcome.Functions = e.proof.Functions(e.game)
	}
	return outcome
}

// Status implements game.Engine.
func (e *engine) Status() game.Status {
	const perClause = 200
	status := game.Status{
		Steps:   e.refinements,
		Advance: e.advance,
		Bytes:   perClause*int64(len(e.game.Clauses)) + e.lemmaBytes,
	}
	if e.proof != nil {
		status.Bytes += e.proof.bytes
	}
	for _, solver := range e.solvers {
		status.Bytes += solver.Bytes()
		if e.game.Levels[solver.Vars[0]] == e.game.First() {
			status.Freedom += solver.Freedom
		}
	}
	return status
}

// solveAll decides the conjunction of sibling scopes of the quantifier tree. It also returns a set
// of clauses that explains the result. A true result holds for all outer moves that satisfy every
// clause of the set. A false result holds for all outer moves that satisfy no clause of the set.
// `enter` is the kind of proof line to record before the first scope.
func (e *engine) solveAll(scopes []*scope, enter CAPLineKind) (qdimacs.Truth, []game.ClauseID) {
	var all []game.ClauseID
	for _, s := range scopes {
		e.proof.add(CAPLine{Kind: enter})
		truth, reason := e.solve(s)
		if truth != qdimacs.True {
			return truth, reason
		}
		all = append(all, reason...)
		enter = Next
	}
	return qdimacs.True, all
}

// solve decides one scope of the quantifier tree, under the current assignment of the outer
// variables. Like solveAll, it returns the truth value and the set of clauses that explains that
// value.
func (e *engine) solve(s *scope) (qdimacs.Truth, []game.ClauseID) {
	if s.solver == nil {
		e.createSolver(s)
	}
	win := game.Winner(s.Level)
	satisfiedBefore := func(id game.ClauseID) bool { return e.satisfiedAt[id] < s.Level }
	for {
		switch s.solver.Move(satisfiedBefore, e.play) {
		case logic.Open:
			return qdimacs.Unknown, nil
		case logic.False:
			e.proof.add(CAPLine{Kind: Up, Truth: -win})
			return -win, s.solver.Core()
		case logic.True:
		}
		e.noteSatisfied(s)
		truth, reason := e.solveAll(s.children, Down)
		if truth == qdimacs.Unknown {
			return truth, nil
		}
		if truth == win {
			reason = e.reasonForWin(s, reason)
			e.recordWin(s, reason)
			return truth, reason
		}
		e.refine(s, reason)
		if !s.Level.Universal() {
			e.expand(s, reason)
		}
	}
}

func (e *engine) recordWin(s *scope, reason []game.ClauseID) {
	if e.proof == nil {
		return
	}
	move := game.MoveIn(e.play, s.Vars)
	e.proof.add(CAPLine{Kind: Win, Level: s.Level, Clauses: slices.Clone(reason), Move: move})
	e.proof.add(CAPLine{Kind: Up, Truth: game.Winner(s.Level)})
}

// expand refines an existential scope by expansion, with the universal assignment that has just
// defeated the scope's move. It also stores `reason`, the clauses that caused the defeat, in
// s.Lemmas. Later expansions of outer scopes require one of these clauses to be satisfied.
func (e *engine) expand(s *scope, reason []game.ClauseID) {
	// A proof has no kind of line for refinement by expansion, so it lacks the Herbrand functions
	// of any universal block that has been expanded. Missing functions can be computed afterwards,
	// but only for the last universal block. So while a proof is recorded, no other block may be
	// expanded.
	precedesLastUniversalBlock := int(s.Level)+3 == len(e.game.Blocks)
	if e.proof != nil && (!e.proof.Expands || !precedesLastUniversalBlock) {
		return
	}
	if s.Level > 0 && e.proof == nil && e.lemmaBytes < tuning.RefinementBytes {
		const perLemma, perClause = 24, 4
		s.Lemmas = append(s.Lemmas, slices.Clone(reason))
		e.lemmaBytes += perLemma + perClause*int64(len(reason))
	}
	e.expanded = true
	s.solver.Expand(e.expander, &s.Scope, func(id game.ClauseID) logic.Lit { return e.before(s, id) })
}

func (e *engine) createSolver(s *scope) {
	s.solver = blocksolver.New[game.ClauseID](s.Vars, s.Level, e.meter)
	s.goals = map[game.ClauseID]logic.Lit{}
	s.strongGoals = map[game.ClauseID]logic.Lit{}
	e.solvers = append(e.solvers, s.solver)
	for _, p := range s.ending {
		s.solver.Satisfy(p.own, e.before(s, p.id))
	}
}

// before returns the literal by which the scope's SAT solver is told whether outer moves have
// satisfied a clause. It returns NoLit if the clause has no literal outer to the scope.
func (e *engine) before(s *scope, id game.ClauseID) logic.Lit {
	if e.game.Level(e.game.Clauses[id][0]) >= s.Level {
		return logic.NoLit
	}
	return s.solver.Input(id)
}

// noteSatisfied updates satisfiedAt after a new move in the scope.
func (e *engine) noteSatisfied(s *scope) {
	e.meter.Add(len(s.pieces))
	for _, p := range s.pieces {
		if e.satisfiedAt[p.id] < s.Level {
			continue
		}
		e.satisfiedAt[p.id] = logic.Innermost
		if e.play.Satisfies(p.own) {
			e.satisfiedAt[p.id] = s.Level
		}
	}
}

// reasonForWin returns the clauses that explain why the current move of the scope s wins. It starts
// from `reason`, the clauses that explain the result of the inner scopes, and overwrites that
// slice. It drops the clauses that have no literal outer to s. If s is existential, it also drops
// the clauses that the move satisfies. It then adds the clauses that have their innermost literal
// in s and that the move does not satisfy.
func (e *engine) reasonForWin(s *scope, reason []game.ClauseID) []game.ClauseID {
	e.meter.Add(2*len(reason) + len(s.ending))
	reason = slices.DeleteFunc(reason, func(id game.ClauseID) bool {
		outer, own, _ := e.game.Split(e.game.Clauses[id], s.Level)
		return len(outer) == 0 || !s.Level.Universal() && e.play.Satisfies(own)
	})
	for _, p := range s.ending {
		if !e.play.Satisfies(p.own) {
			reason = append(reason, p.id)
		}
	}
	return reason
}
