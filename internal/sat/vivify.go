package sat

// Vivification shortens learnt clauses by unit propagation.
//
// It assigns the negations of a clause's literals one by one, as decisions. If propagation then
// finds a conflict, or makes another literal of the clause true, the decisions that were needed
// give a subclause. For example, with (a ∨ x) and (b ∨ ¬x), deciding ¬a makes b true, so (a ∨ b ∨ c)
// shrinks to (a ∨ b).
//
// The subclause follows by unit propagation, like any learnt clause. Vivification runs before each
// reduction, on the clauses of low glue, and gets a fixed share of the ticks of the search.

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/sat/resolution"
)

// vivifyCandidate is a clause with its literals in the order in which they are decided.
type vivifyCandidate struct {
	clause ref
	lits   []logic.Lit
}

// vivify shortens learnt clauses by unit propagation. It starts and ends at decision level 0, with
// nothing left to propagate unless the clauses are refuted. It marks each replaced clause as
// garbage, so `collect` must run before the search goes on.
func (s *Solver) vivify() {
	budget := work.Ticks(s.searchTicks-s.vivifiedAt) / tuning.SATVivifyDivisor
	s.vivifiedAt = s.searchTicks
	end := s.meter.Used() + budget
	// The saved phases are restored afterwards, so that the decisions of vivification do not steer
	// the search.
	saved := slices.Clone(s.saved)
	for _, candidate := range s.vivifyCandidates() {
		if s.refuted || s.meter.Used() > end || s.meter.Spent() {
			break
		}
		s.vivifyClause(candidate)
	}
	s.backtrack(0)
	s.propagateRoot()
	copy(s.saved, saved)
	s.searchTicks = s.vivifiedAt // the propagation here is not part of the search
}

// vivifyCandidates returns the learnt clauses of low glue that have not been vivified. Frequent
// literals come first in each clause, and the clauses are sorted lexicographically. Neighbouring
// clauses then start with the same decisions, which are propagated only once.
func (s *Solver) vivifyCandidates() []vivifyCandidate {
	var candidates []vivifyCandidate
	counts := make([]int32, len(s.values))
	for _, c := range s.learnts {
		if s.size(c) == 2 || s.glue(c) > tuning.SATTierGlue || s.isVivified(c) {
			continue
		}
		candidates = append(candidates, vivifyCandidate{clause: c, lits: slices.Clone(s.lits(c))})
		s.meter.Add(8 * s.size(c))
		for _, l := range s.lits(c) {
			counts[l]++
		}
	}
	frequentFirst := func(a, b logic.Lit) int {
		if counts[a] != counts[b] {
			return cmp.Compare(counts[b], counts[a])
		}
		return cmp.Compare(a, b)
	}
	for _, candidate := range candidates {
		slices.SortFunc(candidate.lits, frequentFirst)
	}
	slices.SortFunc(candidates, func(a, b vivifyCandidate) int {
		return slices.CompareFunc(a.lits, b.lits, frequentFirst)
	})
	return candidates
}

// vivifyClause tries to shorten one clause. It leaves its decisions on the trail, so that the next
// clause can reuse them.
func (s *Solver) vivifyClause(candidate vivifyCandidate) {
	c := candidate.clause
	s.markVivified(c)
	s.backtrack(s.reusableLevels(candidate.lits))
	conflict := s.propagate()
	implied := logic.NoLit // a literal of the clause that the decisions make true
	for _, l := range candidate.lits {
		if conflict != noReason || s.Fixed(l) == logic.True {
			break
		}
		if s.values[l] == logic.True {
			implied = l
			break
		}
		if s.values[l] == logic.Open {
			s.openLevel()
			s.assign(l.Not(), noReason)
			conflict = s.propagate()
		}
	}
	switch {
	case conflict != noReason && s.level() == 0:
		s.refute(conflict)
	case conflict != noReason:
		// A conflict leaves its level partly propagated, so the level cannot be reused.
		consistent := s.level() - 1
		s.shorten(c, conflict, logic.NoLit)
		s.backtrack(consistent)
	case implied != logic.NoLit:
		s.shorten(c, s.reasonOf(implied), implied)
	}
}

// reusableLevels returns how many decision levels can stay on the trail when the clause lits is
// vivified. These are the first levels whose decisions are the same as the decisions that vivifying
// lits would make.
func (s *Solver) reusableLevels(lits []logic.Lit) decisionLevel {
	level := decisionLevel(0)
	for _, l := range lits {
		if s.values[l] == logic.False && s.levelOf(l) <= level {
			continue
		}
		if level == s.level() || s.trail[s.starts[level]] != l.Not() {
			break
		}
		level++
	}
	return level
}

// shorten replaces the clause c by a subclause that vivification has found, if the subclause is
// shorter. There are two cases.
//
// If `implied` is NoLit, then `start` is a conflicting clause. The subclause consists of the
// negations of the decisions that led to the conflict.
//
// Otherwise `implied` is a true literal, and `start` is its reason. The subclause consists of
// `implied` and the negations of the decisions that made `implied` true.
func (s *Solver) shorten(c, start ref, implied logic.Lit) {
	s.clause = s.clause[:0]
	if implied != logic.NoLit {
		s.clause = append(s.clause, implied)
	}
	for _, l := range s.lits(start) {
		if l != implied && s.levelOf(l) > 0 {
			s.see(l.Var())
		}
	}
	first := len(s.clause)
	s.clause = s.appendDecisions(s.clause)
	for i := first; i < len(s.clause); i++ {
		s.clause[i] = s.clause[i].Not()
	}
	if len(s.clause) >= s.size(c) {
		return
	}
	s.vivified++
	s.markGarbage(c)
	s.logLearnt(s.clause)
	var id resolution.ID
	if a := s.antecedents; a != nil {
		id = s.traceConflict(a.ids.of(start), s.lits(start), s.clause)
	}
	if len(s.clause) == 1 {
		s.assertUnit(s.clause[0], id)
		return
	}
	s.makeWatchable(s.clause)
	shorter := s.insert(s.clause, min(s.glue(c), len(s.clause)-1), id)
	s.markVivified(shorter)
}
