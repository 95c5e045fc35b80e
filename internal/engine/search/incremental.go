package search

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
)

// queryState is the state of an incremental query. Assumptions are the first decisions, and
// restrictions are clauses.
//
// No learnt cube depends on assumptions or restrictions, so all cubes stay valid from one query to
// the next. In return, a satisfied cube counts as a win only once the outermost block is completely
// assigned, and so is known to meet the assumptions and restrictions.
type queryState struct {
	incremental bool
	assumptions []game.Lit
	// pendingCubes are satisfied cubes whose analysis waits until the outermost block is assigned.
	pendingCubes []pendingCube
}

// pendingCube is a satisfied cube, with the decision level at which it was found.
type pendingCube struct {
	cube  ref
	depth depth
}

// assume starts a new query.
func (s *Solver) assume(assumptions []game.Lit) {
	s.backtrack(0)
	s.incremental = true
	s.assumptions = assumptions
	if s.rootLoss != noReason && s.loser(s.rootLoss) == Universal {
		s.rootLoss = noReason
	}
}

// restrict adds a clause over level 0. No decision may be in effect. The clause gets a glue of at
// most 1, so it is never deleted. restrict may overwrite the slice.
func (s *Solver) restrict(clause []game.Lit) {
	if slices.ContainsFunc(clause, s.isTrue) {
		return
	}
	clause = slices.DeleteFunc(clause, func(l game.Lit) bool { return s.values[l] == logic.False })
	if len(clause) == 0 {
		s.rootLoss = s.store(Existential, nil, 0)
		return
	}
	c := s.store(Existential, clause, withGlue(min(len(clause)-1, 1)))
	s.learnt = append(s.learnt, c)
	if len(clause) == 1 {
		s.assign(clause[0], c)
	} else {
		s.attach(c)
	}
}

// postpone puts off the analysis of a satisfied cube during an incremental query, by adding the
// cube to pendingCubes. It returns false, and does nothing, if loss is a clause or there is no
// query.
func (s *Solver) postpone(loss ref) bool {
	if !s.incremental || s.loser(loss) != Universal {
		return false
	}
	s.pendingCubes = append(s.pendingCubes, pendingCube{cube: loss, depth: depth(len(s.starts))})
	return true
}

// pendingLoss returns a cube from pendingCubes that no later assignment has falsified, or noReason
// if there is no such cube.
func (s *Solver) pendingLoss() ref {
	for _, p := range s.pendingCubes {
		s.meter.Add(2)
		if !slices.ContainsFunc(s.lits(p.cube), s.isTrue) {
			return p.cube
		}
	}
	return noReason
}

// failedAssumption returns the next assumption to be decided if it is false, and otherwise NoLit.
func (s *Solver) failedAssumption() game.Lit {
	next := len(s.starts)
	if next < len(s.assumptions) && s.values[s.assumptions[next]] == logic.False {
		return s.assumptions[next]
	}
	return game.NoLit
}

// decideAssumption opens a decision level for the next assumption, and reports whether there was one.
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

// core returns the failed assumption together with the assumptions that imply its negation.
// Resolving along the reasons leaves only assumptions and universal literals, and universal
// reduction removes the universal literals.
func (s *Solver) core(failed game.Lit) []game.Lit {
	core := []game.Lit{failed}
	s.marks[failed] = seen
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
				s.marks[k] = seen
				s.touched = append(s.touched, k)
			}
		}
	}
	s.meter.Add(4 * len(s.touched))
	s.clearMarks()
	return core
}
