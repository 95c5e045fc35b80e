package decision_test

import (
	"math/rand/v2"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/decision"
)

func TestATreeFitsARandomTruthTable(t *testing.T) {
	const features = 7
	random := rand.New(rand.NewPCG(1, 2))
	samples := decision.Samples{Count: 1 << features, Features: make([]decision.Column, features)}
	var wanted decision.Column
	table := make([]bool, samples.Count)
	for row := range table {
		table[row] = random.IntN(2) == 0
		wanted.Set(row, table[row])
		for i := range features {
			samples.Features[i].Set(row, row>>i&1 == 1)
		}
	}
	meter := work.NewMeter(t.Context())
	var tree *decision.Tree
	tree = tree.Fit(samples, wanted, meter)
	if tree.Fit(samples, wanted, meter) != tree {
		t.Error("a tree that fits was replaced")
	}

	g := circuit.NewGraph()
	var inputs []circuit.Lit
	for range features {
		inputs = append(inputs, g.Variable(0))
	}
	function := tree.Function(g, inputs)
	values := make(circuit.Values, g.Len())
	for row, want := range table {
		for i, l := range inputs {
			values[l.Node()] = row>>i&1 == 1
		}
		g.Evaluate(values)
		if values.Holds(function) != want {
			t.Fatalf("row %d is not %v", row, want)
		}
	}
}
