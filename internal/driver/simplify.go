package driver

import (
	"context"

	"qprep/internal/driver/export"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
)

// Simplify returns a simpler problem with the same truth value. When ctx ends, it returns the
// problem reached so far.
func Simplify(ctx context.Context, p *problem.Problem, options Options) (*Result, error) {
	d, err := start(ctx, p, options, simplified, nil)
	if err != nil {
		return nil, err
	}
	defer d.close()
	return d.simplifyInput(ctx)
}

// simplifyInput does the work of Simplify on a problem that `start` has already loaded.
func (d *driver) simplifyInput(ctx context.Context) (*Result, error) {
	simplify := d.simplifyToClauses
	if d.options.ToCircuit {
		simplify = d.simplifyToCircuit
	}
	result := &Result{}
	out, err := simplify(ctx, result)
	result.ticks = d.run.F.Meter.Used()
	if err == nil && d.options.Map {
		result.Map = answermap.New(d.run.F, d.run.Input, out)
	}
	return d.finish(result, err)
}

// driveTechniques runs the simplification to its end, and leaves the result in the working formula.
func (d *driver) driveTechniques(ctx context.Context) error {
	if err := d.driveWithSearches(ctx); err != nil {
		return err
	}
	if v := d.verdict; v != nil && !d.run.F.Decided() {
		move, err := v.Move()
		if err != nil {
			return err
		}
		d.endProof()
		d.run.Decide(v.Engine, v.Moment, v.Truth, move)
	}
	if account := d.run.Account(searchTechnique); account != nil {
		account.Time += d.engineTime
		account.Probes = int64(d.offers)
	}
	if d.options.ToQBF {
		return d.run.Linearize()
	}
	return nil
}

func (d *driver) exportOptions() export.Options {
	return export.Options{Renumber: d.options.Renumber, KeepOuter: d.options.KeepOuter}
}

// simplifyToClauses runs the simplification, and stores the simplified clauses and the statistics
// in `result`. It returns the header, prefix and variable numbering of the simplified formula,
// which are needed to translate answers back to the input.
func (d *driver) simplifyToClauses(ctx context.Context, result *Result) (out answermap.Output, err error) {
	if err := d.driveTechniques(ctx); err != nil {
		return out, err
	}
	result.Stats = d.run.Stats(ctx)
	result.Problem, out = export.Clauses(d.run.F, d.exportOptions())
	return out, nil
}

// simplifyToCircuit is like simplifyToClauses, but stores the simplified formula as a circuit.
func (d *driver) simplifyToCircuit(ctx context.Context, result *Result) (out answermap.Output, err error) {
	simplify := func() { err = d.driveTechniques(ctx) }
	// Run.ToCircuit undoes the simplification that it runs itself, if the result looks harder. That
	// would also undo the step that turns a DQBF into a QBF. So if a QBF is asked for, the DQBF is
	// simplified here, where Run.ToCircuit cannot undo it.
	if !d.run.F.Linear() && d.options.ToQBF {
		simplify()
		simplify = func() {}
	}
	gates, size := d.run.ToCircuit(simplify)
	if err != nil {
		return out, err
	}
	result.Stats = d.run.Stats(ctx)
	result.Stats.After = schedule.Size(size)
	result.Problem, out = export.Circuit(d.run.F, gates, d.exportOptions())
	return out, nil
}
