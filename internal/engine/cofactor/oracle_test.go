package cofactor

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// The random circuits have this many variables. They are the first nodes, outermost first.
const variables = 10

// randomCircuit returns a circuit whose last four variables are in one block. In every third circuit,
// that block's player must choose between two lists of terms.
func randomCircuit(seed uint64) circuit.Circuit {
	const choosers = 4
	random := rand.New(rand.NewPCG(seed, 1))
	g := circuit.NewGraph()
	var signals []circuit.Lit
	var level logic.Level
	for i := range variables {
		if i >= 2 && i <= variables-choosers && (i == variables-choosers || random.IntN(2) == 0) {
			level++
		}
		signals = append(signals, g.Variable(level))
	}
	pick := func(among []circuit.Lit) circuit.Lit {
		return among[random.IntN(len(among))].NotIf(random.IntN(2) == 0)
	}
	xor := func(p, q circuit.Lit) circuit.Lit { return g.Ite(p, q.Not(), q) }
	for range 5 + random.IntN(30) {
		p := pick(signals)
		q := pick(signals[len(signals)/2:])
		r := pick(signals)
		signals = append(signals, pick([]circuit.Lit{g.And(p, q), g.And(p, q, r), xor(p, q), g.Ite(p, q, r)}))
	}
	newest := signals[len(signals)-5:]
	goal := g.And(pick(newest), g.Or(pick(newest), pick(signals)))
	if seed%3 == 0 {
		cases := []circuit.Lit{circuit.True, circuit.True}
		for i := range 2 * choosers {
			equal := xor(signals[variables-1-i/2], pick(signals[:variables-choosers]))
			cases[i%2] = g.And(cases[i%2], equal)
		}
		goal = g.And(goal, g.Or(cases...))
	}
	return circuit.Circuit{Graph: g, Output: goal.NotIf(level.Universal())}
}

func holds(c circuit.Circuit, assignment []bool) bool {
	values := make([]bool, c.Len())
	copy(values[1:], assignment)
	c.Evaluate(values)
	return circuit.Values(values).Holds(c.Output)
}

// truthAfter plays out the game that follows an assignment of the first variables.
func truthAfter(c circuit.Circuit, played []bool) bool {
	if len(played) == variables {
		return holds(c, played)
	}
	universal := c.Level(circuit.Node(len(played) + 1).Pos()).Universal()
	if truth := truthAfter(c, append(slices.Clip(played), false)); truth != universal {
		return truth
	}
	return truthAfter(c, append(slices.Clip(played), true))
}

func assignment(bits, length int) []bool {
	values := make([]bool, length)
	for i := range values {
		values[i] = bits>>i&1 == 1
	}
	return values
}

// eachMethod has a step of each method. A step reports whether it has made progress.
var eachMethod = map[string]func(*eliminator, block) bool{
	"cofactoring": func(e *eliminator, b block) bool { return e.cofactor(b, math.MaxInt) },
	"enumeration": func(e *eliminator, b block) bool { return e.enumerate(b, math.MaxInt) },
	"best strategy": func(e *eliminator, b block) bool {
		whole := &Elimination{eliminator: e}
		start := snapshot{Circuit: e.Circuit, innermost: b}
		return whole.substituteBestStrategy(start, math.MaxInt, math.MaxInt)
	},
	"cases": func(e *eliminator, b block) bool {
		defer e.simplify()
		return e.splitCases(b, math.MaxInt)
	},
}

func TestEachMethodKeepsTheWinningMoves(t *testing.T) {
	rounds := oracle.Rounds(600)
	for name, step := range eachMethod {
		proper := 0
		for seed := range uint64(rounds) {
			c := randomCircuit(seed)
			e, _ := newEliminator(c, []circuit.Node{1, 2}, work.NewMeter(t.Context()))
			fired := false
			for b := e.innermost(); len(b.variables) > 0; b = e.innermost() {
				if step(e, b) {
					fired = true
				} else {
					e.cofactor(b, math.MaxInt)
				}
			}
			for bits := range 4 {
				move := assignment(bits, 2)
				if holds(e.Circuit, move) != truthAfter(c, move) {
					t.Fatalf("%s, seed %d: wrong value for %v", name, seed, move)
				}
			}
			if fired && e.Output.Node() != 0 {
				proper++
			}
		}
		if proper < rounds/100 {
			t.Errorf("%s gave only %d results that are not constant", name, proper)
		}
	}
}

func TestAnEliminationResumesAfterEachBudget(t *testing.T) {
	resumed := 0
	for seed := range uint64(oracle.Rounds(400)) {
		c := randomCircuit(seed)
		meter := work.NewMeter(t.Context())
		e := NewElimination(c, []circuit.Node{1, 2}, meter)
		e.limit = 1
		meter.Allow(0)
		var memory work.Allotment
		for turn := work.Ticks(100); e.Run(&memory) != Finished; turn *= 2 {
			meter.Allow(turn)
			resumed++
		}
		result := e.Result()
		for bits := range 4 {
			if move := assignment(bits, 2); holds(result, move) != truthAfter(c, move) {
				t.Fatalf("seed %d: wrong value for %v", seed, move)
			}
		}
	}
	if resumed == 0 {
		t.Error("no elimination was interrupted")
	}
}

func TestTheFunctionsWinAndReadOnlyOuterVariables(t *testing.T) {
	for seed := range uint64(oracle.Rounds(1200)) {
		c := randomCircuit(seed)
		outcome := New(c, work.NewMeter(t.Context()), work.Unlimited, true).Solve()
		truth := truthAfter(c, nil)
		if outcome.Truth == qdimacs.Unknown || (outcome.Truth == qdimacs.True) != truth {
			t.Fatalf("seed %d: the verdict is %v", seed, outcome.Truth)
		}
		g := circuit.NewGraph()
		functions := make(circuit.Image, c.Len())
		for n := circuit.Node(1); n <= variables; n++ {
			if level := c.Level(n.Pos()); game.Winner(level) != outcome.Truth {
				functions[n] = g.Variable(level)
			}
		}
		losers := g.Len() - 1
		outcome.Functions(g, functions)
		for n := circuit.Node(1); n <= variables; n++ {
			if g.Level(functions[n]) > c.Level(n.Pos()) {
				t.Fatalf("seed %d: the function of %d reads an inner variable", seed, n)
			}
		}
		g.Compose(c.Graph, functions)
		played := circuit.Circuit{Graph: g, Output: functions.Of(c.Output)}
		for bits := range 1 << losers {
			if holds(played, assignment(bits, losers)) != truth {
				t.Fatalf("seed %d: the functions lose against %b", seed, bits)
			}
		}
	}
}
