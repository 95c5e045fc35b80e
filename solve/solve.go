// Package solve decides quantified Boolean formulas: it simplifies them, and runs several engines
// side by side.
//
// Solve, SolveCircuit and SolveDQBF decide one formula, with a winning move, a certificate or a
// proof. A move is an assignment of the outermost quantifier block. A Solver answers many queries
// on a formula that may grow between them. FindCore explains a false formula.
//
// The package has no global state, prints nothing and never exits.
package solve

import (
	"context"
	"io"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Options configures Solve. The zero value uses all preprocessing techniques, all solving engines
// and all CPU cores.
type Options struct {
	Engine Engine
	// Threads is the maximum number of CPU cores to use, and zero means all cores. On one core the
	// engines take turns, and the result is the same on every run. Cores that the engines do not
	// need are used for cube and conquer.
	Threads int
	// NoPreprocess hands the input to the engines as it is.
	NoPreprocess bool
	// Preprocess holds the options for simplification. Two of them apply to solving too. If an
	// engine finds the formula false, Preprocess.Proof also receives the engine's part of the
	// proof; see Result.Proved. If the run exceeds Preprocess.Memory, the engine that uses the most
	// memory is stopped.
	//
	// Within Preprocess, the options Threads, Renumber, Map, KeepOuter and ToCircuit are ignored.
	Preprocess preprocess.Options
	// Certify asks for Result.Certificate. The run then goes on until it has a certified verdict.
	Certify bool
	// OmitDefined, if true, makes the certificate smaller. Variables that the clauses define as
	// gate outputs then get no function in the certificate. Only qprep's own checker can
	// reconstruct the missing functions.
	OmitDefined bool
	// CAP, if set, receives the clausal abstraction proof of the verdict. That proof refers to the
	// input's own clauses, so CAP implies NoPreprocess and the engine Abstraction.
	CAP io.Writer
	// Progress, if set, is called each time a worker (a solving engine or the preprocessor) has run
	// for one time slice. Calls never overlap.
	Progress func(Progress)
}

// Validate returns an error if an option has an unknown name as its value, or if two options
// conflict.
func (o Options) Validate() error { return o.forDriver().Validate() }

func (o Options) forDriver() driver.Options {
	options := driver.Options{
		Options:      schedule.Options(o.Preprocess),
		Engine:       driver.Engine(o.Engine),
		NoPreprocess: o.NoPreprocess,
		Certify:      o.Certify,
		OmitDefined:  o.OmitDefined,
		CAP:          o.CAP,
	}
	options.Threads = o.Threads
	if o.Progress != nil {
		options.Report = func(p driver.Progress) { o.Progress(progressOf(p)) }
	}
	return options
}

// Result is the outcome of Solve.
type Result struct {
	// Answer has the input's truth value. If the outermost block's player wins, it also has a value
	// for each variable of that block.
	Answer qdimacs.Answer
	// Outer is the outermost block of the input.
	Outer qdimacs.Block
	// Engine is the engine that found the verdict. It is empty if simplification decided the
	// formula, or if there is no verdict.
	Engine Engine
	// Proved is true if a proof was requested with Options.Preprocess.Proof, and the written proof
	// establishes the verdict.
	Proved bool
	// Certificate is the winner's strategy. It is set if Options.Certify is true and the formula
	// was decided.
	Certificate *Certificate
	// Stats holds the statistics of the preprocessing. Its fields Status, Stopped and Seconds
	// describe the whole run, including the solving.
	Stats preprocess.Stats
}

// Solve decides f, which it leaves unchanged. When ctx ends first, the answer is
// Unknown and there is no error.
func Solve(ctx context.Context, f *qdimacs.Formula, options Options) (*Result, error) {
	return decide(ctx, problem.OfClauses(f), options)
}

// SolveCircuit is Solve for a circuit. The answer and the certificate use the circuit's names.
// There is no CAP proof for a circuit.
func SolveCircuit(ctx context.Context, c *qcir.Circuit, options Options) (*Result, error) {
	return decide(ctx, problem.OfCircuit(c), options)
}

// SolveDQBF is like Solve, but for a DQBF. A true DQBF has a certificate, and a winning move that
// assigns the existentials with an empty dependency set. A false DQBF has no certificate and no
// move, but can have a DQRAT proof. Options.CAP (the clausal abstraction proof) is not supported.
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
	return &Result{
		Answer:      r.Answer,
		Outer:       r.Outer,
		Engine:      Engine(r.Engine),
		Proved:      r.Proved,
		Certificate: certificateOf(r.Certificate),
		Stats:       preprocess.Stats(r.Stats),
	}, nil
}
