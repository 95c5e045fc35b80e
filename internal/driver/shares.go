package driver

// This file divides the work among the workers. A run consists of periods called epochs, and each
// epoch has twice the ticks of the epoch before. A worker's share of an epoch starts from its
// weight in the table of engines, and is adjusted to its progress (see speed.go). In late epochs
// each worker is guaranteed a growing minimum share, so that an engine with a poor start still gets
// its chance.

import (
	"cmp"
	"slices"
	"time"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// allShares is the share that stands for all of the work. The workers' shares add up to roughly
// this value.
const allShares weight = 10_000

// clock counts the ticks of a run.
type clock struct {
	epoch int
	// `used` counts the ticks of all workers. epochStart is the value of `used` at the start of the
	// current scheduling period (epoch).
	used       work.Ticks
	epochStart work.Ticks
	// end is the tick count at which the current call of `drive` returns.
	end work.Ticks
	// now is the scheduler's virtual time, as in fair queueing. Whenever a worker starts a time
	// slice, `now` is set to that worker's virtual time (turns.due).
	now int64
	// engineTime is the wall time of the engines' turns. Only the statistics read it.
	engineTime time.Duration
}

// turns holds the numbers from which the scheduler decides when a worker runs next.
type turns struct {
	// ticks counts the worker's work so far.
	ticks work.Ticks
	// share is the fraction of the work that the worker gets, multiplied by allShares.
	share weight
	// `percent`, if not zero, is the percentage of the work that the worker gets regardless of its
	// weight. Late in a run, the worker's percentage changes gradually from `percent` to
	// laterPercent.
	percent      weight
	laterPercent weight
	// due is the worker's virtual time, as in fair queueing: the worker with the lowest value runs
	// next. After each time slice, the value grows by the slice's ticks divided by the worker's
	// share.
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

// spend records the ticks that the worker w has just used, and recomputes the workers' shares. It
// starts the next scheduling period (epoch) if the current period is used up.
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

// weigh returns the weight of the worker w, before any adjustment for the engines' relative speeds.
// A worker's share of the work is proportional to its weight.
func (d *driver) weigh(w *worker) weight {
	if !w.isEngine() {
		return tuning.SimplifierWeight * fullPace
	}
	initial := w.row.weights[w.snapshot.role][w.snapshot.shape]
	if d.options.Engine != Auto || d.goal == answered {
		initial = max(initial, 1)
	}
	// An engine that works on an old copy of the formula gets less weight, because the engines on
	// the newer, simpler copy are more likely to finish first.
	if w.snapshot != d.newest && !w.snapshot.role.isVariant() {
		return initial*w.pace/tuning.OlderDivisor + w.wins
	}
	return initial*w.pace + w.wins
}

// guaranteedShare returns the minimum share of the work that the worker w gets, regardless of its
// weight.
func (d *driver) guaranteedShare(w *worker) weight {
	// The guaranteed minimum shares are phased in late in a run. During that time, `level` rises by
	// one in each scheduling period, from 0 to tuning.LevelEpochs.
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

// share recomputes each worker's share of the work. Each worker gets its guaranteed minimum, and
// the rest of the work is divided in proportion to the workers' weights.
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

// forfeitWait advances the virtual time of a worker that could not run to the scheduler's current
// time. Otherwise the worker would later get extra turns to catch up.
func (d *driver) forfeitWait(w *worker) { w.due = max(w.due, d.now) }

// urgency is the priority of a worker that waits for a thread. Workers with lower values get a
// thread first.
type urgency int

const (
	withShare urgency = iota
	withoutShare
	delayed
)

// urgencyOf returns the priority with which the waiting worker w gets a thread. If w is not due to
// start yet (see w.notBefore), urgencyOf also calls forfeitWait, so that w does not earn extra work
// by waiting.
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

// next chooses the waiting worker that runs next. Among the workers that can reserve the memory
// they need, it chooses the worker that is furthest behind its share of the work. A worker with
// share zero gets only a thread that would otherwise be idle. The result is nil if no worker can
// run.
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

// turnLength returns the number of ticks in a worker's next time slice. A worker with a small share
// of the work gets short slices. If the simplification is paused, the slice ends no later than the
// moment at which the simplification must resume.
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
