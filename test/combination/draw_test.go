package combination

import (
	"math/bits"
	"slices"

	"pgregory.net/rapid"

	"qprep/test/combination/referee"
)

// dice draws nearly uniform values. The generators of rapid favour small values, which would make
// most formulas trivial. A failing case shrinks towards the value zero of each draw.
type dice struct{ t *rapid.T }

var coin = rapid.Bool()

// drawn makes a generator of a function that draws with dice.
func drawn[T any](draw func(dice) T) *rapid.Generator[T] {
	return rapid.Custom(func(t *rapid.T) T { return draw(dice{t}) })
}

// below returns a number from 0 to n-1.
func (d dice) below(n int) int {
	width := bits.Len(uint(n)) + 1
	value := 0
	for range width {
		value *= 2
		if coin.Draw(d.t, "") {
			value++
		}
	}
	return value * n >> width
}

// between returns a number from least to most, inclusive.
func (d dice) between(least, most int) int { return least + d.below(most-least+1) }

// oneIn is true in about one of n draws. It shrinks to false.
func (d dice) oneIn(n int) bool { return d.below(n) == n-1 }

func pick[T any](d dice, items ...T) T { return items[d.below(len(items))] }

// subset keeps about one in n of the items.
func subset[T any](d dice, items []T, n int) []T {
	kept := []T{}
	for _, item := range items {
		if d.oneIn(n) {
			kept = append(kept, item)
		}
	}
	return kept
}

// literal returns a literal of one of the variables.
func (d dice) literal(variables []int) int { return pick(d, variables...) * pick(d, 1, -1) }

func (d dice) literals(variables []int, count int) []int {
	literals := make([]int, count)
	for i := range literals {
		literals[i] = d.literal(variables)
	}
	return literals
}

// partialAssignment assigns about one in n of the variables.
func (d dice) partialAssignment(variables []int, n int) []int {
	literals := subset(d, variables, n)
	for i := range literals {
		literals[i] *= pick(d, 1, -1)
	}
	return literals
}

// assumptions returns literals of the outermost block, or of any block, and sometimes of a gate.
func (d dice) assumptions(f *referee.Formula, gates []int) []int {
	literals := d.partialAssignment(f.Outer().Variables, 2)
	if d.oneIn(2) {
		literals = d.partialAssignment(f.Variables(), 4)
	}
	if len(gates) > 0 && d.oneIn(4) {
		literals = append(literals, d.literal(gates))
	}
	return literals
}

// objective returns an objective over the variables. A variable may occur in several terms.
func (d dice) objective(variables []int, maximize bool) referee.Objective {
	o := referee.Objective{Literals: d.literals(variables, d.between(1, 5)), Maximize: maximize}
	for range o.Literals {
		o.Weights = append(o.Weights, pick(d, 1, 1, 1, 2, 3, 6, 1001, 4096, 0, -1, -5))
	}
	return o
}

// prefix draws a prefix with either player first. The numbers are in no order, and may have gaps.
func (d dice) prefix(size int, dqbf bool) *referee.Formula {
	f := &referee.Formula{}
	unused := make([]int, size+d.below(2))
	for i := range unused {
		unused[i] = i + 1
	}
	universal := d.oneIn(2)
	blockSize := d.between(1, 4)
	for range size {
		at := d.below(len(unused))
		v := unused[at]
		unused = slices.Delete(unused, at, at+1)
		universals := f.Owned(true)
		switch {
		case dqbf && len(universals) < min(maxDQBFUniversals, size/2):
			f.Declare(len(f.Prefix) > 0 || universal, v)
		case dqbf && len(f.Prefix) < 2*len(universals) && !d.oneIn(4):
			// Sets of one universal each are incomparable, so the prefix is not linear.
			f.DeclareDependent(v, []int{universals[len(f.Prefix)-len(universals)]})
		case dqbf && (!f.DQBF || !d.oneIn(6)):
			f.DeclareDependent(v, subset(d, universals, 2))
		case dqbf:
			f.Declare(false, v)
		default:
			f.Declare(universal, v)
			if d.oneIn(blockSize + 1) {
				universal = !universal
			}
		}
	}
	return f
}

// addClause adds a clause to f, except in rare cases. The exception lets rapid shrink any clause away.
func (d dice) addClause(f *referee.Formula, clause ...int) {
	if d.below(16) > 0 {
		f.Clauses = append(f.Clauses, clause)
	}
}

// clauses draws a formula in CNF. Its parts are random clauses, parity constraints and definitions
// of AND gates. In most formulas the random clauses have two existentials, so that universal
// reduction leaves no unit. In the others they are binary, which gives probing much to find.
func (d dice) clauses(dqbf bool) *referee.Formula {
	f := d.prefix(d.between(1, 9), dqbf)
	if !d.oneIn(4) {
		f.Declare(false, f.Largest()+1)
	}
	all := f.Variables()
	existentials := f.Owned(false)
	if len(existentials) == 0 {
		existentials = all
	}
	structured := d.below(4)
	short := d.oneIn(4)
	for range d.between(0, 2*len(existentials)+2) {
		x := d.literal(existentials)
		y := d.literal(existentials)
		z := d.literal(all)
		switch kind := d.below(12); {
		case kind < structured:
			d.addClause(f, x, y, z)
			d.addClause(f, x, -y, -z)
			d.addClause(f, -x, y, -z)
			d.addClause(f, -x, -y, z)
		case kind < 2*structured:
			y = d.literal(all)
			d.addClause(f, -x, y)
			d.addClause(f, -x, z)
			d.addClause(f, x, -y, -z)
		case short:
			d.addClause(f, x, z)
		case d.oneIn(8):
			d.addClause(f, d.literals(all, pick(d, 1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 0))...)
		default:
			d.addClause(f, append(d.literals(all, d.below(2)), x, y, z)...)
		}
	}
	return f
}

// replies draws a ∀∃ formula in which each clause demands a reply to one or two universal literals.
// Such a formula is mostly false, and only few moves of the universal player win.
func (d dice) replies() *referee.Formula {
	f := &referee.Formula{}
	universals := []int{1, 2, 3, 4, 5}[:d.between(2, 5)]
	existentials := []int{6, 7, 8}[:d.between(1, 3)]
	f.Declare(true, universals...)
	f.Declare(false, existentials...)
	for range len(existentials) + d.between(1, 4) {
		reply := d.literals(existentials, pick(d, 1, 1, 2))
		d.addClause(f, append(reply, d.literals(universals, pick(d, 1, 1, 2))...)...)
	}
	return f
}

// gate draws a gate without a number. Its first input is one of the latest signals.
func (d dice) gate(signals []int) referee.Gate {
	g := referee.Gate{Kind: pick(d, "and", "or", "xor", "and", "or", "xor", "ite")}
	width := pick(d, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 1, 0)
	if g.Kind == "ite" {
		width = 3
	}
	g.Inputs = d.literals(signals, width)
	if width > 0 {
		g.Inputs[0] = d.literal(signals[max(len(signals)-3, 0):])
	}
	return g
}

// addGate gives a gate the next free number, adds it to f, and returns the number.
func addGate(f *referee.Formula, g referee.Gate) int {
	g.Output = f.Largest() + 1
	for _, l := range g.Inputs {
		g.Output = max(g.Output, referee.Var(l)+1)
	}
	f.Gates = append(f.Gates, g)
	return g.Output
}

// polynomials draws a circuit of two or three blocks that demands some sums of products, modulo 2.
// An engine needs several turns for such a circuit, so the other engines get turns too.
func (d dice) polynomials() *referee.Formula {
	f := &referee.Formula{}
	universal := !d.oneIn(3)
	for _, size := range pick(d, []int{5, 4}, []int{6, 3}, []int{4, 4}, []int{3, 3, 3}) {
		for range size {
			f.Declare(universal, f.Largest()+1)
		}
		universal = !universal
	}
	variables := f.Variables()
	demands := referee.Gate{Kind: "and"}
	for range d.between(2, 4) {
		sum := referee.Gate{Kind: "xor"}
		for range pick(d, 1, 4, 12, 16, 20, 24, 28, 32) {
			product := referee.Gate{Kind: "and", Inputs: d.literals(variables, d.between(1, 3))}
			sum.Inputs = append(sum.Inputs, addGate(f, product))
		}
		demands.Inputs = append(demands.Inputs, addGate(f, sum))
	}
	f.Clauses = [][]int{{addGate(f, demands) * pick(d, 1, 1, -1)}}
	return f
}

// equations draws a circuit that equates variables with outer variables or gates, beside some random
// gates. The inner player often wins by copying, and the one-point rule often applies.
func (d dice) equations() *referee.Formula {
	f := &referee.Formula{}
	universal := d.oneIn(2)
	var signals []int
	conditions := referee.Gate{Kind: "and"}
	for range d.between(2, 3) {
		outer := slices.Clone(signals)
		for range d.between(1, 3) {
			v := f.Largest() + 1
			f.Declare(universal, v)
			signals = append(signals, v)
			if len(outer) > 0 && !d.oneIn(6) {
				differs := addGate(f, referee.Gate{Kind: "xor", Inputs: []int{v, d.literal(outer)}})
				conditions.Inputs = append(conditions.Inputs, -differs)
			}
		}
		signals = append(signals, addGate(f, d.gate(signals)))
		universal = !universal
	}
	for range d.below(3) {
		either := referee.Gate{Kind: "or", Inputs: d.literals(signals, d.between(2, 3))}
		conditions.Inputs = append(conditions.Inputs, addGate(f, either))
	}
	f.Clauses = [][]int{{addGate(f, conditions) * pick(d, 1, -1)}}
	return f
}

// circuit draws a circuit whose output joins several gates. With quantifierGates, some gates bind a
// variable of their own or shadow a variable of the prefix.
func (d dice) circuit(dqbf, quantifierGates bool) *referee.Formula {
	f := d.prefix(d.between(1, 8), dqbf)
	signals := f.Variables()
	add := func(g referee.Gate) int { return addGate(f, g) }
	for range d.between(0, 12) {
		signals = append(signals, add(d.gate(signals)))
	}
	for i := 0; quantifierGates && i < 2; i++ {
		bound := pick(d, f.Variables()...)
		body := d.literal(signals)
		if d.oneIn(2) {
			bound = f.Largest() + 1
			inner := add(referee.Gate{Kind: pick(d, "and", "xor"), Inputs: []int{bound, body}})
			body = add(referee.Gate{Kind: "ite", Inputs: []int{d.literal(signals), inner, -bound}})
		}
		kind := pick(d, "exists", "forall")
		signals = append(signals, add(referee.Gate{Kind: kind, Bound: []int{bound}, Inputs: []int{body}}))
	}
	latest := signals[max(len(signals)-5, 0):]
	top := referee.Gate{Kind: pick(d, "and", "and", "or", "xor")}
	top.Inputs = d.literals(latest, d.between(1, 3))
	f.Clauses = [][]int{{add(top) * pick(d, 1, 1, -1)}}
	return f
}

// input is a formula with its text.
type input struct {
	*referee.Formula
	text      string
	suffix    string
	spelling  referee.Spelling
	isCircuit bool
	// unnamedGates is true if the text gives the gates no names.
	unnamedGates bool
	// hasEquations is true if the formula was drawn by equations.
	hasEquations bool
}

// assumableGates lists the gates that an assumption may name.
func (in input) assumableGates() []int {
	var gates []int
	for _, g := range in.Gates {
		if !in.HasQuantifierGates() && !in.unnamedGates {
			gates = append(gates, g.Output)
		}
	}
	return gates
}

// inputKind is a way to draw an input. A new input format needs only a row in inputKinds.
type inputKind struct {
	// weight is how often the kind is drawn, relative to the other kinds.
	weight int
	// named is true if the text has names, so that only qprep knows the numbers of the variables.
	named bool
	// large is true if the referee is too slow for the formula once it has been turned into clauses.
	large bool
	draw  func(dice) input
}

var inputKinds = []inputKind{
	{weight: 12, draw: func(d dice) input { return clauseInput(d, d.clauses(false)) }},
	{weight: 4, draw: func(d dice) input { return clauseInput(d, d.replies()) }},
	{weight: 4, draw: func(d dice) input { return clauseInput(d, d.clauses(true)) }},
	{weight: 4, draw: func(d dice) input { return circuitInput(d.circuit(false, false), referee.ByNumber) }},
	{weight: 3, draw: func(d dice) input { return circuitInput(d.circuit(false, true), referee.ByNumber) }},
	{weight: 3, draw: func(d dice) input { return circuitInput(d.circuit(true, false), referee.ByNumber) }},
	{weight: 3, draw: func(d dice) input {
		in := circuitInput(d.equations(), referee.ByNumber)
		in.hasEquations = true
		return in
	}},
	{weight: 1, large: true, draw: func(d dice) input {
		return circuitInput(d.polynomials(), referee.ByNumber)
	}},
	{weight: 3, named: true, draw: func(d dice) input {
		return circuitInput(d.circuit(false, d.oneIn(4)), referee.ByName)
	}},
	{weight: 2, named: true, draw: func(d dice) input { return qaigerInput(d.circuit(false, false)) }},
}

// admitted says which of the special kinds of input a test can take.
type admitted struct{ named, large bool }

func (d dice) input(admits admitted) input {
	var urn []*inputKind
	for i, kind := range inputKinds {
		if (admits.named || !kind.named) && (admits.large || !kind.large) {
			urn = append(urn, slices.Repeat([]*inputKind{&inputKinds[i]}, kind.weight)...)
		}
	}
	return pick(d, urn...).draw(d)
}

// clauseInput writes clauses, and sometimes leaves outermost existentials undeclared.
func clauseInput(d dice, f *referee.Formula) input {
	literals := slices.Concat(f.Clauses...)
	free := 0
	for _, v := range f.Prefix {
		if v.Universal || v.Restricted || !referee.Mentions(literals, v.Number) || !d.oneIn(4) {
			break
		}
		free++
	}
	return input{Formula: f, text: f.QDIMACS(free), suffix: ".qdimacs"}
}

func circuitInput(f *referee.Formula, spelling referee.Spelling) input {
	return input{Formula: f, text: f.QCIR(spelling), suffix: ".qcir", spelling: spelling, isCircuit: true}
}

func qaigerInput(f *referee.Formula) input {
	return input{
		Formula:      f,
		text:         f.QAIGER(referee.ByName),
		suffix:       ".qaig",
		spelling:     referee.ByName,
		isCircuit:    true,
		unnamedGates: true,
	}
}
