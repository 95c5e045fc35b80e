package driver

import (
	"context"
	"errors"
	"time"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/internal/reconstruct/certificate"
	"qprep/internal/verdict"
	"qprep/qdimacs"
)

// Result is what a run has found about its input.
type Result struct {
	// Problem is the simplified problem. Only Simplify sets it.
	Problem *problem.Problem
	// Answer has the truth value and the winning move. Only Solve sets it.
	Answer qdimacs.Answer
	// Outer is the input's outermost quantifier block. The winning assignment in Answer is for this
	// block.
	Outer qdimacs.Block
	// Engine names the engine that found the verdict of Solve. It is empty if the simplification
	// techniques found the verdict, or if there is no verdict.
	Engine Engine
	// Map and Certificate are set if the options asked for them.
	Map         *answermap.Map
	Certificate *certificate.Certificate
	// Proved is true if the proof that Solve has written establishes the truth value in Answer.
	Proved bool
	Stats  schedule.Stats
	// ticks is the work that the simplification techniques have done.
	ticks work.Ticks
}

// Solve decides a problem. If ctx ends first or the memory does not suffice, the answer is unknown
// and there is no error.
func Solve(ctx context.Context, p *problem.Problem, options Options) (*Result, error) {
	d, err := start(ctx, p, options, decided, nil)
	if errors.Is(err, circuit.ErrUnfinished) {
		return &Result{Answer: p.Header(), Stats: schedule.Stats{Stopped: WhyUndecided(ctx)}}, nil
	}
	if err != nil {
		return nil, err
	}
	defer d.close()
	input := verdict.NewInput(d.run.F, d.run.Input)
	if err := d.describeClauses(ctx, input, p); err != nil {
		return d.finish(&Result{}, err)
	}

	err = d.drive(ctx, work.Unlimited)
	d.stopWorkers()
	if d.verdict == nil {
		d.verdict = d.unproved
	}
	result := &Result{Outer: d.run.F.Names.Outer, Proved: d.endProof(), Stats: d.run.Stats(ctx)}
	result.Stats.Status = qdimacs.Unknown
	result.Stats.Stopped = WhyUndecided(ctx)
	if err == nil {
		result.Answer, err = input.Answer(d.verdict)
	}
	if err == nil && d.verdict != nil {
		err = d.addVerdict(ctx, result, input)
	} else {
		result.Stats.DecidedBy = ""
	}
	if options.Map && result.Answer.Truth != qdimacs.Unknown {
		result.Map = answermap.Decided(result.Outer, result.Answer)
	}
	return d.finish(result, err)
}

// describeClauses passes the problem's original clauses to `input`, if a proof or certificate needs
// them. A clausal abstraction proof (CAP) needs them because it refers to clauses by number. A
// certificate needs them if the option OmitDefined is set, to find the variables that the clauses
// define.
func (d *driver) describeClauses(ctx context.Context, input *verdict.Input, p *problem.Problem) error {
	omitsDefined := d.options.Certify && d.options.OmitDefined && !p.IsCircuit()
	if !omitsDefined && d.options.CAP == nil {
		return nil
	}
	assumed, err := p.Assume(d.options.Assume)
	if err != nil {
		return err
	}
	if d.options.CAP != nil {
		input.NumberClauses(&assumed.Matrix)
	}
	if omitsDefined {
		input.OmitDefined(ctx, assumed)
	}
	return nil
}

// addVerdict stores the run's verdict and its certificate in `result`. It also writes the clausal
// abstraction proof (CAP), if the options ask for it.
func (d *driver) addVerdict(ctx context.Context, result *Result, input *verdict.Input) error {
	v := d.verdict
	result.Engine = Engine(v.Engine)
	result.Stats.Status = v.Truth
	result.Stats.Stopped = schedule.StopDecided
	if v.ByEngine() {
		result.Stats.DecidedBy = v.Engine
	}
	result.Certificate = input.Certificate(ctx, v)
	if d.options.CAP != nil {
		return input.WriteCAP(d.options.CAP, v)
	}
	return nil
}

// finish closes the proof and sets the duration of the run. It returns `result`, unless err is set
// or the proof could not be written.
func (d *driver) finish(result *Result, err error) (*Result, error) {
	if d.proof != nil {
		if failure := d.proof.Close(result.Stats.Status); failure != nil {
			return nil, failure
		}
	}
	if err != nil {
		return nil, err
	}
	result.Stats.Seconds = time.Since(d.options.Start).Seconds()
	return result, nil
}

// WhyUndecided says why a run under ctx has ended without a verdict. Unless it is interrupted, a
// run gives up only for lack of memory.
func WhyUndecided(ctx context.Context) schedule.Stop {
	if ctx.Err() == nil {
		return schedule.StopMemory
	}
	return schedule.Interruption(ctx)
}
