package driver

import (
	"context"
	"fmt"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/game"
	"qprep/internal/formula/evidence"
	"qprep/internal/verdict"
	"qprep/qdimacs"
)

// worker is one party of a run: the techniques, an engine on a snapshot, or the rival of an
// incremental query.
type worker struct {
	name  string
	meter *work.Meter
	// job does the worker's work. It returns nil if it has found no verdict.
	job func() (*verdict.Verdict, error)
	// task is the coroutine that runs the job. It is nil before the first turn.
	task *work.Task
	// verdict and err are the results of the job, once it has returned.
	verdict *verdict.Verdict
	err     error
	// pause is set by the job. It is the ticks that the other workers are to spend before this
	// worker's next turn.
	pause work.Ticks

	engineState

	// The driver's mutex guards all fields below.
	running bool
	// fate says why the worker is to be removed. It is empty until that is decided.
	fate   removalCause
	status game.Status
	memory work.Allotment
	turns
	achievement
}

// engineState has the fields of a worker that are set only if the worker runs an engine.
type engineState struct {
	row      engineRow
	snapshot *snapshot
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
}

func (d *driver) newEngineWorker(row engineRow, s *snapshot) *worker {
	w := &worker{
		name:        fmt.Sprint(row.name, " on ", s),
		meter:       work.NewMeter(context.Background()),
		engineState: engineState{row: row, snapshot: s},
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
		Subject:    &w.snapshot.Subject,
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

// observe records an engine's status, memory and proved literals after a turn.
func (w *worker) observe() {
	if w.engine == nil {
		return
	}
	w.status = w.engine.Status()
	// A quarter on top covers the growth until the end of the next turn.
	w.memory.Set(max(w.status.Bytes+w.status.Bytes/4, w.snapshot.engineBytes()))
	if units := w.units(); len(units) > len(w.snapshot.units) {
		w.snapshot.units = units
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
