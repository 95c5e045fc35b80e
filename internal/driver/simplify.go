package driver

import (
	"context"
	"slices"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/driver/schedule"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

// Simplify returns a simpler problem with the same truth value. When ctx ends it returns the one reached so far.
func Simplify(ctx context.Context, p *problem.Problem, options Options) (*Result, error) {
	d, err := start(ctx, p, options, simplified, nil)
	if err != nil {
		return nil, err
	}
	defer d.close()
	result := &Result{}
	export := d.toClauses
	if options.ToCircuit {
		export = d.toCircuit
	}
	out, err := export(ctx, result)
	result.ticks = d.run.F.Meter.Used()
	if err == nil && options.Map {
		header := result.Problem.Header()
		out.Header = answermap.Header{Variables: header.Variables, Clauses: header.Clauses}
		out.Prefix = result.Problem.Prefix
		result.Map = answermap.New(d.run.F, d.run.Input, out)
	}
	return d.finish(result, err)
}

// driveTechniques reaches the goal simplified, and leaves the result in the working formula.
func (d *driver) driveTechniques(ctx context.Context) error {
	err := d.drive(ctx, work.Unlimited)
	d.stopWorkers()
	if v := d.verdict; v != nil && !d.run.F.Decided() {
		d.endProof()
		d.run.Decide(string(v.Engine), v.Moment, v.Truth, v.move())
	}
	if a := d.run.Account("search"); a != nil {
		a.Time = a.Time + d.engineTime
		a.Probes = int64(d.offers)
	}
	if err == nil && d.options.ToQBF {
		err = d.run.Linearize()
	}
	return err
}

func (d *driver) toClauses(ctx context.Context, result *Result) (answermap.Output, error) {
	if err := d.driveTechniques(ctx); err != nil {
		return answermap.Output{}, err
	}
	result.Stats = d.run.Stats(ctx)
	out := d.run.F.Export(d.options.Renumber && !d.options.KeepOuter)
	result.Problem = out.Problem
	if d.options.KeepOuter {
		spareVariableOne(d.run.F, &out.Formula)
	}
	return answermap.Output{Numbers: out.Numbers}, nil
}

func (d *driver) toCircuit(ctx context.Context, result *Result) (_ answermap.Output, err error) {
	f := d.run.F
	simplify := func() { err = d.driveTechniques(ctx) }
	// No circuit can be kept from before the prefix is made linear.
	if !f.Linear() && d.options.ToQBF {
		simplify()
		simplify = func() {}
	}
	gates, size := d.run.ToCircuit(simplify)
	if err != nil {
		return answermap.Output{}, err
	}
	result.Stats = d.run.Stats(ctx)
	result.Stats.After = schedule.Size(size)
	c := circuit.Numbered{Circuit: gates.Circuit, Numbers: make([]qdimacs.Var, gates.Len())}
	for n := range gates.Nodes() {
		if gates.IsVariable(n) {
			c.Numbers[n] = f.Names.Of(gates.Vars[n].Pos()).Var()
		}
	}
	if d.options.KeepOuter {
		showOuter(f, &c)
	}
	out, numbers := c.QCIR(d.options.Renumber && !d.options.KeepOuter, f.Names.Unused)
	result.Problem = problem.OfCircuit(out)
	if !f.Linear() && !f.Decided() {
		var declared []formula.Declaration
		for n, number := range numbers {
			if number != 0 {
				declared = append(declared, formula.Declaration{Number: number, Level: c.Level(circuit.Node(n).Pos())})
			}
		}
		f.DeclareSets(result.Problem, declared)
	}
	return answermap.Output{Numbers: numbers, Gates: &gates}, nil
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
		other := c.Or(lits...)
		e := c.NewVariable(f.Names.Unused(), 2)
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
		out.Variables = v
		out.Prefix = []qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{v}}}
		out.Matrix.Add(qdimacs.Lit(v))
	}
}
