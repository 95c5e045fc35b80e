package sat

// This file deletes learnt clauses and compacts the arena.
//
// Learnt clauses fall into three tiers by their glue. The first tier stays for good. A clause of
// the second tier becomes a candidate for deletion when it has not been used in conflict analysis
// for two reductions, and a clause of the third tier after one.

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
)

// reduce deletes learnt clauses. The candidates are the non-binary clauses of high glue that have
// not been used recently. reduce deletes three quarters of them, starting with the highest glue and
// size. The solver must be at decision level 0, with nothing left to propagate.
func (s *Solver) reduce() {
	var candidates []ref
	for _, c := range s.learnts {
		info := &s.arena[c+infoWord]
		switch {
		case *info&usedMask != 0:
			*info -= 1 << usedShift
		case s.glue(c) > tuning.SATCoreGlue && s.size(c) > 2 && !s.isGarbage(c):
			candidates = append(candidates, c)
		}
	}
	slices.SortFunc(candidates, func(a, b ref) int {
		return cmp.Or(s.glue(b)-s.glue(a), s.size(b)-s.size(a), cmp.Compare(a, b))
	})
	for _, c := range candidates[:len(candidates)*3/4] {
		s.markGarbage(c)
	}
	s.collect()
}

// collect removes deleted clauses, satisfied clauses and false literals from the clause arena, and
// rebuilds the watch lists. The solver must be at decision level 0, with nothing left to propagate.
func (s *Solver) collect() {
	s.meter.Add(len(s.arena) / 2)
	if s.antecedents != nil {
		s.traceUnits()
	}
	s.detachUnits()
	s.compact()
	s.watchAll()
	if s.antecedents != nil {
		s.antecedents.Prune(s.antecedents.live)
	}
}

// detachUnits logs each literal that was propagated at decision level 0 as a learnt unit clause,
// and clears the literal's reason. This is needed because the reason clauses are satisfied, and so
// are about to be deleted.
func (s *Solver) detachUnits() {
	for _, l := range s.trail[s.detachedUnits:] {
		if s.reasonOf(l) != noReason {
			s.origins[l.Var()].reason = noReason
			s.logLearnt([]logic.Lit{l})
		}
	}
	s.detachedUnits = len(s.trail)
}

// compact moves the clauses that stay to the front of the arena, without their false literals.
func (s *Solver) compact() {
	var oldIDs clauseIDs
	if s.antecedents != nil {
		oldIDs = s.antecedents.ids
		s.antecedents.ids = make(clauseIDs, 0, len(oldIDs))
	}
	s.learnts = s.learnts[:0]
	to := firstClause
	for next := firstClause; next < s.end(); {
		c := next
		next = s.after(c)
		lits := s.lits(c)
		learnt := s.isLearnt(c)
		if s.isGarbage(c) || slices.ContainsFunc(lits, s.Value) {
			if learnt {
				s.logForgotten(lits)
			}
			continue
		}
		if s.antecedents != nil {
			s.antecedents.ids.set(to, s.withoutFixed(oldIDs.of(c), lits))
		}
		open := s.openLits(lits)
		if learnt && len(open) < len(lits) {
			s.logLearnt(open)
			s.logForgotten(lits)
		}
		s.arena[to+infoWord] = s.arena[c+infoWord]
		s.arena[to+sizeWord] = logic.Lit(len(open))
		s.arena[to+searchWord] = firstUnwatched
		copy(s.lits(to), open)
		if learnt {
			s.learnts = append(s.learnts, to)
		}
		to = s.after(to)
	}
	s.arena = s.arena[:to]
}

// openLits copies the unassigned literals of a clause to s.clause, and returns the copy.
func (s *Solver) openLits(lits []logic.Lit) []logic.Lit {
	s.clause = s.clause[:0]
	for _, l := range lits {
		if s.values[l] == logic.Open {
			s.clause = append(s.clause, l)
		}
	}
	return s.clause
}

// watchAll rebuilds the watch lists. Binary clauses come first in each list, because they are the
// cheapest to propagate and give the shortest reasons.
func (d *database) watchAll() {
	for l := range d.watches {
		d.watches[l] = d.watches[l][:0]
	}
	for _, binary := range [...]bool{true, false} {
		for c := firstClause; c < d.end(); c = d.after(c) {
			if (d.size(c) == 2) == binary {
				d.attach(c)
			}
		}
	}
}

func (s *Solver) logLearnt(clause []logic.Lit) {
	if s.Log != nil {
		s.Log.Learn(clause)
	}
}

func (s *Solver) logForgotten(clause []logic.Lit) {
	if s.Log != nil {
		s.Log.Forget(clause)
	}
}
