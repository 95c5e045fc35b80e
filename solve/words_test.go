package solve_test

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qprep/internal/testkit/oracle"
	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/solve"
)

const (
	wordWidth = 3
	wordSize  = 1 << wordWidth
)

// wordPlay has the values of the words k, x and y.
type wordPlay [3]int

// evaluatedWord is a word, with a function that evaluates it without qprep.
type evaluatedWord struct {
	word  solve.Word
	value func(wordPlay) int
}

var wordOperators = []struct {
	name    string
	compute func(a, b int) int
}{
	{"bvadd", func(a, b int) int { return a + b }},
	{"bvsub", func(a, b int) int { return a - b }},
	{"bvmul", func(a, b int) int { return a * b }},
	{"bvor", func(a, b int) int { return a | b }},
	{"bvxor", func(a, b int) int { return a ^ b }},
	{"bvlshr", func(a, b int) int { return a >> b }},
}

// wordModel is a solver for ∃k ∀x ∃y (a = b ∧ (c < d ∨ e = f)), where a to f are random words.
type wordModel struct {
	*solve.Solver
	words []evaluatedWord
	holds func(wordPlay) bool
}

func randomWordModel(t *testing.T, random *rand.Rand) *wordModel {
	t.Helper()
	s, err := solve.NewSolver(nil, solve.Options{Threads: 1})
	must(t, err)
	m := &wordModel{Solver: s}
	prefix := []func(string, int) (solve.Word, error){s.ExistsWord, s.ForAllWord, s.ExistsWord}
	for i, declare := range prefix {
		w, err := declare("kxy"[i:i+1], wordWidth)
		must(t, err)
		m.words = append(m.words, evaluatedWord{w, func(p wordPlay) int { return p[i] }})
	}
	number := random.IntN(wordSize)
	constant, err := s.Constant(big.NewInt(int64(number)), wordWidth)
	must(t, err)
	m.words = append(m.words, evaluatedWord{constant, func(wordPlay) int { return number }})
	for range 5 {
		m.words = append(m.words, m.randomWord(t, random))
	}
	first, firstHolds := m.compare(t, random, "=")
	second, secondHolds := m.compare(t, random, "bvult")
	third, thirdHolds := m.compare(t, random, "=")
	must(t, s.AddClause(first))
	must(t, s.AddClause(second, third))
	m.holds = func(p wordPlay) bool { return firstHolds(p) && (secondHolds(p) || thirdHolds(p)) }
	return m
}

func (m *wordModel) anyWord(random *rand.Rand) evaluatedWord {
	return m.words[random.IntN(len(m.words))]
}

// randomWord returns an operation on two words, or a choice by a gate over their bits.
func (m *wordModel) randomWord(t *testing.T, random *rand.Rand) evaluatedWord {
	t.Helper()
	a := m.anyWord(random)
	b := m.anyWord(random)
	if random.IntN(4) > 0 {
		op := wordOperators[random.IntN(len(wordOperators))]
		w, err := m.Apply(op.name, a.word, b.word)
		must(t, err)
		value := func(p wordPlay) int { return op.compute(a.value(p), b.value(p)) & (wordSize - 1) }
		return evaluatedWord{w, value}
	}
	bits, err := m.Bits(a.word)
	must(t, err)
	gate, err := m.AddGate(qcir.Xor, bits[0], -bits[2])
	must(t, err)
	condition, err := m.WordOf(gate)
	must(t, err)
	w, err := m.Apply("ite", condition, a.word, b.word)
	must(t, err)
	return evaluatedWord{w, func(p wordPlay) int {
		if a.value(p)&1 == a.value(p)>>2 {
			return a.value(p)
		}
		return b.value(p)
	}}
}

func (m *wordModel) compare(t *testing.T, random *rand.Rand, name string) (qdimacs.Lit, func(wordPlay) bool) {
	t.Helper()
	a := m.anyWord(random)
	b := m.anyWord(random)
	l, err := m.Predicate(name, a.word, b.word)
	must(t, err)
	if name == "=" {
		return l, func(p wordPlay) bool { return a.value(p) == b.value(p) }
	}
	return l, func(p wordPlay) bool { return a.value(p) < b.value(p) }
}

func (m *wordModel) wins(k int) bool {
	for x := range wordSize {
		answered := false
		for y := range wordSize {
			answered = answered || m.holds(wordPlay{k, x, y})
		}
		if !answered {
			return false
		}
	}
	return true
}

// checkStrategy demands that the existential player's strategy answers every x.
func (m *wordModel) checkStrategy(t *testing.T) {
	t.Helper()
	strategy, err := m.Strategy(t.Context())
	must(t, err)
	for x := range wordSize {
		answer, err := strategy.EvaluateWords(map[string]*big.Int{"x": big.NewInt(int64(x))}, "k", "y")
		must(t, err)
		if !m.holds(wordPlay{int(answer["k"].Int64()), x, int(answer["y"].Int64())}) {
			t.Fatalf("the answer %v to x = %d loses", answer, x)
		}
	}
}

func TestRandomWordModelsAgreeWithIntegers(t *testing.T) {
	t.Parallel()
	verdicts := map[qdimacs.Truth]int{}
	for seed := range oracle.Rounds(600) {
		m := randomWordModel(t, rand.New(rand.NewPCG(uint64(seed), 1)))
		k := m.words[0].word
		bits, err := m.Bits(k)
		must(t, err)
		vars := []qdimacs.Var{bits[0].Var(), bits[1].Var(), bits[2].Var()}
		for value := range wordSize {
			reply, err := m.Solve(t.Context(), assignment(vars, ^value)...)
			must(t, err)
			if (reply.Truth == qdimacs.True) != m.wins(value) {
				t.Fatalf("seed %d: k = %d gives %v", seed, value, reply.Truth)
			}
		}
		reply, err := m.Solve(t.Context())
		must(t, err)
		verdicts[reply.Truth]++
		if (reply.Truth == qdimacs.True) != slices.ContainsFunc([]int{0, 1, 2, 3, 4, 5, 6, 7}, m.wins) {
			t.Fatalf("seed %d: wrong verdict %v", seed, reply.Truth)
		}
		if reply.Truth == qdimacs.True {
			value, err := m.Value(reply.Move, k)
			must(t, err)
			if !m.wins(int(value.Int64())) {
				t.Fatalf("seed %d: k = %v loses", seed, value)
			}
			m.checkStrategy(t)
		}
		m.Close()
	}
	if verdicts[qdimacs.True] == 0 || verdicts[qdimacs.False] == 0 {
		t.Errorf("the verdicts are %v", verdicts)
	}
}

func TestWordsOfOtherSolversAndOfPoppedScopesAreRefused(t *testing.T) {
	m := randomWordModel(t, rand.New(rand.NewPCG(1, 1)))
	other := randomWordModel(t, rand.New(rand.NewPCG(1, 1)))
	m.Push()
	popped, err := m.ExistsWord("late", wordWidth)
	must(t, err)
	must(t, m.Pop())
	for _, w := range []solve.Word{{}, other.words[0].word, popped} {
		if _, err := m.Apply("bvadd", m.words[0].word, w); err == nil {
			t.Errorf("%v was accepted", w)
		}
	}
}

func TestANewUniversalLeavesGivenDependencySetsAlone(t *testing.T) {
	const universal, existential, added = 1, 2, 3
	s, err := solve.NewDQBFSolver(&qdimacs.DQBF{
		Universals:   []qdimacs.Var{universal},
		Existentials: []qdimacs.Dependency{{Vars: []qdimacs.Var{existential}, On: []qdimacs.Var{universal}}},
	}, solve.Options{Threads: 1})
	must(t, err)
	must(t, s.AddVariables(1, added))
	for copied, want := range map[qdimacs.Lit]qdimacs.Truth{universal: qdimacs.True, added: qdimacs.False} {
		differs, err := s.AddGate(qcir.Xor, existential, copied)
		must(t, err)
		reply, err := s.Solve(t.Context(), -differs)
		must(t, err)
		if reply.Truth != want {
			t.Errorf("copying %d is %v", copied, reply.Truth)
		}
	}
}

func TestAStrategyNamesAShadowedAssumptionOnce(t *testing.T) {
	// The output is x ∧ u or x ∨ u, conjoined with a true gate that binds x again.
	const gates = "\noutput(all)\ncopy = xor(x, u)\ninner = exists(x; copy)\nall = and(inner, main)\n"
	for _, prefix := range []string{"exists(x)\nforall(u)", "forall(x)\nexists(u)"} {
		for _, main := range []string{"main = and(x, u)\n", "main = or(x, u)\n"} {
			c, err := qcir.Read(strings.NewReader(prefix + gates + main))
			must(t, err)
			s, err := solve.NewCircuitSolver(c, solve.Options{Threads: 1})
			must(t, err)
			x, err := s.Lookup("x")
			must(t, err)
			for _, l := range []qdimacs.Lit{qdimacs.Lit(x), -qdimacs.Lit(x)} {
				checkShadowedStrategy(t, s, l)
			}
		}
	}
}

func checkShadowedStrategy(t *testing.T, s *solve.Solver, assumed qdimacs.Lit) {
	t.Helper()
	reply, err := s.Solve(t.Context(), assumed)
	must(t, err)
	strategy, err := s.Strategy(t.Context(), assumed)
	must(t, err)
	names := slices.Sorted(slices.Values(slices.Concat(strategy.Inputs(), strategy.Outputs())))
	if strategy.Truth() != reply.Truth || len(slices.Compact(slices.Clone(names))) != len(names) {
		t.Fatalf("%v under %d, with the ports %v", strategy.Truth(), assumed, names)
	}
	if slices.Contains(strategy.Outputs(), "x") {
		values, err := strategy.Evaluate(nil, "x")
		must(t, err)
		if values["x"] != (assumed > 0) {
			t.Errorf("the strategy plays x = %v under %d", values["x"], assumed)
		}
	}
}
