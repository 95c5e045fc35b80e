package sat

import "qprep/internal/base/logic"

// propagate runs unit propagation with two watched literals. It returns a clause that is false, or
// noReason if there is no conflict. Most of the solver's time is spent here, so the function is
// kept in one piece and holds its slices in local variables.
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
		// The watches that stay in the list are moved to ws[:kept].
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
			lits := arena[c+headerWords : c+headerWords+ref(arena[c+sizeWord])]
			other := lits[0] ^ lits[1] ^ falsified // the other watched literal
			value = values[other]
			if value == logic.True {
				ws[kept-1].blocker = other
				continue
			}
			// Look for an unwatched literal that is not false. The search starts where the last one
			// ended and wraps around, so a long clause does not take quadratic time.
			start := int(arena[c+searchWord])
			at := start
			for at < len(lits) && values[lits[at]] == logic.False {
				at++
			}
			ticks += (at - start) / 4
			if at == len(lits) {
				ticks += start / 4
				at = firstUnwatched
				for at < start && values[lits[at]] == logic.False {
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
			lits[0] = other
			lits[1] = found
			lits[at] = falsified
			s.watches[found] = append(s.watches[found], watch{blocker: other, clause: c})
			kept--
		}
		if kept != next {
			kept += copy(ws[kept:], ws[next:])
			s.watches[falsified] = ws[:kept]
		}
	}
	s.meter.Add(ticks)
	s.searchTicks += ticks
	return conflict
}
