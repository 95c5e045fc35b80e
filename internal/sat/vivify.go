package sat

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
)

// vivifyShare is the part of the search's work that vivification may take.
const vivifyShare = 8

// vivify shortens the learnt clauses that are worth keeping: it falsifies their literals
// one by one until propagation finds a conflict, and keeps those that this needed. Each
// result follows by unit propagation. It runs at the root, after propagation.
func (s *Solver) vivify() {
	end := s.meter.Used() + work.Ticks((s.ticks-s.vivifiedAt)/vivifyShare)
	saved := slices.Clone(s.saved)
	var lits []logic.Lit
	for _, c := range slices.Backward(s.learnts) {
		if s.meter.Used() > end || s.meter.Spent() || s.refuted {
			break
		}
		if s.glue(c) > tierGlue || s.arena[c] == 2 || s.arena[c+infoWord]&(garbageBit|vivifiedBit) != 0 {
			continue
		}
		s.arena[c+infoWord] |= vivifiedBit
		lits = append(lits[:0], s.lits(c)...)
		shorter := s.needed(lits)
		s.backtrack(0)
		if len(shorter) > 0 && len(shorter) < len(lits) {
			s.replace(c, shorter)
		}
	}
	copy(s.saved, saved)
	s.vivifiedAt = s.ticks
}

// needed returns the literals of a clause whose falsity the other clauses refute, or nil.
func (s *Solver) needed(lits []logic.Lit) []logic.Lit {
	if slices.ContainsFunc(lits, s.Value) {
		return nil
	}
	s.core = s.core[:0]
	for _, l := range lits {
		switch s.values[l] {
		case logic.True:
			s.core = append(s.core, l.Not())
			return s.decisionsBehind(l)
		case logic.Open:
			s.starts = append(s.starts, len(s.trail))
			s.assign(l.Not(), noReason)
			if conflict := s.propagate(); conflict != noReason {
				return s.decisionsBehind(s.lits(conflict)...)
			}
		case logic.False:
		}
	}
	return nil
}

// decisionsBehind returns the negated core, with the decisions added that some literals rest on.
func (s *Solver) decisionsBehind(lits ...logic.Lit) []logic.Lit {
	s.trace(lits)
	for i, l := range s.core {
		s.core[i] = l.Not()
	}
	return s.core
}

func (s *Solver) replace(c ref, shorter []logic.Lit) {
	s.logLearnt(shorter)
	s.arena[c+infoWord] |= garbageBit
	if len(shorter) == 1 {
		s.assign(shorter[0], noReason)
		s.refuted = s.propagate() != noReason
		return
	}
	d := s.store(shorter, min(s.glue(c), len(shorter)-1))
	s.arena[d+infoWord] |= vivifiedBit
	s.attach(d)
}
