package cofactor

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
)

// Every variable has the whole chain in its fanout cone, so no cone is cheap to measure.
func TestChoosingAVariableKeepsItsBudgetWhenAllConesAreLarge(t *testing.T) {
	const size, budget = 1000, 10_000
	g := circuit.NewGraph()
	var block []circuit.Node
	var inputs []circuit.Lit
	for range 2 * size {
		l := g.Variable(0)
		block = append(block, l.Node())
		inputs = append(inputs, l)
	}
	chain := g.And(inputs[:size]...)
	for _, l := range inputs[size:] {
		chain = g.And(chain.Not(), l)
	}
	meter := work.NewMeter(t.Context())
	variables := newOrder(newMatrix(g, chain.Not(), meter), block[:size], len(block))
	before := meter.Used()
	meter.Allow(budget)
	variables.cheapest()
	if used := meter.Used() - before; used < budget || used > 10*budget {
		t.Errorf("%d ticks were used of a budget of %d", used, budget)
	}
}
