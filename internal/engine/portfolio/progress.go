package portfolio

import (
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
)

// progress is what an engine has achieved lately.
type progress struct {
	// The ticks and steps before this epoch.
	ticksBefore work.Ticks
	stepsBefore int
	// pace is its steps for each tick in the last epoch, in percent of that in the earlier ones.
	// An engine whose steps get dearer is falling behind its own growth.
	pace weight
	// wins is the part of allShares that it has answered of the recent questions.
	wins weight
	// older and newer are where it stood at the last two doublings of its ticks.
	older, newer standing
}

type standing struct {
	ticks   work.Ticks
	advance game.Advance
}

func (a *account) measure() {
	const slowest, fastest = 50, 100
	a.pace = fastest
	if ticks := a.ticks - a.ticksBefore; ticks > 0 && a.stepsBefore > 0 {
		expected := float64(a.stepsBefore) * float64(ticks) / float64(a.ticksBefore)
		a.pace = max(slowest, weight(min(fastest, 100*float64(a.status.Steps-a.stepsBefore)/expected)))
	}
	a.ticksBefore, a.stepsBefore = a.ticks, a.status.Steps
}

func (a *account) mark() {
	if a.ticks >= 2*a.newer.ticks {
		a.older, a.newer = a.newer, standing{a.ticks, a.status.Advance}
	}
}

// charge returns what some of a worker's ticks count against its share.
func (w *worker) charge(ticks work.Ticks) work.Ticks {
	if w.row.slow {
		return 2 * ticks
	}
	return ticks
}

// speed returns a worker's advance for each tick. It leaves out the start, when all engines refute silly moves
// quickly. With few blocks the steps of different engines settle too unlike parts of the game, and speed is not known.
func (w *worker) speed() (speed float64, known bool) {
	if !w.row.advances || w.position.shape <= fewBlocks || w.status.Steps == 0 {
		return 0, false
	}
	return float64(w.status.Advance-w.older.advance) / float64(w.charge(w.ticks-w.older.ticks)), true
}

// favourFastest moves weight, by worker, among those of known speed, in proportion to its square.
func (p *Portfolio) favourFastest(weights []weight) {
	var fastest float64
	for _, w := range p.workers {
		speed, _ := w.speed()
		fastest = max(fastest, speed)
	}
	if fastest == 0 || p.options.Questions {
		return
	}
	var before, after weight
	favoured := make([]weight, len(weights))
	for i, w := range p.workers {
		if speed, known := w.speed(); known {
			percent := max(weight(100*speed/fastest), tuning.LeastSpeedPercent)
			favoured[i] = weights[i] * percent * percent
			before, after = before+weights[i], after+favoured[i]
		}
	}
	for i, f := range favoured {
		if f > 0 {
			weights[i] = max(before*f/after, 1)
		}
	}
}
