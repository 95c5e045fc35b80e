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
	encodings := []circuit.Encoding{{}, {Compact: true}, {Compact: true, OneSided: true, Outward: true}}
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
		for _, how := range encodings {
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
	for name, c := range map[string]struct{ got, want circuit.Lit }{
		"true and repeated inputs": {g.And(b, circuit.True, a, b), both},
		"De Morgan":                {g.Or(a.Not(), b.Not()), both.Not()},
		"a constant branch":        {g.Ite(a, b, circuit.False), both},
		"opposite inputs":          {g.And(a, a.Not()), circuit.False},
		"one input":                {g.Or(a), a},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %d, want %d", name, c.got, c.want)
		}
	}
	if g.Level(both) != 1 || g.Len() != 4 {
		t.Errorf("the gate has level %d, and the graph has %d nodes", g.Level(both), g.Len())
	}
	c := circuit.Circuit{Graph: g, Output: g.Or(both, a.Not())}
	if p := c.Polarities(); p[a.Node()] != circuit.Both || p[b.Node()] != circuit.Positive {
		t.Errorf("polarities %v", p)
	}
}
