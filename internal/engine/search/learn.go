package search

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/engine/game"
)

type mark uint8

const (
	present    mark = 1 << iota // in the resolvent
	met                         // in this derivation
	removable                   // implied by the other literals of the resolvent
	needed                      // known not to be
	unresolved                  // dropped, but not yet for the observer
)

// learner is the resolvent, and the scratch space of learning.
type learner struct {
	marks []mark // by literal
	// own may still list literals that were resolved away.
	own, opposing []game.Lit
	// atLevel and atDepth count the own literals; innermost is their deepest level.
	atLevel, atDepth []int32
	owned            int
	innermost        logic.Level
	innermostOpposed logic.Level // at least that of every opposing literal
	// fixed has the variables whose values follow from their own player's constraints alone.
	fixed []bool

	touched   []game.Lit
	bumped    []logic.Var
	result    []game.Lit
	stamps    []int // by depth
	conflicts int
	advance   game.Advance
}

// noteFixed records whether a literal that was implied before any decision follows from its own player's constraints
// alone.
func (s *Solver) noteFixed(l game.Lit) {
	reason := s.origins[l.Var()].reason
	s.fixed[l.Var()] = s.Observer == nil && reason != unexplained && !slices.ContainsFunc(s.lits(reason), func(k game.Lit) bool {
		if s.owner(k) == s.owner(l) {
			return k != l && !s.fixed[k.Var()]
		}
		return s.level(k) < s.level(l)
	})
}

// learn resolves a loss along the trail until the resolvent asserts a literal, then
// jumps back and asserts it. It reports false if no own literal is left: the loser has
// lost the game.
//
// Both signs of an opposing variable can meet only if it was open when the pivot was
// implied, and so is inner to the pivot. That is the long-distance step, in which the
// opponent's choice becomes a function of the pivot.
func (s *Solver) learn(loss ref) bool {
	s.conflicts++
	loser := s.loser(loss)
	at := len(s.trail)
	kept := ref(len(s.arena))
	if s.arena[loss+infoWord]&garbage != 0 {
		kept = loss
	}
	s.own = s.own[:0]
	s.opposing = s.opposing[:0]
	s.innermost = 0
	s.innermostOpposed = 0
	for c, pivot := loss, game.NoLit; ; c = s.reasonOf(pivot) {
		s.resolve(c, pivot, loser)
		if s.owned == 0 {
			return false
		}
		s.reduce()
		from := at
		for at--; s.marks[s.trail[at].Not()]&present == 0 || s.owner(s.trail[at]) != loser; {
			at--
		}
		s.meter.Add((from - at) / 4)
		pivot = s.trail[at]
		if s.asserts(pivot.Not()) {
			s.arena = s.arena[:kept]
			s.assert(pivot.Not())
			return true
		}
		s.drop(pivot.Not())
	}
}

// reasonOf returns the constraint that implied l. An explanation lasts until the end of the derivation.
func (s *Solver) reasonOf(l game.Lit) ref {
	if reason := s.origins[l.Var()].reason; reason != unexplained {
		return reason
	}
	return s.store(s.owner(l), s.explain(l), garbage)
}

// resolve adds to the resolvent the literals of c other than the pivot.
func (s *Solver) resolve(c ref, pivot game.Lit, loser Player) {
	lits := s.lits(c)
	s.arena[c+infoWord] |= used
	s.meter.Add(4 + len(lits))
	if s.Observer != nil {
		s.Observer.Resolve(s.id(c), lits, loser, pivot)
	}
	for _, l := range lits {
		m := s.marks[l]
		level := s.level(l)
		isOwn := PlayerOf(level) == loser
		if m&present != 0 || l == pivot || isOwn && s.fixed[l.Var()] {
			continue
		}
		if (m|s.marks[l.Not()])&met == 0 {
			s.bumped = append(s.bumped, logic.Var(l.Var()))
		}
		s.marks[l] = present | met
		if isOwn {
			s.own = append(s.own, l)
			s.innermost = max(s.innermost, level)
			s.atLevel[level]++
			s.atDepth[s.depthOf(l)]++
			s.owned++
		} else {
			s.opposing = append(s.opposing, l)
			s.innermostOpposed = max(s.innermostOpposed, level)
		}
	}
}

func (s *Solver) drop(l game.Lit) {
	s.marks[l] &^= present
	s.atLevel[s.level(l)]--
	s.atDepth[s.depthOf(l)]--
	s.owned--
}

// reduce drops the opposing literals that no own one is inner to.
func (s *Solver) reduce() {
	for s.atLevel[s.innermost] == 0 {
		s.innermost--
	}
	if s.innermostOpposed <= s.innermost {
		return
	}
	s.meter.Add(len(s.opposing) / 2)
	kept := s.opposing[:0]
	s.innermostOpposed = 0
	for _, l := range s.opposing {
		if level := s.level(l); level < s.innermost {
			kept = append(kept, l)
			s.innermostOpposed = max(s.innermostOpposed, level)
		} else {
			s.marks[l] &^= present
		}
	}
	s.opposing = kept
}

// asserts reports whether undoing the decision level of l, the latest own literal,
// makes the resolvent unit.
func (s *Solver) asserts(l game.Lit) bool {
	d := s.depthOf(l)
	if d == 0 || s.atDepth[d] > 1 || s.origins[l.Var()].reason == unexplained {
		return false
	}
	s.meter.Add(len(s.opposing) / 4)
	return !slices.ContainsFunc(s.opposing, func(k game.Lit) bool {
		return s.level(k) < s.level(l) && (s.values[k] != logic.False || s.depthOf(k) >= d)
	})
}

// assert learns the resolvent, which implies l.
func (s *Solver) assert(l game.Lit) {
	s.advance.Step(s.level(l))
	s.minimize(l)
	lits := append(s.result[:0], l)
	for _, k := range s.own {
		if s.marks[k]&present != 0 {
			s.drop(k)
			if k != l {
				lits = append(lits, k)
			}
		}
	}
	lits = append(lits, s.opposing...)
	back, glue := s.prepareWatch(lits)
	s.order.Bump(s.bumped, s.values)
	s.meter.Add(6*len(s.bumped) + len(s.touched))
	s.clearMarks()
	s.result = lits
	c := s.store(s.owner(l), lits, info(glue)<<glueShift|used)
	if s.Observer != nil {
		s.Observer.Learn(s.id(c), lits)
	}
	s.learnt = append(s.learnt, c)
	if glue > 0 {
		s.attach(c)
	}
	s.backtrack(back)
	s.assign(l, c)
}

// prepareWatch puts second the latest literal that keeps the first implied. It returns
// the depth of that, and the number of depths of all such literals.
func (s *Solver) prepareWatch(lits []game.Lit) (back depth, glue int) {
	for i := 1; i < len(lits); i++ {
		k := lits[i]
		if s.owner(k) != s.owner(lits[0]) && s.level(k) > s.level(lits[0]) {
			continue
		}
		d := s.depthOf(k)
		if glue == 0 || d > back {
			lits[1], lits[i], back = k, lits[1], d
		}
		if s.stamps[d] != s.conflicts {
			s.stamps[d] = s.conflicts
			glue++
		}
	}
	return back, glue
}

// minimize drops the own literals that the others imply.
func (s *Solver) minimize(asserted game.Lit) {
	for _, l := range s.own {
		if s.marks[l]&present != 0 && l != asserted && s.implied(l, 0) {
			s.drop(l)
			s.marks[l] |= removable | unresolved
		}
	}
	if s.Observer != nil {
		s.observeMinimizing()
	}
	s.reduce()
}

// observeMinimizing shows the observer the steps that take out the dropped literals.
func (s *Solver) observeMinimizing() {
	s.meter.Add(len(s.trail) / 4)
	for _, l := range slices.Backward(s.trail) {
		if s.marks[l.Not()]&unresolved == 0 {
			continue
		}
		reason := s.origins[l.Var()].reason
		s.Observer.Resolve(s.id(reason), s.lits(reason), s.owner(l), l)
		for _, k := range s.lits(reason) {
			if s.marks[k]&removable != 0 {
				s.marks[k] |= unresolved
			}
		}
	}
}

// implied reports whether resolving on the false own literal l, and on what that brings
// in, adds no literal to the resolvent.
func (s *Solver) implied(l game.Lit, nesting int) bool {
	reason := s.origins[l.Var()].reason
	if reason == noReason || reason == unexplained || nesting > tuning.SearchMinimizeDepth {
		return false
	}
	s.meter.Add(3)
	for _, k := range s.lits(reason) {
		m := s.marks[k]
		isOwn := s.owner(k) == s.owner(l)
		switch {
		case k == l.Not() || m&removable != 0 || isOwn && s.fixed[k.Var()]:
		case m&present != 0 && s.marks[k.Not()]&present == 0:
		case !isOwn || m&needed != 0:
			return false
		case s.implied(k, nesting+1):
			s.marks[k] = m | removable
			s.touched = append(s.touched, k)
		default:
			s.marks[k] = m | needed
			s.touched = append(s.touched, k)
			return false
		}
	}
	return true
}

func (s *Solver) clearMarks() {
	for _, v := range s.bumped {
		s.marks[v.Pos()], s.marks[v.Neg()] = 0, 0
	}
	for _, k := range s.touched {
		s.marks[k] = 0
	}
	s.bumped = s.bumped[:0]
	s.touched = s.touched[:0]
}
