package search

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
)

// question is what the search keeps of a game.Question. Assumptions are the first decisions, and
// restrictions are clauses. No cube knows of either, so all cubes stay valid. For that a loss of
// the universal player counts only once the first move is complete and within its bounds.
type question struct {
	questioned  bool
	assumptions []game.Lit
	// postponed has the universal player's losses that wait for the first move, each with the depth at which it was
	// found.
	postponed []origin
}

func (s *Solver) assume(assumptions []game.Lit) {
	s.backtrack(0)
	s.questioned = true
	s.assumptions = assumptions
	if s.loss != noReason && s.loser(s.loss) == Universal {
		s.loss = noReason
	}
}

// restrict adds a clause of level 0 before any decision, as one that is never forgotten.
func (s *Solver) restrict(clause []game.Lit) {
	if slices.ContainsFunc(clause, func(l game.Lit) bool { return s.values[l] == logic.True }) {
		return
	}
	clause = slices.DeleteFunc(clause, func(l game.Lit) bool { return s.values[l] == logic.False })
	if len(clause) == 0 {
		s.loss = s.store(Existential, nil, 0)
		return
	}
	c := s.store(Existential, clause, info(min(len(clause)-1, 1))<<glueShift)
	s.learnt = append(s.learnt, c)
	if len(clause) == 1 {
		s.assign(clause[0], c)
	} else {
		s.attach(c)
	}
}

func (s *Solver) postpone(loss ref) bool {
	if !s.questioned || s.loser(loss) != Universal {
		return false
	}
	s.postponed = append(s.postponed, origin{depth(len(s.starts)), loss})
	return true
}

// postponedLoss returns a postponed loss that no literal has satisfied since, or noReason.
func (s *Solver) postponedLoss() ref {
	for _, o := range s.postponed {
		s.meter.Add(2)
		if !slices.ContainsFunc(s.lits(o.reason), func(l game.Lit) bool { return s.values[l] == logic.True }) {
			return o.reason
		}
	}
	return noReason
}

// failed returns the next assumption if that is false, and else NoLit.
func (s *Solver) failed() game.Lit {
	if d := len(s.starts); d < len(s.assumptions) && s.values[s.assumptions[d]] == logic.False {
		return s.assumptions[d]
	}
	return game.NoLit
}

// decideAssumption gives the next assumption a decision level, and reports whether there was one.
func (s *Solver) decideAssumption() bool {
	if len(s.starts) >= len(s.assumptions) {
		return false
	}
	l := s.assumptions[len(s.starts)]
	s.meter.Add(2)
	s.starts = append(s.starts, len(s.trail))
	if s.values[l] == logic.Open {
		s.assign(l, noReason)
	}
	return true
}

// core returns the assumptions that make the failed one false. Resolving along the reasons leaves
// these and universal literals, which reduce away.
func (s *Solver) core(failed game.Lit) []game.Lit {
	core := []game.Lit{failed}
	s.marks[failed] = met
	s.touched = append(s.touched, failed)
	for i := 0; i < len(s.touched); i++ {
		l := s.touched[i]
		reason := s.origins[l.Var()].reason
		if reason == noReason {
			core = append(core, l.Not())
			continue
		}
		for _, k := range s.lits(reason) {
			if k != l.Not() && s.owner(k) == Existential && s.marks[k] == 0 && s.depthOf(k) > 0 {
				s.marks[k] = met
				s.touched = append(s.touched, k)
			}
		}
	}
	s.meter.Add(4 * len(s.touched))
	s.clearMarks()
	return core
}
