package search

import (
	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
)

// propagate returns a constraint that has no own literal left and no true one, or
// noReason.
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
			// Of two watched literals, the inner one belongs to the constraint's player.
			case value == logic.Open && (s.level(w.blocker) > s.level(falsified) || s.owner(w.blocker) == s.owner(falsified)):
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
			s.watches[falsified] = watches[:kept+copy(watches[kept:], watches[next:])]
		}
	}
	s.meter.Add(ticks)
	return loss
}

// visit returns the blocker with which a false watch stays, or NoLit if it moved.
func (s *Solver) visit(c ref, falsified game.Lit) (blocker game.Lit, loss ref) {
	lits := s.lits(c)
	values := s.values
	// A watch that moved while its partner was visited is dropped here.
	if lits[0] != falsified && lits[1] != falsified {
		return game.NoLit, noReason
	}
	other := lits[0] ^ lits[1] ^ falsified
	lits[0], lits[1] = other, falsified
	if values[other] == logic.True {
		return other, noReason
	}
	level := s.level(other)
	if values[other] == logic.False || PlayerOf(level) != s.loser(c) {
		return s.visitWithoutAnchor(c, lits)
	}
	for i, l := range lits[2:] {
		if values[l] == logic.False {
			continue
		}
		if values[l] == logic.True {
			s.meter.Add(i / 4)
			return l, noReason
		}
		if at := s.level(l); at < level || PlayerOf(at) == PlayerOf(level) {
			s.meter.Add(i / 4)
			lits[1], lits[i+2] = l, falsified
			s.watches[l] = append(s.watches[l], watch{other, c})
			return game.NoLit, noReason
		}
	}
	s.meter.Add(len(lits) / 4)
	s.assign(other, c)
	return other, noReason
}

// visitWithoutAnchor is visit when the other watch is no open own literal, so that both
// may have to move.
func (s *Solver) visitWithoutAnchor(c ref, lits []game.Lit) (blocker game.Lit, loss ref) {
	s.meter.Add(len(lits) / 2)
	anchor := -1
	loser := s.loser(c)
	for i, l := range lits {
		switch s.values[l] {
		case logic.True:
			return l, noReason
		case logic.Open:
			if s.owner(l) == loser && (anchor < 0 || s.level(l) > s.level(lits[anchor])) {
				anchor = i
			}
		case logic.False:
		}
	}
	if anchor < 0 {
		return lits[0], c
	}
	own := lits[anchor]
	for i, l := range lits {
		if s.values[l] != logic.Open || i == anchor || s.level(l) > s.level(own) {
			continue
		}
		if i > 0 {
			lits[0], lits[i] = l, lits[0]
			s.watches[l] = append(s.watches[l], watch{own, c})
		}
		lits[1], lits[anchor] = own, lits[1]
		s.watches[own] = append(s.watches[own], watch{l, c})
		return game.NoLit, noReason
	}
	s.assign(own, c)
	return own, noReason
}
