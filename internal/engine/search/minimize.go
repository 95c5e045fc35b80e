package search

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/engine/game"
)

// minimize removes from the resolvent each literal of the losing player that the resolvent's other
// literals imply.
func (s *Solver) minimize(asserted game.Lit) {
	for _, l := range s.own {
		if s.marks[l]&present != 0 && l != asserted && s.isImplied(l, 0) {
			s.drop(l)
			s.marks[l] |= removable | unreported
		}
	}
	if s.Observer != nil {
		s.reportMinimization()
	}
	s.reduce()
}

// reportMinimization reports to s.Observer the resolution steps that justify the minimization of
// the learnt constraint.
func (s *Solver) reportMinimization() {
	s.meter.Add(len(s.trail) / 4)
	for _, l := range slices.Backward(s.trail) {
		if s.marks[l.Not()]&unreported == 0 {
			continue
		}
		reason := s.origins[l.Var()].reason
		s.Observer.Resolve(s.id(reason), s.lits(reason), s.owner(l), l)
		for _, k := range s.lits(reason) {
			if s.marks[k]&removable != 0 {
				s.marks[k] |= unreported
			}
		}
	}
}

// isImplied reports whether the losing player's false literal l can be resolved away without adding
// a literal to the resolvent. It follows the reasons recursively; `nesting` is the depth of the
// recursion.
func (s *Solver) isImplied(l game.Lit, nesting int) bool {
	reason := s.origins[l.Var()].reason
	if reason == noReason || reason == unexplained || nesting > tuning.SearchMinimizeDepth {
		return false
	}
	s.meter.Add(3)
	for _, k := range s.lits(reason) {
		m := s.marks[k]
		isOwn := s.owner(k) == s.owner(l)
		if k == l.Not() || m&removable != 0 || isOwn && s.fixed[k.Var()] {
			continue
		}
		// A literal k of the reason needs no further check if the resolvent already contains k. The
		// exception is a resolvent that contains both k and ¬k, as it can after long-distance
		// resolution.
		if m&present != 0 && s.marks[k.Not()]&present == 0 {
			continue
		}
		if !isOwn || m&needed != 0 {
			return false
		}
		implied := s.isImplied(k, nesting+1)
		s.touched = append(s.touched, k)
		if !implied {
			s.marks[k] = m | needed
			return false
		}
		s.marks[k] = m | removable
	}
	return true
}
