// Package portfolio runs engines on several states of a formula, and the techniques beside them, on
// a few cores. Workers take turns of work and not of time, so with one core every run is the same.
package portfolio

import (
	"context"
	"fmt"
	"iter"
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/core/formula"
	"qprep/internal/core/gate"
	"qprep/internal/engine/game"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
)

// Options says what runs.
type Options struct {
	// Only, if set, is the one engine to run. If it takes no questions, these go to all that do.
	Only Name
	// Threads is the most workers that run at a time.
	Threads int
	// MaxBytes is what the engines may take together.
	MaxBytes int64
	// Overdrawn, if set, is asked after each turn whether the process as a whole has too much.
	Overdrawn func() bool
	// Certify asks for certificates, and CAP for the abstraction engine's proof.
	Certify, CAP bool
	// OnlyTrue tells that a false formula has no certificate, as a DQBF has none.
	OnlyTrue bool
	// Questions tells that each Run follows an Ask.
	Questions bool
	// Report, if set, is called after each turn, by one goroutine at a time.
	Report func(Report)
}

// Report says what the workers are doing.
type Report struct {
	Epoch   int
	Workers []Activity
}

// Activity is the state of one worker.
type Activity struct {
	// Engine and Formula are empty for the techniques.
	Engine  Name
	Formula string
	// Percent is its share of the epoch.
	Percent int
	Ticks   work.Ticks
	game.Status
	// Fate is set in the last report of a worker that leaves before the end.
	Fate Fate
}

// Portfolio is a set of workers. Create it with New, and Close it.
type Portfolio struct {
	options Options

	mutex sync.Mutex
	idle  sync.Cond
	// workers has those that take turns, and left those that have left since the last report.
	workers, left []*worker
	// newest is the position that the engines work on most.
	newest     *Position
	simplified []*Position
	// firstPercent, if not zero, is the share of the techniques until the shares level out.
	firstPercent weight
	question     game.Question

	epoch            int
	used, epochStart work.Ticks
	// now is when the latest turn was due.
	now int64

	verdict *Verdict
	// ended tells running workers to pause.
	ended    atomic.Bool
	panicked string
}

// New returns a portfolio without workers.
func New(options Options) *Portfolio {
	p := &Portfolio{options: options}
	p.idle.L = &p.mutex
	return p
}

// Add starts the engines on a position. Of the simplified ones the last two stay, and of the other forms
// the last. The techniques may call it during Run.
func (p *Portfolio) Add(position *Position) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if !position.Role.beside() {
		p.newest = position
	}
	if position.Role == Simplified {
		position.number = 1
		if last := len(p.simplified) - 1; last >= 0 {
			position.number, p.simplified = p.simplified[last].number+1, p.simplified[last:]
		}
		p.simplified = append(slices.Clone(p.simplified), position)
	}
	for _, w := range slices.Clone(p.workers) {
		if on := w.position; on != nil && (on.Role == Simplified && !slices.Contains(p.simplified, on) || on.Role.beside() && on.Role == position.Role) {
			p.retire(w, Replaced)
		}
	}
	for _, row := range engines() {
		if p.options.admits(row, position) {
			w := &worker{options: &p.options, meter: work.NewMeter(context.Background()), row: row, position: position}
			w.measure()
			p.workers = append(p.workers, w)
		}
	}
	p.share()
	p.idle.Broadcast()
}

// NewPosition is that of the portfolio's options.
func (p *Portfolio) NewPosition(f *formula.Formula, gates gate.Recovered, role Role) *Position {
	return p.options.NewPosition(f, gates, role)
}

// Simplify adds the techniques as a worker. Their task counts on the meter, and may return nil.
func (p *Portfolio) Simplify(meter *work.Meter, task func() *Verdict) {
	w := &worker{options: &p.options, meter: meter}
	w.task = work.NewTask(meter, func() { w.verdict = task() })
	p.workers = append(p.workers, w)
	p.share()
}

// Lower sets the share of the techniques, once they have given the engines a formula.
func (p *Portfolio) Lower(percent int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.firstPercent = weight(percent)
	p.share()
}

// Units yields the literals that engines have proved, with the moment at which they held.
func (p *Portfolio) Units() iter.Seq2[formula.Moment, []logic.Lit] {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	var proved []Position
	for _, w := range p.workers {
		if w.position != nil && len(w.position.units) > 0 {
			proved, w.position.units = append(proved, *w.position), nil
		}
	}
	return func(yield func(formula.Moment, []logic.Lit) bool) {
		for i := 0; i < len(proved) && yield(proved[i].Moment, proved[i].units); {
			i++
		}
	}
}

// Ask sets the engines on another question. The techniques go on where they were. Unless its restrictions
// extend the last question's, anew must be set, and the engines forget what they have learnt.
func (p *Portfolio) Ask(question game.Question, anew bool) {
	p.onGoroutines(1, func() {
		for _, w := range p.workers {
			if w.position != nil {
				w.stop()
			}
			if anew {
				w.engine = nil
			}
		}
	})
	p.question, p.verdict = question, nil
}

// Used returns the ticks of all turns so far.
func (p *Portfolio) Used() work.Ticks { return p.used }

// Exhausted reports whether no worker is left, as happens only for lack of memory.
func (p *Portfolio) Exhausted() bool { return len(p.workers) == 0 }

// Run returns the first verdict. It returns nil once the budget is spent, interrupted returns true or
// the portfolio is Exhausted; a later call carries on.
func (p *Portfolio) Run(budget work.Ticks, interrupted func() bool) *Verdict {
	end := p.used + budget
	p.ended.Store(p.verdict != nil)
	ended := func() bool {
		if !p.ended.Load() && interrupted() {
			p.ended.Store(true)
		}
		return p.ended.Load()
	}
	p.onGoroutines(max(p.options.Threads, 1), func() { p.takeTurns(end, ended) })
	return p.verdict
}

// onGoroutines runs do on n new goroutines, and passes on a panic. No task runs on the caller's
// goroutine, since a coroutine cannot move between that and others if it is tied to a thread.
func (p *Portfolio) onGoroutines(n int, do func()) {
	var all sync.WaitGroup
	var once sync.Once
	for range n {
		all.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					once.Do(func() { p.panicked = fmt.Sprintf("%v\n%s", cause, debug.Stack()) })
					p.ended.Store(true)
					p.idle.Broadcast()
				}
			}()
			do()
		})
	}
	all.Wait()
	if p.panicked != "" {
		panic(p.panicked)
	}
}

func (p *Portfolio) takeTurns(end work.Ticks, ended func() bool) {
	for !ended() {
		w, ticks := p.begin(end)
		if w == nil {
			return
		}
		if w.task == nil {
			w.task = work.NewTask(w.meter, func() { w.solve(p.question) })
		}
		before := w.meter.Used()
		done := w.task.Resume(ticks, ended)
		p.end(w, w.meter.Used()-before+1, done)
	}
}

// begin waits for a worker to be idle, and returns it with the ticks of its turn; or nil at the end.
func (p *Portfolio) begin(end work.Ticks) (*worker, work.Ticks) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for !p.ended.Load() && p.used < end && !p.Exhausted() {
		if w := p.next(); w != nil {
			w.running = true
			if w.share > 0 {
				p.now = w.due
			}
			return w, min(p.turn(w), end-p.used)
		}
		p.idle.Wait()
	}
	return nil, 0
}

// end settles the account of a turn.
func (p *Portfolio) end(w *worker, ticks work.Ticks, done bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	defer p.idle.Broadcast()
	w.running = false
	if w.engine != nil {
		w.status = w.engine.Status()
		if units := w.units(); len(units) > len(w.position.units) {
			w.position.units = units
		}
	}
	p.spend(w, ticks)
	if w.verdict != nil && p.verdict == nil {
		p.verdict = w.verdict
		p.ended.Store(true)
		p.credit(w)
	}
	switch {
	case w.fate != "":
		p.retire(w, w.fate)
	case done && w.position == nil:
		p.retire(w, Finished)
	case done && w.verdict == nil:
		p.retire(w, Dropped)
	}
	p.keepAccounts()
	p.report()
}

// keepAccounts drops the engine that has the most memory, if all together have too much.
func (p *Portfolio) keepAccounts() {
	var total int64
	var largest *worker
	for _, w := range p.workers {
		if w.status.Bytes > 0 && w.fate == "" {
			total += w.status.Bytes
			if largest == nil || w.status.Bytes > largest.status.Bytes {
				largest = w
			}
		}
	}
	if largest != nil && !p.ended.Load() && (total > p.options.MaxBytes || p.options.Overdrawn != nil && p.options.Overdrawn()) {
		p.retire(largest, Dropped)
	}
}

// retire takes a worker out, at the end of its turn if it is running.
func (p *Portfolio) retire(w *worker, fate Fate) {
	w.fate = fate
	if w.running {
		return
	}
	w.stop()
	w.engine, w.clauses, w.proof = nil, nil, nil
	p.workers, p.left = slices.DeleteFunc(p.workers, func(other *worker) bool { return other == w }), append(p.left, w)
	p.share()
}

func (p *Portfolio) report() {
	if p.options.Report != nil {
		report := Report{Epoch: p.epoch}
		for _, w := range slices.Concat(p.workers, p.left) {
			a := Activity{Engine: w.row.name, Percent: int(w.share * 100 / allShares), Ticks: w.ticks, Status: w.status, Fate: w.fate}
			if w.position != nil {
				a.Formula = w.position.String()
			}
			report.Workers = append(report.Workers, a)
		}
		p.options.Report(report)
	}
	p.left = nil
}

// Close stops all workers.
func (p *Portfolio) Close() {
	p.panicked = ""
	p.onGoroutines(1, func() {
		for len(p.workers) > 0 {
			w := p.workers[0]
			p.workers = p.workers[1:]
			w.stop()
		}
	})
}
