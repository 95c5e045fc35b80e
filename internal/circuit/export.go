package circuit

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/problem"
	"qprep/qcir"
	"qprep/qdimacs"
)

// QCIR returns the cone of the output as cleansed QCIR. It also returns a slice, indexed by node,
// with each variable's number in the result. The other entries are zero. A gate that is only read
// negated becomes a disjunction.
//
// If `dense` is true, the variables are renumbered from 1 in their present order. Otherwise the
// variables keep their numbers, and QCIR calls `fresh` to get a number for each gate. No gate may
// read a constant.
func (c Numbered) QCIR(dense bool, fresh func() qdimacs.Var) (*qcir.Circuit, []qdimacs.Var) {
	numbers := make([]qdimacs.Var, c.Len())
	out := &qcir.Circuit{}
	if c.Output.Node() == 0 {
		return decided(c.Output == True), numbers
	}
	blocks := c.Blocks()
	vars := slices.Concat(blocks...)
	slices.SortFunc(vars, func(a, b Node) int { return int(c.Numbers[a] - c.Numbers[b]) })
	for i, n := range vars {
		numbers[n] = c.Numbers[n]
		if dense {
			numbers[n] = qdimacs.Var(i + 1)
		}
	}
	for level, nodes := range blocks {
		b := qdimacs.Block{Quantifier: QuantifierOf(logic.Level(level))}
		for _, n := range nodes {
			b.Vars = append(b.Vars, numbers[n])
		}
		if len(b.Vars) > 0 {
			out.Prefix = append(out.Prefix, b)
		}
	}
	if dense {
		fresh = new(problem.FreshBeside(numbers)).Next
	}
	c.writeGates(out, slices.Clone(numbers), fresh)
	return out, numbers
}

func (c Numbered) writeGates(out *qcir.Circuit, numbers []qdimacs.Var, fresh func() qdimacs.Var) {
	fanouts := c.Fanouts()
	// conjunction[n] is true if gate n is read without a negation somewhere. Such a gate is written
	// as an "and" gate.
	conjunction := make([]bool, c.Len())
	conjunction[c.Output.Node()] = !c.Output.Negative()
	for n := range c.Nodes() {
		for _, l := range c.Inputs(n) {
			conjunction[l.Node()] = conjunction[l.Node()] || fanouts[n] > 0 && !l.Negative()
		}
	}
	lit := func(l Lit) qdimacs.Lit {
		isDisjunction := c.IsGate(l.Node()) && !conjunction[l.Node()]
		return signed(numbers, l.NotIf(isDisjunction))
	}
	inputs := make([]qdimacs.Lit, 0, c.Edges())
	out.Gates = make([]qcir.Gate, 0, c.Len())
	for n := range c.Nodes() {
		if !c.IsGate(n) || fanouts[n] == 0 {
			continue
		}
		g := qcir.Gate{Output: fresh(), Kind: qcir.Or}
		start := len(inputs)
		if conjunction[n] {
			g.Kind = qcir.And
		}
		for _, l := range c.Inputs(n) {
			inputs = append(inputs, lit(l.NotIf(!conjunction[n])))
		}
		numbers[n] = g.Output
		g.Inputs = inputs[start:len(inputs):len(inputs)]
		out.Gates = append(out.Gates, g)
	}
	out.Output = lit(c.Output)
	// Some solvers require the output to be a gate, so a circuit without gates gets an "and" gate
	// with one input.
	if len(out.Gates) == 0 {
		out.Gates = []qcir.Gate{{Output: fresh(), Kind: qcir.And, Inputs: []qdimacs.Lit{out.Output}}}
		out.Output = qdimacs.Lit(out.Gates[0].Output)
	}
}

// decided returns a tiny circuit with the given truth value: x ∨ ¬x for true, and x ∧ ¬x for false.
// The value of x does not matter in either circuit.
func decided(truth bool) *qcir.Circuit {
	const v = 1
	g := qcir.Gate{Output: v + 1, Kind: qcir.And, Inputs: []qdimacs.Lit{qdimacs.Lit(v), -qdimacs.Lit(v)}}
	if truth {
		g.Kind = qcir.Or
	}
	return &qcir.Circuit{
		Prefix: []qdimacs.Block{{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{v}}},
		Gates:  []qcir.Gate{g},
		Output: qdimacs.Lit(g.Output),
	}
}
