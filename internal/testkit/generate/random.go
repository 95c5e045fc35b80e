// Package generate makes formulas for tests and benchmarks. The same arguments
// give the same formula.
package generate

import (
	"math/rand/v2"
	"slices"

	"qprep/qdimacs"
)

type builder struct {
	*rand.Rand
	f *qdimacs.Formula
	// lits has the positive literals so far, outermost first.
	lits, existentials []qdimacs.Lit
	clauses            [][]qdimacs.Lit
}

// Random returns a formula with about scale variables, or gates, more than the
// smallest. True and false ones come in similar numbers. Half are circuits with
// repeated and one-sided gates; some have free variables, repeated literals,
// tautologies, gaps in their numbering or symmetries.
func Random(seed uint64, scale int) *qdimacs.Formula {
	b := &builder{Rand: rand.New(rand.NewPCG(seed, uint64(scale))), f: &qdimacs.Formula{}}
	if b.IntN(2) == 0 {
		b.prefix(3 + b.IntN(scale))
		b.randomClauses(len(b.existentials)+b.IntN(len(b.existentials)*5), 2+b.IntN(3))
	} else {
		b.prefix(2 + b.IntN(scale*2/3+1))
		b.circuit(2 + b.IntN(scale))
	}
	if seed%7 == 3 {
		b.symmetrize()
	}
	return b.finish()
}

func (b *builder) variable(q qdimacs.Quantifier) qdimacs.Lit {
	l := qdimacs.Lit(len(b.lits) + 1)
	if n := len(b.f.Prefix); n == 0 || b.f.Prefix[n-1].Quantifier != q {
		b.f.Prefix = append(b.f.Prefix, qdimacs.Block{Quantifier: q})
	}
	last := &b.f.Prefix[len(b.f.Prefix)-1]
	last.Vars = append(last.Vars, l.Var())
	b.lits = append(b.lits, l)
	if q == qdimacs.Exists {
		b.existentials = append(b.existentials, l)
	}
	return l
}

func (b *builder) prefix(n int) {
	universal := b.IntN(2) == 0
	stay := 1 + b.IntN(5)
	for range n {
		if universal {
			b.variable(qdimacs.ForAll)
		} else {
			b.variable(qdimacs.Exists)
		}
		if b.IntN(stay+1) == 0 || universal && b.IntN(4) == 0 {
			universal = !universal
		}
	}
	b.variable(qdimacs.Exists)
}

func (b *builder) signed(from []qdimacs.Lit) qdimacs.Lit {
	return from[b.IntN(len(from))] * qdimacs.Lit(1-2*b.IntN(2))
}

func (b *builder) add(clause ...qdimacs.Lit) { b.clauses = append(b.clauses, clause) }

// randomClauses gives each clause two existentials, or few would survive reduction.
func (b *builder) randomClauses(n, width int) {
	for range n * width / 3 {
		clause := []qdimacs.Lit{b.signed(b.existentials), b.signed(b.existentials)}
		for range width - 2 + b.IntN(2) {
			clause = append(clause, b.signed(b.lits))
		}
		b.add(clause...)
	}
}

func (b *builder) circuit(gates int) {
	oneSided := b.IntN(3) == 0
	var kind int
	var in []qdimacs.Lit
	for range gates {
		if in == nil || b.IntN(6) > 0 {
			kind = b.IntN(8)
			in = nil
			for range 3 {
				in = append(in, b.signed(b.lits[b.IntN(len(b.lits)):]))
			}
			in[1] = b.signed(b.lits)
		}
		if b.IntN(10) == 0 {
			b.variable(qdimacs.ForAll)
		}
		first := len(b.clauses)
		out := b.variable(qdimacs.Exists)
		b.gate(kind, out, in)
		if oneSided && b.IntN(2) == 0 {
			b.clauses = b.clauses[:first+len(slices.DeleteFunc(b.clauses[first:], func(c []qdimacs.Lit) bool { return c[0] == out }))]
		}
	}
	late := b.existentials[len(b.existentials)/2:]
	for range 2 + b.IntN(3+gates/3) {
		b.add([]qdimacs.Lit{b.signed(late), b.signed(late), b.signed(b.lits)}[:1+b.IntN(3)]...)
	}
}

func (b *builder) gate(kind int, out qdimacs.Lit, in []qdimacs.Lit) {
	switch kind {
	case 0, 1:
		b.parity(append([]qdimacs.Lit{out}, in[:2]...))
	case 2:
		b.parity(append([]qdimacs.Lit{out}, in...))
	case 3:
		for _, sign := range []qdimacs.Lit{1, -1} {
			b.add(sign*out, -in[0], -sign*in[1])
			b.add(sign*out, in[0], -sign*in[2])
		}
	default:
		long := []qdimacs.Lit{out}
		for _, l := range in[:2+kind/7] {
			b.add(-out, l)
			long = append(long, -l)
		}
		b.add(long...)
	}
}

// parity makes an even number of the literals true.
func (b *builder) parity(lits []qdimacs.Lit) {
	for signs := range 1 << len(lits) {
		clause := slices.Clone(lits)
		odd := false
		for i := range clause {
			if signs>>i&1 == 1 {
				clause[i] = -clause[i]
				odd = !odd
			}
		}
		if odd {
			b.add(clause...)
		}
	}
}

// finish shuffles clauses and numbers, and sometimes frees the outermost block.
func (b *builder) finish() *qdimacs.Formula {
	numbers := b.Perm(len(b.lits) + b.IntN(3))
	rename := func(l qdimacs.Lit) qdimacs.Lit { return qdimacs.Lit(numbers[l.Var()-1]+1) * (l / qdimacs.Lit(l.Var())) }
	for _, block := range b.f.Prefix {
		for i, v := range block.Vars {
			block.Vars[i] = rename(qdimacs.Lit(v)).Var()
		}
	}
	if b.f.Prefix[0].Quantifier == qdimacs.Exists && b.IntN(8) == 0 {
		b.f.Prefix = b.f.Prefix[1:]
	}
	for _, i := range b.Perm(len(b.clauses)) {
		for j, l := range b.clauses[i] {
			b.clauses[i][j] = rename(l)
		}
		b.f.Matrix.Add(b.clauses[i]...)
	}
	b.f.Variables = qdimacs.Var(len(numbers))
	return b.f
}

// Dense returns random clauses over about that many variables in three to six blocks, near
// the density at which they turn false.
func Dense(seed uint64, variables int) *qdimacs.Formula {
	b := &builder{Rand: rand.New(rand.NewPCG(seed, 6)), f: &qdimacs.Formula{}}
	var universals []qdimacs.Lit
	blocks := 3 + b.IntN(4)
	for i := range variables {
		if (blocks-1-i*blocks/variables)%2 == 0 {
			b.variable(qdimacs.Exists)
		} else {
			universals = append(universals, b.variable(qdimacs.ForAll))
		}
	}
	for range len(b.existentials) * (6 + b.IntN(6)) {
		e := b.existentials
		b.add(b.signed(e), b.signed(e), b.signed(e[len(e)/2:]), b.signed(universals), b.signed(universals))
	}
	return b.finish()
}

// Game returns a formula of about that many variables in five to nine blocks, in which each existential
// move has clauses of its own that say when it is legal.
func Game(seed uint64, variables int) *qdimacs.Formula {
	b := &builder{Rand: rand.New(rand.NewPCG(seed, 7)), f: &qdimacs.Formula{}}
	moves := 3 + b.IntN(3)
	var universals []qdimacs.Lit
	for move := range moves {
		for i := 0; move > 0 && i <= b.IntN(1+variables/moves/2); i++ {
			universals = append(universals, b.variable(qdimacs.ForAll))
		}
		start := len(b.existentials)
		for range max(2, 2*variables/moves/3) {
			b.variable(qdimacs.Exists)
		}
		own := b.existentials[start:]
		for range len(own) * (1 + b.IntN(3)) {
			if move == 0 {
				b.add(b.signed(own), b.signed(own), b.signed(own))
			} else {
				b.add(b.signed(own), b.signed(own), b.signed(b.existentials[:start]), b.signed(universals))
			}
		}
		for range len(own) * min(move, 1) * b.IntN(3) {
			b.add(b.signed(own), b.signed(b.existentials), b.signed(universals), b.signed(universals))
		}
	}
	return b.finish()
}
