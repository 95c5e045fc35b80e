package driver

import (
	"cmp"
	"slices"
	"time"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// Work is handed out in epochs, each with twice the ticks of the one before. A worker's share of an
// epoch starts from its weight in the table of engines, follows its progress, and levels out.

// allShares is what the shares of all workers about add up to.
const allShares weight = 10_000

// clock is the ticks of a run.
type clock struct {
	epoch            int
	used, epochStart work.Ticks
	// now is when the latest turn was due.
	now int64
	// engineTime is what the engines' turns have taken. Only the statistics read it.
	engineTime time.Duration
}

// turns is what decides when a worker runs.
type turns struct {
	ticks work.Ticks
	share weight
	// percent, if not zero, is a fixed share in place of a weight. It becomes laterPercent as the shares level out.
	percent, laterPercent weight
	// due orders the turns. It grows by the ticks of each, divided by the share.
	due int64
	// notBefore is the ticks of the run before which the worker gets a turn only if no other can take one.
	notBefore work.Ticks
}

func (d *driver) epochTicks() work.Ticks { return tuning.FirstEpoch << min(d.epoch, 36) }

// spend counts the ticks of a turn, and starts the next epoch when it is time.
func (d *driver) spend(w *worker, ticks work.Ticks, elapsed time.Duration) {
	w.ticks, w.due = w.ticks+ticks, w.due+int64(w.charge(ticks))*int64(allShares)/int64(max(w.share, 1))
	d.used += ticks
	w.mark()
	if w.position != nil {
		d.engineTime += elapsed
	}
	if w.pause > 0 {
		w.notBefore = d.used + w.pause
		w.pause = 0
	}
	if d.used-d.epochStart >= d.epochTicks() {
		d.epoch = d.epoch + 1
		d.epochStart = d.used
		for _, w := range d.workers {
			w.measure()
		}
	}
	d.share()
}

// credit notes who answered a question.
func (d *driver) credit(winner *worker) {
	const memory = 4
	for _, w := range d.workers {
		w.wins -= w.wins / memory
	}
	winner.wins += allShares / memory
	d.share()
}

func (d *driver) weigh(w *worker) weight {
	if w.position == nil {
		return tuning.SimplifierWeight * 100
	}
	first := w.row.weights[w.position.role][w.position.shape]
	if d.options.Engine != Auto || d.goal == answered {
		first = max(first, 1)
	}
	// A formula has had its best chance once there is a simpler one.
	if w.position != d.newest && !w.position.role.beside() {
		return first*w.pace/tuning.OlderDivisor + w.wins
	}
	return first*w.pace + w.wins
}

// share gives each worker its share of the epoch.
func (d *driver) share() {
	var total, floors weight
	level := weight(min(max(d.epoch-tuning.LevelFrom, 0), tuning.LevelEpochs))
	floor := func(w *worker) weight {
		switch {
		case w.percent > 0:
			return allShares * (w.percent*(tuning.LevelEpochs-level) + w.laterPercent*level) / (100 * tuning.LevelEpochs)
		case w.position == nil || d.goal == answered:
			return 0
		case w.position != d.newest:
			return allShares * tuning.OlderSharePercent / 100 * level / tuning.LevelEpochs
		}
		return allShares * w.row.least / 100 * level / tuning.LevelEpochs
	}
	weights := make([]weight, len(d.workers))
	for i, w := range d.workers {
		if w.percent == 0 {
			weights[i] = d.weigh(w)
		}
		total, floors = total+weights[i], floors+floor(w)
	}
	d.favourFastest(weights, (*worker).speed, tuning.LeastSpeedPercent)
	d.favourFastest(weights, (*worker).nearness, tuning.LeastFreedomPercent)
	for i, w := range d.workers {
		// A worker that has waited gets no credit for that.
		if w.share == 0 {
			w.due = max(w.due, d.now)
		}
		w.share = floor(w) + max(allShares-floors, 0)*weights[i]/max(total, 1)
		if total == 0 || weights[i] > 0 {
			w.share = max(w.share, 1)
		}
	}
}

// next returns the idle worker that is furthest behind its share and has drawn its memory, or nil. A worker without
// a share gets a thread that would otherwise be idle.
func (d *driver) next() *worker {
	idle := slices.DeleteFunc(slices.Clone(d.workers), func(w *worker) bool { return w.running })
	alone := len(idle) == len(d.workers)
	rank := func(w *worker) int {
		if d.used < w.notBefore {
			w.due = max(w.due, d.now)
			return 2
		}
		return 1 - int(min(w.share, 1))
	}
	slices.SortStableFunc(idle, func(a, b *worker) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(a.due, b.due)) })
	for _, w := range idle {
		if w.position != nil && !w.memory.Draw(w.position.engineBytes()) {
			w.due = max(w.due, d.now)
		} else if alone || d.used >= w.notBefore {
			if w.share > 0 {
				d.now = w.due
			}
			return w
		}
	}
	return nil
}

// turn returns the ticks of a worker's next turn. Small shares get short turns.
func (d *driver) turn(w *worker) work.Ticks {
	longest := min(d.epochTicks()/tuning.TurnsPerEpoch, tuning.LongestTurn)
	ticks := longest/8 + longest*work.Ticks(w.share)/work.Ticks(allShares)
	if wait := d.techniques.notBefore - d.used; wait > 0 && w != d.techniques {
		return min(ticks, wait)
	}
	return ticks
}
