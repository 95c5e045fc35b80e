// Package abstraction is clausal abstraction, after Rabe and Tentrup, "CAQE: A
// Certifying QBF Solver" (FMCAD 2015).
//
// Each scope of the quantifier tree has one incremental solver. It proposes a
// move and asks the scopes inside. The loser's answer is a set of clauses, from
// failed assumptions: as long as these stay as they are, satisfied or not, the
// result stays too. The scope's solver is refined to change one of them.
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
	proof *Proof
	play  game.Play
	// satisfiedAt is, by clause, the level that satisfied it in the current play.
	// An entry at or past the level being asked is out of date.
	satisfiedAt []logic.Level
	refinements int
	advance     game.Advance
	expanded    bool
	lemmaBytes  int64
	expander    *blocksolver.Expander
	solvers     []*blocksolver.Solver[game.ClauseID]

	endingWith [][]game.ClauseID // by last literal
	marked     []bool            // by literal
}

// New returns the engine. If proof is not nil it records the run, and the outcome has functions.
func New(g *game.Game, meter *work.Meter, proof *Proof) game.Engine {
	e := &engine{
		game: g, meter: meter, proof: proof, play: make(game.Play, len(g.Levels)),
		satisfiedAt: slices.Repeat([]logic.Level{logic.Innermost}, len(g.Clauses)),
		endingWith:  make([][]game.ClauseID, 2*len(g.Levels)), marked: make([]bool, 2*len(g.Levels)),
	}
	e.expander = blocksolver.NewExpander(g, e.play, meter)
	for id, clause := range g.Clauses {
		last := clause[len(clause)-1]
		e.endingWith[last] = append(e.endingWith[last], game.ClauseID(id))
	}
	return e
}

func (e *engine) Solve() game.Outcome {
	truth, _ := e.solveAll(miniscope(e.game), stay)
	outcome := game.Outcome{Truth: truth, Play: e.play, Incomplete: e.expanded && truth == qdimacs.False}
	if e.proof != nil {
		e.proof.Truth, outcome.Functions = truth, e.proof.Functions(e.game)
	}
	return outcome
}

func (e *engine) Status() game.Status {
	const perClause = 200
	status := game.Status{Steps: e.refinements, Advance: e.advance, Bytes: perClause*int64(len(e.game.Clauses)) + e.lemmaBytes}
	if e.proof != nil {
		status.Bytes += e.proof.bytes
	}
	for _, m := range e.solvers {
		status.Bytes += m.Bytes()
		if e.game.Levels[m.Vars[0]] == e.game.First() {
			status.Freedom += m.Freedom
		}
	}
	return status
}

// solveAll solves scopes that must all be true. The reason for true is clauses
// that earlier moves must satisfy; for false, clauses that they must not.
func (e *engine) solveAll(scopes []*scope, enter StepKind) (qdimacs.Truth, []game.ClauseID) {
	var all []game.ClauseID
	for _, s := range scopes {
		e.proof.add(Step{Kind: enter})
		truth, reason := e.solve(s)
		if truth != qdimacs.True {
			return truth, reason
		}
		all = append(all, reason...)
		enter = Next
	}
	return qdimacs.True, all
}

func (e *engine) solve(s *scope) (qdimacs.Truth, []game.ClauseID) {
	if s.solver == nil {
		e.prepare(s)
	}
	wanted := game.Winner(s.Level)
	for {
		switch s.solver.Move(func(id game.ClauseID) bool { return e.satisfiedAt[id] < s.Level }, e.play) {
		case logic.Open:
			return qdimacs.Unknown, nil
		case logic.False:
			e.proof.add(Step{Kind: Up, Truth: -wanted})
			return -wanted, s.solver.Core()
		case logic.True:
		}
		e.record(s)
		truth, reason := e.solveAll(s.children, Down)
		if truth == qdimacs.Unknown {
			return truth, nil
		}
		if truth == wanted {
			reason = e.stillNeeded(s, reason)
			if e.proof != nil {
				e.proof.add(Step{Kind: Win, Level: s.Level, Clauses: slices.Clone(reason), Move: e.play.Move(s.Vars)})
				e.proof.add(Step{Kind: Up, Truth: truth})
			}
			return truth, reason
		}
		e.refine(s, reason)
		if !s.Level.Universal() {
			e.expand(s, reason)
		}
	}
}

// expand refines an existential scope by the play that beat it, and keeps the reason for the expansions of outer
// scopes. A CAP proof has no such step, and functions can be found for it only in the last universal block.
func (e *engine) expand(s *scope, reason []game.ClauseID) {
	if e.proof != nil && (!e.proof.Expands || int(s.Level)+3 != len(e.game.Blocks)) {
		return
	}
	if s.Level > 0 && e.proof == nil && e.lemmaBytes < tuning.RefinementBytes {
		s.Lemmas = append(s.Lemmas, slices.Clone(reason))
		e.lemmaBytes = e.lemmaBytes + 24 + 4*int64(len(reason))
	}
	e.expanded = true
	s.solver.Expand(e.expander, &s.Scope, func(id game.ClauseID) logic.Lit { return e.before(s, id) })
}

func (e *engine) prepare(s *scope) {
	s.solver = blocksolver.New[game.ClauseID](s.Vars, s.Level, e.meter)
	s.goals = map[game.ClauseID]logic.Lit{}
	s.strong = map[game.ClauseID]logic.Lit{}
	e.solvers = append(e.solvers, s.solver)
	for _, p := range s.ending {
		s.solver.Satisfy(p.own, e.before(s, p.id))
	}
}

func (e *engine) before(s *scope, id game.ClauseID) logic.Lit {
	if e.game.Level(e.game.Clauses[id][0]) >= s.Level {
		return logic.NoLit
	}
	return s.solver.Input(id)
}

func (e *engine) record(s *scope) {
	e.meter.Add(len(s.parts))
	for _, p := range s.parts {
		if e.satisfiedAt[p.id] >= s.Level {
			e.satisfiedAt[p.id] = logic.Innermost
			if e.play.Satisfies(p.own) {
				e.satisfiedAt[p.id] = s.Level
			}
		}
	}
}

// stillNeeded turns the inner scopes' reason into the reason why the current move wins. It drops the clauses that the
// move itself settles, since these no longer depend on earlier moves.
func (e *engine) stillNeeded(s *scope, reason []game.ClauseID) []game.ClauseID {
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

// refine demands that one clause of the reason change.
func (e *engine) refine(s *scope, reason []game.ClauseID) {
	e.refinements++
	e.advance.Step(s.Level)
	clause := make([]logic.Lit, len(reason))
	for i, id := range reason {
		if s.Level.Universal() {
			clause[i] = e.goal(s, id)
		} else {
			clause[i] = e.strongGoal(s, id)
		}
	}
	e.meter.Add(4 * len(reason))
	s.solver.Require(clause...)
}

func (e *engine) goal(s *scope, id game.ClauseID) logic.Lit {
	l, known := s.goals[id]
	if !known {
		_, own, _ := e.game.Split(e.game.Clauses[id], s.Level)
		l = s.solver.Goal(own, e.before(s, id))
		s.goals[id] = l
	}
	return l
}

// strongGoal is the goal of a failed clause together with those of all clauses
// whose inner literals are among its own: any of them would fail in its place.
func (e *engine) strongGoal(s *scope, failed game.ClauseID) logic.Lit {
	l, known := s.strong[failed]
	if known {
		return l
	}
	l = e.goal(s, failed)
	if others := e.substitutes(failed, s.Level); len(others) > 0 {
		e.proof.add(Step{Kind: Strengthen, Level: s.Level, Clauses: append([]game.ClauseID{failed}, others...)})
		all := s.solver.Fresh()
		s.solver.Require(all.Not(), l)
		for _, id := range others {
			s.solver.Require(all.Not(), e.goal(s, id))
		}
		l = all
	}
	s.strong[failed] = l
	return l
}

func (e *engine) substitutes(failed game.ClauseID, level logic.Level) []game.ClauseID {
	_, _, inner := e.game.Split(e.game.Clauses[failed], level)
	for _, l := range inner {
		e.marked[l] = true
	}
	var others []game.ClauseID
	for _, l := range inner {
		candidates := e.endingWith[l][:min(len(e.endingWith[l]), tuning.MaxSubstituteSearch)]
		e.meter.Add(2 * len(candidates))
		for _, id := range candidates {
			clause := e.game.Clauses[id]
			end := len(clause)
			for end > 0 && e.marked[clause[end-1]] {
				end--
			}
			if id != failed && end > 0 && e.game.Level(clause[end-1]) <= level {
				others = append(others, id)
			}
		}
	}
	for _, l := range inner {
		e.marked[l] = false
	}
	return others
}
