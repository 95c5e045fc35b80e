// Package search decides a QBF by conflict-driven search with clause and cube learning (QCDCL).
//
// Idea. The search assigns variables in the order of the prefix, and propagates. When a player has
// lost the current play, resolution derives a new constraint that keeps the player from losing in
// the same way again. The formula is decided when a derived constraint has no literal of its player.
//
// Both players are treated alike. A constraint says that its player loses once all its literals are
// false. It is a clause for the existential player, and a negated cube for the universal player.
// In a constraint, the literals of that player are "own", and the others are "opposing".
//
// Example. In ∀u ∃y. (u ∨ y)(¬u ∨ ¬y), deciding ¬u implies y and satisfies the matrix. The cube
// ¬u ∧ y reduces to ¬u, so the universal player must play u. That play yields the cube u, and the
// two cubes resolve to the empty cube. The formula is true.
//
// Soundness. Learning is long-distance Q-resolution: both signs of an opposing variable may meet in
// a resolvent only if the variable is inner to the pivot.
//
// Cost. Steps are cheap, but there can be exponentially many. The engine suits deep prefixes.
//
// When. The engine runs on the circuit of the input and of each simplified formula (OnCircuit).
// With many blocks it also runs on the clauses (NewOnClauses).
//
// See Zhang and Malik, "Conflict Driven Learning in a Quantified Boolean Satisfiability Solver"
// (ICCAD 2002).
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

// PlayerOf returns the player who moves at a level.
func PlayerOf(level logic.Level) Player { return Player(level & 1) }

// NoVar is the value that means "no variable".
const NoVar = game.Var(branching.NoVar)

// Loss is a constraint whose literals are all false under the current assignment.
type Loss struct {
	Lits  []game.Lit
	Loser Player
}

// Theory finds the conflicts that no stored clause or cube shows. For example, it returns a new
// cube when the current assignment satisfies the matrix.
type Theory interface {
	// Check is called before each decision, and `next` is the variable about to be decided. Check
	// returns a constraint that the current assignment falsifies, or nil. If `next` is NoVar, all
	// variables are assigned, and Check must return a constraint unless the meter is spent. Check
	// may also assign literals and return nil. It is then called again after propagation.
	Check(next game.Var) *Loss
}

// ID numbers the constraints in the order of their creation.
type ID = resolution.ID

// Observer receives each resolution step and each learnt constraint of the search.
type Observer interface {
	// Resolve is called for each resolution step. The current resolvent is resolved with the
	// constraint `id`, which is the reason for the true literal `pivot`. For the first constraint
	// of a derivation, `pivot` is NoLit.
	Resolve(id ID, lits []game.Lit, loser Player, pivot game.Lit)
	// Learn is called with the learnt constraint at the end of a derivation. lits[0] is the literal
	// that the constraint asserts after the backjump.
	Learn(id ID, lits []game.Lit)
	// Keep is called after database reduction has deleted learnt constraints. `live` returns the
	// IDs of the learnt constraints that are left.
	Keep(live func() []ID)
}

// depth is a decision level. The word "level" is kept for the levels of the prefix.
type depth int32

// origin says at which decision level a variable was assigned, and which constraint implied its
// value.
type origin struct {
	depth  depth
	reason ref
}

// Solver holds the state of a QCDCL search: the trail, the clauses and cubes, and the decision
// order. Create it with New.
type Solver struct {
	// Observer, if set, is told of every resolution step.
	Observer Observer
	// Saved gives each variable's saved phase: its last value, which is also the next to be tried.
	Saved game.Play

	meter *work.Meter
	// levels and `origins` are indexed by variable. `values` is indexed by literal.
	levels  []logic.Level
	origins []origin
	values  []logic.Value
	trail   []game.Lit
	// starts gives the index in the trail at which each decision level starts.
	starts []int
	// head is the index of the first literal on the trail that has not been propagated.
	head int
	// rootLoss is a constraint that is conflicting at decision level 0. It is noReason if there is
	// no such constraint.
	rootLoss ref
	// unchanged is the number of literals at the start of the trail that have stayed assigned since
	// Theory.Check last read the trail. The Theory sets this field, and backtracking lowers it.
	unchanged int
	// explain is a callback that builds the reason for a literal on demand. It is used for the
	// literals that the Theory assigned with the placeholder reason `unexplained`.
	explain func(game.Lit) []game.Lit
	// reason holds the literals of the outermost block that explain the result of the last call of
	// Run. For an incremental query they become Outcome.Reason.
	reason []game.Lit

	queryState
	database
	learner
	order       branching.Order
	luby        branching.Luby
	nextRestart int
}

// New returns a solver for variables of the given levels. If `implied` is not nil, it marks the
// variables that propagation always assigns, and that the search therefore never decides.
func New(levels []logic.Level, implied []bool, meter *work.Meter) *Solver {
	n := len(levels)
	s := &Solver{
		Saved:    make(game.Play, n),
		meter:    meter,
		levels:   levels,
		values:   make([]logic.Value, 2*n),
		origins:  make([]origin, n),
		database: newDatabase(n),
		learner:  newLearner(levels),
	}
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

func (s *Solver) isTrue(l game.Lit) bool { return s.values[l] == logic.True }

// Run searches until the formula is decided or the meter is spent. A later call continues the
// search. The returned Outcome.Play shares its memory with s.Saved.
func (s *Solver) Run(theory Theory) game.Outcome {
	for s.rootLoss != noReason || !s.meter.Spent() {
		loss := s.rootLoss
		if loss == noReason {
			loss = s.propagate()
		}
		if loss == noReason {
			if failed := s.failedAssumption(); failed != game.NoLit {
				s.reason = s.core(failed)
				return game.Outcome{Truth: qdimacs.False}
			}
			loss = s.decide(theory)
		}
		if loss != noReason && !s.learn(loss) {
			return s.conclude(loss)
		}
	}
	return game.Outcome{}
}

// conclude returns the outcome once learning has decided the formula. The last resolvent then has
// only literals of the winning player. The winning move is chosen so that it falsifies these
// literals.
func (s *Solver) conclude(loss ref) game.Outcome {
	outcome := game.Outcome{Truth: -game.Winner(logic.Level(s.loser(loss))), Play: s.Saved}
	for _, l := range s.trail {
		s.Saved[l.Var()] = !l.Negative()
	}
	s.reason = nil
	for _, l := range s.opposing {
		s.Saved[l.Var()] = l.Negative()
		s.reason = append(s.reason, l.Not())
	}
	s.clearMarks()
	if outcome.Truth == qdimacs.False {
		// An empty clause is stored as a conflict at decision level 0, so that all later
		// incremental queries are answered with false too.
		s.rootLoss = s.store(Existential, nil, 0)
	} else if s.has(loss, garbage) {
		s.arena = s.arena[:loss]
	}
	return outcome
}

// Status implements game.Engine for the engines that embed the solver.
func (s *Solver) Status() game.Status {
	const perWord, perVariable = 8, 160
	bytes := int64(cap(s.arena))*perWord + int64(len(s.levels))*perVariable
	return game.Status{Steps: s.conflicts, Advance: s.advance, Bytes: bytes}
}

// decide takes the next step when there is nothing to propagate: a restart, an assumption or a
// decision. If a satisfied cube is waiting to be analysed, or the theory finds a conflict, decide
// returns that constraint instead.
func (s *Solver) decide(theory Theory) ref {
	if s.conflicts >= s.nextRestart || s.conflicts >= s.nextReduction {
		if len(s.starts) > 0 {
			s.backtrack(0)
			return noReason
		}
		s.finishRestart()
	}
	if s.decideAssumption() {
		return noReason
	}
	v := game.Var(s.order.Next(s.values))
	outermostBlockIsAssigned := v == NoVar || s.levels[v] > 0
	if outermostBlockIsAssigned {
		if loss := s.pendingLoss(); loss != noReason {
			return loss
		}
	}
	if loss := theory.Check(v); loss != nil {
		return s.store(loss.Loser, loss.Lits, garbage)
	}
	theoryAssigned := s.head < len(s.trail)
	if v != NoVar && !theoryAssigned {
		s.meter.Add(4)
		s.starts = append(s.starts, len(s.trail))
		s.assign(v.Pos().NotIf(!s.Saved[v]), noReason)
	}
	return noReason
}

// finishRestart reduces the database if that is due, and schedules the next restart.
// All decisions must have been undone.
func (s *Solver) finishRestart() {
	if s.conflicts >= s.nextReduction {
		s.pendingCubes = slices.DeleteFunc(s.pendingCubes, func(p pendingCube) bool {
			return p.cube >= s.permanentEnd
		})
		s.reduceDatabase()
	}
	if s.conflicts >= s.nextRestart {
		s.nextRestart = s.conflicts + tuning.SearchRestartUnit*s.luby.Next()
	}
}

func (s *Solver) assign(l game.Lit, reason ref) {
	s.values[l] = logic.True
	s.values[l.Not()] = logic.False
	s.origins[l.Var()] = origin{depth: depth(len(s.starts)), reason: reason}
	s.trail = append(s.trail, l)
}

// backtrack undoes all decision levels above the given depth.
func (s *Solver) backtrack(to depth) {
	if int(to) >= len(s.starts) {
		return
	}
	start := s.starts[to]
	for _, l := range s.trail[start:] {
		s.values[l] = logic.Open
		s.values[l.Not()] = logic.Open
		s.Saved[l.Var()] = !l.Negative()
		s.order.Release(logic.Var(l.Var()))
	}
	s.meter.Add(len(s.trail) - start)
	s.trail = s.trail[:start]
	s.starts = s.starts[:to]
	s.head = start
	s.unchanged = min(s.unchanged, start)
	for len(s.pendingCubes) > 0 && s.pendingCubes[len(s.pendingCubes)-1].depth > to {
		s.pendingCubes = s.pendingCubes[:len(s.pendingCubes)-1]
	}
}

// helpfulLiteral returns the literal of v that must occur in an unsatisfied clause for v's saved
// phase to help v's player. An existential player wants to satisfy clauses, so the result is the
// literal that the phase makes true. A universal player wants to falsify clauses, so the result is
// the literal that the phase makes false.
func (s *Solver) helpfulLiteral(v game.Var) game.Lit {
	return v.Pos().NotIf(s.Saved[v] == s.levels[v].Universal())
}
