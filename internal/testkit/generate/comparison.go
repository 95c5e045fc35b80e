package generate

import (
	"math/rand/v2"

	"qprep/qdimacs"
)

// Comparison returns the Tseitin clauses of a circuit with the prefix ∃x ∀y or ∀x ∃y. The circuit
// tests whether g(x) = g(y), for a random function g. So the player of y can often win by choosing
// y = x. A few random gates between the equality test and the output sometimes spoil this strategy.
func Comparison(seed uint64) *qdimacs.Formula {
	const width = 3
	random := rand.New(rand.NewPCG(seed, 11))
	b := &tseitinBuilder{last: 2 * width}
	outer := qdimacs.Block{Quantifier: qdimacs.Exists}
	inner := qdimacs.Block{Quantifier: qdimacs.ForAll}
	if random.IntN(3) == 0 {
		outer, inner = inner, outer
	}
	var left, right []qdimacs.Lit
	for v := qdimacs.Var(1); v <= width; v++ {
		outer.Vars = append(outer.Vars, v)
		inner.Vars = append(inner.Vars, width+v)
		left = append(left, qdimacs.Lit(v))
		right = append(right, qdimacs.Lit(width+v))
	}
	sign := func() qdimacs.Lit { return qdimacs.Lit(1 - 2*random.IntN(2)) }
	for range random.IntN(3) {
		operands := random.Perm(width)
		i := operands[0]
		j := operands[1]
		negation := sign()
		left[i] = b.and(left[i], negation*left[j])
		right[i] = b.and(right[i], negation*right[j])
	}
	var agreements []qdimacs.Lit
	for i := range left {
		agreements = append(agreements, -b.xor(left[i], right[i]))
	}
	output := b.and(agreements...)
	for range random.IntN(3) {
		output = sign() * b.and(output, sign()*qdimacs.Lit(1+random.IntN(int(b.last)-1)))
	}
	if inner.Quantifier == qdimacs.ForAll {
		output = -output
	}
	b.matrix.Add(output)
	prefix := []qdimacs.Block{outer, inner, b.gates()}
	return &qdimacs.Formula{Variables: b.last, Prefix: prefix, Matrix: b.matrix}
}

// tseitinBuilder writes the Tseitin clauses of gates. `last` is the largest variable so far, and
// each new gate gets the next variable.
type tseitinBuilder struct {
	matrix  qdimacs.Matrix
	last    qdimacs.Var
	defined []qdimacs.Var
}

func (b *tseitinBuilder) gates() qdimacs.Block {
	return qdimacs.Block{Quantifier: qdimacs.Exists, Vars: b.defined}
}

func (b *tseitinBuilder) newGate() qdimacs.Lit {
	b.last++
	b.defined = append(b.defined, b.last)
	return qdimacs.Lit(b.last)
}

func (b *tseitinBuilder) and(inputs ...qdimacs.Lit) qdimacs.Lit {
	gate := b.newGate()
	long := []qdimacs.Lit{gate}
	for _, l := range inputs {
		b.matrix.Add(-gate, l)
		long = append(long, -l)
	}
	b.matrix.Add(long...)
	return gate
}

func (b *tseitinBuilder) xor(x, y qdimacs.Lit) qdimacs.Lit {
	gate := b.newGate()
	b.matrix.Add(-gate, x, y)
	b.matrix.Add(-gate, -x, -y)
	b.matrix.Add(gate, -x, y)
	b.matrix.Add(gate, x, -y)
	return gate
}
