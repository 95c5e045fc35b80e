// Package preprocess simplifies quantified Boolean formulas without changing
// their truth value.
//
// The package has no global state, prints nothing and never exits. The same
// formula and options give the same result on every machine, unless the context
// or the memory limit cuts the run short.
package preprocess

import (
	"context"
	"io"
	"slices"
	"time"

	"qprep/internal/core/formula"
	"qprep/internal/core/proof"
	"qprep/internal/evidence/outermap"
	"qprep/internal/schedule"
	"qprep/internal/schedule/report"
	"qprep/qdimacs"
)

// Result is the outcome of a run.
type Result struct {
	// Formula has the input's truth value. If that was decided, it has no clause
	// or the empty one, unless KeepOuter needs more to show a winning assignment.
	Formula *qdimacs.Formula
	// Stats.Status is the truth value, if it was decided.
	Stats Stats
	// Map is set if Options.Map was.
	Map *Map
}

// Run simplifies f, which it leaves unchanged. When ctx ends it returns the
// formula reached so far, and no error. Errors are invalid options, an invalid
// formula and a failure to write the proof.
func Run(ctx context.Context, f *qdimacs.Formula, options Options) (*Result, error) {
	start := time.Now()
	if err := options.Validate(); err != nil {
		return nil, err
	}
	config, header := options.config(), outermap.Header{Variables: f.MaxVar(), Clauses: f.Matrix.Len()}
	if options.Map {
		config.Recording = formula.RecordOuter
	}
	if options.Proof != nil {
		// A proof that cannot be written makes all further work useless.
		var cancel context.CancelFunc
		ctx, cancel = context.WithCancel(ctx)
		defer cancel()
		config.Proof = proof.NewWriter(cancelOnError{options.Proof, cancel})
	}
	run, err := schedule.Load(ctx, f, config)
	if err != nil {
		return nil, err
	}
	run.Simplify()
	result, working := &Result{Stats: report.Of(ctx, run)}, run.F
	out := working.Export(options.Renumber && !options.KeepOuter)
	result.Formula = out.Formula
	if options.Map {
		result.Map = &Map{outermap.New(working, header, out)}
	}
	if options.KeepOuter {
		spareVariableOne(working, out.Formula)
	}
	result.Stats.Seconds = time.Since(start).Seconds()
	if config.Proof != nil {
		if err := config.Proof.Close(result.Stats.Status); err != nil {
			return nil, err
		}
	}
	return result, nil
}

// spareVariableOne deals with a true formula in which every outer assignment
// wins. Its usual stand-in, the clause (1), would rule out half of them if 1 is
// an outer variable, so it gets a stand-in over an unused number.
func spareVariableOne(f *formula.Formula, out *qdimacs.Formula) {
	if outer := f.Names.Outer; out.Matrix.Len() == 0 && outer.Quantifier == qdimacs.Exists && slices.Contains(outer.Vars, 1) {
		v := f.Names.Unused()
		out.Variables, out.Prefix = v, []qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{v}}}
		out.Matrix.Add(qdimacs.Lit(v))
	}
}

type cancelOnError struct {
	w      io.Writer
	cancel context.CancelFunc
}

func (c cancelOnError) Write(p []byte) (int, error) {
	n, err := c.w.Write(p)
	if err != nil {
		c.cancel()
	}
	return n, err
}
