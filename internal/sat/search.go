package sat

import (
	"math"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/sat/branching"
)

// schedule says when the search restarts, reduces its clauses, resets its phases and switches mode.
type schedule struct {
	conflicts int
	// nextRestart, nextReduce and nextRephase are the conflict counts at which the next restart,
	// the next deletion of learnt clauses and the next rephasing are due.
	nextRestart, nextReduce, nextRephase int
	reductions                           int

	stable   bool // true in stable mode, false in focused mode
	switches int  // the number of mode switches so far
	// searchTicks measures the work of unit propagation during the search, in the ticks of the work
	// meter.
	searchTicks int
	// vivifiedAt is the value that the work counter searchTicks had at the last vivification.
	vivifiedAt int
	// modeStart is the value that the work counter searchTicks had at the last switch between
	// focused and stable mode.
	modeStart int
	// modeUnit is the number of ticks that unit propagation took before the search first switched
	// from focused to stable mode. Each later stay in a mode lasts a multiple of modeUnit ticks.
	modeUnit int

	// fastGlue and slowGlue are moving averages of the glue of the clauses learnt in focused mode,
	// over a short and a long window. `glues` counts these clauses.
	fastGlue, slowGlue float64
	glues              int
	luby               branching.Luby // the restart intervals of stable mode
}

func newSchedule() schedule {
	return schedule{nextReduce: reduceInterval(0), nextRephase: tuning.SATRephaseInterval}
}

// reduceInterval returns the number of conflicts until the next reduction, that is, the next
// deletion of learnt clauses. Its argument is the number of reductions so far.
func reduceInterval(reductions int) int {
	return int(tuning.SATReduceInterval * math.Sqrt(float64(reductions+16)))
}

// observeGlue updates the moving averages fastGlue and slowGlue with the glue of a new learnt
// clause. It does nothing in stable mode.
func (s *schedule) observeGlue(glue int) {
	if s.stable {
		return
	}
	s.glues++
	s.fastGlue += (float64(glue) - s.fastGlue) / float64(min(s.glues, tuning.SATFastWindow))
	s.slowGlue += (float64(glue) - s.slowGlue) / float64(min(s.glues, tuning.SATSlowWindow))
}

// search runs the CDCL loop.
func (s *Solver) search() logic.Value {
	for !s.refuted {
		conflict := s.propagate()
		switch {
		case conflict != noReason && s.level() == 0:
			s.refute(conflict)
		case conflict != noReason:
			s.learn(conflict)
		case s.outOfBudget():
			return logic.Open
		case s.conflicts >= min(s.nextRestart, s.nextReduce):
			s.maintain()
		default:
			if result := s.decide(); result != logic.Open {
				return result
			}
		}
	}
	return logic.False
}

func (s *Solver) outOfBudget() bool {
	return s.meter.Spent() || s.MaxBytes > 0 && s.Bytes() > s.MaxBytes
}

// propagateRoot runs unit propagation at decision level 0, unless the clauses are already known to
// be unsatisfiable.
func (s *Solver) propagateRoot() {
	if s.refuted {
		return
	}
	if conflict := s.propagate(); conflict != noReason {
		s.refute(conflict)
	}
}

// refute records that the clauses are unsatisfiable. `conflict` is a clause that is false at
// decision level 0.
func (s *Solver) refute(conflict ref) {
	s.refuted = true
	if a := s.antecedents; a != nil {
		a.Refutation = s.traceConflict(a.ids.of(conflict), s.lits(conflict), nil)
	}
}

// decide assigns the next assumption, or else the best unassigned variable, and returns Open. It
// returns False if an assumption is false, and True if all variables are assigned.
func (s *Solver) decide() logic.Value {
	for int(s.level()) < len(s.assumptions) {
		l := s.assumptions[s.level()]
		if s.values[l] == logic.False {
			s.analyzeFinal(l)
			return logic.False
		}
		s.openLevel()
		if s.values[l] == logic.Open {
			s.assign(l, noReason)
			return logic.Open
		}
	}
	if len(s.trail) == s.Vars() {
		return logic.True
	}
	s.meter.Add(2)
	s.openLevel()
	s.assign(s.phase(s.nextVar()), noReason)
	return logic.Open
}

// nextVar returns the unassigned variable that comes first in the decision order. It returns NoVar
// if all variables are assigned.
func (s *Solver) nextVar() logic.Var {
	if s.stable {
		return s.heap.next(s.values)
	}
	return s.queue.Next(s.values)
}

// maintain runs between two decisions. It does the most urgent task that is due: deleting learnt
// clauses, switching between focused and stable mode, rephasing or restarting.
func (s *Solver) maintain() {
	switch {
	case s.conflicts >= s.nextReduce && s.level() > 0:
		s.backtrack(0)
	case s.conflicts >= s.nextReduce:
		s.inprocess()
	case s.modeIsOver():
		s.switchMode()
	case s.conflicts >= s.nextRephase:
		s.backtrack(decisionLevel(len(s.assumptions)))
		s.rephase()
		s.nextRephase = s.conflicts + tuning.SATRephaseInterval*(s.rephased+1)
	case s.stable:
		s.restart()
		s.nextRestart = s.conflicts + tuning.SATStableRestart*s.luby.Next()
	case s.fastGlue > tuning.SATRestartMargin*s.slowGlue:
		s.restart()
		s.nextRestart = s.conflicts + tuning.SATFocusedRestart
	default:
		s.nextRestart = s.conflicts + 1
	}
}

// inprocess shortens and deletes learnt clauses. The solver must be at decision level 0, with
// nothing left to propagate.
func (s *Solver) inprocess() {
	s.vivify()
	if !s.refuted {
		s.reduce()
	}
	s.reductions++
	s.nextReduce = s.conflicts + reduceInterval(s.reductions)
}

// modeIsOver reports whether it is time to switch between focused and stable mode. The first
// focused phase lasts a fixed number of conflicts, and modeUnit is the number of ticks that this
// phase took. In round n after that, each mode gets n² times modeUnit ticks.
func (s *schedule) modeIsOver() bool {
	if s.switches == 0 {
		return s.conflicts >= tuning.SATFirstMode
	}
	round := (s.switches + 1) / 2
	return s.searchTicks-s.modeStart >= s.modeUnit*round*round
}

func (s *Solver) switchMode() {
	s.backtrack(0)
	if s.switches == 0 {
		s.modeUnit = s.searchTicks
	}
	s.switches++
	s.stable = !s.stable
	s.modeStart = s.searchTicks
	s.luby = branching.Luby{}
	// Stable mode takes decisions from a heap, and focused mode takes them from a queue.
	// Backtracking puts unassigned variables back only into the structure that the current mode
	// uses. So the structures must be brought up to date when the mode changes.
	s.queue.Rewind()
	s.heap.fit(s.Vars())
	for v := range logic.Var(s.Vars()) {
		s.heap.push(v)
	}
}

// restart backtracks, but reuses part of the trail. It keeps the assumptions, and the decisions
// that rank above the next decision variable, because the search would repeat them.
func (s *Solver) restart() {
	next := s.nextVar()
	keep := decisionLevel(len(s.assumptions))
	for next != branching.NoVar && keep < s.level() {
		decision := s.trail[s.starts[keep]].Var()
		if s.ranksBelow(decision, next) {
			break
		}
		keep++
	}
	s.backtrack(keep)
}

// ranksBelow reports whether u comes after v in the order in which the search currently picks
// decision variables.
func (s *Solver) ranksBelow(u, v logic.Var) bool {
	if s.stable {
		return s.heap.scores[u] < s.heap.scores[v]
	}
	return s.queue.Stamp(u) < s.queue.Stamp(v)
}
