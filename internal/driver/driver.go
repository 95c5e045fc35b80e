// Package driver is the one scheduler of qprep. Simplifying, solving, incremental queries and
// splitting are goals of its loop.
//
// The loop gives turns to workers. One worker runs the techniques on the working formula. The
// techniques take snapshots of that formula, and each further worker runs an engine on one
// snapshot. Turns are measured in ticks of work and never in time, so a run on one thread is
// repeatable. A simplification has the same result on any number of threads: see search.go
// and ahead.go.
//
// The driver builds no proofs or certificates; see package verdict.
package driver

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"

	"qprep/internal/base/work"
	"qprep/internal/driver/schedule"
	"qprep/internal/engine/game"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/proof"
	"qprep/internal/problem"
	"qprep/internal/verdict"
	"qprep/qdimacs"
)

// goal says what ends a run.
type goal uint8

const (
	// simplified is the goal of preprocessing. The run ends when the techniques have used up their
	// budgets, or when the formula is decided.
	simplified goal = iota
	// decided is the goal of solving. The run goes on until the truth value is known.
	decided
	// answered is the goal of incremental solving. The run pauses when the current query is
	// decided, and resumes with the next query.
	answered
)

// driver holds the state of one run of simplification or solving. Create a driver with `start`, and
// call `close` afterwards.
type driver struct {
	options Options
	goal    goal
	// needs lists the kinds of proofs and certificates that the options ask for.
	needs evidence.Kinds
	run   *schedule.Run
	// readCircuit is true if the input is a circuit, so that no gate needs to be recovered.
	readCircuit bool
	// proof is nil unless a QRAT or DQRAT proof is written.
	proof *proof.Writer
	// universals lists the input's universal variables. It is set only for a DQRAT proof.
	universals []qdimacs.Var
	// techniques is the worker that changes the working formula.
	techniques *worker
	// `frame` describes what all incremental queries have in common, such as the frozen variables.
	// `query` is the current query. Both are set only in incremental solving.
	frame Frame
	query game.IncrementalQuery
	// ctx is the context of the current call of `drive`. Calling `stop` cancels ctx.
	ctx  context.Context
	stop context.CancelFunc
	// searches is the state of the short attempts to solve the formula during a simplification. It
	// is unused in solving and in incremental solving.
	searches searches
	// spareCores, if set, is the semaphore that limits the threads that compute the engines' turns
	// in advance during a simplification.
	spareCores cores

	// mutex guards all fields below while the workers run.
	mutex sync.Mutex
	// turnEnded wakes the threads that wait for a worker to become available.
	turnEnded sync.Cond
	workers   []*worker
	// retired lists the workers that were removed since the last progress report.
	retired []*worker
	snapshots
	clock
	// verdict is the result of the run, or nil while there is none.
	verdict *verdict.Verdict
	// unproved is the first verdict for which a worker began to build a proof. It is the result
	// if the run ends before any proof is finished.
	unproved *verdict.Verdict
	// err is the first error of any worker.
	err error
	// done is true once a simplification has finished, or the run is being closed.
	done bool
}

// newDriver returns a driver without workers. The caller must already have filled in the defaults
// of the options.
func newDriver(options Options, g goal) *driver {
	d := &driver{options: options, goal: g, stop: func() {}}
	d.turnEnded.L = &d.mutex
	return d
}

// start loads a problem and returns a new driver. The driver has one worker at first, which runs
// the simplification techniques. `frame` is nil except in incremental solving.
func start(ctx context.Context, p *problem.Problem, options Options, g goal, frame Frame) (*driver, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	if err := options.Fits(p); err != nil {
		return nil, err
	}
	d := newDriver(options.forGoal(g), g)
	d.frame = frame
	d.readCircuit = p.IsCircuit()
	d.needs = d.options.needs(p)
	config := formula.Config{Needs: d.needs, Memory: d.options.Account, Start: d.options.Start}
	if frame != nil {
		config.Frozen = frame.Frozen()
	}
	if options.Proof != nil {
		d.proof = proof.NewWriter(options.Proof, p.IsDQBF())
		config.Proof = d.proof
	}
	if d.needs.Has(evidence.DQRAT) {
		d.universals = universalsOf(p)
	}
	run, err := schedule.Load(p, d.options.Options, config, work.NewMeter(ctx))
	if err != nil {
		return nil, err
	}
	d.run = run
	d.techniques = &worker{name: "techniques", meter: run.F.Meter, job: d.simplify}
	d.join(d.techniques)
	return d, nil
}

func universalsOf(p *problem.Problem) (universals []qdimacs.Var) {
	for _, block := range p.Prefix {
		if block.Quantifier == qdimacs.ForAll {
			universals = append(universals, block.Vars...)
		}
	}
	return universals
}

// drive gives turns to the workers until the run's goal is reached, the budget is spent, no worker
// is left or ctx ends. A later call resumes the run. drive returns the first error of any worker.
func (d *driver) drive(ctx context.Context, budget work.Ticks) error {
	d.ctx, d.stop = context.WithCancel(ctx)
	defer d.stop()
	d.end = d.used + budget
	if d.goal == simplified {
		d.loopInOrder()
	} else {
		d.inParallel(slices.Repeat([]func(){d.loop}, max(d.options.Threads, 1))...)
	}
	return d.err
}

// loop gives a turn to the worker that is due, until the run is over or its budget is spent.
func (d *driver) loop() {
	for {
		w, ticks := d.beginTurn()
		if w == nil {
			return
		}
		if d.goal == simplified && w.isEngine() {
			d.endTurn(w, d.takeFixedTurn(w))
		} else {
			d.endTurn(w, w.work(ticks, d.interrupted))
		}
	}
}

func (d *driver) interrupted() bool { return d.ctx.Err() != nil }

// over reports whether the run has ended: it has a verdict or an error, is marked as done, or has
// no worker left.
func (d *driver) over() bool {
	return d.verdict != nil || d.err != nil || d.done || len(d.workers) == 0
}

// beginTurn waits until some worker can run, and returns that worker and the number of ticks that
// the worker may spend. It returns nil when the driver's loop must end.
func (d *driver) beginTurn() (*worker, work.Ticks) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for !d.over() && !d.interrupted() && d.used < d.end {
		if w := d.next(); w != nil {
			w.running = true
			return w, min(d.turnLength(w), d.end-d.used)
		}
		if slices.ContainsFunc(d.workers, func(w *worker) bool { return w.running }) {
			d.turnEnded.Wait()
		} else {
			// No worker can reserve the memory that it needs, and no worker is running that could
			// free memory. So one worker is dropped.
			d.retire(d.workers[0], outOfMemory)
		}
	}
	return nil, 0
}

// endTurn records a worker's ticks, memory, error and verdict after its turn.
func (d *driver) endTurn(w *worker, t turn) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	defer d.turnEnded.Broadcast()
	w.running = false
	w.observe(t)
	d.favourFirstProof(w, t.unproved)
	d.spend(w, t.ticks, t.elapsed)
	d.payOnTop(w, t.ticks)
	d.fail(t.err)
	if w == d.techniques {
		d.endTurnOfTechniques(t.returned)
	}
	if w.verdict != nil && d.verdict == nil {
		d.takeVerdict(w)
	}
	if !t.returned {
		d.giveUpIfHopeless(w)
	}
	switch {
	case w.fate != "":
		d.retire(w, w.fate)
	case t.returned && (!t.loaded || w.row.mayGiveUp):
		d.retire(w, finished)
	case t.returned && w.verdict == nil:
		// The engine has returned without a verdict, and is not of a kind that gives up. So it must
		// have run out of memory.
		d.retire(w, outOfMemory)
	}
	if d.over() {
		d.stop()
	}
	d.keepWithinMemory()
	d.report()
}

func (d *driver) endTurnOfTechniques(returned bool) {
	if d.proof != nil {
		d.fail(d.proof.Err())
	}
	// A simplification ends when the worker that runs the techniques has returned. The exception is
	// unlimited effort, at which the solving engines go on.
	if returned && d.goal == simplified && d.options.Effort != schedule.Unlimited {
		d.done = true
	}
}

// fail records err as the error of the run, unless the run has one already. err may be nil.
func (d *driver) fail(err error) {
	if d.err == nil {
		d.err = err
	}
}

// inParallel runs each job on a new goroutine, and waits for all jobs. If a job panics, inParallel
// stops the other jobs and panics on the caller's goroutine.
//
// The caller's goroutine runs no job, because the jobs resume coroutines. A call from C locks the
// caller's goroutine to its thread, and a coroutine cannot move between a locked goroutine and
// other goroutines.
func (d *driver) inParallel(jobs ...func()) {
	var firstPanic string
	recordPanic := func() {
		cause := recover()
		if cause == nil {
			return
		}
		d.mutex.Lock()
		defer d.mutex.Unlock()
		if firstPanic == "" {
			firstPanic = fmt.Sprintf("%v\n%s", cause, debug.Stack())
		}
		d.err = errors.New(firstPanic)
		d.stop()
		d.turnEnded.Broadcast()
	}
	var threads sync.WaitGroup
	for _, job := range jobs {
		threads.Go(func() {
			defer recordPanic()
			job()
		})
	}
	threads.Wait()
	if firstPanic != "" {
		panic(firstPanic)
	}
}

// stopWorkers ends the tasks of all workers, and removes the workers.
func (d *driver) stopWorkers() {
	d.inParallel(func() {
		d.done = true
		// Stopping the worker that runs the simplification may append new workers to d.workers. So
		// the loop runs until the list is empty, and does not range over it.
		for len(d.workers) > 0 {
			// After a panic, a worker may still be marked as running.
			d.workers[0].running = false
			d.retire(d.workers[0], finished)
		}
	})
}

// close stops the workers, and releases the memory that the run has reserved.
func (d *driver) close() {
	d.stopWorkers()
	d.run.F.Memory.Release()
}
