package driver

import (
	"context"
	"fmt"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/game"
	"qprep/qdimacs"
)

// worker is the techniques, an engine on a position, or a run of its own for one question.
type worker struct {
	name  string
	meter *work.Meter
	// do is the worker's job, and task the coroutine that runs it, or nil before the first turn.
	do   func() (*verdict, error)
	task *work.Task
	// The task sets these. pause is the ticks that the others are to spend before its next turn.
	verdict *verdict
	err     error
	pause   work.Ticks
	// Only an engine has these.
	row      engine
	position *position
	engine   game.Engine
	// clauses is what the engine plays on, unless that is the circuit.
	clauses *game.Game
	// nodes gives the node of each variable of clauses, if these encode the position's circuit.
	nodes []circuit.Node
	proof *abstraction.Proof

	// The driver's mutex guards the rest.
	running bool
	// fate says why the worker leaves, once that is known.
	fate   fate
	status game.Status
	memory work.Allotment
	turns
	progress
}

// fate says why a worker has left.
type fate string

const (
	finished fate = "finished"
	replaced fate = "replaced"
	noRoom   fate = "dropped for memory"
)

// join adds a worker. The caller holds the mutex, unless no worker runs.
func (d *driver) join(w *worker) {
	w.measure()
	d.workers = append(d.workers, w)
	d.share()
	d.idle.Broadcast()
}

// retire takes a worker out, at the end of its turn if it is running.
func (d *driver) retire(w *worker, why fate) {
	w.fate = why
	if w.running || !slices.Contains(d.workers, w) {
		return
	}
	d.workers = slices.DeleteFunc(d.workers, func(other *worker) bool { return other == w })
	d.left = append(d.left, w)
	w.stop()
	w.engine = nil
	w.clauses = nil
	w.proof = nil
	w.memory.Set(0)
	if w.position != nil {
		d.releaseIfUnused(w.position)
	}
	d.share()
}

// stop lets the task run out, if there is one.
func (w *worker) stop() {
	if w.task != nil {
		w.task.Stop()
	}
	w.task = nil
	w.verdict = nil
}

func (d *driver) newEngineWorker(row engine, p *position) *worker {
	w := &worker{name: fmt.Sprint(row.name, " on ", p), meter: work.NewMeter(context.Background()), row: row, position: p, memory: d.options.Account.Open()}
	w.do = func() (*verdict, error) { return d.solve(w) }
	w.notBefore = row.after
	if row.name == d.options.Engine {
		w.notBefore = 0
	} else if d.options.Engine == Relaxation {
		w.notBefore = work.Unlimited
	}
	return w
}

// solve is the job of an engine.
func (d *driver) solve(w *worker) (*verdict, error) {
	if w.engine == nil {
		// An engine that was stopped while it loaded may lack a part of the formula.
		w.engine = w.row.start(d, w)
		if w.meter.Stopped() {
			w.engine = nil
			return nil, nil
		}
	}
	if d.goal == answered {
		w.engine.(game.Incremental).Ask(d.question)
	}
	v := &verdict{Outcome: w.engine.Solve(), position: w.position, Engine: w.row.name, Game: w.clauses, Proof: w.proof}
	if v.Truth == qdimacs.Unknown || w.meter.Stopped() {
		return nil, v.Err
	}
	if w.nodes != nil {
		byNode := make(game.Play, w.position.Len())
		for i, n := range w.nodes {
			if int(n) < len(byNode) {
				byNode[n] = v.Play[i]
			}
		}
		v.Play = byNode
		v.Game = nil
	}
	return d.proved(d.certified(v, w), w), nil
}

func (w *worker) ownClauses() *game.Game {
	w.clauses = w.position.clauses
	return w.clauses
}

// gateClauses returns the encoding of the position's gates, or its own clauses if reduction alone decides that.
func (w *worker) gateClauses() *game.Game {
	w.clauses, w.nodes = game.OfCircuit(w.position.Circuit, w.position.outermost, w.meter)
	if w.clauses == nil {
		return w.ownClauses()
	}
	return w.clauses
}

// observe notes an engine's size and what it has proved, after a turn.
func (w *worker) observe() {
	if w.engine == nil {
		return
	}
	w.status = w.engine.Status()
	w.memory.Set(max(w.status.Bytes+w.status.Bytes/4, w.position.engineBytes()))
	if units := w.units(); len(units) > len(w.position.units) {
		w.position.units = units
	}
}

// units returns the literals of the formula's outermost block that the engine has proved.
func (w *worker) units() (units []logic.Lit) {
	prover, proves := w.engine.(game.Prover)
	if !proves || w.position.Vars == nil || w.position.role == expandedRole {
		return nil
	}
	for _, l := range prover.Units() {
		x := w.position.Vars[l.Node()]
		if _, outer := slices.BinarySearch(w.position.Outer, x); outer && !w.position.Levels[x].Universal() {
			units = append(units, x.Pos().NotIf(l.Negative()))
		}
	}
	return units
}

// room returns the memory that an engine may plan to grow by.
func (d *driver) room() int64 { return min(max(d.options.Account.Free(), 1), tuning.UsualRoom) }

// keepWithinMemory drops one engine if the account is overdrawn: one that works on parts, or else the largest.
func (d *driver) keepWithinMemory() {
	var total int64
	var victim *worker
	for _, w := range d.workers {
		total += w.memory.Bytes()
		if w.memory.Bytes() == 0 || w.fate != "" || victim != nil && victim.row.name == parts {
			continue
		}
		if victim == nil || w.row.name == parts || w.memory.Bytes() > victim.memory.Bytes() {
			victim = w
		}
	}
	if victim != nil && !d.interrupted() && (d.options.Account.Free() < 0 || d.options.Account == nil && total > tuning.UsualRoom) {
		d.retire(victim, noRoom)
	}
}
