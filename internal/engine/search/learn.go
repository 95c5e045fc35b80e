package search

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/engine/game"
)

// mark is a set of flags on a literal during learning.
type mark uint8

const (
	// present is set while the literal is in the resolvent.
	present mark = 1 << iota
	// seen is set once the literal has appeared in the current derivation.
	seen
	// removable is set if minimization found that the resolvent's other literals imply the literal.
	removable
	// needed is set if minimization found that they do not.
	needed
	// unreported is set if minimization removed the literal, and the observer has not yet been told.
	unreported
)

// learner holds the resolvent and the scratch space of learning.
type learner struct {
	// marks is indexed by literal.
	marks []mark
	// own and opposing list the literals of the resolvent. own may also list literals that have been
	// resolved away; those lack the mark present.
	own, opposing []game.Lit
	// owned counts the own literals of the resolvent. atLevel and atDepth count them by level of the
	// prefix and by decision level.
	owned            int
	atLevel, atDepth []int32
	// innermostOwn and innermostOpposing are upper bounds on the levels of these literals.
	innermostOwn, innermostOpposing logic.Level
	// fixed marks the variables whose values follow from their own player's constraints alone.
	// Learning leaves their literals out of that player's resolvents.
	fixed []bool

	// touched lists the literals that minimization has marked.
	touched []game.Lit
	// bumped lists the variables of the derivation, which move to the front of the decision order.
	bumped []logic.Var
	result []game.Lit
	// countedIn gives, for each decision level, the last conflict whose glue has counted the level.
	countedIn []int
	conflicts int
	advance   game.Advance
}

func newLearner(levels []logic.Level) learner {
	var innermost logic.Level
	for _, level := range levels {
		innermost = max(innermost, level)
	}
	n := len(levels)
	return learner{
		marks:     make([]mark, 2*n),
		atLevel:   make([]int32, innermost+1),
		atDepth:   make([]int32, n+1),
		countedIn: make([]int, n+1),
		fixed:     make([]bool, n),
	}
}

// noteFixed records whether a literal that was implied before any decision follows from its own
// player's constraints alone. With an observer nothing is fixed, since it must see every step.
func (s *Solver) noteFixed(l game.Lit) {
	reason := s.origins[l.Var()].reason
	isCondition := func(k game.Lit) bool {
		if s.owner(k) == s.owner(l) {
			return k != l && !s.fixed[k.Var()]
		}
		return s.level(k) < s.level(l)
	}
	isKnown := s.Observer == nil && reason != unexplained
	s.fixed[l.Var()] = isKnown && !slices.ContainsFunc(s.lits(reason), isCondition)
}

// learn resolves a loss with the reasons on the trail until the resolvent is asserting. It then
// jumps back and assigns the asserted literal. It returns false if no own literal is left, which
// means that the loser has lost the whole game.
//
// Both signs of an opposing variable can meet only if the variable was unassigned when the pivot was
// implied. The variable is then inner to the pivot, so the long-distance step is sound.
func (s *Solver) learn(loss ref) bool {
	s.conflicts++
	loser := s.loser(loss)
	// The temporary constraints from this index on are freed at the end of the derivation.
	temporaries := ref(len(s.arena))
	if s.has(loss, garbage) {
		temporaries = loss
	}
	s.own = s.own[:0]
	s.opposing = s.opposing[:0]
	s.innermostOwn = 0
	s.innermostOpposing = 0

	s.resolve(loss, game.NoLit, loser)
	at := len(s.trail)
	for s.owned > 0 {
		s.reduce()
		at = s.latestOwnBefore(at, loser)
		pivot := s.trail[at]
		if s.asserts(pivot.Not()) {
			s.arena = s.arena[:temporaries]
			s.assert(pivot.Not())
			return true
		}
		s.drop(pivot.Not())
		s.resolve(s.reasonOf(pivot), pivot, loser)
	}
	return false
}

// latestOwnBefore returns the last index of the trail before end at which an own literal of the
// resolvent became false.
func (s *Solver) latestOwnBefore(end int, loser Player) int {
	at := end - 1
	for s.marks[s.trail[at].Not()]&present == 0 || s.owner(s.trail[at]) != loser {
		at--
	}
	s.meter.Add((end - at) / 4)
	return at
}

// reasonOf returns the constraint that implied l. If the theory assigned l, its explanation is
// stored until the end of the derivation.
func (s *Solver) reasonOf(l game.Lit) ref {
	if reason := s.origins[l.Var()].reason; reason != unexplained {
		return reason
	}
	return s.store(s.owner(l), s.explain(l), garbage)
}

// resolve adds the literals of c, other than the pivot, to the resolvent.
func (s *Solver) resolve(c ref, pivot game.Lit, loser Player) {
	lits := s.lits(c)
	s.set(c, used)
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
		if (m|s.marks[l.Not()])&seen == 0 {
			s.bumped = append(s.bumped, logic.Var(l.Var()))
		}
		s.marks[l] = present | seen
		if isOwn {
			s.own = append(s.own, l)
			s.innermostOwn = max(s.innermostOwn, level)
			s.atLevel[level]++
			s.atDepth[s.depthOf(l)]++
			s.owned++
		} else {
			s.opposing = append(s.opposing, l)
			s.innermostOpposing = max(s.innermostOpposing, level)
		}
	}
}

// drop removes an own literal from the resolvent.
func (s *Solver) drop(l game.Lit) {
	s.marks[l] &^= present
	s.atLevel[s.level(l)]--
	s.atDepth[s.depthOf(l)]--
	s.owned--
}

// reduce is universal reduction for a clause and existential reduction for a cube. It removes the
// opposing literals that are inner to all own literals of the resolvent.
func (s *Solver) reduce() {
	for s.atLevel[s.innermostOwn] == 0 {
		s.innermostOwn--
	}
	if s.innermostOpposing <= s.innermostOwn {
		return
	}
	s.meter.Add(len(s.opposing) / 2)
	kept := s.opposing[:0]
	s.innermostOpposing = 0
	for _, l := range s.opposing {
		if level := s.level(l); level < s.innermostOwn {
			kept = append(kept, l)
			s.innermostOpposing = max(s.innermostOpposing, level)
		} else {
			s.marks[l] &^= present
		}
	}
	s.opposing = kept
}

// asserts reports whether the resolvent would imply l after the decision level of l is undone.
// l must be the own literal of the resolvent that became false last.
func (s *Solver) asserts(l game.Lit) bool {
	d := s.depthOf(l)
	if d == 0 || s.atDepth[d] > 1 || s.origins[l.Var()].reason == unexplained {
		return false
	}
	s.meter.Add(len(s.opposing) / 4)
	for _, k := range s.opposing {
		if s.level(k) >= s.level(l) {
			continue
		}
		staysFalse := s.values[k] == logic.False && s.depthOf(k) < d
		if !staysFalse {
			return false
		}
	}
	return true
}

// assert stores the resolvent as a learnt constraint, jumps back, and assigns the implied literal l.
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
	s.result = lits
	back, glue := s.placeSecondWatch(lits)
	s.order.Bump(s.bumped, s.values)
	s.meter.Add(6*len(s.bumped) + len(s.touched))
	s.clearMarks()

	c := s.store(s.owner(l), lits, withGlue(glue)|used)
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

// placeSecondWatch looks at the literals that must be false for lits[0] to be implied. It moves the
// one with the highest decision level to lits[1], and returns that level as the target of the
// backjump. The glue is the number of different decision levels among these literals.
func (s *Solver) placeSecondWatch(lits []game.Lit) (back depth, glue int) {
	for i := 1; i < len(lits); i++ {
		k := lits[i]
		isReducible := s.owner(k) != s.owner(lits[0]) && s.level(k) > s.level(lits[0])
		if isReducible {
			continue
		}
		d := s.depthOf(k)
		if glue == 0 || d > back {
			lits[1], lits[i] = lits[i], lits[1]
			back = d
		}
		if s.countedIn[d] != s.conflicts {
			s.countedIn[d] = s.conflicts
			glue++
		}
	}
	return back, glue
}

func (s *Solver) clearMarks() {
	for _, v := range s.bumped {
		s.marks[v.Pos()] = 0
		s.marks[v.Neg()] = 0
	}
	for _, k := range s.touched {
		s.marks[k] = 0
	}
	s.bumped = s.bumped[:0]
	s.touched = s.touched[:0]
}
