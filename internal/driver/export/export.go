// Package export turns the working formula at the end of a simplification into the problem that
// is written.
package export

import (
	"slices"

	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/qdimacs"
)

// Options adjusts the exported problem. Package preprocess describes the fields.
type Options struct {
	Renumber  bool
	KeepOuter bool
}

func (o Options) renumbers() bool { return o.Renumber && !o.KeepOuter }

// Clauses returns the working formula as a problem in clause form. It also returns the description
// of that problem for the map that translates answers back to the input.
func Clauses(f *formula.Formula, options Options) (*problem.Problem, answermap.Output) {
	exported := f.Export(options.renumbers())
	if options.KeepOuter {
		spareVariableOne(f, &exported.Formula)
	}
	return exported.Problem, describe(exported.Problem, exported.Numbers)
}

// Circuit returns the gates of the working formula as a problem in circuit form. It also returns
// the description of that problem for the map that translates answers back to the input.
func Circuit(f *formula.Formula, gates gate.Recovered, options Options) (*problem.Problem, answermap.Output) {
	c := circuit.Numbered{Circuit: gates.Circuit, Numbers: make([]qdimacs.Var, gates.Len())}
	for n := range gates.Nodes() {
		if gates.IsVariable(n) {
			c.Numbers[n] = f.Names.Of(gates.Vars[n].Pos()).Var()
		}
	}
	if options.KeepOuter {
		showOuter(f, &c)
	}
	written, numbers := c.QCIR(options.renumbers(), f.Names.Unused)
	p := problem.OfCircuit(written)
	if !f.Linear() && !f.Decided() {
		f.DeclareSets(p, declarations(c, numbers))
	}
	out := describe(p, numbers)
	out.Gates = &gates
	return p, out
}

func describe(p *problem.Problem, numbers []qdimacs.Var) answermap.Output {
	header := p.Header()
	return answermap.Output{
		Header:  answermap.Header{Variables: header.Variables, Clauses: header.Clauses},
		Prefix:  p.Prefix,
		Numbers: numbers,
	}
}

// declarations lists the level of each node that has a number in the output.
func declarations(c circuit.Numbered, numbers []qdimacs.Var) (declared []formula.Declaration) {
	for n, number := range numbers {
		if number != 0 {
			level := c.Level(circuit.Node(n).Pos())
			declared = append(declared, formula.Declaration{Number: number, Level: level})
		}
	}
	return declared
}

// showOuter adds to a circuit what a solver needs to print a winning assignment of the frozen
// variables: their forced values, or the universal move that wins.
func showOuter(f *formula.Formula, c *circuit.Numbered) {
	var shown []circuit.Lit
	for _, l := range f.Shown() {
		variable := c.NewVariable(f.Names.Of(l).Var(), f.Level(l))
		shown = append(shown, variable.NotIf(l.Negative()))
	}
	switch {
	case len(shown) > 0 && f.Truth() == qdimacs.False:
		// The solver QuAbS prints no value for a variable that occurs with only one sign. So the
		// circuit uses otherMove, the clause that the winning universal assignment falsifies, with
		// both signs. Under the winning assignment, no value of the new existential e satisfies the
		// output. Under any other assignment, e = true satisfies the output.
		const innerExistentials = 2
		otherMove := c.Or(shown...)
		e := c.NewVariable(f.Names.Unused(), innerExistentials)
		c.Output = c.And(c.Or(otherMove, e), c.Or(otherMove, e.Not()), c.Or(otherMove.Not(), e))
	case len(shown) > 0:
		c.Output = c.And(append(shown, c.Output)...)
	case c.Output == circuit.True:
		// The usual true circuit uses variable 1, which could be an outer variable of the input.
		c.Output = c.NewVariable(f.Names.Unused(), 0)
	}
}

// spareVariableOne handles a true formula in which every outer assignment wins. A true formula is
// usually written as the clause (1). If 1 is an outer variable, that clause would exclude half of
// the winning assignments, so a unit clause over an unused number is written instead.
func spareVariableOne(f *formula.Formula, out *qdimacs.Formula) {
	outer := f.Names.Outer
	if out.Matrix.Len() > 0 || outer.Quantifier != qdimacs.Exists || !slices.Contains(outer.Vars, 1) {
		return
	}
	v := f.Names.Unused()
	out.Variables = v
	out.Prefix = []qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{v}}}
	out.Matrix.Add(qdimacs.Lit(v))
}
