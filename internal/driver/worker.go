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

// worker is a job to which the driver gives time slices, called turns. The job is one of three
// things: the simplification, a solving engine on a copy of the formula, or a separate solver run
// for one incremental query.
type worker struct {
	name  string
	meter *work.Meter
	// job does the worker's work. It returns nil if it has found no verdict.
	job func() (*verdict.Verdict, error)
	// task is the coroutine that runs the job. It is nil before the first turn.
	task *work.Task
	// `found` holds the verdict or error that the worker's job has produced so far. The job writes
	// it, and only the thread that runs the job may read it.
	found findings
	// pause is the number of ticks that the other workers must spend before this worker runs again.
	// The worker's own job sets the field.
	pause work.Ticks

	engineState

	// The driver's mutex guards all fields below.
	running bool
	// verdict is the result that the worker's job has returned. The driver sets it at the end of
	// the job's last time slice.
	verdict *verdict.Verdict
	// fate is the reason why the worker is being removed from the run. It is empty until the driver
	// decides to remove the worker.
	fate   removalCause
	status game.Status
	memory work.Allotment
	turns
	achievement
	lead
}

// findings is what a worker's job has found so far.
type findings struct {
	// `verdict` and `err` are the results of the worker's job, once the job has returned.
	verdict *verdict.Verdict
	err     error
	// unproved is a verdict for which the job has begun to build a proof.
	unproved *verdict.Verdict
}

// turn is the outcome of one time slice of a worker.
type turn struct {
	ticks   work.Ticks
	elapsed time.Duration
	// returned is true if the worker's job has returned, and false if the job is paused.
	returned bool
	findings
	// loaded is true if the worker's engine has loaded its formula. The next two fields are set
	// only in that case. `status` has the engine's progress and memory use. `units` has the unit
	// literals that the engine has proved.
	loaded bool
	status game.Status
	units  []logic.Lit
}

// work runs the worker's job for about the given number of ticks, or until `interrupted` returns
// true.
func (w *worker) work(ticks work.Ticks, interrupted func() bool) turn {
	if w.task == nil {
		w.task = work.NewTask(w.meter, func() { w.found.verdict, w.found.err = w.job() })
	}
	before := w.meter.Used()
	started := time.Now()
	t := turn{returned: w.task.Resume(ticks, interrupted)}
	// Each time slice counts as at least one tick, so that the run's tick count always advances.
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
	// subject is the formula that the engine is to decide. It includes the formula's circuit form.
	subject *verdict.Subject
	// engine is the solving engine that the worker runs. It is nil until the engine has loaded its
	// formula.
	engine game.Engine
	// clauses holds the CNF formula that the engine solves. It is nil if the engine works on a
	// circuit.
	clauses *game.Game
	// nodes is set if the engine solves a clause encoding of a circuit. It maps each variable of
	// the encoding to the corresponding circuit node.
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

// join adds a worker to the run. The caller must hold the driver's mutex if any worker is running.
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

// solve runs the solving engine of the worker w, and returns the engine's verdict with the required
// certificate or proof.
func (d *driver) solve(w *worker) (*verdict.Verdict, error) {
	if w.engine == nil {
		w.engine = w.row.start(d, w)
		// An engine that was stopped while loading may lack a part of the formula, so the engine is
		// discarded.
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

// verdictOf turns an engine's outcome into a verdict, which also records the engine's name and the
// formula that the engine solved.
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

// playByNode takes an assignment to the variables of a circuit's clause encoding, and returns the
// same assignment indexed by circuit node. It returns nil if play is nil.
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

// ownClauses returns the clauses of the worker's copy of the formula, and records them as the
// formula that the engine solves.
func (w *worker) ownClauses() *game.Game {
	w.clauses = w.snapshot.Clauses
	return w.clauses
}

// gateClauses encodes the worker's circuit as clauses. It returns the encoding, and records the
// encoding as the formula that the engine solves. If universal reduction alone decides the
// encoding, gateClauses uses the formula's own clauses instead.
func (w *worker) gateClauses() *game.Game {
	w.clauses, w.nodes = game.OfCircuit(w.snapshot.Circuit, w.snapshot.outermost, w.meter)
	if w.clauses == nil {
		return w.ownClauses()
	}
	return w.clauses
}

// observe copies the verdict of the finished time slice t into the worker. If the worker runs an
// engine, observe also records the engine's status, memory use and proved unit literals.
func (w *worker) observe(t turn) {
	w.verdict = t.verdict
	if !t.loaded {
		return
	}
	w.status = t.status
	// Reserve a quarter more memory than the engine uses now, to cover the engine's growth during
	// its next time slice.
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
