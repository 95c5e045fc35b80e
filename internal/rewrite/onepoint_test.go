package rewrite

import (
	"math/rand/v2"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// truthTable returns the output's value for each assignment of the variables, which must be the
// first nodes.
func truthTable(c circuit.Circuit, variables int) string {
	table := make([]byte, 1<<variables)
	values := make(circuit.Values, c.Len())
	for row := range table {
		for v := range variables {
			values[v+1] = row>>v&1 == 1
		}
		c.Evaluate(values)
		if values.Holds(c.Output) {
			table[row] = 1
		}
	}
	return string(table)
}

// withEquations builds nested conjunctions of equations and random gates, in random signs.
func withEquations(r *Rewriter, random *rand.Rand, lits []circuit.Lit, depth int) circuit.Lit {
	pick := func() circuit.Lit { return lits[random.IntN(len(lits))].NotIf(random.IntN(2) == 0) }
	var conjuncts []circuit.Lit
	for range 1 + random.IntN(3) {
		x := pick()
		term := r.Or(pick(), pick())
		if random.IntN(3) == 0 {
			term = pick()
		}
		if random.IntN(2) == 0 {
			conjuncts = append(conjuncts, r.Or(x, term.Not()), r.Or(x.Not(), term))
		} else {
			conjuncts = append(conjuncts, r.Ite(x, term, term.Not()).NotIf(random.IntN(2) == 0))
		}
	}
	conjuncts = append(conjuncts, r.Or(pick(), pick(), pick()))
	if depth > 0 {
		conjuncts = append(conjuncts, withEquations(r, random, lits, depth-1))
	}
	return r.And(conjuncts...).NotIf(random.IntN(2) == 0)
}

func TestOnePointKeepsTheFunctionOfTheOutput(t *testing.T) {
	const variables = 8
	rounds := oracle.Rounds(4000)
	fired := 0
	for seed := range uint64(rounds) {
		random := rand.New(rand.NewPCG(seed, 0))
		r := &Rewriter{Meter: work.NewMeter(t.Context()), Tally: &formula.Tally{}}
		r.Graph = circuit.NewGraph()
		var lits []circuit.Lit
		for v := range qdimacs.Var(variables) {
			lits = append(lits, r.NewVariable(v+1, logic.Level(random.IntN(3))))
		}
		r.Output = withEquations(r, random, lits, random.IntN(3))
		before := truthTable(r.Circuit, variables)
		OnePoint(r)
		if truthTable(r.Circuit, variables) != before {
			t.Fatalf("seed %d: the function has changed", seed)
		}
		fired += int(min(r.Tally.VariablesRemoved, 1))
	}
	if fired < rounds/5 {
		t.Errorf("a variable was replaced in only %d of %d circuits", fired, rounds)
	}
}

// Each input of the wide gate has a second reader at the top, so finding its dominator climbs the
// whole chain.
func TestDominatorsKeepTheirBudgetUnderAWideGate(t *testing.T) {
	const size, budget = 2000, 10_000
	g := circuit.NewGraph()
	var inputs []circuit.Lit
	for range size {
		inputs = append(inputs, g.Variable(0))
	}
	chain := g.Gate(inputs)
	for range size {
		chain = g.Gate([]circuit.Lit{chain.Not()})
	}
	meter := work.NewMeter(t.Context())
	meter.Allow(budget)
	dominators(circuit.Circuit{Graph: g, Output: g.Gate(append(inputs, chain))}, meter)
	if used := meter.Used(); used < budget || used > budget+2*size {
		t.Errorf("%d ticks were used of a budget of %d", used, budget)
	}
}
