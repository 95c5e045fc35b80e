package driver

import (
	"context"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/problem"
	"qprep/internal/verdict"
	"qprep/qdimacs"
)

// Frame describes what all incremental queries of one run have in common.
type Frame interface {
	// Frozen returns the variables that queries may assume or ask for, in ascending order. The
	// techniques keep the formula's truth value under each of their assignments.
	Frozen() []qdimacs.Var
	// Circuit returns the circuit that the engines get for a working formula with these gates.
	// Queries and outcomes use the numbering of this circuit, so the frozen variables must have
	// the same nodes in every call.
	Circuit(f *formula.Formula, gates gate.Recovered) circuit.Circuit
}

// Incremental is a run that answers one query after the other. All queries profit from its
// simplification and from what its engines have learnt.
type Incremental struct {
	// Meter, if set, counts the work of Ask. Ask returns when the meter's budget is used up.
	Meter *work.Meter
	d     *driver
}

// NewIncremental loads a problem whose outermost block is existential and has the frame's frozen
// variables. The caller must Close the run.
func NewIncremental(
	ctx context.Context, p *problem.Problem, frame Frame, options Options,
) (*Incremental, error) {
	options.OmitFixed = true
	d, err := start(ctx, p, options, answered, frame)
	if err != nil {
		return nil, err
	}
	return &Incremental{d: d}, nil
}

// Close stops the workers and returns the run's memory to the account.
func (in *Incremental) Close() { in.d.close() }

// Exhausted reports whether the run can answer no more queries, because of an error or because all
// its workers were dropped for memory.
func (in *Incremental) Exhausted() bool { return in.d.err != nil || len(in.d.workers) == 0 }

// Rival is a function that answers one query by separate runs of the solver on subproblems. It
// competes with the engines of the incremental run.
type Rival func(solve game.Subsolver) (game.Outcome, error)

// Ask answers a query. The outcome's truth value is unknown if a limit comes first.
//
// An engine cannot forget a restriction. So restart must be true unless the query's restrictions
// start with those of the previous query; the engines then start anew.
//
// If the query takes long and rival is not nil, the rival gets a fixed share of the work.
func (in *Incremental) Ask(
	ctx context.Context, q game.IncrementalQuery, restart bool, rival Rival,
) (game.Outcome, error) {
	d := in.d
	d.inParallel(func() { d.resetEngines(restart) })
	d.verdict = nil
	d.query = q
	if rival != nil {
		w := d.newRivalWorker(rival)
		d.join(w)
		defer d.inParallel(func() { d.retire(w, finished) })
	}
	budget := work.Unlimited
	if in.Meter != nil {
		budget = in.Meter.Left()
		before := d.used
		defer func() { in.Meter.Add(int(d.used - before + tuning.AskTicks)) }()
	}
	if err := d.drive(ctx, budget); err != nil || d.verdict == nil {
		return game.Outcome{}, err
	}
	return d.verdict.Outcome, nil
}

// resetEngines ends the engines' work on the previous query. With restart, it also discards the
// engines with all that they have learnt.
func (d *driver) resetEngines(restart bool) {
	for _, w := range d.workers {
		if !w.isEngine() {
			continue
		}
		w.stop()
		if restart {
			w.engine = nil
		}
	}
}

func (d *driver) newRivalWorker(rival Rival) *worker {
	w := &worker{name: "a run for this query", meter: work.NewMeter(context.Background())}
	w.fixShare(tuning.OwnRunPercent)
	loading := tuning.LoadTicks * work.Ticks(d.run.Before.Literals)
	w.notBefore = d.used + tuning.QueryTicks + loading
	w.job = func() (*verdict.Verdict, error) {
		outcome, err := rival(d.subsolver(d.options.forSubproblem(), w.meter))
		if err != nil || outcome.Truth == qdimacs.Unknown {
			return nil, err
		}
		return &verdict.Verdict{Outcome: outcome}, nil
	}
	return w
}
