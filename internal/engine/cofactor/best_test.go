package cofactor

import (
	"math/rand/v2"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
)

// product returns the low half of the product of two words, least significant bit first.
func product(g *circuit.Graph, x, y []circuit.Lit) []circuit.Lit {
	sum := make([]circuit.Lit, len(x))
	for shift, factor := range y {
		carry := circuit.False
		for i := shift; i < len(sum); i++ {
			term := g.And(x[i-shift], factor)
			differ := g.Ite(sum[i], term.Not(), term)
			sum[i] = g.Ite(differ, carry.Not(), carry)
			carry = g.Ite(differ, carry, term)
		}
	}
	return sum
}

// sameProduct returns ∃x,y. x·y = p·q ∧ (p₁ ∨ q₂), or its negation. The words p and q are the first
// nodes.
func sameProduct(width int, negated bool) circuit.Circuit {
	g := circuit.NewGraph()
	word := func(level logic.Level) (bits []circuit.Lit) {
		for range width {
			bits = append(bits, g.Variable(level))
		}
		return bits
	}
	inner := logic.Level(2)
	if negated {
		inner = 1
	}
	p := word(0)
	q := word(0)
	x := word(inner)
	y := word(inner)
	given := product(g, p, q)
	conjuncts := []circuit.Lit{g.Or(p[1], q[2])}
	for i, bit := range product(g, x, y) {
		conjuncts = append(conjuncts, g.Ite(bit, given[i], given[i].Not()))
	}
	return circuit.Circuit{Graph: g, Output: g.And(conjuncts...).NotIf(negated)}
}

// Cofactoring and enumeration need exponential work on this formula, so only a best strategy fits
// into the turns.
func TestABestStrategyEliminatesAMultiplier(t *testing.T) {
	const width, longestTurn = 20, 1 << 26
	var free []circuit.Node
	for x := range circuit.Node(2 * width) {
		free = append(free, x+1)
	}
	for _, negated := range []bool{false, true} {
		meter := work.NewMeter(t.Context())
		e := NewElimination(sameProduct(width, negated), free, meter)
		var memory work.Allotment
		meter.Allow(0)
		for turn := work.Ticks(1 << 20); e.Run(&memory) != Finished; turn *= 2 {
			if turn > longestTurn {
				t.Fatalf("negated %v: unfinished after %d ticks", negated, meter.Used())
			}
			meter.Allow(turn)
		}
		result := e.Result()
		random := rand.New(rand.NewPCG(1, 1))
		for range 100 {
			move := make([]bool, len(free))
			for i := range move {
				move[i] = random.IntN(2) == 0
			}
			if want := (move[1] || move[width+2]) != negated; holds(result, move) != want {
				t.Fatalf("negated %v: wrong value for %v", negated, move)
			}
		}
	}
}

// The two searches share a formula and a budget. Only guessing finds the strategy for a multiplier
// with so little work.
func TestGuessingCanBeSkipped(t *testing.T) {
	const width, budget, room = 20, 1 << 24, 1 << 30
	var free []circuit.Node
	for x := range circuit.Node(2 * width) {
		free = append(free, x+1)
	}
	for _, skips := range []bool{false, true} {
		meter := work.NewMeter(t.Context())
		meter.Allow(budget)
		e := NewElimination(sameProduct(width, false), free, meter)
		e.SkipsGuessing = skips
		start := snapshot{Circuit: e.Circuit, innermost: e.innermost()}
		if found := e.substituteBestStrategy(start, room, room); found == skips {
			t.Errorf("guessing skipped: %v, strategy found: %v", skips, found)
		}
	}
}
