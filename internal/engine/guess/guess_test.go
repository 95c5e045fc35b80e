package guess_test

import (
	"math/rand/v2"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/expansion"
	"qprep/internal/engine/game"
	"qprep/internal/engine/guess"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

type word []circuit.Lit

func newWord(g *circuit.Graph, level logic.Level, width int) (w word) {
	for range width {
		w = append(w, g.Variable(level))
	}
	return w
}

func xor(g *circuit.Graph, a, b circuit.Lit) circuit.Lit { return g.Ite(a, b.Not(), b) }

func add(g *circuit.Graph, a, b word) (sum word) {
	carry := circuit.False
	for i := range a {
		differs := xor(g, a[i], b[i])
		sum = append(sum, xor(g, differs, carry))
		carry = g.Or(g.And(a[i], b[i]), g.And(differs, carry))
	}
	return sum
}

func multiply(g *circuit.Graph, a, b word) word {
	product := make(word, len(a))
	for shift, bit := range b {
		row := make(word, len(a))
		for i := shift; i < len(a); i++ {
			row[i] = g.And(a[i-shift], bit)
		}
		product = add(g, product, row)
	}
	return product
}

func equal(g *circuit.Graph, a, b word) circuit.Lit {
	var same []circuit.Lit
	for i := range a {
		same = append(same, xor(g, a[i], b[i]).Not())
	}
	return g.And(same...)
}

func solve(t *testing.T, c circuit.Circuit) game.Outcome {
	t.Helper()
	options := expansion.Options{MaxBytes: 1 << 30, Certify: true}
	return guess.New(c, work.NewMeter(t.Context()), options).Solve()
}

// outputUnder builds the output with the winner's functions substituted, over the loser's variables.
func outputUnder(t *testing.T, c circuit.Circuit, outcome game.Outcome) circuit.Circuit {
	t.Helper()
	g := circuit.NewGraph()
	functions := make(circuit.Image, c.Len())
	for n := range c.Nodes() {
		if level := c.Level(n.Pos()); c.IsVariable(n) && game.Winner(level) != outcome.Truth {
			functions[n] = g.Variable(level)
		}
	}
	if !outcome.Functions(g, functions) {
		t.Fatal("the functions are missing")
	}
	for n := range c.Nodes() {
		if c.IsVariable(n) && g.Level(functions[n]) > c.Level(n.Pos()) {
			t.Fatalf("the function of node %d reads an inner variable", n)
		}
	}
	g.Compose(c.Graph, functions)
	return circuit.Circuit{Graph: g, Output: functions.Of(c.Output)}
}

func TestEitherPlayerWinsByCopyingTheInputsOfAMultiplier(t *testing.T) {
	const width = 24
	for outer := range logic.Level(2) {
		g := circuit.NewGraph()
		given := multiply(g, newWord(g, outer, width), newWord(g, outer, width))
		// The copier's words are declared in the opposite order, and one is negated.
		y := newWord(g, outer+1, width)
		x := newWord(g, outer+1, width)
		for i := range x {
			x[i] = x[i].Not()
		}
		copierWins := equal(g, given, multiply(g, x, y))
		c := circuit.Circuit{Graph: g, Output: copierWins.NotIf(outer == 0)}
		outcome := solve(t, c)
		if outcome.Truth != game.Winner(outer+1) {
			t.Fatalf("with level %d outermost: %v", outer, outcome.Truth)
		}
		if outputUnder(t, c, outcome).Output != circuit.Constant(outcome.Truth == qdimacs.True) {
			t.Errorf("with level %d outermost, the functions do not copy", outer)
		}
	}
}

func TestAGuessThatIsWrongForOneVariableStillRefines(t *testing.T) {
	const width = 24
	g := circuit.NewGraph()
	p := newWord(g, 0, width)
	x := newWord(g, 1, width)
	q := newWord(g, 0, width)
	y := newWord(g, 1, width)
	// The universal player must copy all but the top bit of y, which must be true.
	ownSum := add(g, x, y)
	givenSum := add(g, p, q)
	top := width - 1
	topsAgree := g.Or(equal(g, ownSum[top:], givenSum[top:]), y[top])
	wins := g.And(equal(g, ownSum[:top], givenSum[:top]), topsAgree, y[top])
	if truth := solve(t, circuit.Circuit{Graph: g, Output: wins.Not()}).Truth; truth != qdimacs.False {
		t.Errorf("got %v, want false", truth)
	}
}

// play decides a small circuit by its definition. vars must be in the order of the prefix.
func play(c circuit.Circuit, vars word, values circuit.Values) bool {
	if len(vars) == 0 {
		c.Evaluate(values)
		return values.Holds(c.Output)
	}
	wanted := !c.Level(vars[0]).Universal()
	for _, value := range []bool{false, true} {
		values[vars[0].Node()] = value
		if play(c, vars[1:], values) == wanted {
			return wanted
		}
	}
	return !wanted
}

func TestVerdictsMovesAndFunctionsOnRandomComparisons(t *testing.T) {
	const width = 2
	rounds := oracle.Rounds(2000)
	decided := map[qdimacs.Truth]int{}
	for seed := range uint64(rounds) {
		random := rand.New(rand.NewPCG(seed, 0))
		g := circuit.NewGraph()
		var vars word
		var sides []word
		first := logic.Level(random.IntN(2))
		for i := range logic.Level(2 + random.IntN(2)) {
			block := newWord(g, first+i, 2*width)
			vars = append(vars, block...)
			sides = append(sides, add(g, block[:width], block[width:]))
		}
		pick := func() circuit.Lit { return circuit.Lit(random.IntN(2 * g.Len())) }
		output := equal(g, sides[len(sides)-1], sides[random.IntN(len(sides)-1)])
		for range random.IntN(3) {
			output = g.And(output.NotIf(random.IntN(3) == 0), g.Or(pick(), pick()))
		}
		c := circuit.Circuit{Graph: g, Output: output.NotIf(random.IntN(2) == 0)}
		outcome := solve(t, c)
		decided[outcome.Truth]++
		if outcome.Truth == qdimacs.Unknown {
			continue
		}
		isTrue := outcome.Truth == qdimacs.True
		if play(c, vars, make(circuit.Values, g.Len())) != isTrue {
			t.Fatalf("seed %d: the verdict %v is wrong", seed, outcome.Truth)
		}
		if game.Winner(first) == outcome.Truth && play(c, vars[2*width:], outcome.Play) != isTrue {
			t.Fatalf("seed %d: the move loses", seed)
		}
		if losesAPlay(outputUnder(t, c, outcome), isTrue) {
			t.Fatalf("seed %d: the functions lose a play", seed)
		}
	}
	if min(decided[qdimacs.True], decided[qdimacs.False]) < rounds/10 {
		t.Errorf("too few verdicts: %v", decided)
	}
}

// losesAPlay reports whether some assignment gives the output another value than the wanted one.
func losesAPlay(c circuit.Circuit, wanted bool) bool {
	variables := 0
	for variables+1 < c.Len() && c.IsVariable(circuit.Node(variables+1)) {
		variables++
	}
	values := make(circuit.Values, c.Len())
	for row := range 1 << variables {
		for v := range variables {
			values[v+1] = row>>v&1 == 1
		}
		c.Evaluate(values)
		if values.Holds(c.Output) != wanted {
			return true
		}
	}
	return false
}
