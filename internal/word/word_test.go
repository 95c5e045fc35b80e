package word

import (
	"errors"
	"maps"
	"slices"
	"testing"

	"qprep/internal/testkit/bitvector"
	"qprep/qcir"
	"qprep/qdimacs"
)

// testCircuit is a builder that can evaluate its gates. Variables and gates share one numbering.
type testCircuit struct {
	store *Store
	// gates has an entry for each number. The entry of a variable has no kind.
	gates []qcir.Gate
	bits  map[Term]bits
}

func newTestCircuit(s *Store) *testCircuit {
	return &testCircuit{store: s, gates: make([]qcir.Gate, 1), bits: map[Term]bits{}}
}

func (c *testCircuit) Bits(variable Term) []qdimacs.Lit {
	for len(c.bits[variable]) < c.store.Width(variable) {
		c.bits[variable] = append(c.bits[variable], qdimacs.Lit(len(c.gates)))
		c.gates = append(c.gates, qcir.Gate{})
	}
	return c.bits[variable]
}

func (c *testCircuit) Add(gate qcir.Gate) (qdimacs.Lit, error) {
	c.gates = append(c.gates, gate)
	return qdimacs.Lit(len(c.gates) - 1), nil
}

// evaluate returns the number that some literals spell. The circuit must have no quantifier.
func (c *testCircuit) evaluate(word bits, assignment map[Term]int) int {
	values := make([]bool, len(c.gates))
	for variable, value := range assignment {
		for i, l := range c.bits[variable] {
			values[l] = value>>i&1 == 1
		}
	}
	holds := func(l qdimacs.Lit) bool { return values[l.Var()] == (l > 0) }
	for number, gate := range c.gates {
		in := gate.Inputs
		switch gate.Kind {
		case qcir.And:
			values[number] = !slices.ContainsFunc(inverted(in), holds)
		case qcir.Xor:
			values[number] = holds(in[0]) != holds(in[1])
		case qcir.Ite:
			values[number] = holds(in[0]) && holds(in[1]) || !holds(in[0]) && holds(in[2])
		default:
		}
	}
	result := 0
	for i, l := range word {
		result |= number(holds(l)) << i
	}
	return result
}

var number = bitvector.Number

// operands has the values of x and y.
type operands struct{ a, b int }

// fixture has a store with two variables, and a blaster.
type fixture struct {
	*Store
	t       *testing.T
	circuit *testCircuit
	blaster *Blaster
	x, y    Term
}

func newFixture(t *testing.T, width int) *fixture {
	s := NewStore(0)
	circuit := newTestCircuit(s)
	f := &fixture{Store: s, t: t, circuit: circuit, blaster: NewBlaster(s, circuit)}
	f.x = s.Variable("x", width)
	f.y = s.Variable("y", width)
	return f
}

func (f *fixture) apply(name string, indices []int, operands ...Term) Term {
	f.t.Helper()
	result, err := f.Apply(name, indices, operands...)
	if err != nil {
		f.t.Fatal(err)
	}
	return result
}

func (f *fixture) blast(term Term) bits {
	f.t.Helper()
	word, err := f.blaster.Blast(term)
	if err != nil {
		f.t.Fatal(err)
	}
	return word
}

// expect checks the value of a term's gates for x = a and y = b.
func (f *fixture) expect(name string, term Term, o operands, want int) {
	f.t.Helper()
	want &= 1<<f.Width(term) - 1
	if got := f.circuit.evaluate(f.blast(term), map[Term]int{f.x: o.a, f.y: o.b}); got != want {
		f.t.Fatalf("%s on %+v is %d, want %d", name, o, got, want)
	}
}

func TestOperatorsAgreeWithIntegers(t *testing.T) {
	for _, name := range bitvector.Operators() {
		for width := 1; width <= 4; width++ {
			f := newFixture(t, width)
			for pair := range 1 << (2 * width) {
				o := operands{a: pair >> width, b: pair & (1<<width - 1)}
				a := f.Int(int64(o.a), width)
				b := f.Int(int64(o.b), width)
				forms := [][]Term{{f.x, f.y}, {a, f.y}, {f.x, b}, {a, b}}
				if o.a == o.b {
					forms = append(forms, []Term{f.x, f.x})
				}
				for _, form := range forms {
					if op := operators[name]; !op.variadic {
						form = form[:op.arity]
					}
					f.expect(name, f.apply(name, nil, form...), o, bitvector.Apply(name, o.a, o.b, width))
				}
			}
		}
	}
}

func TestIndexedOperatorsAgreeWithIntegers(t *testing.T) {
	for width := 1; width <= 4; width++ {
		f := newFixture(t, width)
		for a := range 1 << width {
			o := operands{a: a, b: 0}
			for _, operand := range []Term{f.x, f.Int(int64(a), width)} {
				check := func(name string, wantWidth, want int, indices ...int) {
					result := f.apply(name, indices, operand)
					if f.Width(result) != wantWidth {
						t.Fatalf("%s %v of %d bits has %d bits", name, indices, width, f.Width(result))
					}
					f.expect(name, result, o, want)
				}
				repeated := 0
				for i := range 6 {
					repeated = repeated<<width | a
					turn := i % width
					check("repeat", width*(i+1), repeated, i+1)
					check("zero_extend", width+i, a, i)
					check("sign_extend", width+i, bitvector.Signed(a, width), i)
					check("rotate_left", width, a<<turn|a>>(width-turn), i)
					check("rotate_right", width, a>>turn|a<<(width-turn), i)
					for high := i; high < width; high++ {
						check("extract", high-i+1, a>>i, high, i)
					}
				}
			}
		}
	}
}

func TestConnectivesAgreeWithBooleans(t *testing.T) {
	f := newFixture(t, 1)
	choices := []Term{f.x, f.y, f.Not(f.x), f.Not(f.y), f.Bool(false), f.Bool(true)}
	for pair := range 4 {
		o := operands{a: pair >> 1, b: pair & 1}
		values := []int{o.a, o.b, 1 - o.a, 1 - o.b, 0, 1}
		for triple := range 6 * 6 * 6 {
			places := []int{triple % 6, triple / 6 % 6, triple / 36}
			terms := []Term{choices[places[0]], choices[places[1]], choices[places[2]]}
			p := values[places[0]]
			q := values[places[1]]
			r := values[places[2]]
			for name, want := range map[string]int{
				"and": p & q & r, "or": p | q | r, "xor": p ^ q ^ r, "=>": ^p | ^q | r,
				"ite": p&q | ^p&r, "=": number(p == q && q == r), "distinct": 0,
			} {
				f.expect(name, f.apply(name, nil, terms...), o, want)
			}
			f.expect("not", f.apply("not", nil, terms[0]), o, ^p)
		}
	}
}

func TestEveryOperatorIsTested(t *testing.T) {
	tested := append(bitvector.Operators(), "not", "and", "or", "xor", "=>", "ite")
	for _, name := range slices.Sorted(maps.Keys(operators)) {
		if operators[name].indices == 0 && !slices.Contains(tested, name) {
			t.Errorf("%s has no meaning on integers", name)
		}
	}
}

func TestEqualTermsAreOneTerm(t *testing.T) {
	f := newFixture(t, 32)
	x := f.x
	y := f.y
	z := f.Variable("z", 32)
	n := func(value int64) Term { return f.Int(value, 32) }
	for name, pair := range map[string][2]Term{
		"reordered sum":  {f.Add(f.Add(x, y), z), f.Add(z, f.Add(y, x))},
		"cancelled sum":  {f.Sub(f.Add(x, y), x), y},
		"complement":     {f.Add(f.Not(x), n(1)), f.Neg(x)},
		"doubling":       {f.Add(x, x), f.ShiftLeft(x, n(1))},
		"product":        {f.Mul(f.Mul(x, y), z), f.Mul(f.Mul(z, x), y)},
		"distribution":   {f.Mul(x, f.Add(y, z)), f.Add(f.Mul(x, y), f.Mul(z, x))},
		"squares":        {f.Mul(f.Add(x, y), f.Sub(x, y)), f.Sub(f.Mul(x, x), f.Mul(y, y))},
		"cancelled atom": {f.Sub(f.Mul(f.Add(x, y), z), f.Mul(y, z)), f.Mul(x, z)},
		"conjunction":    {f.And(f.And(x, y), z), f.And(x, f.And(z, y))},
		"xor":            {f.Xor(f.Xor(x, y), f.Not(x)), f.Not(y)},
		"slices":         {f.Concat(f.Extract(x, 31, 8), f.Extract(x, 7, 0)), x},
		"part":           {f.Extract(f.Concat(x, y), 39, 32), f.Extract(x, 7, 0)},
		"low bits":       {f.Extract(f.Add(f.ZeroExtend(x, 8), f.SignExtend(y, 8)), 31, 0), f.Add(x, y)},
		"equation":       {f.Equal(f.Add(x, z), f.Add(z, y)), f.Equal(y, x)},
		"moved summand":  {f.Equal(f.Add(x, y), z), f.Equal(f.Sub(z, y), x)},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s: the terms differ", name)
		}
	}
}

func TestApplyRejectsOperandsThatDoNotFit(t *testing.T) {
	f := newFixture(t, 8)
	bit := f.Bool(true)
	for _, c := range []struct {
		name     string
		indices  []int
		operands []Term
	}{
		{name: "bvfoo", operands: []Term{f.x}},
		{name: "bvadd", operands: []Term{f.x, bit}},
		{name: "bvadd"},
		{name: "bvudiv", operands: []Term{f.x}},
		{name: "and", operands: []Term{f.x, f.y}},
		{name: "ite", operands: []Term{f.x, f.x, f.y}},
		{name: "ite", operands: []Term{bit, f.x, bit}},
		{name: "extract", indices: []int{8, 0}, operands: []Term{f.x}},
		{name: "extract", indices: []int{1, 2}, operands: []Term{f.x}},
		{name: "extract", indices: []int{1}, operands: []Term{f.x}},
		{name: "repeat", indices: []int{0}, operands: []Term{f.x}},
		{name: "zero_extend", indices: []int{MaxWidth}, operands: []Term{f.x}},
		{name: "sign_extend", indices: []int{-1}, operands: []Term{f.x}},
	} {
		if _, err := f.Apply(c.name, c.indices, c.operands...); err == nil {
			t.Errorf("%+v was accepted", c)
		}
	}
}

func TestLimitRefusesGatesBeforeTheyAreBuilt(t *testing.T) {
	s := NewStore(500_000_000)
	circuit := newTestCircuit(s)
	product := s.Mul(s.Variable("x", 100_000), s.Variable("y", 100_000))
	_, err := NewBlaster(s, circuit).Blast(product)
	if !errors.Is(err, ErrTooLarge) || len(circuit.gates) != 1 {
		t.Errorf("got %v and %d gates", err, len(circuit.gates)-1)
	}
}
