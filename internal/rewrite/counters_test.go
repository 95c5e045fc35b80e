package rewrite

import (
	"math/rand/v2"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// counter builds a sequential counter for "at least bound inputs are true", or for "at most". Each
// connection passes through wire, which may change it.
func counter(
	g *circuit.Graph, inputs []circuit.Lit, bound int, atMost bool, wire func(circuit.Lit) circuit.Lit,
) circuit.Lit {
	atLeast := make([]circuit.Lit, bound+1)
	atLeast[0] = circuit.True
	var overflows []circuit.Lit
	for _, x := range inputs {
		overflows = append(overflows, g.And(wire(atLeast[bound]), x))
		for k := bound; k > 0; k-- {
			atLeast[k] = g.Or(wire(atLeast[k]), g.And(wire(atLeast[k-1]), wire(x)))
		}
	}
	if atMost {
		return g.Or(overflows...).Not()
	}
	return atLeast[bound]
}

func newRewriter(t *testing.T, variables int) (r *Rewriter, inputs []circuit.Lit) {
	r = &Rewriter{Meter: work.NewMeter(t.Context()), Tally: &formula.Tally{}}
	r.Graph = circuit.NewGraph()
	for v := range qdimacs.Var(variables) {
		inputs = append(inputs, r.NewVariable(v+1, 0))
	}
	return r, inputs
}

func TestThresholdsKeepTheFunctionOfRightAndMiswiredCounters(t *testing.T) {
	const variables = 6
	rounds := oracle.Rounds(1000)
	recognised := 0
	for seed := range uint64(rounds) {
		random := rand.New(rand.NewPCG(seed, 0))
		r, inputs := newRewriter(t, variables)
		anyLit := func() circuit.Lit { return circuit.Lit(random.IntN(2 * r.Len())) }
		wire := func(l circuit.Lit) circuit.Lit {
			if random.IntN(60) == 0 {
				return anyLit()
			}
			return l
		}
		var parts []circuit.Lit
		for range 1 + random.IntN(3) {
			random.Shuffle(variables, func(i, j int) {
				inputs[i], inputs[j] = inputs[j], inputs[i]
				inputs[i] = inputs[i].NotIf(random.IntN(4) == 0)
			})
			counted := append(inputs[:2:2], wire(inputs[2]), inputs[3], inputs[random.IntN(variables)])
			parts = append(parts, counter(r.Graph, counted, 1+random.IntN(3), random.IntN(2) == 0, wire))
		}
		conjuncts, _ := r.Conjuncts(r.And(parts...))
		r.Output = r.And(conjuncts...)
		output, least := withThresholds(r)
		recognised += min(len(least), 1)
		for bits := range 1 << variables {
			values := make(circuit.Values, r.Len())
			for n := range r.Nodes() {
				needed, bounded := least[n]
				if !bounded {
					needed = len(r.Inputs(n))
				}
				for _, l := range r.Inputs(n) {
					if values[l.Node()] != l.Negative() {
						needed--
					}
				}
				values[n] = r.IsGate(n) && needed <= 0 || !r.IsGate(n) && bits>>(n-1)&1 == 1
			}
			if values.Holds(output) != values.Holds(r.Output) {
				t.Fatalf("seed %d: the outputs differ on %b", seed, bits)
			}
		}
	}
	if recognised < rounds/2 {
		t.Errorf("counters were recognised in %d of %d rounds", recognised, rounds)
	}
}

func TestTheInputsOfACounterAreSorted(t *testing.T) {
	const variables, bound = 9, 4
	r, inputs := newRewriter(t, variables)
	same := func(l circuit.Lit) circuit.Lit { return l }
	atLeast := counter(r.Graph, inputs, bound, false, same)
	atMost := counter(r.Graph, inputs, bound, true, same)
	r.Output = r.And(atLeast, atMost)
	BreakSymmetries(r)
	models := 0
	values := make([]bool, r.Len())
	for bits := range 1 << variables {
		for i, l := range inputs {
			values[l.Node()] = bits>>i&1 == 1
		}
		r.Evaluate(values)
		if values[r.Output.Node()] != r.Output.Negative() {
			models++
		}
	}
	if models != 1 {
		t.Errorf("%d ways to choose %d of %d are left", models, bound, variables)
	}
}
