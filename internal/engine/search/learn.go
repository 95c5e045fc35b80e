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
	// needed is set if minimization found that the resolvent's other literals do not imply the
	// literal.
	needed
	// unreported is set if the minimization of the learnt constraint has resolved the literal away,
	// and this step has not yet been reported to Solver.Observer.
	unreported
)

// learner holds the resolvent and the scratch space of learning.
type learner struct {
	// marks holds the flags that conflict analysis has set on each literal.
	marks []mark
	// own lists the losing player's literals in the resolvent: the existential literals of a
	// clause, or the universal literals of a cube. `opposing` lists the resolvent's other literals.
	// A literal that is resolved away stays in `own`, but its flag `present` is cleared in `marks`.
	own, opposing []game.Lit
	// owned is the number of the resolvent's existential literals if a clause is being learnt, and
	// of its universal literals if a cube is being learnt. atLevel counts the same literals for
	// each quantifier level. atDepth counts them for each decision level.
	owned            int
	atLevel, atDepth []int32
	// innermostOwn is an upper bound on the quantifier levels of the literals in `own`.
	// innermostOpposing is an upper bound on the quantifier levels of the literals in `opposing`.
	innermostOwn, innermostOpposing logic.Level
	// fixed marks the variables that are assigned for good at decision level 0. An existential
	// variable is marked if clauses alone imply its value. A universal variable is marked if cubes
	// alone imply its value. Learning leaves the marked existential variables out of clauses, and
	// the marked universal variables out of cubes.
	fixed []bool

	// touched lists the literals on which the minimization of the learnt constraint has set flags,
	// so that the flags can be cleared afterwards.
	touched []game.Lit
	// bumped lists the variables of the derivation, which move to the front of the decision order.
	bumped []logic.Var
	result []game.Lit
	// countedIn is used to count the distinct decision levels (the glue) of a learnt constraint.
	// For each decision level, it holds the number of the last conflict at which the level was
	// counted.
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

// noteFixed sets the entry of s.fixed for a literal l that was implied at decision level 0. The
// entry is true if l is existential and follows from clauses alone, or is universal and follows
// from cubes alone. Learning may then drop ¬l without a resolution step. The entry is always false
// if there is an Observer, which must see every step.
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

// learn analyses a conflict. `loss` is a falsified clause or a satisfied cube. learn resolves it
// with the reasons on the trail until the resolvent is asserting. It then jumps back and assigns
// the asserted literal. It returns false if it derives a clause without existential literals, or a
// cube without universal literals, which decides the formula.
//
// A derived clause can contain both signs of a universal variable, and a derived cube both signs of
// an existential variable. That happens only if the variable was unassigned when the pivot was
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

// latestOwnBefore returns the largest trail index below `end` whose literal belongs to the player
// `loser` and occurs negated in the resolvent.
func (s *Solver) latestOwnBefore(end int, loser Player) int {
	at := end - 1
	for s.marks[s.trail[at].Not()]&present == 0 || s.owner(s.trail[at]) != loser {
		at--
	}
	s.meter.Add((end - at) / 4)
	return at
}

// reasonOf returns the constraint that implied l. If the Theory assigned l without storing a
// reason, reasonOf builds the reason now, and stores it as a temporary constraint until the end of
// the derivation.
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

// drop removes a literal of the losing player from the resolvent.
func (s *Solver) drop(l game.Lit) {
	s.marks[l] &^= present
	s.atLevel[s.level(l)]--
	s.atDepth[s.depthOf(l)]--
	s.owned--
}

// reduce is universal reduction for a clause and existential reduction for a cube. It removes from
// the resolvent the winning player's literals that are inner to all of the losing player's
// literals.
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

// asserts reports whether the resolvent is asserting: whether it would imply l once the decision
// level of l is undone. The caller must pass as l the most recently falsified of the losing
// player's literals in the resolvent.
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

// placeSecondWatch chooses the second watched literal of a learnt constraint that asserts lits[0].
// It considers the other literals, except for those that reduction removes when lits[0] is implied.
// It moves the literal with the highest decision level to lits[1], and returns that level as the
// target of the backjump. `glue` is the number of distinct decision levels among the considered
// literals.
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
