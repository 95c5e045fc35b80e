package sat

import (
	"math"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/sat/branching"
)

// schedule says when to restart, reduce, rephase and switch modes.
type schedule struct {
	conflicts                            int
	nextRestart, nextReduce, nextRephase int
	reductions                           int

	stable              bool
	switches            int
	modeTicks, modeUnit int
	fastGlue, slowGlue  float64
	glues               int
	luby                branching.Luby
}

func (s *schedule) begin() {
	s.nextReduce = tuning.SATReduceInterval * 4
	s.nextRephase = tuning.SATRephaseInterval
}

func (s *schedule) observeGlue(glue int) {
	if s.stable {
		return
	}
	s.glues++
	s.fastGlue += (float64(glue) - s.fastGlue) / float64(min(s.glues, tuning.SATFastWindow))
	s.slowGlue += (float64(glue) - s.slowGlue) / float64(min(s.glues, tuning.SATSlowWindow))
}

func (s *Solver) search() logic.Value {
	for !s.refuted {
		if conflict := s.propagate(); conflict != noReason {
			s.refuted = s.depth() == 0
			if a := s.antecedents; a != nil && s.refuted {
				a.Refutation = s.traceConflict(a.ids.of(conflict), s.lits(conflict), nil)
			}
			if !s.refuted {
				s.conflicts++
				if s.stable {
					s.remember(s.trail[:s.starts[s.depth()-1]])
				}
				s.learn(conflict)
			}
			continue
		}
		if s.meter.Spent() || s.MaxBytes > 0 && s.Bytes() > s.MaxBytes {
			return logic.Open
		}
		if s.conflicts >= min(s.nextRestart, s.nextReduce) && s.maintain() {
			continue
		}
		if result := s.decide(); result != logic.Open {
			return result
		}
	}
	return logic.False
}

// decide opens a level with the next assumption or the best open variable. It
// returns the result of the search if there is none to make.
func (s *Solver) decide() logic.Value {
	for int(s.depth()) < len(s.assumptions) {
		l := s.assumptions[s.depth()]
		if s.values[l] == logic.False {
			s.explain(l)
			return logic.False
		}
		s.starts = append(s.starts, len(s.trail))
		if s.values[l] == logic.Open {
			s.assign(l, noReason)
			return logic.Open
		}
	}
	if len(s.trail) == s.Vars() {
		return logic.True
	}
	s.meter.Add(2)
	s.starts = append(s.starts, len(s.trail))
	s.assign(s.phase(s.nextVar()), noReason)
	return logic.Open
}

func (s *Solver) nextVar() logic.Var {
	if s.stable {
		return s.heap.next(s.values)
	}
	return s.queue.Next(s.values)
}

// maintain does what is due between decisions, and reports whether it did.
func (s *Solver) maintain() bool {
	switch {
	case s.conflicts >= s.nextReduce:
		if s.depth() > 0 {
			s.backtrack(0)
			return true
		}
		s.reduce()
		s.reductions++
		s.nextReduce = s.conflicts + int(tuning.SATReduceInterval*math.Sqrt(float64(s.reductions+16)))
	case s.modeIsOver():
		s.switchMode()
	case s.conflicts >= s.nextRephase:
		s.backtrack(depth(len(s.assumptions)))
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
		return false
	}
	return true
}

func (s *schedule) modeIsOver() bool {
	if s.switches == 0 {
		return s.conflicts >= tuning.SATFirstMode
	}
	round := (s.switches + 1) / 2
	return s.modeTicks >= s.modeUnit*round*round
}

func (s *Solver) switchMode() {
	s.backtrack(0)
	if s.switches == 0 {
		s.modeUnit = s.modeTicks
	}
	s.switches++
	s.stable = !s.stable
	s.modeTicks = 0
	s.luby = branching.Luby{}
	s.queue.Rewind()
	for v := range logic.Var(s.Vars()) {
		s.heap.push(v)
	}
}

// restart keeps the assumptions and the decisions that would be made again.
func (s *Solver) restart() {
	next := s.nextVar()
	keep := depth(len(s.assumptions))
	for ; next != branching.NoVar && keep < s.depth(); keep++ {
		v := s.trail[s.starts[keep]].Var()
		if s.stable && s.heap.scores[v] < s.heap.scores[next] || !s.stable && s.queue.Stamp(v) < s.queue.Stamp(next) {
			break
		}
	}
	s.backtrack(keep)
}
