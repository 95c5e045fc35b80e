package preprocess

import (
	"context"
	"slices"

	"qprep/internal/core/circuit"
	"qprep/internal/core/formula"
	"qprep/internal/evidence/outermap"
	"qprep/internal/schedule"
	"qprep/internal/schedule/report"
	"qprep/qdimacs"
)

func toClauses(ctx context.Context, run *schedule.Run, options Options, result *Result) (outermap.Output, error) {
	run.Simplify()
	if options.ToQBF {
		if err := run.Linearize(); err != nil {
			return outermap.Output{}, err
		}
	}
	result.Stats = report.Of(ctx, run)
	out := run.F.Export(options.Renumber && !options.KeepOuter)
	if result.DQBF = out.DQBF; out.DQBF == nil {
		result.Formula = out.Formula
	}
	if options.KeepOuter {
		spareVariableOne(run.F, out.Formula)
	}
	return outermap.Output{Header: outermap.Header{Variables: out.Formula.Variables, Clauses: out.Formula.Matrix.Len()}, Prefix: out.Formula.Prefix, Numbers: out.Numbers}, nil
}

func toCircuit(ctx context.Context, run *schedule.Run, options Options, result *Result) (outermap.Output, error) {
	if !run.F.Linear() {
		run.Reduce()
		if err := run.Linearize(); err != nil {
			return outermap.Output{}, err
		}
	}
	f, gates := run.F, run.SimplifyToCircuit()
	c := circuit.Numbered{Circuit: gates.Circuit, Numbers: make([]qdimacs.Var, gates.Len())}
	for n := range gates.Nodes() {
		if gates.IsVariable(n) {
			c.Numbers[n] = f.Names.Of(gates.Vars[n].Pos()).Var()
		}
	}
	result.Stats = report.Of(ctx, run)
	if options.KeepOuter {
		showOuter(f, &c)
	}
	var numbers []qdimacs.Var
	result.Circuit, numbers = c.QCIR(options.Renumber && !options.KeepOuter, f.Names.Unused)
	header := outermap.Header{Variables: result.Circuit.MaxVar(), Clauses: len(result.Circuit.Gates)}
	return outermap.Output{Header: header, Prefix: result.Circuit.Prefix, Numbers: numbers, Gates: &gates}, nil
}

// showOuter puts back what a solver needs to print a winning assignment of frozen
// variables: their forced values, or the universal move that won.
func showOuter(f *formula.Formula, c *circuit.Numbered) {
	var lits []circuit.Lit
	for _, l := range f.Shown() {
		lits = append(lits, c.NewVariable(f.Names.Of(l).Var(), f.Level(l)).NotIf(l.Negative()))
	}
	switch {
	case len(lits) > 0 && f.Truth() == qdimacs.False:
		// QuAbS prints no move for variables that occur in one sign only, so the winning move is
		// read in both: against it no value of the existential works, and otherwise true does.
		other, e := c.Or(lits...), c.NewVariable(f.Names.Unused(), 2)
		c.Output = c.And(c.Or(other, e), c.Or(other, e.Not()), c.Or(other.Not(), e))
	case len(lits) > 0:
		c.Output = c.And(append(lits, c.Output)...)
	case c.Output == circuit.True:
		// The usual stand-in would borrow the number 1.
		c.Output = c.NewVariable(f.Names.Unused(), 0)
	}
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
