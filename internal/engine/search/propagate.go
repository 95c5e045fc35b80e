package search

import (
	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
)

// propagate assigns all implied literals, and returns noReason unless it meets a conflict. At a
// conflict it stops, and returns the conflicting constraint. Such a constraint has no true literal,
// and all literals of its player (existential in a clause, universal in a negated cube) are false.
func (s *Solver) propagate() ref {
	loss := noReason
	ticks := 0
	values := s.values
	for loss == noReason && s.head < len(s.trail) {
		if len(s.starts) == 0 {
			s.noteFixed(s.trail[s.head])
		}
		falsified := s.trail[s.head].Not()
		s.head++
		watches := s.watches[falsified]
		kept := 0
		next := 0
		ticks += 2 + len(watches)/4
		for next < len(watches) && loss == noReason {
			w := watches[next]
			next++
			switch value := values[w.blocker]; {
			case value == logic.True:
			case w.constraint&binaryBit == 0:
				ticks += 3
				w.blocker, loss = s.visit(w.constraint, falsified)
				if w.blocker == game.NoLit {
					continue
				}
			case value == logic.Open && s.isOwnWatch(w.blocker, falsified):
				s.assign(w.blocker, w.constraint&^binaryBit)
			default:
				loss = w.constraint &^ binaryBit
			}
			if loss != noReason && s.postpone(loss) {
				loss = noReason
			}
			watches[kept] = w
			kept++
		}
		if kept != next {
			kept += copy(watches[kept:], watches[next:])
			s.watches[falsified] = watches[:kept]
		}
	}
	s.meter.Add(ticks)
	return loss
}

// isOwnWatch reports whether the watched literal l is existential in a clause, or universal in a
// cube. `other` is the constraint's second watched literal. The two levels are enough to tell,
// because the inner watched literal is always existential in a clause, and always universal in a
// cube.
func (s *Solver) isOwnWatch(l, other game.Lit) bool {
	level := s.level(l)
	otherLevel := s.level(other)
	return level > otherLevel || PlayerOf(level) == PlayerOf(otherLevel)
}

// visit updates a constraint after one of its watched literals became false. If the watch stays on
// the false literal, visit returns its new blocker. If the watch has moved, the blocker is NoLit.
// `loss` is c if the constraint is conflicting, and otherwise noReason.
func (s *Solver) visit(c ref, falsified game.Lit) (blocker game.Lit, loss ref) {
	lits := s.lits(c)
	values := s.values
	// This watch-list entry may be stale: the constraint may no longer watch the literal that
	// became false. That happens because visitWithoutOwnWatch can move both watches, but removes
	// the constraint from only one watch list. A stale entry is dropped here.
	if lits[0] != falsified && lits[1] != falsified {
		return game.NoLit, noReason
	}
	other := lits[0] ^ lits[1] ^ falsified
	lits[0] = other
	lits[1] = falsified
	if values[other] == logic.True {
		return other, noReason
	}
	otherLevel := s.level(other)
	if values[other] == logic.False || PlayerOf(otherLevel) != s.loser(c) {
		return s.visitWithoutOwnWatch(c, lits)
	}
	for i, l := range lits[2:] {
		if values[l] == logic.False {
			continue
		}
		if values[l] == logic.True {
			s.meter.Add(i / 4)
			return l, noReason
		}
		if level := s.level(l); level < otherLevel || PlayerOf(level) == PlayerOf(otherLevel) {
			s.meter.Add(i / 4)
			lits[1] = l
			lits[i+2] = falsified
			s.watches[l] = append(s.watches[l], watch{blocker: other, constraint: c})
			return game.NoLit, noReason
		}
	}
	s.meter.Add(len(lits) / 4)
	s.assign(other, c)
	return other, noReason
}

// visitWithoutOwnWatch updates the watches of c after one watched literal became false. It handles
// the cases in which both watches may have to move: the other watched literal is false too, or is a
// universal literal in a clause, or is an existential literal in a cube. Its results mean the same
// as the results of `visit`.
func (s *Solver) visitWithoutOwnWatch(c ref, lits []game.Lit) (blocker game.Lit, loss ref) {
	s.meter.Add(len(lits) / 2)
	loser := s.loser(c)
	innermostOwn := -1
	for i, l := range lits {
		switch s.values[l] {
		case logic.True:
			return l, noReason
		case logic.Open:
			if s.owner(l) == loser && (innermostOwn < 0 || s.level(l) > s.level(lits[innermostOwn])) {
				innermostOwn = i
			}
		case logic.False:
		}
	}
	if innermostOwn < 0 {
		return lits[0], c
	}
	own := lits[innermostOwn]
	for i, l := range lits {
		if s.values[l] != logic.Open || i == innermostOwn || s.level(l) > s.level(own) {
			continue
		}
		if i > 0 {
			lits[0], lits[i] = lits[i], lits[0]
			s.watches[l] = append(s.watches[l], watch{blocker: own, constraint: c})
		}
		lits[1], lits[innermostOwn] = lits[innermostOwn], lits[1]
		s.watches[own] = append(s.watches[own], watch{blocker: l, constraint: c})
		return game.NoLit, noReason
	}
	s.assign(own, c)
	return own, noReason
}
