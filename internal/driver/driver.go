// Package driver is the one loop of qprep. Simplifying, solving, answering questions and solving in parts are goals
// for it. Its workers are the techniques on the working formula, and the engines on copies of that. They take turns
// that are measured in ticks of work, never in time, so that on one thread every run is the same.
package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"qprep/internal/base/work"
	"qprep/internal/driver/schedule"
	"qprep/internal/engine/game"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/proof"
	"qprep/qdimacs"
)

// goal says what ends a run.
type goal uint8

const (
	// simplified is reached when the techniques have spent their effort, or with a verdict.
	simplified goal = iota
	// decided is reached only with a verdict.
	decided
	// answered is decided for one question after the other, each under other assumptions.
	answered
)

// driver is one run. Create it with start, and close it.
type driver struct {
	options Options
	goal    goal
	needs   evidence.Kinds
	run     *schedule.Run
	proof   *proof.Writer
	// universals are those of a DQBF with a proof.
	universals []qdimacs.Var
	// techniques is the worker that changes the formula of the run.
	techniques *worker
	// frame and question are set for the goal answered.
	frame    *Frame
	question game.Question
	// ctx is that of the current call of drive, and stop ends it.
	ctx  context.Context
	stop context.CancelFunc

	// mutex guards the rest while the workers run, and idle tells of the end of a turn.
	mutex   sync.Mutex
	idle    sync.Cond
	workers []*worker
	// left has the workers that have left since the last report.
	left []*worker
	positions
	clock
	// unproved is the first verdict that a worker began to prove.
	verdict, unproved *verdict
	err               error
	// done tells that the techniques have reached the goal simplified.
	done bool
}

// loop is what each thread does: it gives the worker that is due a turn, until the run or the budget is at its end.
func (d *driver) loop(end work.Ticks) {
	for w, ticks := d.beginTurn(end); w != nil; w, ticks = d.beginTurn(end) {
		if w.task == nil {
			w.task = work.NewTask(w.meter, func() { w.verdict, w.err = w.do() })
		}
		before := w.meter.Used()
		start := time.Now()
		returned := w.task.Resume(ticks, d.interrupted)
		d.endTurn(w, w.meter.Used()-before+1, time.Since(start), returned)
	}
}

// drive runs the loop until the goal is reached, the budget is spent, no worker can go on or ctx ends. A later call
// carries on. It returns the first error of any worker.
func (d *driver) drive(ctx context.Context, budget work.Ticks) error {
	d.ctx, d.stop = context.WithCancel(ctx)
	defer d.stop()
	end := d.used + budget
	d.onThreads(d.options.Threads, func() { d.loop(end) })
	return d.err
}

func (d *driver) interrupted() bool { return d.ctx.Err() != nil }

// over reports whether another call of drive would do nothing.
func (d *driver) over() bool {
	return d.verdict != nil || d.err != nil || d.done || len(d.workers) == 0
}

// beginTurn waits until a worker is due, and returns it with the ticks of its turn. It returns nil at the end.
func (d *driver) beginTurn(end work.Ticks) (*worker, work.Ticks) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for !d.over() && !d.interrupted() && d.used < end {
		if w := d.next(); w != nil {
			w.running = true
			return w, min(d.turn(w), end-d.used)
		}
		if slices.ContainsFunc(d.workers, func(w *worker) bool { return w.running }) {
			d.idle.Wait()
		} else {
			d.retire(d.workers[0], noRoom)
		}
	}
	return nil, 0
}

// endTurn takes in what a worker has found, spent and drawn.
func (d *driver) endTurn(w *worker, ticks work.Ticks, elapsed time.Duration, returned bool) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	defer d.idle.Broadcast()
	w.running = false
	w.observe()
	d.spend(w, ticks, elapsed)
	if w == d.techniques && d.proof != nil {
		w.err = cmp.Or(w.err, d.proof.Err())
	}
	d.err = cmp.Or(d.err, w.err)
	d.done = d.done || returned && w == d.techniques && d.goal == simplified && d.options.Effort != schedule.Unlimited
	if w.verdict != nil && d.verdict == nil {
		d.take(w)
	}
	switch {
	case w.fate != "":
		d.retire(w, w.fate)
	case returned && (w.engine == nil || w.row.runs):
		d.retire(w, finished)
	case returned && w.verdict == nil:
		d.retire(w, noRoom)
	}
	if d.over() {
		d.stop()
	}
	d.keepWithinMemory()
	d.report()
}

// onThreads runs do on n new goroutines, and passes on a panic. No task runs on the caller's goroutine, because a
// coroutine cannot move between other goroutines and one that is tied to a thread, as a call from C is.
func (d *driver) onThreads(n int, do func()) {
	var all sync.WaitGroup
	var panicked string
	for range max(n, 1) {
		all.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					d.mutex.Lock()
					defer d.mutex.Unlock()
					panicked = cmp.Or(panicked, fmt.Sprintf("%v\n%s", cause, debug.Stack()))
					d.err = errors.New(panicked)
					d.stop()
					d.idle.Broadcast()
				}
			}()
			do()
		})
	}
	all.Wait()
	if panicked != "" {
		panic(panicked)
	}
}

// stopWorkers lets the tasks of all workers run out, and takes the workers away.
func (d *driver) stopWorkers() {
	d.onThreads(1, func() {
		d.done = true
		// The techniques come first, since they may still add workers.
		for len(d.workers) > 0 {
			// After a panic, a worker may be left in its turn.
			d.workers[0].running = false
			d.retire(d.workers[0], finished)
		}
	})
}

// close stops the workers and gives back the run's memory.
func (d *driver) close() {
	d.stopWorkers()
	d.run.F.Memory.Release()
}
