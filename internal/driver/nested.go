package driver

// A nested run is a complete solver run on a subproblem. A worker of an outer run starts it. The
// nested run shares the outer run's memory limit, and its ticks count as that worker's work.

import (
	"errors"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/driver/schedule"
	"qprep/internal/engine/game"
	"qprep/internal/engine/negation"
	"qprep/internal/engine/parts"
	"qprep/internal/engine/relaxation"
	"qprep/internal/problem"
	"qprep/internal/verdict"
	"qprep/qdimacs"
)

// subsolver returns a function that decides each subproblem by a nested solver run. The work of
// these runs is counted on the given meter.
func (d *driver) subsolver(options Options, meter *work.Meter) game.Subsolver {
	return func(p *problem.Problem, budget work.Ticks) (qdimacs.Answer, error) {
		answer, _, err := d.solveNested(p, options, meter, budget)
		return answer, err
	}
}

// solveNested decides a subproblem by a nested run. If the options ask for a certificate, it also
// returns the Skolem or Herbrand functions, keyed by the numbers of the problem's variables.
func (d *driver) solveNested(
	p *problem.Problem, options Options, meter *work.Meter, budget work.Ticks,
) (qdimacs.Answer, game.Functions, error) {
	inner, err := start(d.ctx, p, options, decided, nil)
	if errors.Is(err, circuit.ErrUnfinished) {
		return qdimacs.Answer{}, nil, game.ErrNoRoom
	}
	if err != nil {
		return qdimacs.Answer{}, nil, err
	}
	defer inner.close()
	input := verdict.NewInput(inner.run.F, inner.run.Input)
	meter.Add(int(inner.run.F.Meter.Used()))
	if err := d.driveNested(inner, meter, budget); err != nil {
		return qdimacs.Answer{}, nil, err
	}
	if inner.verdict == nil && len(inner.workers) == 0 {
		return qdimacs.Answer{}, nil, game.ErrNoRoom
	}
	answer, err := input.Answer(inner.verdict)
	return answer, input.Functions(inner.verdict), err
}

// driveNested runs the driver `inner`, which solves a subproblem, for at most `budget` ticks. It
// works in short slices, and adds the ticks of each slice to `meter`. So the meter can pause or
// stop the calling worker between slices.
func (d *driver) driveNested(inner *driver, meter *work.Meter, budget work.Ticks) error {
	end := inner.used + budget
	for inner.used < end && !inner.over() && !meter.Stopped() {
		before := inner.used
		err := inner.drive(d.ctx, min(end-inner.used, tuning.LongestTurn/4))
		meter.Add(int(inner.used - before))
		if err != nil {
			return err
		}
	}
	return nil
}

// engineSubproblemOptions returns the options for the nested solver runs by which an engine decides
// its subproblems.
func (d *driver) engineSubproblemOptions() Options {
	options := d.options.forSubproblem()
	options.Engine = Auto
	options.Effort = schedule.Default
	return options
}

func startRelaxation(d *driver, w *worker) game.Engine {
	solve := d.subsolver(d.engineSubproblemOptions(), w.meter)
	return relaxation.New(w.ownClauses(), w.snapshot.Moment, solve, w.meter)
}

func startNegation(d *driver, w *worker) game.Engine {
	options := d.engineSubproblemOptions()
	options.Certify = d.options.Certify
	options.inputIsSearched = d.options.Engine == Auto
	return negation.New(w.snapshot.Circuit, func(p *problem.Problem) (qdimacs.Answer, game.Functions, error) {
		return d.solveNested(p, options, w.meter, work.Unlimited)
	})
}

func startParts(d *driver, w *worker) game.Engine {
	options := d.engineSubproblemOptions()
	s := w.snapshot
	return parts.New(w.ownClauses(), &s.conquest, w.meter, parts.Host{
		Cutter: func() parts.Cutter { return newCutter(d.ctx, options) },
		Solve:  d.subsolver(options, w.meter),
		// A nested solver run is estimated to need as much memory as a few engines on this formula.
		RunBytes:     enginesPerNestedRun * s.engineBytes(),
		Literals:     s.literals,
		SpareThreads: d.spareThreads(),
		Recruit:      func() { d.recruit(w) },
	})
}

const enginesPerNestedRun = 4

// spareThreads returns the number of threads that are left for cube-and-conquer after the other
// engines have got theirs. It returns zero in a simplification, whose result must not depend on the
// number of threads.
func (d *driver) spareThreads() int {
	if d.goal == simplified {
		return 0
	}
	return d.options.Threads - tuning.EnginesBeforeParts
}

// recruit adds another worker that runs the same engine on the same copy of the formula as w. It
// does so only if that copy is the newest, a thread is free, and there is memory for another nested
// solver run.
func (d *driver) recruit(w *worker) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	alike := 0
	for _, other := range d.workers {
		if other.row.name == w.row.name && other.snapshot == w.snapshot {
			alike++
		}
	}
	bytes := int64(alike+1) * enginesPerNestedRun * w.snapshot.engineBytes()
	if alike < d.spareThreads() && w.snapshot == d.newest && d.options.Account.Free() > bytes {
		d.join(d.newEngineWorker(w.row, w.snapshot))
	}
}
