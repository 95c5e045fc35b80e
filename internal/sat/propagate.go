package sat

import "qprep/internal/base/logic"

// propagate assigns what the trail implies and returns a false clause, or
// noReason.
func (s *Solver) propagate() ref {
	values := s.values
	arena := s.arena
	conflict := noReason
	ticks := 0
	for conflict == noReason && s.head < len(s.trail) {
		falsified := s.trail[s.head].Not()
		s.head++
		ws := s.watches[falsified]
		ticks += 2 + len(ws)/4
		kept := 0
		next := 0
		for next < len(ws) {
			w := ws[next]
			next++
			ws[kept] = w
			kept++
			value := values[w.blocker]
			if value == logic.True {
				continue
			}
			if w.clause&binaryBit != 0 {
				if value == logic.False {
					conflict = w.clause &^ binaryBit
					break
				}
				s.assign(w.blocker, w.clause&^binaryBit)
				continue
			}
			ticks += 2
			c := w.clause
			lits := arena[c+headerWords : c+headerWords+ref(arena[c])]
			other := lits[0] ^ lits[1] ^ falsified
			value = values[other]
			if value == logic.True {
				ws[kept-1].blocker = other
				continue
			}
			// The search resumes where it last ended, which keeps long clauses linear.
			start := int(arena[c+searchWord])
			at := start
			for at < len(lits) && values[lits[at]] == logic.False {
				at++
			}
			ticks += (at - start) / 4
			if at == len(lits) {
				ticks += start / 4
				for at = 2; at < start && values[lits[at]] == logic.False; {
					at++
				}
				if at == start {
					if value == logic.False {
						conflict = c
						break
					}
					s.assign(other, c)
					continue
				}
			}
			arena[c+searchWord] = logic.Lit(at)
			found := lits[at]
			if values[found] == logic.True {
				ws[kept-1].blocker = found
				continue
			}
			lits[0], lits[1], lits[at] = other, found, falsified
			s.watches[found] = append(s.watches[found], watch{other, c})
			kept--
		}
		if kept != next {
			s.watches[falsified] = ws[:kept+copy(ws[kept:], ws[next:])]
		}
	}
	s.meter.Add(ticks)
	s.modeTicks += ticks
	return conflict
}
