// Package solve decides quantified Boolean formulas: it simplifies them, then
// runs its engines side by side.
//
// The package has no global state, prints nothing and never exits.
package solve

import (
	"context"
	"io"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/certificate"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Engine is a solving method. Its method Certifies reports whether it can give a certificate for every formula.
type Engine = driver.Engine

// The engines. The empty string means Auto.
const (
	// Auto shares the work among the others and the techniques. Engines that seldom win join late.
	Auto = driver.Auto
	// Abstraction is clausal abstraction.
	Abstraction = driver.Abstraction
	// Selection is clause selection.
	Selection = driver.Selection
	// Search is conflict-driven search with learning of clauses and cubes, on gates.
	Search = driver.Search
	// Expansion is counterexample-guided expansion.
	Expansion = driver.Expansion
	// Strategy is conflict-driven search with expansion by strategies. It gives no certificate or proof; asked for
	// one, it gives way to Auto.
	Strategy = driver.Strategy
	// Instantiation is counterexample-guided instantiation. It cannot be chosen: it runs on a DQBF for as long as that
	// has no linear prefix, which the others need, and on few blocks if a proof is asked for.
	Instantiation = driver.Instantiation
	// Relaxation refutes a DQBF by a QBF with more dependencies. It cannot be chosen.
	Relaxation = driver.Relaxation
	// Parts is cube and conquer.
	Parts = driver.Parts
)

// Engines returns the names of all engines that can be chosen, Auto first.
func Engines() []Engine { return driver.Engines() }

// Options adjusts Solve. The zero value uses every technique, engine and core.
type Options struct {
	Engine Engine
	// Threads is the most cores to use; zero means all. With one, the engines take
	// turns and the result is the same on every run. Those that no other engine needs
	// solve the formula in parts.
	Threads int
	// NoPreprocess hands the input to the engines as it is.
	NoPreprocess bool
	// Preprocess adjusts the simplification. Its Proof also reaches a false verdict of an engine; see Result.Proved.
	// Under its Memory the largest engine is dropped whenever the run outgrows it; the host's memory does not count.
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

type (
	// Progress is where a run stands: its Epoch, from zero, and its Workers. Each epoch has twice the work of the last.
	Progress = driver.Progress
	// Worker is an engine on one formula, or the techniques. It has a Name, its Percent of the work, its Ticks, Steps
	// and Bytes so far, and in Left the reason why it has left.
	Worker = driver.Activity
	// Certificate is a winning strategy for the input: Skolem functions if it is true, Herbrand functions if it is
	// false. Evaluate gives the values of its Outputs by name, for those of its Inputs. WriteText, WriteBinary and WriteNumbered write it as AIGER, and WithResult adds the truth value.
	Certificate = certificate.Certificate
)

// Validate reports unknown names and options that exclude each other.
func (o Options) Validate() error { return o.forDriver().Validate() }

func (o Options) forDriver() driver.Options {
	return driver.Options{
		Options: schedule.Options(o.Preprocess), Engine: o.Engine, Threads: o.Threads, NoPreprocess: o.NoPreprocess,
		Certify: o.Certify, OmitDefined: o.OmitDefined, CAP: o.CAP, Report: o.Progress,
	}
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
	return decide(ctx, problem.OfClauses(f), options)
}

// SolveCircuit is Solve for a circuit, whose names the answer and the certificate have.
// There is no CAP proof for one.
func SolveCircuit(ctx context.Context, c *qcir.Circuit, options Options) (*Result, error) {
	return decide(ctx, problem.OfCircuit(c), options)
}

// SolveDQBF is Solve for a DQBF. Only a true one has a certificate, and an assignment: that of the existentials that
// depend on nothing. A false one has a DQRAT proof. There is no CAP proof.
func SolveDQBF(ctx context.Context, d *qdimacs.DQBF, options Options) (*Result, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	return decide(ctx, problem.OfDQBF(d), options)
}

func decide(ctx context.Context, p *problem.Problem, options Options) (*Result, error) {
	r, err := driver.Solve(ctx, p, options.forDriver())
	if err != nil {
		return nil, err
	}
	return &Result{Answer: r.Answer, Outer: r.Outer, Engine: r.Engine, Proved: r.Proved, Certificate: r.Certificate, Stats: preprocess.Stats(r.Stats)}, nil
}
