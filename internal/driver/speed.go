package driver

import (
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
)

// These constants bound an engine's pace, which is its recent steps per tick as a percentage of its
// earlier rate.
const (
	fullPace    = 100
	slowestPace = 50
)

// achievement records an engine's recent progress. The driver uses it to adjust the engine's share
// of the work.
type achievement struct {
	// ticksBefore and stepsBefore are the engine's total ticks and total steps (conflicts or
	// refinements) at the start of the current scheduling period.
	ticksBefore work.Ticks
	stepsBefore int
	// pace is the engine's number of steps per tick in the last scheduling period, as a percentage
	// of that number in all earlier periods. A falling pace shows that the engine's growing data
	// slow it down.
	pace weight
	// wins is the fraction of the recent incremental queries that this engine answered, multiplied
	// by allShares.
	wins weight
	// `older` and `newer` are the last two samples of the engine's progress. A sample is taken each
	// time the engine's total ticks have doubled.
	older speedSample
	newer speedSample
}

// speedSample records how much progress an engine had made when it had spent a certain number of
// ticks.
type speedSample struct {
	ticks   work.Ticks
	advance game.Advance
	freedom game.Freedom
}

// measurePace sets w.pace at the end of a scheduling period. The pace is the worker's steps per
// tick in that period, as a percentage of its earlier rate.
func (w *worker) measurePace() {
	w.pace = fullPace
	if ticks := w.ticks - w.ticksBefore; ticks > 0 && w.stepsBefore > 0 {
		expected := float64(w.stepsBefore) * float64(ticks) / float64(w.ticksBefore)
		percent := 100 * float64(w.status.Steps-w.stepsBefore) / expected
		w.pace = max(slowestPace, weight(min(fullPace, percent)))
	}
	w.ticksBefore = w.ticks
	w.stepsBefore = w.status.Steps
}

// sampleAdvance records the worker's progress in a new sample, if the worker's total ticks have
// doubled since the last sample.
func (w *worker) sampleAdvance() {
	if w.ticks >= 2*w.newer.ticks {
		w.older = w.newer
		w.newer = speedSample{ticks: w.ticks, advance: w.status.Advance, freedom: w.status.Freedom}
	}
}

// charge returns the number of ticks that the scheduler counts for the given work. The ticks of a
// slow engine count double.
func (w *worker) charge(ticks work.Ticks) work.Ticks {
	if w.row.slow {
		return 2 * ticks
	}
	return ticks
}

// speed returns an engine's recent progress per tick. The engine's first ticks are left out,
// because all engines refute bad assignments quickly at first. On a prefix with few blocks the
// speed is unknown, because the steps of different engines are not comparable there.
func (w *worker) speed() (speed float64, known bool) {
	if !w.row.reportsAdvance || w.snapshot.shape <= fewBlocks || w.status.Steps == 0 {
		return 0, false
	}
	advance := w.status.Advance - w.older.advance
	return float64(advance) / float64(w.charge(w.ticks-w.older.ticks)), true
}

// nearness estimates how close an engine is to a verdict, and is used in place of speed on prefixes
// with few blocks. It grows as the engine rules out more assignments of the outermost block.
func (w *worker) nearness() (nearness float64, known bool) {
	if w.status.Freedom == 0 || w.snapshot.shape != fewBlocks {
		return 0, false
	}
	return 1 / float64(w.status.Freedom), true
}

// favourFastest gives more weight, and thus more work, to the faster workers. weights[i] is the
// weight of d.workers[i]. Only the weights of workers with a known speed change. Each such weight
// is scaled by the square of the worker's speed, and then normalised so that the sum stays the
// same. A speed below leastPercent percent of the greatest speed is first raised to that value.
func (d *driver) favourFastest(weights []weight, speedOf func(*worker) (float64, bool), leastPercent weight) {
	var fastest float64
	for _, w := range d.workers {
		if speed, known := speedOf(w); known {
			fastest = max(fastest, speed)
		}
	}
	if fastest == 0 || d.goal == answered {
		return
	}
	var sum, scaledSum weight
	scaled := make([]weight, len(weights))
	for i, w := range d.workers {
		if speed, known := speedOf(w); known {
			percent := max(weight(100*speed/fastest), leastPercent)
			scaled[i] = weights[i] * percent * percent
			sum += weights[i]
			scaledSum += scaled[i]
		}
	}
	for i := range scaled {
		if scaled[i] > 0 {
			weights[i] = max(sum*scaled[i]/scaledSum, 1)
		}
	}
}
