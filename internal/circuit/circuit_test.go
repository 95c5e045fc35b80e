package circuit_test

import (
	"testing"

	"qprep/internal/circuit"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
)

// Prenexing, each encoding and the export all keep the truth value that the oracle finds by the definitions.
func TestEveryFormOfARandomCircuitHasItsTruthValue(t *testing.T) {
	prenexed := 0
	for seed := range uint64(oracle.Rounds(600)) {
		in := generate.Circuit(seed, 5)
		c, source, err := circuit.Load(problem.OfCircuit(in), circuit.LoadOptions{Early: seed%2 == 0})
		if err != nil {
			t.Fatal(err)
		}
		if c.Len() > 22 {
			continue
		}
		prenexed += source.Lifted
		want := oracle.CircuitTruth(in)
		for _, how := range []circuit.Encoding{{}, {Compact: true}, {Compact: true, OneSided: true, Outward: true}} {
			if f, _ := c.Clauses(how); oracle.Truth(f) != want {
				t.Fatalf("seed %d as %+v:\n%s", seed, how, oracle.CircuitText(in))
			}
		}
	}
	if prenexed == 0 {
		t.Error("no quantifier gate was moved")
	}
}

func TestGatesAreFoldedAndShared(t *testing.T) {
	g := circuit.NewGraph()
	a := g.Variable(0)
	b := g.Variable(1)
	both := g.And(a, b)
	if g.And(b, circuit.True, a, b) != both || g.Or(a.Not(), b.Not()) != both.Not() || g.Ite(a, b, circuit.False) != both ||
		g.And(a, a.Not()) != circuit.False || g.Or(a) != a || g.Level(both) != 1 || g.Len() != 4 {
		t.Errorf("the graph has %d nodes", g.Len())
	}
	c := circuit.Circuit{Graph: g, Output: g.Or(both, a.Not())}
	if p := c.Polarities(); p[a.Node()] != circuit.Both || p[b.Node()] != circuit.Positive {
		t.Errorf("polarities %v", p)
	}
}
