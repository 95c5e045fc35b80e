// Package solve decides quantified Boolean formulas: it simplifies them, then
// runs its engines side by side.
//
// The package has no global state, prints nothing and never exits.
package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"time"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/core/circuit"
	"qprep/internal/core/plain"
	"qprep/internal/core/proof"
	"qprep/internal/engine/portfolio"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Engine is a solving method.
type Engine string

// The engines. The empty string means Auto.
const (
	// Auto shares the work among the others and the techniques. Engines that seldom win join late.
	Auto Engine = "auto"
	// Abstraction is clausal abstraction.
	Abstraction Engine = "abstraction"
	// Selection is clause selection.
	Selection Engine = "selection"
	// Search is conflict-driven search with learning of clauses and cubes, on gates.
	Search Engine = "search"
	// Expansion is counterexample-guided expansion.
	Expansion Engine = "expansion"
	// Strategy is conflict-driven search with expansion by strategies. It cannot
	// certify; asked to, it gives way to Auto.
	Strategy Engine = "strategy"
	// Instantiation is counterexample-guided instantiation. It cannot be chosen: it runs on a DQBF for as
	// long as that has no linear prefix, which the others need.
	Instantiation Engine = "instantiation"
)

// Engines returns the names of all engines, Auto first.
func Engines() []Engine { return []Engine{Auto, Abstraction, Selection, Strategy, Search, Expansion} }

// Certifies reports whether the engine can give a certificate for every formula.
func (e Engine) Certifies() bool {
	return e == Auto || e == "" || portfolio.Certifies(portfolio.Name(e))
}

// Options adjusts Solve. The zero value uses every technique, engine and core.
type Options struct {
	Engine Engine
	// Threads is the most cores to use; zero means all. With one, the engines take
	// turns and the result is the same on every run. With more than there are engines, the others
	// solve the formula in parts.
	Threads int
	// NoPreprocess hands the input to the engines as it is.
	NoPreprocess bool
	// Preprocess adjusts the simplification. Its Proof covers that alone. Under its Memory the
	// largest engine is dropped whenever the engines or the process's heap outgrow their part.
	// Renumber, Map, KeepOuter and ToCircuit have no effect.
	Preprocess preprocess.Options
	// Certify asks for Result.Certificate. A verdict without one does not count.
	Certify bool
	// OmitDefined leaves out of a certificate for clauses the variables that gates define. Only qprep's own
	// checker completes them.
	OmitDefined bool
	// CAP, if set, receives the clausal abstraction proof of a verdict. That is
	// about the input's own clauses, so it implies NoPreprocess and Abstraction.
	CAP io.Writer
	// Progress, if set, is called after each turn of a worker, by one goroutine at a time.
	Progress func(Progress)
}

// Validate reports unknown names and options that exclude each other.
func (o Options) Validate() error {
	switch engine := cmp.Or(o.Engine, Auto); {
	case !slices.Contains(Engines(), engine):
		return fmt.Errorf("unknown engine %q; the valid ones are %v", engine, Engines())
	case o.CAP != nil && engine != Auto && engine != Abstraction:
		return errors.New("only the abstraction engine writes a CAP proof")
	case o.Threads < 0:
		return errors.New("the number of threads cannot be negative")
	}
	return o.Preprocess.Validate()
}

func (o Options) withDefaults() Options {
	o.Engine, o.Threads = cmp.Or(o.Engine, Auto), cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	if o.CAP != nil {
		o.Engine, o.NoPreprocess = Abstraction, true
	}
	if o.Certify && !o.Engine.Certifies() {
		o.Engine = Auto
	}
	return o
}

// Result is the outcome of Solve.
type Result struct {
	// Answer is for the input, with its whole outermost block if that wins.
	Answer qdimacs.Answer
	// Outer is the outermost block of the input.
	Outer qdimacs.Block
	// Engine found the verdict. It is empty if simplification did, or nothing.
	Engine Engine
	// Proved tells that the proof asked for in Options.Preprocess shows the verdict.
	Proved bool
	// Certificate is set if one was asked for and the formula was decided.
	Certificate *Certificate
	// Stats has the simplification's figures, with Status, Stopped and Seconds
	// for the whole run.
	Stats preprocess.Stats
}

// Solve decides f, which it leaves unchanged. When ctx ends first, the answer is
// Unknown and there is no error.
func Solve(ctx context.Context, f *qdimacs.Formula, options Options) (*Result, error) {
	return decide(ctx, plain.Formula{Clauses: f}, options)
}

// SolveCircuit is Solve for a circuit, whose names the answer and the certificate have.
// There is no CAP proof for one.
func SolveCircuit(ctx context.Context, c *qcir.Circuit, options Options) (*Result, error) {
	if options.CAP != nil {
		return nil, errors.New("a CAP proof speaks of the input's clauses, and a circuit has none")
	}
	return decide(ctx, plain.Formula{Circuit: c}, options)
}

// SolveDQBF is Solve for a DQBF. Only a true one has a certificate, and an assignment: that of the
// existentials that depend on nothing. There is no proof of either kind.
func SolveDQBF(ctx context.Context, d *qdimacs.DQBF, options Options) (*Result, error) {
	if options.CAP != nil {
		return nil, errors.New("a CAP proof is not defined for DQBF")
	}
	return decide(ctx, plain.OfDQBF(d), options)
}

func decide(ctx context.Context, in plain.Formula, options Options) (*Result, error) {
	begun := time.Now()
	if err := options.Validate(); err != nil {
		return nil, err
	}
	options = options.withDefaults()
	config := options.config()
	if options.Preprocess.Proof != nil {
		config.Proof = proof.NewWriter(options.Preprocess.Proof)
	}
	var result *Result
	var proved qdimacs.Truth
	race, won := context.WithCancel(ctx)
	defer won()
	endParts := startParts(ctx, in, options, tuning.SplitAfterMilliseconds*time.Millisecond, won)
	defer endParts()
	spare, _ := options.spareThreads(in)
	options.Threads -= spare
	r, err := start(ctx, in, options, config, nil)
	switch {
	case errors.Is(err, circuit.ErrUnfinished):
		result, err = &Result{Answer: in.Header(), Stats: preprocess.Stats{Stopped: whyStopped(ctx)}}, nil
	case err == nil:
		verdict := r.engines.Run(work.Unlimited, func() bool { return race.Err() != nil })
		r.engines.Close()
		result, proved = r.result(ctx, verdict), r.F.Truth()
		if byParts := endParts(); verdict == nil && byParts != nil {
			result.Answer, result.Engine = byParts.Answer, byParts.Engine
			result.Stats.Status, result.Stats.Stopped = result.Answer.Truth, preprocess.StopDecided
		}
		if verdict != nil && options.CAP != nil {
			err = r.writeCAP(verdict, in.Clauses)
		}
	}
	if config.Proof != nil {
		err = cmp.Or(err, config.Proof.Close(proved))
	}
	if err != nil {
		return nil, err
	}
	result.Stats.Seconds = time.Since(begun).Seconds()
	return result, nil
}
