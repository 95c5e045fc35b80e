package sat

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/sat/resolution"
)

type mark uint8

const (
	seen      mark = 1 << iota // met in this conflict
	removable                  // implied by the learnt clause's other literals
	poisoned                   // known not to be
)

// analysis is the scratch space of conflict analysis.
type analysis struct {
	marks []mark
	// lastConflict has, by variable, the number of the latest conflict that it had a part in.
	lastConflict []uint32
	analyzed     []logic.Var
	minimized    []logic.Var
	clause       []logic.Lit
	depthStamps  []int
	stamp        int
	loggedUnits  int
}

// learn derives the first-UIP clause of a conflict, jumps back and asserts it.
func (s *Solver) learn(conflict ref) {
	s.resolve(conflict)
	glue := s.countDepths(s.clause)
	s.minimize()
	if s.stable {
		s.seeReasons()
		s.heap.bump(s.analyzed)
	} else {
		s.queue.Bump(s.analyzed, s.values)
	}
	s.clearMarks()
	s.observeGlue(glue)

	clause := s.clause
	s.logLearnt(clause)
	var id resolution.ID
	if a := s.antecedents; a != nil {
		id = s.traceConflict(a.ids.of(conflict), s.lits(conflict), clause)
	}
	if len(clause) == 1 {
		s.backtrack(0)
		s.assign(clause[0], noReason)
		s.antecedents.note(noReason, clause[0], id)
		return
	}
	for i := 2; i < len(clause); i++ {
		if s.depthOf(clause[i]) > s.depthOf(clause[1]) {
			clause[1], clause[i] = clause[i], clause[1]
		}
	}
	s.backtrack(s.depthOf(clause[1]))
	c := s.store(clause, glue)
	s.attach(c)
	s.assign(clause[0], c)
	s.antecedents.note(c, clause[0], id)
}

// resolve leaves the first-UIP clause in s.clause, the asserting literal first.
func (s *Solver) resolve(reason ref) {
	clause := append(s.clause[:0], logic.NoLit)
	current := s.depth()
	open := 0
	at := len(s.trail)
	ticks := 0
	for {
		lits := s.lits(reason)
		ticks += 2 + len(lits)
		if glue := s.glue(reason); glue > tuning.SATCoreGlue {
			s.markUsed(reason, min(glue, s.countDepths(lits)))
		}
		for _, l := range lits {
			v := l.Var()
			d := s.origins[v].depth
			if s.marks[v] != 0 || d == 0 {
				continue
			}
			s.see(v)
			if d == current {
				open++
			} else {
				clause = append(clause, l)
			}
		}
		for at--; s.marks[s.trail[at].Var()] == 0; {
			at--
		}
		open--
		if open == 0 {
			break
		}
		reason = s.origins[s.trail[at].Var()].reason
	}
	clause[0] = s.trail[at].Not()
	s.clause = clause
	s.meter.Add(ticks + 2*len(s.analyzed))
}

func (s *Solver) see(v logic.Var) {
	s.marks[v] = s.marks[v] | seen
	s.lastConflict[v] = uint32(s.conflicts)
	s.analyzed = append(s.analyzed, v)
}

// countDepths returns the glue of a clause, less one for the asserting level
// but at least one, and stamps its decision levels.
func (s *Solver) countDepths(lits []logic.Lit) int {
	s.depthStamps = logic.Extend(s.depthStamps, len(s.starts)+1)
	s.stamp++
	count := 0
	for _, l := range lits {
		if d := s.depthOf(l); s.depthStamps[d] != s.stamp {
			s.depthStamps[d] = s.stamp
			count++
		}
	}
	return max(count-1, 1)
}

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

// implied reports whether the learnt clause's other literals imply v's value.
func (s *Solver) implied(v logic.Var, nesting int) bool {
	o := s.origins[v]
	if o.reason == noReason || s.depthStamps[o.depth] != s.stamp || nesting > tuning.SATMinimizeDepth {
		return false
	}
	verdict := removable
	for _, l := range s.lits(o.reason) {
		u := l.Var()
		if m := s.marks[u]; u == v || m&(seen|removable) != 0 || s.origins[u].depth == 0 {
			continue
		} else if m&poisoned != 0 || !s.implied(u, nesting+1) {
			verdict = poisoned
			break
		}
	}
	s.marks[v] |= verdict
	s.minimized = append(s.minimized, v)
	return verdict == removable
}

// seeReasons adds the reasons of the learnt literals to what gets bumped,
// unless they would swamp it.
func (s *Solver) seeReasons() {
	before := len(s.analyzed)
	for _, l := range s.clause {
		if reason := s.origins[l.Var()].reason; reason != noReason {
			for _, k := range s.lits(reason) {
				if s.marks[k.Var()]&seen == 0 && s.depthOf(k) > 0 {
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

// explain collects the assumptions that made the assumption failed false.
func (s *Solver) explain(failed logic.Lit) {
	if a := s.antecedents; a != nil {
		a.Refutation = s.traceConflict(givenBit|resolution.ID(a.AssumedIn(failed)), []logic.Lit{failed}, nil)
	}
	s.core = append(s.core, failed)
	if s.depthOf(failed) > 0 {
		s.see(failed.Var())
	}
	for i := 0; i < len(s.analyzed); i++ {
		v := s.analyzed[i]
		reason := s.origins[v].reason
		if reason == noReason {
			s.core = append(s.core, v.Pos().NotIf(!s.Value(v.Pos())))
			continue
		}
		for _, l := range s.lits(reason) {
			if s.marks[l.Var()] == 0 && s.depthOf(l) > 0 {
				s.see(l.Var())
			}
		}
	}
	s.meter.Add(2 * len(s.analyzed))
	s.clearMarks()
	slices.Sort(s.core)
}
