package abstraction

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/engine/game"
)

// refine constrains the scope's future moves after a loss. `reason` lists the clauses that caused
// the loss. Each future move must change, for at least one of these clauses, whether the clause is
// satisfied.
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

// goal returns a literal that implies that a clause is as the scope's player wants it: satisfied
// for the existential player, and not yet satisfied for the universal player.
func (e *engine) goal(s *scope, id game.ClauseID) logic.Lit {
	l, known := s.goals[id]
	if !known {
		_, own, _ := e.game.Split(e.game.Clauses[id], s.Level)
		l = s.solver.Goal(own, e.before(s, id))
		s.goals[id] = l
	}
	return l
}

// strongGoal returns the SAT literal for a strong refinement. The inner scopes could not satisfy
// the clause `failed`. They would also fail on any clause whose inner literals are a subset of the
// inner literals of `failed`. The returned literal implies that `failed` and these other clauses
// are all satisfied after the scope's move.
func (e *engine) strongGoal(s *scope, failed game.ClauseID) logic.Lit {
	l, known := s.strongGoals[failed]
	if known {
		return l
	}
	l = e.goal(s, failed)
	if others := e.substitutes(failed, s.Level); len(others) > 0 {
		clauses := append([]game.ClauseID{failed}, others...)
		e.proof.add(CAPLine{Kind: Strengthen, Level: s.Level, Clauses: clauses})
		all := s.solver.Fresh()
		s.solver.Require(all.Not(), l)
		for _, id := range others {
			s.solver.Require(all.Not(), e.goal(s, id))
		}
		l = all
	}
	s.strongGoals[failed] = l
	return l
}

// substitutes returns the other clauses whose inner part is a subset of the inner part of the
// clause `failed`. A clause's inner part consists of its literals that are inner to `level`.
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
			if id != failed && e.innerPartIsMarked(e.game.Clauses[id], level) {
				others = append(others, id)
			}
		}
	}
	for _, l := range inner {
		e.marked[l] = false
	}
	return others
}

// innerPartIsMarked reports whether e.marked is set for every literal of the clause that is inner
// to `level`. As an exception, it returns false if the whole clause is marked.
func (e *engine) innerPartIsMarked(clause []game.Lit, level logic.Level) bool {
	end := len(clause)
	for end > 0 && e.marked[clause[end-1]] {
		end--
	}
	return end > 0 && e.game.Level(clause[end-1]) <= level
}
