package cofactor

import (
	"qprep/internal/base/work"
	"qprep/internal/circuit"
)

// builder adds structurally hashed gates to a graph, and charges the work to a meter. It builds
// each XOR in a normal form, with negations moved from the inputs to the output. So the two
// cofactors of x ⊕ a ⊕ b by x become opposite literals of one node.
type builder struct {
	*circuit.Graph
	meter *work.Meter
}

func (b builder) and(inputs ...circuit.Lit) circuit.Lit {
	const ticksPerGate, ticksPerInput = 4, 2
	b.meter.Add(ticksPerGate + ticksPerInput*len(inputs))
	p, q, isXor := b.asXor(inputs)
	if !isXor {
		return b.And(inputs...)
	}
	negate := p.Negative() != q.Negative()
	p = p.Node().Pos()
	q = q.Node().Pos()
	return b.And(b.Or(p, q), b.Or(p.Not(), q.Not())).NotIf(negate)
}

func (b builder) or(p, q circuit.Lit) circuit.Lit { return b.and(p.Not(), q.Not()).Not() }

// asXor recognises the inputs of ¬(p ∧ q) ∧ ¬(¬p ∧ ¬q), which is p ⊕ q.
func (b builder) asXor(inputs []circuit.Lit) (p, q circuit.Lit, isXor bool) {
	if len(inputs) != 2 || !inputs[0].Negative() || !inputs[1].Negative() {
		return 0, 0, false
	}
	first := b.Inputs(inputs[0].Node())
	second := b.Inputs(inputs[1].Node())
	if len(first) != 2 || len(second) != 2 {
		return 0, 0, false
	}
	return first[0], first[1], first[0] == second[0].Not() && first[1] == second[1].Not()
}

func (b builder) isXor(n circuit.Node) bool {
	_, _, isXor := b.asXor(b.Inputs(n))
	return isXor
}
