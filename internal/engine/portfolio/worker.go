package portfolio

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/game"
	"qprep/qdimacs"
	"slices"
)

// worker is an engine on a position, or the techniques.
type worker struct {
	options *Options
	meter   *work.Meter
	// task is nil between questions.
	task *work.Task
	// verdict is set by the task.
	verdict *Verdict

	// The techniques have none of these.
	row      engine
	position *Position
	engine   game.Engine
	// clauses is what the engine plays on, unless that is the circuit.
	clauses *game.Game
	proof   *abstraction.Proof

	account
}

// account is what the portfolio knows of a worker. Its mutex guards that.
type account struct {
	running bool
	// fate says why it left before the end.
	fate   Fate
	status game.Status
	ticks  work.Ticks
	share  weight
	// due orders the turns. It grows by the ticks of each, divided by the share.
	due int64
	progress
}

// Fate says what has become of a worker.
type Fate string

// The fates. A worker that is still there has none.
const (
	Finished Fate = "finished"
	Replaced Fate = "replaced"
	Dropped  Fate = "dropped for memory"
)

func (w *worker) ownClauses() *game.Game {
	w.clauses = w.position.clauses
	return w.clauses
}

// gateClauses returns the gates' own encoding, unless the evidence must speak of the formula's clauses.
func (w *worker) gateClauses() *game.Game {
	if !w.options.Certify {
		w.clauses = game.OfCircuit(w.position.Circuit, w.position.outermost, w.meter)
	}
	if w.clauses == nil {
		return w.ownClauses()
	}
	return w.clauses
}

// solve is the task of an engine.
func (w *worker) solve(question game.Question) {
	if w.engine == nil {
		w.engine = w.row.start(w)
	}
	if w.options.Questions {
		w.engine.(game.Incremental).Ask(question)
	}
	v := &Verdict{Outcome: w.engine.Solve(), Position: w.position, Engine: w.row.name, Game: w.clauses, Proof: w.proof}
	if v.Truth == qdimacs.Unknown || w.meter.Stopped() {
		return
	}
	if w.clauses != nil && w.clauses != w.position.clauses {
		byNode := make(game.Play, w.position.Len())
		for i, n := range w.clauses.Source {
			if int(n) < len(byNode) {
				byNode[n] = v.Play[i]
			}
		}
		v.Play, v.Game = byNode, nil
	}
	if !w.options.Certify || w.options.OnlyTrue && v.Truth == qdimacs.False || v.Certify(w.meter, w.options.MaxBytes) {
		w.verdict = v
	}
}

// units returns the literals of the formula's outermost block that the engine has proved.
func (w *worker) units() (units []logic.Lit) {
	prover, proves := w.engine.(game.Prover)
	if !proves || w.options.Questions || w.position.Role == Expanded {
		return nil
	}
	for _, l := range prover.Units() {
		x := w.position.Vars[l.Var()]
		if _, outer := slices.BinarySearch(w.position.Outer, x); outer && !w.position.Levels[x].Universal() {
			units = append(units, x.Pos().NotIf(l.Negative()))
		}
	}
	return units
}

// stop ends the task, if there is one.
func (w *worker) stop() {
	if w.task != nil {
		w.task.Stop()
	}
	w.task, w.verdict = nil, nil
}
