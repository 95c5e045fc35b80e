package driver

// Work is handed out in epochs. Each epoch has twice the ticks of the one before. A worker's share
// of an epoch starts from its weight in the table of engines, and follows its progress (speed.go).
// In late epochs the shares level out: each worker is guaranteed a growing minimum, so that an
// engine with a poor start still gets its chance.

import (
	"cmp"
	"slices"
	"time"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// allShares is roughly the sum of the shares of all workers.
const allShares weight = 10_000

// clock counts the ticks of a run.
type clock struct {
	epoch int
	// used counts the ticks of all workers, and epochStart is its value at the start of the epoch.
	used       work.Ticks
	epochStart work.Ticks
	// end is the value of used at which the current call of drive returns.
	end work.Ticks
	// now is the virtual time at which the latest turn was due.
	now int64
	// engineTime is the wall time of the engines' turns. Only the statistics read it.
	engineTime time.Duration
}

// turns holds the figures that decide when a worker runs.
type turns struct {
	// ticks counts the worker's work so far.
	ticks work.Ticks
	// share is the worker's part of allShares.
	share weight
	// percent, if not zero, is a fixed share that replaces the worker's weight. It moves towards
	// laterPercent as the shares level out.
	percent      weight
	laterPercent weight
	// due is the virtual time of the worker's next turn. Each turn advances it by the turn's ticks
	// divided by the share.
	due int64
	// notBefore delays the worker. Until the run has used that many ticks, the worker gets a turn
	// only if no other worker can take one.
	notBefore work.Ticks
}

// fixShare gives a worker a fixed percentage of the work.
func (t *turns) fixShare(percent weight) {
	t.percent = percent
	t.laterPercent = percent
}

func (d *driver) epochTicks() work.Ticks {
	const mostDoublings = 36 // more would overflow
	return tuning.FirstEpoch << min(d.epoch, mostDoublings)
}

// spend counts the ticks of a turn, and starts the next epoch when the current one is used up.
func (d *driver) spend(w *worker, ticks work.Ticks, elapsed time.Duration) {
	w.ticks += ticks
	w.due += int64(w.charge(ticks)) * int64(allShares) / int64(max(w.share, 1))
	d.used += ticks
	w.sampleAdvance()
	if w.isEngine() {
		d.engineTime += elapsed
	}
	if w.pause > 0 {
		w.notBefore = d.used + w.pause
		w.pause = 0
	}
	if d.used-d.epochStart >= d.epochTicks() {
		d.epoch++
		d.epochStart = d.used
		for _, w := range d.workers {
			w.measurePace()
		}
	}
	d.share()
}

// credit gives the worker that answered an incremental query more weight in later queries. The
// extra weight is a moving average over about the last four queries.
func (d *driver) credit(winner *worker) {
	const window = 4
	for _, w := range d.workers {
		w.wins -= w.wins / window
	}
	winner.wins += allShares / window
	d.share()
}

// weigh returns a worker's weight before the engines' speeds are compared.
func (d *driver) weigh(w *worker) weight {
	if !w.isEngine() {
		return tuning.SimplifierWeight * fullPace
	}
	initial := w.row.weights[w.snapshot.role][w.snapshot.shape]
	if d.options.Engine != Auto || d.goal == answered {
		initial = max(initial, 1)
	}
	// Engines on an older snapshot are less likely to win once there is a simpler one.
	if w.snapshot != d.newest && !w.snapshot.role.isVariant() {
		return initial*w.pace/tuning.OlderDivisor + w.wins
	}
	return initial*w.pace + w.wins
}

// guaranteedShare returns the share that a worker gets whatever its weight is.
func (d *driver) guaranteedShare(w *worker) weight {
	// level rises from 0 to tuning.LevelEpochs over the epochs in which the guaranteed minimum
	// shares are phased in.
	level := weight(min(max(d.epoch-tuning.LevelFrom, 0), tuning.LevelEpochs))
	switch {
	case w.percent > 0:
		blend := w.percent*(tuning.LevelEpochs-level) + w.laterPercent*level
		return allShares * blend / (100 * tuning.LevelEpochs)
	case !w.isEngine() || d.goal == answered:
		return 0
	case w.snapshot != d.newest:
		return allShares * tuning.OlderSharePercent / 100 * level / tuning.LevelEpochs
	}
	return allShares * w.row.leastPercent / 100 * level / tuning.LevelEpochs
}

// share gives each worker its guaranteed share, and divides the rest of the epoch by weight.
func (d *driver) share() {
	var totalWeight, guaranteed weight
	weights := make([]weight, len(d.workers))
	for i, w := range d.workers {
		if w.percent == 0 {
			weights[i] = d.weigh(w)
		}
		totalWeight += weights[i]
		guaranteed += d.guaranteedShare(w)
	}
	d.favourFastest(weights, (*worker).speed, tuning.LeastSpeedPercent)
	d.favourFastest(weights, (*worker).nearness, tuning.LeastFreedomPercent)
	rest := max(allShares-guaranteed, 0)
	for i, w := range d.workers {
		if w.share == 0 {
			d.forfeitWait(w)
		}
		w.share = d.guaranteedShare(w) + rest*weights[i]/max(totalWeight, 1)
		if totalWeight == 0 || weights[i] > 0 {
			w.share = max(w.share, 1)
		}
	}
}

// forfeitWait keeps a worker that could not run from claiming the missed turns later.
func (d *driver) forfeitWait(w *worker) { w.due = max(w.due, d.now) }

// urgency orders the idle workers. Lower values get a thread first.
type urgency int

const (
	withShare urgency = iota
	withoutShare
	delayed
)

// urgencyOf returns the priority with which an idle worker gets a thread. If the worker's start
// time notBefore has not come yet, the worker also loses its claim to the turns that it has missed.
func (d *driver) urgencyOf(w *worker) urgency {
	switch {
	case d.used < w.notBefore:
		d.forfeitWait(w)
		return delayed
	case w.share == 0:
		return withoutShare
	}
	return withShare
}

// next returns the idle worker that is furthest behind its share and can reserve its memory, or
// nil. A worker without a share gets only a thread that would otherwise be idle.
func (d *driver) next() *worker {
	idle := slices.DeleteFunc(slices.Clone(d.workers), func(w *worker) bool { return w.running })
	noneRuns := len(idle) == len(d.workers)
	slices.SortStableFunc(idle, func(a, b *worker) int {
		if order := cmp.Compare(d.urgencyOf(a), d.urgencyOf(b)); order != 0 {
			return order
		}
		return cmp.Compare(a.due, b.due)
	})
	for _, w := range idle {
		if w.isEngine() && !w.memory.Reserve(w.snapshot.engineBytes()) {
			d.forfeitWait(w)
			continue
		}
		if noneRuns || d.used >= w.notBefore {
			if w.share > 0 {
				d.now = w.due
			}
			return w
		}
	}
	return nil
}

// turnLength returns the ticks of a worker's next turn. Small shares get short turns. No turn runs
// past the moment at which the paused techniques are to resume.
func (d *driver) turnLength(w *worker) work.Ticks {
	longest := min(d.epochTicks()/tuning.TurnsPerEpoch, tuning.LongestTurn)
	ticks := longest/8 + longest*work.Ticks(w.share)/work.Ticks(allShares)
	if d.techniques == nil || w == d.techniques {
		return ticks
	}
	if wait := d.techniques.notBefore - d.used; wait > 0 {
		return min(ticks, wait)
	}
	return ticks
}
