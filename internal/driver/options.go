package driver

import (
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"time"

	"qprep/internal/base/work"
	"qprep/internal/driver/schedule"
	"qprep/internal/formula/evidence"
	"qprep/internal/problem"
)

// Options holds all settings of a run. The fields that solve.Options also has are documented there.
type Options struct {
	schedule.Options
	Engine       Engine
	NoPreprocess bool
	Certify      bool
	OmitDefined  bool
	CAP          io.Writer
	// Report, if set, is called with the run's progress each time a worker has finished a time
	// slice. The calls never overlap.
	Report func(Progress)
	// Start is the time from which the statistics count seconds. If it is zero, they count from the
	// start of the run.
	Start time.Time
	// Account lets several runs share one memory limit. If it is nil, the run creates its own
	// account, whose limit is Options.Memory.
	Account *work.Memory
	// nested is true for a run on a subproblem of another run.
	nested bool
	// inputIsSearched is true for a run that solves the negation of a formula, while other engines
	// search that formula itself. A search of the unsimplified negation would repeat their work. So
	// the engines of this run get only simplified formulas.
	inputIsSearched bool
}

// Validate returns an error if the options name an unknown engine, technique or effort, or if two
// options exclude each other.
func (o Options) Validate() error {
	chosen := o.Engine != "" && o.Engine != Auto
	switch {
	case chosen && !slices.Contains(Engines(), o.Engine):
		return fmt.Errorf("unknown engine %q; the valid ones are %v", o.Engine, Engines())
	case o.CAP != nil && chosen && o.Engine != Abstraction:
		return errors.New("only the abstraction engine writes a CAP proof")
	}
	return o.Options.Validate()
}

// ErrNoMeaning is wrapped by the error that a run returns if the requested kind of proof is not
// defined for the input's kind of formula.
var ErrNoMeaning = errors.New("has no meaning")

// Fits returns an error if the options request a kind of proof that is not defined for the problem.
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

// wantFunctions reports whether the engines must give Skolem or Herbrand functions with a verdict.
// Both certificates and proofs are built from these functions.
func (o Options) wantFunctions() bool { return o.Certify || o.Proof != nil }

// WithDefaults returns the options with default values in the unset fields Engine, Threads, Start
// and Account. All runs that use the returned options share one memory account.
func (o Options) WithDefaults() Options {
	if o.Engine == "" {
		o.Engine = Auto
	}
	if o.Threads == 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	if o.Account == nil {
		o.Account = work.NewMemory(o.Memory)
	}
	if o.Start.IsZero() {
		o.Start = time.Now()
	}
	return o
}

// forGoal returns the options for a run with the goal g, such as simplifying or solving. It fills
// in the defaults, and clears the settings that do not apply to that goal.
func (o Options) forGoal(g goal) Options {
	o = o.WithDefaults()
	if g == simplified {
		return o
	}
	o.Renumber = false
	o.KeepOuter = false
	o.ToCircuit = false
	o.ToQBF = false
	o.Map = g == decided
	// The technique "search" runs the solving engines briefly. It is skipped here, because solving
	// runs the engines anyway.
	o.Skip = append([]schedule.Technique{searchTechnique}, o.Skip...)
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

// searchTechnique is the technique that switches on the general solving engines during a
// simplification. The statistics list the engines' work under this name.
const searchTechnique schedule.Technique = "search"

// forSubproblem returns the options of a nested run: one thread, the same memory account, and no
// proof or certificate.
func (o Options) forSubproblem() Options {
	return Options{
		Options: schedule.Options{
			Only:        o.Only,
			Skip:        o.Skip,
			Effort:      o.Effort,
			Memory:      o.Memory,
			Threads:     1,
			MaxLiterals: o.MaxLiterals,
			OmitFixed:   true,
		},
		Engine:       o.Engine,
		NoPreprocess: o.NoPreprocess,
		Account:      o.Account,
		nested:       true,
	}
}

// needs returns the kinds of proofs and certificates that the options ask for on a problem.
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
