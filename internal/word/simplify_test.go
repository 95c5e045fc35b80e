package word

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"

	"qprep/internal/testkit/bitvector"
)

// rounds is the number of seeds of each random test.
const rounds = 2000

// build returns the term of an expression.
func (f *fixture) build(e *bitvector.Expression, variables []Term) Term {
	width := f.Width(f.x)
	switch e.Name {
	case "constant":
		return f.Int(int64(e.Value), width)
	case "variable":
		return variables[e.Value]
	case "let":
		return f.build(e.Operands[1], append(slices.Clip(variables), f.build(e.Operands[0], variables)))
	case "exists", "forall":
		bound := f.Variable("bound", width)
		body := f.build(e.Operands[0], append(slices.Clip(variables), bound))
		if e.Name == "exists" {
			return f.Exists([]Term{bound}, body)
		}
		return f.ForAll([]Term{bound}, body)
	}
	var terms []Term
	for _, operand := range e.Operands {
		terms = append(terms, f.build(operand, variables))
	}
	if e.Name == "splice" {
		return f.Extract(f.Concat(terms[0], terms[1]), 2*width-e.Value-1, width-e.Value)
	}
	return f.apply(e.Name, nil, terms...)
}

// expandQuantifiers returns the value of a term for constants, by trying all values of the bound
// variables. It fails if a variable is free or is bound twice on one path.
func (f *fixture) expandQuantifiers(t Term, values, cache map[Term]Term) Term {
	if known, found := cache[t]; found {
		return known
	}
	var result Term
	switch {
	case f.is(t, variableKind):
		result = values[t]
		if result == 0 {
			f.t.Fatal("a bound variable has left its scope")
		}
	case f.is(t, existsKind):
		result = f.Bool(f.hasWitness(f.operands(t)[0], f.operands(t)[1:], values))
	default:
		var operands []Term
		for _, operand := range f.operands(t) {
			operands = append(operands, f.expandQuantifiers(operand, values, cache))
		}
		result = f.rebuild(t, operands)
	}
	cache[t] = result
	return result
}

func (f *fixture) hasWitness(body Term, variables []Term, values map[Term]Term) bool {
	if len(variables) == 0 {
		return f.isOnes(f.expandQuantifiers(body, values, map[Term]Term{}))
	}
	if values[variables[0]] != 0 {
		f.t.Fatal("a variable is bound twice")
	}
	values = maps.Clone(values)
	width := f.Width(variables[0])
	for value := range int64(1) << width {
		values[variables[0]] = f.Int(value, width)
		if f.hasWitness(body, variables[1:], values) {
			return true
		}
	}
	return false
}

func TestRandomTermsAgreeWithIntegers(t *testing.T) {
	for seed := range rounds {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		g := bitvector.Generator{Rand: random, Width: 1 + seed%9, Variables: 2}
		f := newFixture(t, g.Width)
		// A deep polynomial exceeds the bounds on the normal forms of sums and products.
		for _, e := range []*bitvector.Expression{g.Word(4), g.Word(4), g.Word(4), g.Polynomial(seed % 8)} {
			term := f.build(e, []Term{f.x, f.y})
			for range 6 {
				o := operands{a: g.IntN(1 << g.Width), b: g.IntN(1 << g.Width)}
				f.expect(fmt.Sprint("seed ", seed), term, o, e.Evaluate(g.Width, []int{o.a, o.b}))
			}
		}
	}
}

func TestSimplifyKeepsTheSolutions(t *testing.T) {
	t.Run("uniform", func(t *testing.T) { checkSimplify(t, bitvector.Generator.Formula) })
	t.Run("shaped", func(t *testing.T) { checkSimplify(t, bitvector.Generator.Shaped) })
}

// checkSimplify compares simplified formulas with the enumeration of the formulas that draw returns.
func checkSimplify(t *testing.T, draw func(g bitvector.Generator, depth int) *bitvector.Expression) {
	quantified := 0
	eliminated := 0
	for seed := range rounds {
		random := rand.New(rand.NewPCG(uint64(seed), 2))
		g := bitvector.Generator{Rand: random, Width: 1 + seed%3, Variables: 2}
		g.MaxVariables = 7 - g.Width
		f := newFixture(t, g.Width)
		e := draw(g, 2+seed%4)
		formula := f.build(e, []Term{f.x, f.y})
		simplified := f.Simplify(formula)
		quantified += number(!f.isQuantifierFree(formula))
		eliminated += number(!f.isQuantifierFree(formula) && f.isQuantifierFree(simplified))
		for range 8 {
			a := g.IntN(1 << g.Width)
			b := g.IntN(1 << g.Width)
			values := map[Term]Term{f.x: f.Int(int64(a), g.Width), f.y: f.Int(int64(b), g.Width)}
			got := number(f.hasWitness(simplified, nil, values))
			if want := e.Evaluate(g.Width, []int{a, b}); got != want {
				t.Fatalf("seed %d: %v is %d for %d and %d", seed, e.Text(g.Width, 2), got, a, b)
			}
		}
	}
	if eliminated < quantified/4 {
		t.Errorf("only %d of %d formulas lost all quantifiers", eliminated, quantified)
	}
}

// Each body has the bound variables u and v, and each rule must remove both.
func TestRulesRemoveQuantifiers(t *testing.T) {
	const width = 3
	f := newFixture(t, width)
	x := f.x
	y := f.y
	n := func(value int64) Term { return f.Int(value, width) }
	hard := func(u Term) Term { return f.Less(f.Mul(u, u), f.Div(y, u)) }
	for name, body := range map[string]func(u, v Term) Term{
		"equation": func(u, _ Term) Term { return f.And(f.Equal(u, x), hard(u)) },
		"odd sum":  func(u, _ Term) Term { return f.And(f.Equal(f.Mul(n(3), u), x), hard(u)) },
		"even sum": func(u, v Term) Term { return f.Equal(f.Add(f.Mul(n(6), u), f.Mul(n(4), v)), x) },
		"xor":      func(u, _ Term) Term { return f.And(f.Equal(f.Xor(f.Not(u), y), x), hard(u)) },
		"extension": func(u, _ Term) Term {
			return f.And(f.Equal(f.ZeroExtend(u, 3), f.Concat(x, y)), hard(u))
		},
		"rotation": func(u, _ Term) Term { return f.And(f.Equal(f.RotateLeft(u, 1), x), hard(u)) },
		"chain":    func(u, v Term) Term { return f.And(f.Equal(u, f.Mul(v, v)), f.Equal(v, x), hard(u)) },
		"bounds": func(u, _ Term) Term {
			return f.And(f.LessOrEqual(x, u), f.Less(u, f.Add(x, n(1))), hard(u))
		},
		"disjuncts": func(u, _ Term) Term { return f.Or(f.And(f.Equal(u, x), hard(u)), f.Less(u, y)) },
		"less":      func(u, v Term) Term { return f.And(f.SignedLess(u, x), f.Less(y, f.Mul(v, n(5)))) },
		"product":   func(u, v Term) Term { return f.Equal(f.Mul(u, v), f.Mul(x, y)) },
		"factor":    func(u, _ Term) Term { return f.Equal(f.Mul(u, y), x) },
		"and":       func(u, _ Term) Term { return f.Equal(f.And(u, y), x) },
		"or":        func(u, _ Term) Term { return f.Equal(f.Or(u, y), x) },
		"identity": func(u, v Term) Term {
			return f.Not(f.Equal(f.Mul(u, f.Add(f.Mul(x, u), y), v), f.Mul(u, u, u, v, n(4))))
		},
		"left":      func(u, _ Term) Term { return f.Equal(f.ShiftLeft(u, y), x) },
		"right":     func(u, _ Term) Term { return f.Equal(f.ShiftRight(u, y), x) },
		"quotient":  func(u, _ Term) Term { return f.Equal(f.Div(u, y), x) },
		"remainder": func(u, _ Term) Term { return f.Equal(f.Rem(u, y), x) },
		"ite":       func(u, _ Term) Term { return f.Equal(f.Ite(f.Bit(u, 1), y, n(2)), x) },
	} {
		bound := []Term{f.Variable("u", width), f.Variable("v", width)}
		formula := f.Exists(bound, body(bound[0], bound[1]))
		simplified := f.Simplify(formula)
		if !f.isQuantifierFree(simplified) {
			t.Errorf("%s: a quantifier is left", name)
		}
		f.expectEquivalent(name, formula, simplified)
	}
}

func (f *fixture) expectEquivalent(name string, a, b Term) {
	width := f.Width(f.x)
	for pair := range int64(1) << (2 * width) {
		values := map[Term]Term{f.x: f.Int(pair, width), f.y: f.Int(pair>>width, width)}
		if f.hasWitness(a, nil, values) != f.hasWitness(b, nil, values) {
			f.t.Fatalf("%s: the formulas differ for x=%d, y=%d", name, pair%(1<<width), pair>>width)
		}
	}
}

// The rule for 2v takes the low bit of u^x, which a fresh variable replaces in the same round.
func TestRulesOfOneRoundSeeEachOther(t *testing.T) {
	f := newFixture(t, 3)
	u := f.Variable("u", 3)
	v := f.Variable("v", 3)
	shared := f.Xor(u, f.x)
	sum := f.Add(v, v, shared)
	formula := f.Exists([]Term{u, v}, f.And(f.Less(sum, f.y), f.Bit(f.Mul(shared, shared), 0)))
	f.expectEquivalent("shared operand", formula, f.Simplify(formula))
}

func TestInstanceAtTheBoundRefutes(t *testing.T) {
	f := newFixture(t, 32)
	u := f.Variable("u", 32)
	safe := func(t Term) Term { return f.Less(f.Mul(t, t), f.y) }
	always := f.ForAll([]Term{u}, f.Implies(f.LessOrEqual(u, f.x), safe(u)))
	if !f.isZero(f.Simplify(f.And(always, f.Not(safe(f.x))))) {
		t.Error("the instance u = x was not added")
	}
}

func TestSubstituteCopiesQuantifiers(t *testing.T) {
	f := newFixture(t, 2)
	parameter := f.Variable("parameter", 2)
	root := f.Variable("root", 2)
	isSquare := f.Exists([]Term{root}, f.Equal(f.Mul(root, root), parameter))
	call := func(argument Term) Term { return f.Substitute(isSquare, map[Term]Term{parameter: argument}) }
	nested := f.Simplify(call(f.Ite(call(f.x), f.Int(2, 2), f.Int(1, 2))))
	for x := range int64(4) {
		if got := f.hasWitness(nested, nil, map[Term]Term{f.x: f.Int(x, 2)}); got != (x >= 2) {
			t.Errorf("got %t for x=%d", got, x)
		}
	}
}

func TestDepthNeedsNoStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	f := newFixture(t, 2)
	bound := f.Variable("bound", 2)
	chain := bound
	for range 10_000 {
		chain = f.Add(f.And(chain, f.x), f.y)
	}
	formula := f.Exists([]Term{bound}, f.And(f.Equal(bound, f.y), f.Bit(chain, 0), f.Bit(chain, 1)))
	simplified := f.Simplify(formula)
	for pair := range 16 {
		o := operands{a: pair >> 2, b: pair & 3}
		want := o.b
		for range 10_000 {
			want = (want&o.a + o.b) & 3
		}
		f.expect("chain", simplified, o, number(want == 3))
	}
}
