// Package preprocess simplifies quantified Boolean formulas without changing
// their truth value.
//
// The package has no global state, prints nothing and never exits. The same
// formula and options give the same result on every machine, unless the context
// or the memory limit cuts the run short.
package preprocess

import (
	"context"

	"qprep/internal/circuit"
	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/qcir"
	"qprep/qdimacs"
)

// Result is the outcome of a run.
type Result struct {
	// Formula is the simplified formula, which has the same truth value as the input. If the run
	// found the input true, Formula has no clauses. If the run found it false, Formula has the
	// empty clause. In both cases, Options.KeepOuter may add clauses that encode a winning
	// assignment of the outermost block.
	Formula *qdimacs.Formula
	// Circuit is the simplified formula as a circuit in cleansed prenex form. It is set instead of
	// Result.Formula if Options.ToCircuit is true.
	Circuit *qcir.Circuit
	// DQBF is set instead of Result.Formula if the input is a DQBF and the simplified formula still
	// has no linear prefix.
	DQBF *qdimacs.DQBF
	// Stats holds the statistics of the run. Stats.Status is the formula's truth value, if the run
	// decided it.
	Stats Stats
	// Map turns an answer for the simplified formula into an answer for the input. It is set only
	// under Options.Map.
	Map *Map
}

// Run simplifies the formula f, without modifying f itself. If ctx ends, Run returns the formula as
// simplified so far, and no error. It returns an error if the options or the formula are invalid,
// or if the proof cannot be written.
func Run(ctx context.Context, f *qdimacs.Formula, options Options) (*Result, error) {
	return simplify(ctx, problem.OfClauses(f), options)
}

// ErrUnfinished is wrapped in the error of a run that was cancelled or reached the memory limit
// while it converted a circuit to prenex form. This can happen if the conversion must copy
// quantifier gates many times. There is then no formula to return.
var ErrUnfinished = circuit.ErrUnfinished

// ErrAssumption is wrapped in the error of a run whose assumptions contradict each other, or
// mention a variable that is not in the prefix.
var ErrAssumption = problem.ErrAssumption

// RunCircuit is like Run, but for a circuit. The circuit's variables keep their numbers in the
// result. A proof refers to the Tseitin encoding of the circuit that docs/formats.md defines as the
// plain encoding.
func RunCircuit(ctx context.Context, c *qcir.Circuit, options Options) (*Result, error) {
	return simplify(ctx, problem.OfCircuit(c), options)
}

// ErrNotLinear means that Options.ToQBF is set, but the DQBF could not be converted into a QBF
// within the limits. The run's error wraps ErrNotLinear.
var ErrNotLinear = schedule.ErrNotLinear

// RunDQBF is like Run, but for a DQBF. The outermost block of a DQBF is taken to be the
// existentials with an empty dependency set.
func RunDQBF(ctx context.Context, d *qdimacs.DQBF, options Options) (*Result, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	return simplify(ctx, problem.OfDQBF(d), options)
}

func simplify(ctx context.Context, p *problem.Problem, options Options) (*Result, error) {
	options.ToQBF = options.ToQBF || options.ToCircuit
	run, err := driver.Simplify(ctx, p, driver.Options{Options: schedule.Options(options)})
	if err != nil {
		return nil, err
	}
	result := &Result{Stats: Stats(run.Stats)}
	result.Formula, result.Circuit, result.DQBF = run.Problem.Public()
	if run.Map != nil {
		result.Map = &Map{run.Map}
	}
	return result, nil
}
