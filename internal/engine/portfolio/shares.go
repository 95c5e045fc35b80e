package portfolio

import (
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// Work is handed out in epochs, each with twice the ticks of the one before. A worker's share of an
// epoch starts from its weight in the table of engines, follows its progress, and levels out.

// allShares is what the shares of all workers about add up to.
const allShares weight = 10_000

func (p *Portfolio) epochTicks() work.Ticks { return tuning.FirstEpoch << min(p.epoch, 36) }

// spend counts the ticks of a turn, and starts the next epoch when it is time.
func (p *Portfolio) spend(w *worker, ticks work.Ticks) {
	w.ticks, w.due = w.ticks+ticks, w.due+int64(w.charge(ticks))*int64(allShares)/int64(max(w.share, 1))
	p.used += ticks
	w.mark()
	if p.used-p.epochStart >= p.epochTicks() {
		p.epoch, p.epochStart = p.epoch+1, p.used
		for _, w := range p.workers {
			w.measure()
		}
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
	if w.position != p.newest && !w.position.Role.beside() {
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
	p.favourFastest(weights)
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
