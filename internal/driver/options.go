package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"time"

	"qprep/internal/base/work"
	"qprep/internal/driver/schedule"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/proof"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Options is all that adjusts a run. Package solve describes the fields that it shares.
type Options struct {
	schedule.Options
	Engine                             Engine
	Threads                            int
	NoPreprocess, Certify, OmitDefined bool
	CAP                                io.Writer
	// Report, if set, is called after each turn, by one goroutine at a time.
	Report func(Progress)
	// Start is what the statistics count seconds from. If it is zero, that is the call.
	Start time.Time
	// Account is that of Memory, for runs that share one. If it is nil, the run has its own.
	Account *work.Memory
	// isPart tells that the formula is a part of another, and is not cut again.
	isPart bool
}

// Validate reports unknown names and options that exclude each other.
func (o Options) Validate() error {
	switch engine := cmp.Or(o.Engine, Auto); {
	case !slices.Contains(Engines(), engine):
		return fmt.Errorf("unknown engine %q; the valid ones are %v", engine, Engines())
	case o.CAP != nil && engine != Auto && engine != Abstraction:
		return errors.New("only the abstraction engine writes a CAP proof")
	case o.Threads < 0 || o.Memory < 0:
		return errors.New("threads and memory cannot be negative")
	}
	return o.Options.Validate()
}

// ErrNoMeaning is the cause when the evidence that was asked for is not defined for the kind of formula.
var ErrNoMeaning = errors.New("has no meaning")

// Fits reports evidence that is not defined for a problem.
func (o Options) Fits(p *problem.Problem) error {
	switch {
	case o.Proof != nil && p.IsDQBF() && o.ToQBF:
		return fmt.Errorf("a DQRAT proof %w for the QBF that a DQBF is turned into", ErrNoMeaning)
	case o.CAP != nil && p.IsDQBF():
		return fmt.Errorf("a CAP proof %w for DQBF", ErrNoMeaning)
	case o.CAP != nil && p.IsCircuit():
		return fmt.Errorf("a CAP proof speaks of the input's clauses, and so %w for a circuit", ErrNoMeaning)
	}
	return nil
}

// wantFunctions reports whether the engines must give functions, from which proofs are made too.
func (o Options) wantFunctions() bool { return o.Certify || o.Proof != nil }

// forGoal returns the options with their defaults, and without those that the goal has no use for.
func (o Options) forGoal(g goal) Options {
	o.Engine, o.Threads, o.Account = cmp.Or(o.Engine, Auto), cmp.Or(o.Threads, runtime.GOMAXPROCS(0)), cmp.Or(o.Account, work.NewMemory(o.Memory))
	if o.Start.IsZero() {
		o.Start = time.Now()
	}
	if g == simplified {
		o.Threads = 1 // the same input must give the same bytes
		return o
	}
	o.Renumber = false
	o.KeepOuter = false
	o.ToCircuit = false
	o.ToQBF = false
	o.Map = g == decided
	o.Skip = append([]schedule.Technique{"search"}, o.Skip...)
	if o.CAP != nil {
		o.Engine = Abstraction
		o.NoPreprocess = true
	}
	if o.wantFunctions() && !o.Engine.Certifies() {
		o.Engine = Auto
	}
	if o.NoPreprocess {
		o.Only = []schedule.Technique{}
	}
	return o
}

// forPart returns the options for a formula that a worker derives from the run's: one thread, and no evidence.
func (o Options) forPart() Options {
	if o.Engine == parts || o.Engine == Relaxation {
		o.Engine = Auto
	}
	return Options{
		Options: schedule.Options{Only: o.Only, Skip: o.Skip, Effort: o.Effort, Memory: o.Memory, MaxLiterals: o.MaxLiterals, OmitFixed: true},
		Engine:  o.Engine, Threads: 1, NoPreprocess: o.NoPreprocess, Account: o.Account, isPart: true,
	}
}

// needs returns the evidence that the options ask of a problem.
func (o Options) needs(p *problem.Problem) (kinds evidence.Kinds) {
	switch {
	case o.Certify && p.IsDQBF():
		kinds = evidence.Skolem
	case o.Certify:
		kinds = evidence.Functions
	case o.Map:
		kinds = evidence.Move
	}
	if o.Proof != nil {
		kinds |= evidence.Proof
	}
	if o.Proof != nil && p.IsDQBF() {
		kinds |= evidence.DQRAT
	}
	return kinds
}

// start loads a problem, and returns a driver whose only worker so far is the techniques.
func start(ctx context.Context, p *problem.Problem, options Options, g goal, frame *Frame) (*driver, error) {
	if err := cmp.Or(options.Validate(), options.Fits(p)); err != nil {
		return nil, err
	}
	d := &driver{options: options.forGoal(g), goal: g, frame: frame, stop: func() {}}
	d.needs = d.options.needs(p)
	config := formula.Config{Needs: d.needs, Memory: d.options.Account, Start: d.options.Start}
	if frame != nil {
		config.Frozen = frame.Frozen
	}
	if options.Proof != nil {
		d.proof = proof.NewWriter(options.Proof, p.IsDQBF())
		config.Proof = d.proof
	}
	for _, b := range p.Prefix {
		if b.Quantifier == qdimacs.ForAll && config.Needs.Has(evidence.DQRAT) {
			d.universals = append(d.universals, b.Vars...)
		}
	}
	var err error
	if d.run, err = schedule.Load(p, d.options.Options, config, work.NewMeter(ctx)); err != nil {
		return nil, err
	}
	d.idle.L = &d.mutex
	d.techniques = &worker{name: "techniques", meter: d.run.F.Meter, do: d.simplify}
	d.join(d.techniques)
	return d, nil
}
