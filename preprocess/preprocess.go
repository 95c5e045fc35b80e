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
	// Formula is the simplified formula, which has the input's truth value. If the run decided the
	// truth value, Formula has no clause (true) or the empty clause (false). Under KeepOuter it may
	// have further clauses that show a winning assignment.
	Formula *qdimacs.Formula
	// Circuit replaces Formula under Options.ToCircuit, in cleansed prenex form.
	Circuit *qcir.Circuit
	// DQBF replaces Formula if the input is a DQBF and the result has no linear prefix.
	DQBF *qdimacs.DQBF
	// Stats.Status is the truth value, if it was decided.
	Stats Stats
	// Map turns an answer for the simplified formula into an answer for the input. It is set only
	// under Options.Map.
	Map *Map
}

// Run simplifies f, which it leaves unchanged. When ctx ends it returns the
// formula reached so far, and no error. Errors are invalid options, an invalid
// formula and a failure to write the proof.
func Run(ctx context.Context, f *qdimacs.Formula, options Options) (*Result, error) {
	return simplify(ctx, problem.OfClauses(f), options)
}

// ErrUnfinished is the cause when the context or the memory limit ends a run on a circuit whose
// quantifier gates need many copies. There is then no prenex formula to return.
var ErrUnfinished = circuit.ErrUnfinished

// ErrAssumption is the cause when assumptions contradict each other or name no variable of the prefix.
var ErrAssumption = problem.ErrAssumption

// RunCircuit is Run for a circuit. The result's variables keep their numbers, and a proof
// speaks of the circuit's plain encoding.
func RunCircuit(ctx context.Context, c *qcir.Circuit, options Options) (*Result, error) {
	return simplify(ctx, problem.OfCircuit(c), options)
}

// ErrNotLinear is the cause when Options.ToQBF cannot be met within the limits.
var ErrNotLinear = schedule.ErrNotLinear

// RunDQBF is Run for a DQBF. Its outermost block has the existentials that depend on nothing.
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
