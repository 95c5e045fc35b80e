package search

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
)

// queryState is the state of an incremental query. A query has assumptions, which become the first
// decisions, and restrictions, which are extra clauses over the outermost block.
//
// Cubes are learnt without regard to assumptions and restrictions, so they stay valid from one
// query to the next. A satisfied cube thus shows that the formula can be won, but not that the
// query's conditions can be met. So the search accepts the win only after it has assigned the whole
// outermost block without violating these conditions.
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

// assume starts a new incremental query under the given assumptions. It undoes all decisions.
func (s *Solver) assume(assumptions []game.Lit) {
	s.backtrack(0)
	s.incremental = true
	s.assumptions = assumptions
	if s.rootLoss != noReason && s.loser(s.rootLoss) == Universal {
		s.rootLoss = noReason
	}
}

// restrict permanently adds a clause over the variables of the outermost block. It must be called
// at decision level 0, and it may overwrite `clause`. The clause is stored with a glue (LBD) of at
// most 1, so database reduction never deletes it.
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

// postpone appends the satisfied cube `loss` to pendingCubes, so that the cube is analysed later.
// It does nothing and returns false if `loss` is a clause, or if no incremental query has been
// made.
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

// failedAssumption looks at the assumption that is due to be decided next. It returns that
// assumption if the assumption is already false. Otherwise it returns NoLit.
func (s *Solver) failedAssumption() game.Lit {
	next := len(s.starts)
	if next < len(s.assumptions) && s.values[s.assumptions[next]] == logic.False {
		return s.assumptions[next]
	}
	return game.NoLit
}

// decideAssumption opens a decision level for the next assumption of the incremental query. It
// returns false if all assumptions have already been decided.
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

// core returns an unsatisfiable core of the assumptions. The core consists of `failed`, an
// assumption that has become false, and of the assumptions that made it false. Universal literals
// in the reasons are skipped, because universal reduction would remove them from the derived
// clause.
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
