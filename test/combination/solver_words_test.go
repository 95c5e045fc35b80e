package combination

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"pgregory.net/rapid"

	"qprep/qdimacs"
	"qprep/solve"
	"qprep/test/combination/referee"
)

// This file has the actions of the machine on words and values. The referee knows no words, so it
// gets each operation as a truth table that Go's integers fill.

const (
	wordWidth = 2
	// maxModelGates keeps the referee fast: no table is added to a formula with more gates.
	maxModelGates = 80
)

// modelWord is a word of the solver, with the referee's literals for its bits.
type modelWord struct {
	word solve.Word
	bits []int
}

func signedValue(value int) int { return value - value>>(wordWidth-1)<<wordWidth }

func bitOf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// wordOperators and wordPredicates compute operators of SMT-LIB. Higher bits of a result are ignored.
var wordOperators = map[string]func(a, b int) int{
	"bvadd":  func(a, b int) int { return a + b },
	"bvsub":  func(a, b int) int { return a - b },
	"bvmul":  func(a, b int) int { return a * b },
	"bvand":  func(a, b int) int { return a & b },
	"bvxor":  func(a, b int) int { return a ^ b },
	"bvshl":  func(a, b int) int { return a << b },
	"bvashr": func(a, b int) int { return signedValue(a) >> b },
	"bvurem": func(a, b int) int {
		if b == 0 {
			return a
		}
		return a % b
	},
}

var wordPredicates = map[string]func(a, b int) int{
	"=":        func(a, b int) int { return bitOf(a == b) },
	"distinct": func(a, b int) int { return bitOf(a != b) },
	"bvult":    func(a, b int) int { return bitOf(a < b) },
	"bvsle":    func(a, b int) int { return bitOf(signedValue(a) <= signedValue(b)) },
}

// table adds a function of some literals to the referee's formula, and returns a gate for each bit of
// the result. Bit i of the function's argument is the value of input i.
func (m *machine) table(inputs []int, width int, function func(row int) int) []int {
	rows := make([][]int, width)
	for row := range 1 << len(inputs) {
		minterm := m.modelGate("and", referee.Assignment(inputs, row))
		for position := range rows {
			if function(row)>>position&1 == 1 {
				rows[position] = append(rows[position], minterm)
			}
		}
	}
	bits := make([]int, width)
	for position := range bits {
		bits[position] = m.modelGate("or", rows[position])
	}
	return bits
}

func (m *machine) publishWord(t *rapid.T, w modelWord) {
	t.Logf("word %d has the bits %v", len(m.words), w.bits)
	m.words = append(slices.Clip(m.words), w)
}

func (m *machine) hasRoomForWord(universal bool) bool {
	tooManyUniversals := universal && m.f.DQBF && len(m.f.Owned(true))+wordWidth > maxDQBFUniversals
	return len(m.f.Prefix)+wordWidth <= maxVariables && !tooManyUniversals
}

func (m *machine) declareWord(t *rapid.T, universal bool, call func(string, int) (solve.Word, error)) {
	if m.hasRoomForWord(universal) {
		m.declareWordAs(t, referee.Variable{Universal: universal}, call)
	}
}

func (m *machine) declareWordAs(t *rapid.T, v referee.Variable, call func(string, int) (solve.Word, error)) {
	name := fmt.Sprint("word", len(m.numbers))
	declared, err := call(name, wordWidth)
	m.changed(t, err)
	found, err := m.solver.LookupWord(name)
	must(t, err)
	bits, err := m.solver.Bits(found)
	must(t, err)
	for _, l := range bits {
		v.Number = int(l)
		m.numbers[m.solver.Name(l.Var())] = v.Number
		m.insertInnermost(v)
	}
	m.publishWord(t, modelWord{word: declared, bits: convert[int](bits)})
}

func (m *machine) dependingWord(t *rapid.T) {
	universals := m.f.Owned(true)
	if !m.hasRoomForWord(false) || len(universals) > maxDQBFUniversals {
		return
	}
	on := draw(t, "dependencies", func(d dice) []int { return subset(d, universals, 2) })
	v := referee.Variable{Restricted: true, DependsOn: on}
	m.declareWordAs(t, v, func(name string, width int) (solve.Word, error) {
		return m.solver.DependingWord(toVars(on), name, width)
	})
	m.f.DQBF = true
}

func (m *machine) wordOf(t *rapid.T) {
	bits := draw(t, "bits", func(d dice) []int { return d.literals(m.signals(), wordWidth) })
	w, err := m.solver.WordOf(m.lits(bits)...)
	must(t, err)
	m.publishWord(t, modelWord{word: w, bits: bits})
}

// drawWord returns one of the machine's words, or a constant.
func (m *machine) drawWord(t *rapid.T) modelWord {
	if len(m.words) == 0 {
		m.wordOf(t)
	}
	at := draw(t, "word", func(d dice) int { return d.below(len(m.words) + 1) })
	if at < len(m.words) {
		return m.words[at]
	}
	value := draw(t, "constant", func(d dice) int { return d.between(-2, 3) })
	w, err := m.solver.Constant(big.NewInt(int64(value)), wordWidth)
	must(t, err)
	return modelWord{word: w, bits: m.table(nil, wordWidth, func(int) int { return value })}
}

// operation draws an operator with two operands, and adds its table to the referee's formula.
func (m *machine) operation(
	t *rapid.T, operators map[string]func(a, b int) int, width int,
) (name string, operands []solve.Word, bits []int) {
	name = draw(t, "operator", func(d dice) string { return pick(d, slices.Sorted(maps.Keys(operators))...) })
	a := m.drawWord(t)
	b := m.drawWord(t)
	bits = m.table(slices.Concat(a.bits, b.bits), width, func(row int) int {
		return operators[name](row%(1<<wordWidth), row>>wordWidth)
	})
	return name, []solve.Word{a.word, b.word}, bits
}

func (m *machine) apply(t *rapid.T) {
	if len(m.f.Gates) > maxModelGates {
		return
	}
	name, operands, bits := m.operation(t, wordOperators, wordWidth)
	w, err := m.solver.Apply(name, operands...)
	must(t, err)
	m.publishWord(t, modelWord{word: w, bits: bits})
}

// predicate adds a comparison, and sometimes requires it.
func (m *machine) predicate(t *rapid.T) {
	if len(m.f.Gates) > maxModelGates {
		return
	}
	name, operands, bits := m.operation(t, wordPredicates, 1)
	lit, err := m.solver.Predicate(name, operands...)
	must(t, err)
	m.seen["comparison of words"]++
	if coin.Draw(t, "required") {
		m.changed(t, m.solver.AddClause(lit))
		m.f.Clauses = append(slices.Clip(m.f.Clauses), bits)
	}
	m.publishThroughGate(t, bits[0], lit)
}

// publishThroughGate publishes a literal that may be a variable's. To assume a variable and to assume
// a gate are different things, and the referee has a gate.
func (m *machine) publishThroughGate(t *rapid.T, literal int, lit qdimacs.Lit) {
	gate, err := m.solver.AddGate("and", lit)
	m.changed(t, err)
	m.publish(t, m.modelGate("and", []int{literal}), gate)
}

// bits publishes the bits of a word, either from Bits or from Terms.
func (m *machine) bits(t *rapid.T) {
	w := m.drawWord(t)
	lits, err := m.solver.Bits(w.word)
	must(t, err)
	terms, err := m.solver.Terms(w.word)
	must(t, err)
	for position, term := range terms {
		if term != (solve.Term{Lit: lits[position], Weight: 1 << position}) {
			t.Fatalf("wrong terms: %v for the bits %v", terms, lits)
		}
		m.publishThroughGate(t, w.bits[position], term.Lit)
	}
}

func (m *machine) implies(t *rapid.T) {
	inputs := draw(t, "inputs", func(d dice) []int { return d.literals(m.signals(), 2) })
	lits := m.lits(inputs)
	lit, err := m.solver.Implies(lits[0], lits[1])
	m.changed(t, err)
	m.publish(t, m.modelGate("or", []int{-inputs[0], inputs[1]}), lit)
}

func (m *machine) atLeastWeighted(t *rapid.T) {
	inputs := draw(t, "inputs", func(d dice) []int { return d.literals(m.signals(), d.between(0, 3)) })
	drawWeight := func(d dice) int { return d.between(-3, 3) * pick(d, 1, 1001) }
	var terms []solve.Term
	for _, l := range m.lits(inputs) {
		terms = append(terms, solve.Term{Lit: l, Weight: int64(draw(t, "weight", drawWeight))})
	}
	k := int64(draw(t, "k", drawWeight))
	lit, err := m.solver.AtLeastWeighted(k, terms...)
	m.changed(t, err)
	reached := m.table(inputs, 1, func(row int) int {
		var total int64
		for i, term := range terms {
			total += term.Weight * int64(row>>i&1)
		}
		return bitOf(total >= k)
	})
	m.publishThroughGate(t, reached[0], lit)
}

// value evaluates a word and a gate under an assignment of all variables.
func (m *machine) value(t *rapid.T) {
	w := m.drawWord(t)
	signal := draw(t, "signal", func(d dice) int { return d.literal(m.signals()) })
	play := draw(t, "play", func(d dice) []int {
		return referee.Assignment(m.f.Variables(), d.below(1<<len(m.f.Prefix)))
	})
	holds := func(literal int) bool { return m.f.WithClauses([][]int{{literal}}).Holds(play) }
	value, err := m.solver.Value(toLits(play), w.word)
	must(t, err)
	for position, bit := range w.bits {
		if int(value.Bit(position)) != bitOf(holds(bit)) {
			t.Fatalf("wrong value: %v", value)
		}
	}
	got, err := m.solver.Holds(toLits(play), m.lits([]int{signal})[0])
	must(t, err)
	if got != holds(signal) {
		t.Fatalf("wrong value: %v", got)
	}
}

// counterexample demands values for the first two blocks under which the formula stays false.
func (m *machine) counterexample(t *rapid.T) {
	lits, f := m.assume(t)
	verdict, assignment, err := m.solver.Counterexample(m.ctx, lits...)
	if err != nil && f.DQBF {
		return
	}
	must(t, err)
	truth := decided(t, verdict)
	must(t, f.CheckVerdict(truth))
	if truth {
		return
	}
	m.seen["counterexample"]++
	values := convert[int](assignment)
	expected := f.Outer().Variables
	if !f.Outer().Universal {
		rest := f.Assume(referee.Assignment(expected, 0)...)
		expected = append(expected, rest.Outer().Variables...)
	}
	isMissing := func(v int) bool { return !referee.Mentions(values, v) }
	if slices.ContainsFunc(expected, isMissing) || len(values) != len(expected)+len(f.Assumed) {
		t.Fatalf("wrong variables: %v", values)
	}
	must(t, f.Assume(values...).CheckVerdict(false))
}
