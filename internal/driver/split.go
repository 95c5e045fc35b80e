package driver

import (
	"context"
	"sync/atomic"

	"qprep/internal/base/work"
	"qprep/internal/driver/schedule"
	"qprep/internal/engine/parts"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/verdict"
)

// Split simplifies a problem, and divides it into at most n subproblems by case splits on
// variables. It returns the tree of these splits. Before each round of splits, it calls `progress`
// with the number of undecided subproblems. When ctx ends, Split returns the tree built so far.
//
// The returned statistics describe the initial simplification. Only their status and their reason
// for stopping take the subproblems into account.
func Split(
	ctx context.Context, p *problem.Problem, n int, options Options, progress func(parts int),
) (*parts.Tree, schedule.Stats, error) {
	options = options.WithDefaults()
	toCircuits := options.ToCircuit
	options.Map = true
	options.ToQBF = options.ToQBF || toCircuits
	options.ToCircuit = false
	options.KeepOuter = false
	root, err := Simplify(ctx, p, options)
	if err != nil {
		return nil, schedule.Stats{}, err
	}
	tree := parts.NewTree(root.asPart(), options.Account)
	defer tree.Release()

	forParts := options.forSubproblem()
	forParts.Renumber = options.Renumber
	cutter := newCutter(ctx, forParts)
	parallel := func(jobs int, do func(job int) error) error { return runJobs(options.Threads, jobs, do) }
	err = tree.Grow(n, cutter, parallel, progress)
	if err == nil && toCircuits {
		err = tree.RecoverGates(cutter, parallel)
	}
	if err != nil {
		return nil, schedule.Stats{}, err
	}
	stats := root.Stats
	stats.Status = tree.Root.Settle()
	if len(tree.Root.Open()) == 0 {
		stats.Stopped = schedule.StopDecided
	}
	return tree, stats, nil
}

// newCutter returns a parts.Cutter, which splits a formula into subproblems. The cutter simplifies
// each subproblem with the given options.
func newCutter(ctx context.Context, options Options) parts.Cutter {
	// Splitting produces many subproblems. So each subproblem is simplified at fast effort, unless
	// the user asked for more than the default effort.
	if !options.Effort.AboveDefault() {
		options.Effort = schedule.Fast
	}
	simplify := func(p *problem.Problem, request parts.Request) (parts.Simplified, error) {
		run := options
		run.Assume = request.Assume
		run.Map = request.Map
		run.ToCircuit = request.ToCircuit
		if request.NoTechniques {
			run.Only = []schedule.Technique{}
			run.Effort = schedule.Default
			run.Renumber = false
		}
		result, err := Simplify(ctx, p, run)
		if err != nil {
			return parts.Simplified{}, err
		}
		return result.asPart(), nil
	}
	return parts.Cutter{Context: ctx, Simplify: simplify, Account: options.Account}
}

func (r *Result) asPart() parts.Simplified {
	return parts.Simplified{
		Problem:  r.Problem,
		Truth:    r.Stats.Status,
		Map:      r.Map,
		Hardness: int(schedule.HardnessOf(formula.Counts(r.Stats.After))),
		Ticks:    r.ticks,
	}
}

// runJobs calls do(0), ..., do(jobs-1) on at most the given number of threads, and returns the
// first error. It never interrupts a call, so `do` must check for cancellation itself.
func runJobs(threads, jobs int, do func(job int) error) error {
	d := newDriver(Options{Options: schedule.Options{Threads: threads}}, decided)
	var taken atomic.Int64
	takeJobs := func() (*verdict.Verdict, error) {
		for !d.interrupted() {
			job := int(taken.Add(1)) - 1
			if job >= jobs {
				break
			}
			if err := do(job); err != nil {
				return nil, err
			}
		}
		return nil, nil
	}
	for range min(threads, jobs) {
		d.join(&worker{name: "splitting", meter: work.NewMeter(context.Background()), job: takeJobs})
	}
	defer d.stopWorkers()
	return d.drive(context.Background(), work.Unlimited)
}
