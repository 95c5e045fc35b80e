package solve_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/solve"
)

// namedModel is a solver with the circuit that the oracle gets in its place.
type namedModel struct {
	*solve.Solver
	circuit *qcir.Circuit
	first   []qdimacs.Var
}

func randomModel(t *testing.T, random *rand.Rand) namedModel {
	t.Helper()
	s, err := solve.NewSolver(nil, solve.Options{Threads: 1})
	must(t, err)
	m := namedModel{Solver: s, circuit: &qcir.Circuit{}}
	universal := random.IntN(3) == 0
	var lits []qdimacs.Lit
	for block, size := range []int{5, 2, 2} {
		declare := s.Exists
		quantifier := qdimacs.Exists
		names := []string{}
		if universal == (block%2 == 0) {
			declare = s.ForAll
			quantifier = qdimacs.ForAll
		}
		for i := range size {
			names = append(names, fmt.Sprintf("x%d[%d]", block, i))
		}
		vars, err := declare(names...)
		m.circuit.Prefix = append(m.circuit.Prefix, qdimacs.Block{Quantifier: quantifier, Vars: vars})
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range vars {
			lits = append(lits, qdimacs.Lit(v))
		}
	}
	m.first = m.circuit.Prefix[0].Vars
	all := qcir.Gate{Output: 100, Kind: qcir.And}
	for i := range 12 {
		g := qcir.Gate{Kind: []qcir.Kind{qcir.Or, qcir.And, qcir.Or, qcir.Xor, qcir.Ite}[random.IntN(5)]}
		for range 3 {
			g.Inputs = append(g.Inputs, lits[random.IntN(len(lits))]*qdimacs.Lit(1-2*random.IntN(2)))
		}
		l, err := s.AddGate(g.Kind, g.Inputs...)
		must(t, err)
		g.Output = l.Var()
		lits = append(lits, l)
		if i >= 10 {
			all.Inputs = append(all.Inputs, l)
			must(t, s.Require(l, fmt.Sprint("r", i-10)))
		}
		m.circuit.Gates = append(m.circuit.Gates, g)
	}
	m.circuit.Gates = append(m.circuit.Gates, all)
	m.circuit.Output = 100
	return m
}

func costOf(objective solve.Objective, move []qdimacs.Lit) (cost int64) {
	for _, term := range objective.Terms {
		if slices.Contains(move, term.Lit) {
			cost += term.Weight
		}
	}
	return cost
}

func TestRandomOptimaAgreeWithEnumeration(t *testing.T) {
	t.Parallel()
	improved := 0
	for seed := range uint64(oracle.Rounds(400)) {
		random := rand.New(rand.NewPCG(seed, 11))
		m := randomModel(t, random)
		objective := solve.Objective{Maximize: seed%2 == 0}
		for range 1 + random.IntN(7) {
			weight := 1 + random.Int64N([]int64{1, 5, 5000}[seed%3])
			l := problem.Signed(m.first[random.IntN(5)], random.IntN(4) > 0)
			objective.Terms = append(objective.Terms, solve.Term{Lit: l, Weight: weight})
		}
		wins := func(move []qdimacs.Lit) bool {
			return oracle.CircuitTruth(m.circuit, move...).Winner() == m.circuit.Prefix[0].Quantifier
		}
		var costs, reported []int64
		for bits := range 32 {
			var move []qdimacs.Lit
			for i, v := range m.first {
				move = append(move, problem.Signed(v, bits>>i&1 == 1))
			}
			if wins(move) {
				costs = append(costs, costOf(objective, move))
			}
		}
		slices.Sort(costs)
		if objective.Maximize {
			slices.Reverse(costs)
		}
		best, err := m.Optimize(t.Context(), objective, nil, func(o solve.Optimum) error {
			reported = append(reported, o.Cost)
			if !wins(o.Move) || costOf(objective, o.Move) != o.Cost {
				return fmt.Errorf("%+v is wrong", o)
			}
			return nil
		})
		isOptimal := costs == nil || best.Proved && best.Cost == costs[0]
		rightVerdict := best.Found == (costs != nil) && best.Truth == oracle.CircuitTruth(m.circuit)
		if err != nil || !rightVerdict || !isOptimal {
			t.Fatalf("seed %d: %+v, %v; want %v\n%s", seed, best, err, costs, oracle.CircuitText(m.circuit))
		}
		improved += max(len(reported)-1, 0)
	}
	if improved < 5 {
		t.Errorf("only %d moves were improved", improved)
	}
}

func TestRandomStrategiesWinAndExplanationsAreMinimal(t *testing.T) {
	t.Parallel()
	for seed := range uint64(oracle.Rounds(300)) {
		random := rand.New(rand.NewPCG(seed, 12))
		m := randomModel(t, random)
		truth := oracle.CircuitTruth(m.circuit)
		top := &m.circuit.Gates[12]
		strategy, err := m.Strategy(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for range 20 {
			values := map[string]bool{}
			play := []qdimacs.Lit{}
			for _, name := range strategy.Inputs() {
				values[name] = random.IntN(2) == 0
			}
			answer, err := strategy.Evaluate(values)
			maps.Copy(values, answer)
			for name, value := range values {
				v, err := m.Lookup(name)
				must(t, err)
				play = append(play, problem.Signed(v, value))
			}
			if err != nil || len(play) != 9 || oracle.CircuitTruth(m.circuit, play...) != truth {
				t.Fatalf("seed %d: %v loses: %v", seed, values, err)
			}
		}
		names, core, err := m.Explain(t.Context())
		required := top.Inputs
		falseAlone := map[string]bool{}
		for i := range required {
			top.Inputs = required[i : i+1]
			falseAlone[fmt.Sprint("r", i)] = oracle.CircuitTruth(m.circuit) == qdimacs.False
		}
		must(t, err)
		// There are two requirements. One that is false alone makes the other one droppable.
		minimal := true
		for _, name := range names {
			minimal = minimal && falseAlone[name] == (len(names) == 1)
		}
		if core.Truth != truth || (names == nil) != (truth == qdimacs.True) || !minimal {
			t.Fatalf("seed %d: %v, %v\n%s", seed, names, err, oracle.CircuitText(m.circuit))
		}
	}
}

func TestCountingGates(t *testing.T) {
	t.Parallel()
	for n := range 12 {
		for k := -1; k <= n+1; k++ {
			c := &qcir.Circuit{}
			lits := []qdimacs.Lit{}
			for v := range qdimacs.Lit(n) {
				lits = append(lits, v+1)
			}
			c.Output = problem.GateMaker(func(kind qcir.Kind, inputs ...qdimacs.Lit) qdimacs.Lit {
				g := qcir.Gate{Output: qdimacs.Var(100 + len(c.Gates)), Kind: kind}
				g.Inputs = slices.Clone(inputs)
				c.Gates = append(c.Gates, g)
				return qdimacs.Lit(g.Output)
			}).AtLeast(k, lits)
			for values := uint(0); values < 1<<n; values += 1 + uint(n/8*6) {
				isFalse := func(l qdimacs.Lit) bool { return values>>(l-1)&1 == 0 }
				given := slices.DeleteFunc(slices.Clone(lits), isFalse)
				if oracle.CircuitTruth(c, given...) == qdimacs.True != (len(given) >= k) {
					t.Fatalf("at least %d of %d is wrong for %v", k, n, given)
				}
			}
		}
	}
}
