// Package export turns the working formula at the end of a simplification into the output problem,
// as clauses or as a circuit.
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

// Clauses returns the working formula as a problem in clause form. The second result describes this
// problem's header, prefix and numbering, which are needed to translate answers back to the input.
func Clauses(f *formula.Formula, options Options) (*problem.Problem, answermap.Output) {
	exported := f.Export(options.renumbers())
	if options.KeepOuter {
		spareVariableOne(f, &exported.Formula)
	}
	return exported.Problem, describe(exported.Problem, exported.Numbers)
}

// Circuit returns the gates of the working formula as a problem in circuit form. The second result
// describes this problem's header, prefix and numbering, which are needed to translate answers back
// to the input.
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

// declarations returns the number and the quantifier level of each circuit node that appears in the
// output.
func declarations(c circuit.Numbered, numbers []qdimacs.Var) (declared []formula.Declaration) {
	for n, number := range numbers {
		if number != 0 {
			level := c.Level(circuit.Node(n).Pos())
			declared = append(declared, formula.Declaration{Number: number, Level: level})
		}
	}
	return declared
}

// showOuter extends the circuit c so that a solver of c prints a winning assignment of the frozen
// outermost variables. It adds the values that simplification has forced on these variables. For a
// false formula, it encodes the winning assignment of the outermost universals.
func showOuter(f *formula.Formula, c *circuit.Numbered) {
	var shown []circuit.Lit
	for _, l := range f.Shown() {
		variable := c.NewVariable(f.Names.Of(l).Var(), f.Level(l))
		shown = append(shown, variable.NotIf(l.Negative()))
	}
	switch {
	case len(shown) > 0 && f.Truth() == qdimacs.False:
		// The formula is false, and the circuit must make a solver print the winning universal
		// assignment. The clause otherMove is false under exactly that assignment. With a new
		// existential e, the output becomes (otherMove ∨ e) ∧ (otherMove ∨ ¬e) ∧ (¬otherMove ∨ e),
		// which equals otherMove ∧ e. The longer form gives each variable both polarities, because
		// the solver QuAbS prints no value for a pure variable.
		const innerExistentials = 2
		otherMove := c.Or(shown...)
		e := c.NewVariable(f.Names.Unused(), innerExistentials)
		c.Output = c.And(c.Or(otherMove, e), c.Or(otherMove, e.Not()), c.Or(otherMove.Not(), e))
	case len(shown) > 0:
		c.Output = c.And(append(shown, c.Output)...)
	case c.Output == circuit.True:
		// When a circuit is written to a file, the constant output "true" is expressed with
		// variable 1. A solver's value for that variable could be mistaken for the value of the
		// input's variable 1. So a fresh existential variable becomes the output instead.
		c.Output = c.NewVariable(f.Names.Unused(), 0)
	}
}

// spareVariableOne handles a true formula for which every assignment of the outermost block wins. A
// true formula is usually written as the unit clause (1). If variable 1 is in the input's outermost
// block, that clause would exclude half of the winning assignments. So a unit clause with an unused
// variable is written instead.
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
