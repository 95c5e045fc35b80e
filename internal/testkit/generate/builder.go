// Package generate makes formulas for tests and benchmarks. The same arguments give the same formula.
package generate

import (
	"math/rand/v2"
	"slices"

	"qprep/qdimacs"
)

// builder collects the variables and clauses of a random formula.
type builder struct {
	*rand.Rand
	blocks []qdimacs.Block
	// lits has the positive literal of each variable so far, outermost first.
	lits []qdimacs.Lit
	// existentials holds the positive literal of each existential variable so far.
	existentials []qdimacs.Lit
	clauses      [][]qdimacs.Lit
}

// newBuilder returns an empty builder. Different streams give unrelated formulas for the same seed.
func newBuilder(seed, stream uint64) *builder {
	return &builder{Rand: rand.New(rand.NewPCG(seed, stream))}
}

// oneIn is true in one of n calls, on average.
func (b *builder) oneIn(n int) bool { return b.IntN(n) == 0 }

// randomSign returns the variable's positive or negative literal, with equal chances.
func randomSign(random *rand.Rand, v int) qdimacs.Lit {
	return qdimacs.Lit(v * (1 - 2*random.IntN(2)))
}

// signOf returns 1 for a positive literal and -1 for a negative one.
func signOf(l qdimacs.Lit) qdimacs.Lit { return l / qdimacs.Lit(l.Var()) }

// signed picks a random literal from the list, and returns it with a random sign.
func (b *builder) signed(from []qdimacs.Lit) qdimacs.Lit {
	return randomSign(b.Rand, int(from[b.IntN(len(from))]))
}

// variable adds an innermost variable, and returns its positive literal.
func (b *builder) variable(q qdimacs.Quantifier) qdimacs.Lit {
	l := qdimacs.Lit(len(b.lits) + 1)
	if len(b.blocks) == 0 || b.blocks[len(b.blocks)-1].Quantifier != q {
		b.blocks = append(b.blocks, qdimacs.Block{Quantifier: q})
	}
	last := &b.blocks[len(b.blocks)-1]
	last.Vars = append(last.Vars, l.Var())
	b.lits = append(b.lits, l)
	if q == qdimacs.Exists {
		b.existentials = append(b.existentials, l)
	}
	return l
}

// prefix adds n variables in blocks of random length, and then one existential.
func (b *builder) prefix(n int) {
	universal := b.oneIn(2)
	meanLength := 2 + b.IntN(5)
	for range n {
		if universal {
			b.variable(qdimacs.ForAll)
		} else {
			b.variable(qdimacs.Exists)
		}
		// A universal block ends with a higher probability than an existential block, so universal
		// blocks are shorter.
		if b.oneIn(meanLength) || universal && b.oneIn(4) {
			universal = !universal
		}
	}
	b.variable(qdimacs.Exists)
}

func (b *builder) add(clause ...qdimacs.Lit) { b.clauses = append(b.clauses, clause) }

// gateKind is the function that a gate's clauses define.
type gateKind int

const (
	xorOfTwo gateKind = iota
	xorOfThree
	ifThenElse
	andOfTwo
	andOfThree
)

// gate adds the clauses that define `out` as a gate of the given kind. `in` holds three input
// literals, of which some kinds read only the first two. Each clause starts with `out` or its
// negation.
func (b *builder) gate(kind gateKind, out qdimacs.Lit, in []qdimacs.Lit) {
	switch kind {
	case xorOfTwo:
		b.evenParity(out, in[0], in[1])
	case xorOfThree:
		b.evenParity(out, in[0], in[1], in[2])
	case ifThenElse:
		for _, sign := range []qdimacs.Lit{1, -1} {
			b.add(sign*out, -in[0], -sign*in[1])
			b.add(sign*out, in[0], -sign*in[2])
		}
	case andOfTwo:
		b.conjunction(out, in[:2])
	case andOfThree:
		b.conjunction(out, in)
	}
}

func (b *builder) conjunction(out qdimacs.Lit, in []qdimacs.Lit) {
	long := []qdimacs.Lit{out}
	for _, l := range in {
		b.add(-out, l)
		long = append(long, -l)
	}
	b.add(long...)
}

// evenParity adds the clauses which say that an even number of the literals are true.
func (b *builder) evenParity(lits ...qdimacs.Lit) {
	for negated := range 1 << len(lits) {
		clause := slices.Clone(lits)
		odd := false
		for i := range clause {
			if negated>>i&1 == 1 {
				clause[i] = -clause[i]
				odd = !odd
			}
		}
		if odd {
			b.add(clause...)
		}
	}
}

// finish returns the formula with its clauses and variable numbers shuffled. The numbers may have
// gaps. Sometimes the variables of an outermost existential block are left free.
func (b *builder) finish() *qdimacs.Formula {
	numbers := b.Perm(len(b.lits) + b.IntN(3))
	rename := func(v qdimacs.Var) qdimacs.Var { return qdimacs.Var(numbers[v-1] + 1) }
	f := &qdimacs.Formula{Variables: qdimacs.Var(len(numbers)), Prefix: b.blocks}
	for _, block := range f.Prefix {
		for i, v := range block.Vars {
			block.Vars[i] = rename(v)
		}
	}
	if f.Prefix[0].Quantifier == qdimacs.Exists && b.oneIn(8) {
		f.Prefix = f.Prefix[1:]
	}
	for _, i := range b.Perm(len(b.clauses)) {
		clause := b.clauses[i]
		for j, l := range clause {
			clause[j] = signOf(l) * qdimacs.Lit(rename(l.Var()))
		}
		f.Matrix.Add(clause...)
	}
	return f
}
