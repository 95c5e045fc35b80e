package sat

import "qprep/internal/base/logic"

// propagate runs unit propagation with two watched literals. It returns a clause that is false, or
// noReason if there is no conflict.
func (s *Solver) propagate() ref {
	conflict := noReason
	before := s.searchTicks
	for conflict == noReason && s.head < len(s.trail) {
		falsified := s.trail[s.head].Not()
		s.head++
		conflict = s.visitWatches(falsified)
	}
	s.meter.Add(s.searchTicks - before)
	return conflict
}

// visitWatches visits each clause that watches `falsified`, a literal that has just become false.
// For each clause it finds a new watch or an implied literal. It returns a conflicting clause, or
// noReason if there is no conflict. Two thirds of the solver's time are spent here, so visitWatches
// is not split into smaller functions.
func (s *Solver) visitWatches(falsified logic.Lit) ref {
	values := s.values
	ws := s.watches[falsified]
	s.searchTicks += 2 + len(ws)/4
	conflict := noReason
	// The loop below removes some watches from the list ws, and collects the remaining watches in
	// ws[:kept].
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
		s.searchTicks += 2
		// The clause's header and its two watched literals are read through one array pointer, so
		// that the compiler needs only one bounds check for all of them.
		head := (*[headerWords + firstUnwatched]logic.Lit)(s.arena[w.clause:])
		other := head[headerWords] ^ head[headerWords+1] ^ falsified // the other watched literal
		value = values[other]
		if value == logic.True {
			ws[kept-1].blocker = other
			continue
		}
		// Look for an unwatched literal that is not false. The search starts where the last one
		// ended and wraps around, so a long clause does not take quadratic time.
		lits := s.arena[w.clause+headerWords:][:head[sizeWord]]
		start := int(head[searchWord])
		at := start
		for at < len(lits) && values[lits[at]] == logic.False {
			at++
		}
		s.searchTicks += (at - start) >> 2
		if at == len(lits) {
			s.searchTicks += start >> 2
			at = firstUnwatched
			for at < start && values[lits[at]] == logic.False {
				at++
			}
			if at == start {
				if value == logic.False {
					conflict = w.clause
					break
				}
				s.assign(other, w.clause)
				continue
			}
		}
		head[searchWord] = logic.Lit(at)
		found := lits[at]
		if values[found] == logic.True {
			ws[kept-1].blocker = found
			continue
		}
		head[headerWords] = other
		head[headerWords+1] = found
		lits[at] = falsified
		s.watches[found] = append(s.watches[found], watch{blocker: other, clause: w.clause})
		kept--
	}
	if kept != next {
		if next < len(ws) {
			kept += copy(ws[kept:], ws[next:])
		}
		s.watches[falsified] = s.watches[falsified][:kept]
	}
	return conflict
}
