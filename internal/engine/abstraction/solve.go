// Package abstraction is clausal abstraction, after Rabe and Tentrup, "CAQE: A
// Certifying QBF Solver" (FMCAD 2015).
//
// Each scope of the quantifier tree has one incremental solver. It proposes a
// move and asks the scopes inside. The loser's answer is a set of clauses, from
// failed assumptions: as long as these stay as they are, satisfied or not, the
// result stays too. The scope's solver is refined to change one of them.
package abstraction

import (
	"iter"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/engine/mover"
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
	expanded    bool
	movers      []*mover.Mover[ClauseID]

	endingWith [][]ClauseID // by last literal
	marked     []bool       // by literal
}

// New returns the engine. If proof is not nil it records the run, and the outcome has functions.
func New(g *game.Game, meter *work.Meter, proof *Proof) game.Engine {
	e := &engine{
		game: g, meter: meter, proof: proof, play: make(game.Play, len(g.Levels)),
		satisfiedAt: slices.Repeat([]logic.Level{logic.Innermost}, len(g.Clauses)),
		endingWith:  make([][]ClauseID, 2*len(g.Levels)), marked: make([]bool, 2*len(g.Levels)),
	}
	for id, clause := range g.Clauses {
		last := clause[len(clause)-1]
		e.endingWith[last] = append(e.endingWith[last], ClauseID(id))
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
	status := game.Status{Steps: e.refinements, Bytes: perClause * int64(len(e.game.Clauses))}
	if e.proof != nil {
		status.Bytes += e.proof.bytes
	}
	for _, m := range e.movers {
		status.Bytes += m.Bytes()
	}
	return status
}

// solveAll solves scopes that must all be true. The reason for true is clauses
// that earlier moves must satisfy; for false, clauses that they must not.
func (e *engine) solveAll(scopes []*scope, enter StepKind) (qdimacs.Truth, []ClauseID) {
	var all []ClauseID
	for _, s := range scopes {
		e.proof.add(Step{Kind: enter})
		truth, reason := e.solve(s)
		if truth != qdimacs.True {
			return truth, reason
		}
		all, enter = append(all, reason...), Next
	}
	return qdimacs.True, all
}

func (e *engine) solve(s *scope) (qdimacs.Truth, []ClauseID) {
	if s.mover == nil {
		e.prepare(s)
	}
	wanted := game.Winner(s.level)
	for {
		switch s.mover.Move(func(id ClauseID) bool { return e.satisfiedAt[id] < s.level }, e.play) {
		case logic.Open:
			return qdimacs.Unknown, nil
		case logic.False:
			e.proof.add(Step{Kind: Up, Truth: -wanted})
			return -wanted, s.mover.Core()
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
				e.proof.add(Step{Kind: Win, Level: s.level, Clauses: slices.Clone(reason), Move: e.play.Move(s.vars)})
				e.proof.add(Step{Kind: Up, Truth: truth})
			}
			return truth, reason
		}
		e.refine(s, reason)
		if int(s.level)+3 == len(e.game.Blocks) && (e.proof == nil || e.proof.Expands) {
			e.expanded = true
			s.mover.Expand(e.game, e.play, e.lastClauses(s))
		}
	}
}

// lastClauses yields the clauses that end two scopes inside s.
func (e *engine) lastClauses(s *scope) iter.Seq2[[]logic.Lit, func() logic.Lit] {
	return func(yield func([]logic.Lit, func() logic.Lit) bool) {
		for _, universal := range s.children {
			for _, last := range universal.children {
				for _, p := range last.ending {
					if !yield(e.game.Clauses[p.id], func() logic.Lit { return e.before(s, p.id) }) {
						return
					}
				}
			}
		}
	}
}

func (e *engine) prepare(s *scope) {
	s.mover, s.goals, s.strong = mover.New[ClauseID](s.vars, s.level, e.meter), map[ClauseID]logic.Lit{}, map[ClauseID]logic.Lit{}
	e.movers = append(e.movers, s.mover)
	for _, p := range s.ending {
		s.mover.Satisfy(p.own, e.before(s, p.id))
	}
}

func (e *engine) before(s *scope, id ClauseID) logic.Lit {
	if e.game.Level(e.game.Clauses[id][0]) >= s.level {
		return logic.NoLit
	}
	return s.mover.Input(id)
}

func (e *engine) record(s *scope) {
	e.meter.Add(len(s.parts))
	for _, p := range s.parts {
		if e.satisfiedAt[p.id] >= s.level {
			e.satisfiedAt[p.id] = logic.Innermost
			if e.play.Satisfies(p.own) {
				e.satisfiedAt[p.id] = s.level
			}
		}
	}
}

// stillNeeded turns the reason from inside into that for a winning move: what
// the move itself takes care of no longer depends on the earlier ones.
func (e *engine) stillNeeded(s *scope, reason []ClauseID) []ClauseID {
	e.meter.Add(2*len(reason) + len(s.ending))
	reason = slices.DeleteFunc(reason, func(id ClauseID) bool {
		outer, own, _ := e.game.Split(e.game.Clauses[id], s.level)
		return len(outer) == 0 || !s.level.Universal() && e.play.Satisfies(own)
	})
	for _, p := range s.ending {
		if !e.play.Satisfies(p.own) {
			reason = append(reason, p.id)
		}
	}
	return reason
}

// refine demands that one clause of the reason change.
func (e *engine) refine(s *scope, reason []ClauseID) {
	e.refinements++
	clause := make([]logic.Lit, len(reason))
	for i, id := range reason {
		if s.level.Universal() {
			clause[i] = e.goal(s, id)
		} else {
			clause[i] = e.strongGoal(s, id)
		}
	}
	e.meter.Add(4 * len(reason))
	s.mover.Require(clause...)
}

func (e *engine) goal(s *scope, id ClauseID) logic.Lit {
	l, known := s.goals[id]
	if !known {
		_, own, _ := e.game.Split(e.game.Clauses[id], s.level)
		l = s.mover.Goal(own, e.before(s, id))
		s.goals[id] = l
	}
	return l
}

// strongGoal is the goal of a failed clause together with those of all clauses
// whose inner literals are among its own: any of them would fail in its place.
func (e *engine) strongGoal(s *scope, failed ClauseID) logic.Lit {
	l, known := s.strong[failed]
	if known {
		return l
	}
	l = e.goal(s, failed)
	if others := e.substitutes(failed, s.level); len(others) > 0 {
		e.proof.add(Step{Kind: Strengthen, Level: s.level, Clauses: append([]ClauseID{failed}, others...)})
		all := s.mover.Fresh()
		s.mover.Require(all.Not(), l)
		for _, id := range others {
			s.mover.Require(all.Not(), e.goal(s, id))
		}
		l = all
	}
	s.strong[failed] = l
	return l
}

func (e *engine) substitutes(failed ClauseID, level logic.Level) []ClauseID {
	_, _, inner := e.game.Split(e.game.Clauses[failed], level)
	for _, l := range inner {
		e.marked[l] = true
	}
	var others []ClauseID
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
