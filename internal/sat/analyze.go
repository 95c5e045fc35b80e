package sat

// This file analyzes conflicts: it learns the first-UIP clause, minimizes the clause recursively,
// and bumps the variables that took part. It also finds the core of failed assumptions.

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/sat/resolution"
)

// mark is a set of flags that conflict analysis puts on a variable.
type mark uint8

const (
	seen      mark = 1 << iota // the variable occurs in a clause that was resolved
	removable                  // the learnt clause's other literals imply the variable's value
	poisoned                   // minimization has found that the variable is not removable
)

// analysis is the state of conflict analysis.
type analysis struct {
	marks []mark // indexed by variable; all zero between conflicts
	// lastConflict maps each variable to the number of the latest conflict in which it was seen.
	lastConflict []uint32
	analyzed     []logic.Var // the variables marked as seen, which will be bumped
	minimized    []logic.Var // further variables whose marks must be cleared
	clause       []logic.Lit // the clause that is being built
	// levelStamps[d] equals stamp if decision level d occurs in the clause that was last given to
	// computeGlue.
	levelStamps []int
	stamp       int
	// detachedUnits is the number of literals on the trail that detachUnits has already handled.
	detachedUnits int
}

// learn derives a clause from a conflict at a decision level above 0, backjumps, and assigns the
// clause's asserting literal.
func (s *Solver) learn(conflict ref) {
	s.conflicts++
	if s.stable {
		conflictFree := s.trail[:s.starts[s.level()-1]]
		s.target.offer(conflictFree)
		s.best.offer(conflictFree)
	}
	s.resolve(conflict)
	glue := s.computeGlue(s.clause)
	s.minimize()
	s.bump()
	s.clearMarks()
	s.observeGlue(glue)

	clause := s.clause
	s.logLearnt(clause)
	var id resolution.ID
	if a := s.antecedents; a != nil {
		id = s.traceConflict(a.ids.of(conflict), s.lits(conflict), clause)
	}
	if len(clause) == 1 {
		s.assertUnit(clause[0], id)
		return
	}
	// The second watch must be the literal with the highest remaining level.
	for i := 2; i < len(clause); i++ {
		if s.levelOf(clause[i]) > s.levelOf(clause[1]) {
			clause[1], clause[i] = clause[i], clause[1]
		}
	}
	s.backtrack(s.levelOf(clause[1]))
	s.assign(clause[0], s.insert(clause, glue, id))
}

// bump moves the variables that conflict analysis has met forward in the decision order. That order
// is the activity heap in stable mode, and the move-to-front queue in focused mode.
func (s *Solver) bump() {
	if s.stable {
		s.seeReasons()
		s.heap.bump(s.analyzed)
	} else {
		s.queue.Bump(s.analyzed, s.values)
	}
}

// resolve builds the first-UIP clause of a conflict in s.clause, with the asserting literal first.
func (s *Solver) resolve(reason ref) {
	clause := append(s.clause[:0], logic.NoLit)
	current := s.level()
	open := 0 // the number of seen variables of the current level that are not yet resolved
	at := len(s.trail)
	ticks := 0
	for {
		lits := s.lits(reason)
		ticks += 2 + len(lits)
		if glue := s.glue(reason); glue > tuning.SATCoreGlue {
			s.markUsed(reason, min(glue, s.computeGlue(lits)))
		}
		for _, l := range lits {
			v := l.Var()
			level := s.origins[v].level
			if s.marks[v] != 0 || level == 0 {
				continue
			}
			s.see(v)
			if level == current {
				open++
			} else {
				clause = append(clause, l)
			}
		}
		at--
		for s.marks[s.trail[at].Var()] == 0 {
			at--
		}
		open--
		if open == 0 {
			break
		}
		reason = s.reasonOf(s.trail[at])
	}
	clause[0] = s.trail[at].Not()
	s.clause = clause
	s.meter.Add(ticks + 2*len(s.analyzed))
}

func (s *Solver) see(v logic.Var) {
	s.marks[v] |= seen
	s.lastConflict[v] = uint32(s.conflicts)
	s.analyzed = append(s.analyzed, v)
}

// computeGlue returns the number of decision levels in a clause minus one, but at least 1. It
// records the clause's levels in levelStamps.
func (s *Solver) computeGlue(lits []logic.Lit) int {
	s.levelStamps = logic.Extend(s.levelStamps, len(s.starts)+1)
	s.stamp++
	count := 0
	for _, l := range lits {
		if d := s.levelOf(l); s.levelStamps[d] != s.stamp {
			s.levelStamps[d] = s.stamp
			count++
		}
	}
	return max(count-1, 1)
}

// minimize removes from s.clause the literals that its other literals imply. computeGlue must just
// have been called on s.clause.
func (s *Solver) minimize() {
	kept := s.clause[:1]
	for _, l := range s.clause[1:] {
		if !s.implied(l.Var(), 0) {
			kept = append(kept, l)
		}
	}
	s.clause = kept
	s.meter.Add(2 * len(s.minimized))
}

// implied reports whether the learnt clause's other literals imply v's value. `nesting` is the
// depth of the recursion.
func (s *Solver) implied(v logic.Var, nesting int) bool {
	o := s.origins[v]
	levelInClause := s.levelStamps[o.level] == s.stamp
	if o.reason == noReason || !levelInClause || nesting > tuning.SATMinimizeDepth {
		return false
	}
	verdict := removable
	for _, l := range s.lits(o.reason) {
		if l.Var() != v && !s.isRedundant(l.Var(), nesting+1) {
			verdict = poisoned
			break
		}
	}
	s.marks[v] |= verdict
	s.minimized = append(s.minimized, v)
	return verdict == removable
}

// isRedundant reports whether the learnt clause's other literals imply v's value. If the answer is
// cached in v's marks, isRedundant returns the cached answer. Otherwise it calls `implied`.
func (s *Solver) isRedundant(v logic.Var, nesting int) bool {
	if s.marks[v]&(seen|removable) != 0 || s.origins[v].level == 0 {
		return true
	}
	return s.marks[v]&poisoned == 0 && s.implied(v, nesting)
}

// seeReasons adds the variables in the reasons of the learnt clause's literals to s.analyzed, so
// that they are bumped too. It adds none if they would make s.analyzed more than ten times as long.
func (s *Solver) seeReasons() {
	before := len(s.analyzed)
	for _, l := range s.clause {
		if reason := s.reasonOf(l); reason != noReason {
			for _, k := range s.lits(reason) {
				if s.marks[k.Var()]&seen == 0 && s.levelOf(k) > 0 {
					s.see(k.Var())
				}
			}
		}
		if len(s.analyzed) > 10*before {
			s.minimized = append(s.minimized, s.analyzed[before:]...)
			s.analyzed = s.analyzed[:before]
			return
		}
	}
}

func (s *Solver) clearMarks() {
	for _, v := range s.analyzed {
		s.marks[v] = 0
	}
	for _, v := range s.minimized {
		s.marks[v] = 0
	}
	s.analyzed = s.analyzed[:0]
	s.minimized = s.minimized[:0]
}

// analyzeFinal computes the core of failed assumptions. Its argument is an assumption that has
// turned out to be false. It sets s.core to that assumption together with the earlier assumptions
// that imply its negation.
func (s *Solver) analyzeFinal(failed logic.Lit) {
	if a := s.antecedents; a != nil {
		a.Refutation = s.traceConflict(givenID(a.AssumedIn(failed)), []logic.Lit{failed}, nil)
	}
	s.core = append(s.core, failed)
	if s.levelOf(failed) > 0 {
		s.see(failed.Var())
	}
	s.core = s.appendDecisions(s.core)
	slices.Sort(s.core)
}

// appendDecisions starts from the variables that are marked as seen. It finds all decisions and
// assumptions that imply the values of these variables, and appends them to `decisions`. It also
// clears the marks.
func (s *Solver) appendDecisions(decisions []logic.Lit) []logic.Lit {
	for i := 0; i < len(s.analyzed); i++ {
		v := s.analyzed[i]
		reason := s.origins[v].reason
		if reason == noReason {
			decisions = append(decisions, v.Pos().NotIf(!s.Value(v.Pos())))
			continue
		}
		for _, l := range s.lits(reason) {
			if s.marks[l.Var()] == 0 && s.levelOf(l) > 0 {
				s.see(l.Var())
			}
		}
	}
	s.meter.Add(2 * len(s.analyzed))
	s.clearMarks()
	return decisions
}
