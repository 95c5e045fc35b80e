package portfolio

import (
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// Work is handed out in epochs, each with twice the ticks of the one before. A worker's share of an
// epoch starts from its weight in the table of engines, follows its progress, and levels out.

// allShares is what the shares of all workers about add up to.
const allShares weight = 10_000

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

func (p *Portfolio) epochTicks() work.Ticks { return tuning.FirstEpoch << min(p.epoch, 36) }

// spend counts the ticks of a turn, and starts the next epoch when it is time.
func (p *Portfolio) spend(w *worker, ticks work.Ticks) {
	charged := int64(ticks)
	if w.row.slow {
		charged *= 2
	}
	w.ticks, w.due = w.ticks+ticks, w.due+charged*int64(allShares)/int64(max(w.share, 1))
	p.used += ticks
	if p.used-p.epochStart < p.epochTicks() {
		return
	}
	p.epoch, p.epochStart = p.epoch+1, p.used
	for _, w := range p.workers {
		w.measure()
	}
	p.share()
}

// credit notes who answered a question.
func (p *Portfolio) credit(winner *worker) {
	const memory = 4
	for _, w := range p.workers {
		w.wins -= w.wins / memory
	}
	winner.wins += allShares / memory
	p.share()
}

func (p *Portfolio) weigh(w *worker) weight {
	if w.position == nil {
		return tuning.SimplifierWeight * 100
	}
	first := w.row.weights[w.position.Role][w.position.shape]
	if p.options.Only != "" || p.options.Questions {
		first = max(first, 1)
	}
	// A formula has had its best chance once there is a simpler one.
	if w.position != p.newest && w.position.Role != Defined {
		return first*w.pace/tuning.OlderDivisor + w.wins
	}
	return first*w.pace + w.wins
}

// share gives each worker its share of the epoch.
func (p *Portfolio) share() {
	var total, floors weight
	level := weight(min(max(p.epoch-tuning.LevelFrom, 0), tuning.LevelEpochs))
	floor := func(w *worker) weight {
		switch {
		case w.position == nil && p.firstPercent > 0:
			return allShares * (p.firstPercent*(tuning.LevelEpochs-level) + tuning.DeepeningPercent*level) / (100 * tuning.LevelEpochs)
		case w.position == nil || p.options.Questions:
			return 0
		case w.position != p.newest:
			return allShares * tuning.OlderSharePercent / 100 * level / tuning.LevelEpochs
		}
		return allShares * w.row.least / 100 * level / tuning.LevelEpochs
	}
	weights := make([]weight, len(p.workers))
	for i, w := range p.workers {
		if w.position != nil || p.firstPercent == 0 {
			weights[i] = p.weigh(w)
		}
		total, floors = total+weights[i], floors+floor(w)
	}
	for i, w := range p.workers {
		// A worker that has waited gets no credit for that.
		if w.share == 0 {
			w.due = max(w.due, p.now)
		}
		w.share = floor(w) + max(allShares-floors, 0)*weights[i]/max(total, 1)
		if total == 0 || weights[i] > 0 {
			w.share = max(w.share, 1)
		}
	}
}

// next returns the idle worker that is furthest behind its share, or nil. One without a share gets
// a core that would otherwise be idle.
func (p *Portfolio) next() (next *worker) {
	for _, w := range p.workers {
		if !w.running && (next == nil || (w.share > 0) == (next.share > 0) && w.due < next.due || w.share > 0 && next.share == 0) {
			next = w
		}
	}
	return next
}

// turn returns the ticks of a worker's next turn. Small shares get short turns.
func (p *Portfolio) turn(w *worker) work.Ticks {
	longest := min(p.epochTicks()/tuning.TurnsPerEpoch, tuning.LongestTurn)
	return longest/8 + longest*work.Ticks(w.share)/work.Ticks(allShares)
}
