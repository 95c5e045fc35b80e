package driver

import (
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

// measure sets the pace at the end of an epoch.
func (w *worker) measure() {
	const slowest, fastest = 50, 100
	w.pace = fastest
	if ticks := w.ticks - w.ticksBefore; ticks > 0 && w.stepsBefore > 0 {
		expected := float64(w.stepsBefore) * float64(ticks) / float64(w.ticksBefore)
		w.pace = max(slowest, weight(min(fastest, 100*float64(w.status.Steps-w.stepsBefore)/expected)))
	}
	w.ticksBefore = w.ticks
	w.stepsBefore = w.status.Steps
}

// mark notes where the worker stands, each time its ticks have doubled.
func (w *worker) mark() {
	if w.ticks >= 2*w.newer.ticks {
		w.older = w.newer
		w.newer = standing{w.ticks, w.status.Advance}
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
// quickly. With few blocks the steps of different engines settle too unlike parts of the game; see nearness.
func (w *worker) speed() (speed float64, known bool) {
	if !w.row.advances || w.position.shape <= fewBlocks || w.status.Steps == 0 {
		return 0, false
	}
	return float64(w.status.Advance-w.older.advance) / float64(w.charge(w.ticks-w.older.ticks)), true
}

// nearness stands in for speed with few blocks. It is greater the fewer first moves an engine has left.
func (w *worker) nearness() (nearness float64, known bool) {
	if w.status.Freedom == 0 || w.position.shape != fewBlocks {
		return 0, false
	}
	return 1 / float64(w.status.Freedom), true
}

// favourFastest moves weight, by worker, among those of known speed, in proportion to its square. Each counts as having
// at least some percent of the greatest.
func (d *driver) favourFastest(weights []weight, speedOf func(*worker) (float64, bool), least weight) {
	var fastest float64
	for _, w := range d.workers {
		speed, _ := speedOf(w)
		fastest = max(fastest, speed)
	}
	if fastest == 0 || d.goal == answered {
		return
	}
	var before, after weight
	favoured := make([]weight, len(weights))
	for i, w := range d.workers {
		if speed, known := speedOf(w); known {
			percent := max(weight(100*speed/fastest), least)
			favoured[i] = weights[i] * percent * percent
			before = before + weights[i]
			after = after + favoured[i]
		}
	}
	for i, f := range favoured {
		if f > 0 {
			weights[i] = max(before*f/after, 1)
		}
	}
}
