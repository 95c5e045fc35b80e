package driver

import (
	"context"
	"fmt"
	"slices"
	"time"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/game"
	"qprep/internal/formula/evidence"
	"qprep/internal/verdict"
	"qprep/qdimacs"
)

// worker is a job to which the driver gives turns. It runs the simplification techniques, or an
// engine on a snapshot, or a separate solver run on one incremental query.
type worker struct {
	name  string
	meter *work.Meter
	// job does the worker's work. It returns nil if it has found no verdict.
	job func() (*verdict.Verdict, error)
	// task is the coroutine that runs the job. It is nil before the first turn.
	task *work.Task
	// found holds what the job has found so far. The job writes it, and only the thread that runs
	// the job may read it.
	found findings
	// pause is set by the job. It is the ticks that the other workers are to spend before this
	// worker's next turn.
	pause work.Ticks

	engineState

	// The driver's mutex guards all fields below.
	running bool
	// verdict is the job's verdict, once the turn in which the job returned has ended.
	verdict *verdict.Verdict
	// fate says why the worker is to be removed. It is empty until that is decided.
	fate   removalCause
	status game.Status
	memory work.Allotment
	turns
	achievement
	lead
}

// findings is what a worker's job has found so far.
type findings struct {
	// verdict and err are the results of the job, once it has returned.
	verdict *verdict.Verdict
	err     error
	// unproved is a verdict for which the job has begun to build a proof.
	unproved *verdict.Verdict
}

// turn is the outcome of one turn of a worker.
type turn struct {
	ticks   work.Ticks
	elapsed time.Duration
	// returned is true if the worker's job has returned, and false if the job is paused.
	returned bool
	findings
	// status and units are the engine's state after the turn. They are set only if loaded is true.
	loaded bool
	status game.Status
	units  []logic.Lit
}

// work runs the worker's job for about the given ticks, or until interrupted returns true.
func (w *worker) work(ticks work.Ticks, interrupted func() bool) turn {
	if w.task == nil {
		w.task = work.NewTask(w.meter, func() { w.found.verdict, w.found.err = w.job() })
	}
	before := w.meter.Used()
	started := time.Now()
	t := turn{returned: w.task.Resume(ticks, interrupted)}
	// Each turn counts at least one tick, so that the clock always advances.
	t.ticks = w.meter.Used() - before + 1
	t.elapsed = time.Since(started)
	t.findings = w.found
	if w.engine != nil {
		t.loaded = true
		t.status = w.engine.Status()
		t.units = w.units()
	}
	return t
}

// engineState has the fields of a worker that are set only if the worker runs an engine.
type engineState struct {
	row      engineRow
	snapshot *snapshot
	// subject is the snapshot's formula, with the circuit that the engine works on.
	subject *verdict.Subject
	// engine is nil until the engine has loaded the snapshot.
	engine game.Engine
	// clauses is the engine's formula. It is nil if the engine works on the snapshot's circuit.
	clauses *game.Game
	// nodes maps the variables of clauses to nodes, if clauses encodes the snapshot's circuit.
	nodes []circuit.Node
	// derivation is the clausal abstraction proof that the engine records, if any.
	derivation *abstraction.CAP
}

func (w *worker) isEngine() bool { return w.snapshot != nil }

// removalCause says why a worker was removed.
type removalCause string

const (
	finished    removalCause = "finished"
	replaced    removalCause = "replaced"
	gaveUp      removalCause = "gave up"
	outOfMemory removalCause = "dropped for memory"
)

// join adds a worker. The caller holds the mutex, unless no worker is running.
func (d *driver) join(w *worker) {
	w.measurePace()
	d.workers = append(d.workers, w)
	d.share()
	d.turnEnded.Broadcast()
}

// retire removes a worker and frees its memory. A running worker is removed at the end of its turn.
func (d *driver) retire(w *worker, why removalCause) {
	w.fate = why
	for w.computing {
		d.turnEnded.Wait()
	}
	at := slices.Index(d.workers, w)
	if w.running || at < 0 {
		return
	}
	d.workers = slices.Delete(d.workers, at, at+1)
	d.retired = append(d.retired, w)
	w.stop()
	w.engineState = engineState{row: w.row, snapshot: w.snapshot}
	w.memory.Set(0)
	if w.isEngine() {
		d.releaseIfUnused(w.snapshot)
	}
	d.share()
}

// stop ends the worker's task, if it has one, and discards its verdict.
func (w *worker) stop() {
	if w.task != nil {
		w.task.Stop()
	}
	w.task = nil
	w.verdict = nil
	w.found = findings{}
	w.ahead = nil
}

func (d *driver) newEngineWorker(row engineRow, s *snapshot) *worker {
	w := &worker{
		name:        fmt.Sprint(row.name, " on ", s),
		meter:       work.NewMeter(context.Background()),
		engineState: engineState{row: row, snapshot: s, subject: &s.Subject},
		memory:      d.options.Account.Open(),
		turns:       turns{notBefore: row.delay},
	}
	w.job = func() (*verdict.Verdict, error) { return d.solve(w) }
	return w
}

// solve is the job of an engine's worker.
func (d *driver) solve(w *worker) (*verdict.Verdict, error) {
	if w.engine == nil {
		w.engine = w.row.start(d, w)
		// An engine that was stopped while loading may lack a part of the formula.
		if w.meter.Stopped() {
			w.engine = nil
			return nil, nil
		}
	}
	if d.goal == answered {
		w.engine.(game.Incremental).Ask(d.query)
	}
	outcome := w.engine.Solve()
	if outcome.Truth == qdimacs.Unknown || w.meter.Stopped() {
		return nil, outcome.Err
	}
	return d.proved(d.certified(w.verdictOf(outcome), w), w), nil
}

// verdictOf ties an engine's outcome to the snapshot that it is about.
func (w *worker) verdictOf(outcome game.Outcome) *verdict.Verdict {
	v := &verdict.Verdict{
		Outcome:    outcome,
		Subject:    w.subject,
		Engine:     string(w.row.name),
		Game:       w.clauses,
		Derivation: w.derivation,
	}
	if w.row.reportedAs != "" {
		v.Engine = string(w.row.reportedAs)
	}
	if outcome.Truth == qdimacs.False && !w.row.gives.Has(evidence.Herbrand) {
		v.Functions = nil
	}
	if w.nodes != nil {
		v.Game = nil
		v.Play = w.playByNode(outcome.Play)
	}
	return v
}

// playByNode renumbers an assignment from the encoding of the snapshot's circuit to the circuit's
// nodes. A missing assignment stays missing.
func (w *worker) playByNode(play game.Play) game.Play {
	if play == nil {
		return nil
	}
	byNode := make(game.Play, w.snapshot.Len())
	for v, n := range w.nodes {
		if int(n) < len(byNode) {
			byNode[n] = play[v]
		}
	}
	return byNode
}

// ownClauses makes the snapshot's clauses the engine's formula, and returns them.
func (w *worker) ownClauses() *game.Game {
	w.clauses = w.snapshot.Clauses
	return w.clauses
}

// gateClauses makes an encoding of the snapshot's circuit the engine's formula, and returns it. If
// universal reduction alone decides the encoding, it takes the snapshot's clauses instead.
func (w *worker) gateClauses() *game.Game {
	w.clauses, w.nodes = game.OfCircuit(w.snapshot.Circuit, w.snapshot.outermost, w.meter)
	if w.clauses == nil {
		return w.ownClauses()
	}
	return w.clauses
}

// observe records a worker's verdict after a turn, and an engine's status, memory and proved literals.
func (w *worker) observe(t turn) {
	w.verdict = t.verdict
	if !t.loaded {
		return
	}
	w.status = t.status
	// A quarter on top covers the growth until the end of the next turn.
	w.memory.Set(max(w.status.Bytes+w.status.Bytes/4, w.snapshot.engineBytes()))
	if len(t.units) > len(w.snapshot.units) {
		w.snapshot.units = t.units
	}
}

// units returns the existential literals of the outermost block that the engine has proved, in the
// numbering of the working formula.
func (w *worker) units() (units []logic.Lit) {
	s := w.snapshot
	prover, proves := w.engine.(game.Prover)
	if !proves || s.Vars == nil || s.role == expandedRole {
		return nil
	}
	for _, l := range prover.Units() {
		x := s.Vars[l.Node()]
		_, isOuter := slices.BinarySearch(s.Outer, x)
		if isOuter && !s.Levels[x].Universal() {
			units = append(units, x.Pos().NotIf(l.Negative()))
		}
	}
	return units
}
