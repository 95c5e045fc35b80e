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
	// Frozen returns the variables that queries may assume or ask for, in ascending order.
	// Simplification preserves the formula's truth value under every assignment of these variables.
	Frozen() []qdimacs.Var
	// Circuit returns the circuit that the engines solve, given the working formula f and its
	// recovered gates. Queries and their outcomes refer to the nodes of this circuit. So each
	// frozen variable must get the same node in every call.
	Circuit(f *formula.Formula, gates gate.Recovered) circuit.Circuit
}

// Incremental is a run that answers one query after the other. All queries profit from its
// simplification and from what its engines have learnt.
type Incremental struct {
	// Meter, if set, counts the work of Ask. Ask returns when the meter's budget is used up.
	Meter *work.Meter
	d     *driver
}

// NewIncremental loads a problem for incremental solving. The problem's outermost block must be
// existential, and must contain the variables that frame.Frozen returns. The caller must call Close
// on the result.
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

// Close stops the workers, and releases the memory that the run has reserved.
func (in *Incremental) Close() { in.d.close() }

// Exhausted reports whether the run can answer no more queries. That happens after an error, or
// when all workers were removed for lack of memory.
func (in *Incremental) Exhausted() bool { return in.d.err != nil || len(in.d.workers) == 0 }

// Rival is a function that answers one query by separate runs of the solver on subproblems. It
// competes with the engines of the incremental run.
type Rival func(solve game.Subsolver) (game.Outcome, error)

// Ask answers a query. The outcome's truth value is unknown if the time, the work budget or the
// memory runs out first.
//
// A query's restrictions stay in the engines, which cannot remove them. If `restart` is true, the
// engines start anew. So `restart` must be true unless the previous query's list of restrictions is a
// prefix of this query's list.
//
// `rival`, if not nil, is a function that tries to answer the query in competition with the
// engines. It gets a fixed share of the work if the query takes long.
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

// resetEngines ends the engines' work on the previous query. If restart is true, it also discards
// the engines, together with everything that they have learnt.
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
