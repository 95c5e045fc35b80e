// Package search is conflict-driven search with learning of clauses and cubes (QCDCL).
//
// The two players are treated alike. A constraint says that its player loses once all
// its literals are false: a clause for the existential player, a negated cube for the
// universal one. That player's literals are its "own". Decisions follow the prefix, and
// learning is by long-distance Q-resolution (Zhang and Malik, ICCAD 2002).
package search

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/sat/branching"
	"qprep/internal/sat/resolution"
	"qprep/qdimacs"
)

// Player is one of the two players.
type Player uint8

// The players.
const (
	Existential Player = iota
	Universal
)

// PlayerOf returns who moves at a level.
func PlayerOf(level logic.Level) Player { return Player(level & 1) }

// NoVar stands where there is no variable.
const NoVar = game.Var(branching.NoVar)

// Loss is a constraint whose literals are all false.
type Loss struct {
	Lits  []game.Lit
	Loser Player
}

// Theory knows the losses that no constraint states.
type Theory interface {
	// Check is asked before the decision on next. If that is NoVar, all variables have
	// values and it must return a loss, unless the meter is spent. It may also set literals, and is then asked again.
	Check(next game.Var) *Loss
}

// ID numbers the constraints in the order in which they come about.
type ID = resolution.ID

// Observer follows the derivations.
type Observer interface {
	// Resolve takes a constraint into the resolvent: the reason of the true literal
	// pivot, or with NoLit the first of a derivation.
	Resolve(id ID, lits []game.Lit, loser Player, pivot game.Lit)
	// Learn ends a derivation. The asserted literal is first.
	Learn(id ID, lits []game.Lit)
	// Keep tells that constraints were forgotten. live returns the learnt ones that are left.
	Keep(live func() []ID)
}

// depth is a decision level.
type depth int32

// origin says when and why a variable was assigned.
type origin struct {
	depth  depth
	reason ref
}

// Solver is the search. Create it with New.
type Solver struct {
	// Observer, if set, sees every resolution step.
	Observer Observer
	// Saved has, by variable, the last value, which is also the next to be tried.
	Saved []bool

	meter   *work.Meter
	levels  []logic.Level // by variable
	values  []logic.Value // by literal
	origins []origin
	trail   []game.Lit
	starts  []int // of the decision levels on the trail
	head    int
	loss    ref // found before the search began
	// unchanged is how much of the trail has stood since a theory set it.
	unchanged int
	// explain returns the constraint that implies an unexplained literal.
	explain func(game.Lit) []game.Lit

	// reason has the literals that the last verdict rests on.
	reason []game.Lit

	question
	database
	learner
	order       branching.Order
	luby        branching.Luby
	nextRestart int
}

// New returns a solver for variables of these levels. Those that implied marks, if it is not nil,
// are never decided.
func New(levels []logic.Level, implied []bool, meter *work.Meter) *Solver {
	n := len(levels)
	s := &Solver{meter: meter, levels: levels, Saved: make([]bool, n), values: make([]logic.Value, 2*n), origins: make([]origin, n)}
	s.database = database{arena: make([]game.Lit, unexplained+headerWords), given: unexplained + headerWords, watches: make([][]watch, 2*n), nextReduction: tuning.SearchFirstReduction}
	s.learner = learner{marks: make([]mark, 2*n), atDepth: make([]int32, n+1), stamps: make([]int, n+1), fixed: make([]bool, n)}
	s.atLevel = make([]int32, slices.Max(append(levels[:n:n], 0))+1)
	s.order.Fit(n)
	for v, level := range slices.Backward(levels) {
		if implied == nil || !implied[v] {
			s.order.Add(logic.Var(v), level)
		}
	}
	return s
}

// Value returns the current value of l.
func (s *Solver) Value(l game.Lit) logic.Value { return s.values[l] }

// Conflicts returns the number of constraints learnt so far.
func (s *Solver) Conflicts() int { return s.conflicts }

func (s *Solver) level(l game.Lit) logic.Level { return s.levels[l.Var()] }

func (s *Solver) owner(l game.Lit) Player { return PlayerOf(s.level(l)) }

func (s *Solver) depthOf(l game.Lit) depth { return s.origins[l.Var()].depth }

// Run searches until a player has lost the game or the meter is spent. A later call carries on.
// The outcome's Play is Saved.
func (s *Solver) Run(theory Theory) game.Outcome {
	for s.loss != noReason || !s.meter.Spent() {
		loss := s.loss
		if loss == noReason {
			loss = s.propagate()
		}
		if loss == noReason && s.failed() != game.NoLit {
			s.reason = s.core(s.failed())
			return game.Outcome{Truth: qdimacs.False}
		}
		if loss == noReason {
			loss = s.decide(theory)
		}
		if loss != noReason && !s.learn(loss) {
			return s.conclude(loss)
		}
	}
	return game.Outcome{}
}

// conclude reads the outcome off the last resolvent. That has only literals of the winner, who
// falsifies them.
func (s *Solver) conclude(loss ref) game.Outcome {
	outcome := game.Outcome{Truth: -game.Winner(logic.Level(s.loser(loss))), Play: s.Saved}
	s.reason = nil
	for _, l := range s.trail {
		s.Saved[l.Var()] = !l.Negative()
	}
	for _, l := range s.opposing {
		s.Saved[l.Var()] = l.Negative()
		s.reason = append(s.reason, l.Not())
	}
	s.clearMarks()
	switch {
	case outcome.Truth == qdimacs.False:
		s.loss = s.store(Existential, nil, 0)
	case s.arena[loss+infoWord]&garbage != 0:
		s.arena = s.arena[:loss]
	}
	return outcome
}

// Status is that of game.Engine.
func (s *Solver) Status() game.Status {
	const perWord, perVar = 8, 160
	return game.Status{Steps: s.conflicts, Advance: s.advance, Bytes: int64(cap(s.arena))*perWord + int64(len(s.levels))*perVar}
}

func (s *Solver) decide(theory Theory) ref {
	if s.conflicts >= s.nextRestart || s.conflicts >= s.nextReduction {
		if len(s.starts) > 0 {
			s.backtrack(0)
			return noReason
		}
		s.maintain()
	}
	if s.decideAssumption() {
		return noReason
	}
	v := game.Var(s.order.Next(s.values))
	if v == NoVar || s.levels[v] > 0 {
		if loss := s.postponedLoss(); loss != noReason {
			return loss
		}
	}
	if loss := theory.Check(v); loss != nil {
		return s.store(loss.Loser, loss.Lits, garbage)
	}
	if v != NoVar && s.head == len(s.trail) {
		s.meter.Add(4)
		s.starts = append(s.starts, len(s.trail))
		s.assign(v.Pos().NotIf(!s.Saved[v]), noReason)
	}
	return noReason
}

func (s *Solver) maintain() {
	if s.conflicts >= s.nextReduction {
		s.postponed = slices.DeleteFunc(s.postponed, func(o origin) bool { return o.reason >= s.given })
		s.reduceDatabase()
	}
	if s.conflicts >= s.nextRestart {
		s.nextRestart = s.conflicts + tuning.SearchRestartUnit*s.luby.Next()
	}
}

func (s *Solver) assign(l game.Lit, reason ref) {
	s.values[l], s.values[l.Not()] = logic.True, logic.False
	s.origins[l.Var()] = origin{depth(len(s.starts)), reason}
	s.trail = append(s.trail, l)
}

func (s *Solver) backtrack(to depth) {
	if int(to) >= len(s.starts) {
		return
	}
	start := s.starts[to]
	for _, l := range s.trail[start:] {
		s.values[l], s.values[l.Not()], s.Saved[l.Var()] = logic.Open, logic.Open, !l.Negative()
		s.order.Release(logic.Var(l.Var()))
	}
	s.meter.Add(len(s.trail) - start)
	s.trail = s.trail[:start]
	s.starts = s.starts[:to]
	s.head = start
	s.unchanged = min(s.unchanged, start)
	for len(s.postponed) > 0 && s.postponed[len(s.postponed)-1].depth > to {
		s.postponed = s.postponed[:len(s.postponed)-1]
	}
}
