package generate

import (
	"math/rand/v2"
	"slices"

	"qprep/qdimacs"
)

// DQBF returns a small formula whose dependency sets are mostly incomparable. Half have gates, some of which read
// what their output may not. About as many are true as false, and many of the false ones are true as QBF.
func DQBF(seed uint64) *qdimacs.DQBF {
	b := &builder{Rand: rand.New(rand.NewPCG(seed, 7)), f: &qdimacs.Formula{}}
	d := &qdimacs.DQBF{}
	for range 2 + b.IntN(3) {
		d.Universals = append(d.Universals, b.variable(qdimacs.ForAll).Var())
	}
	declare := func(percent int) qdimacs.Lit {
		l := b.variable(qdimacs.Exists)
		on := slices.DeleteFunc(slices.Clone(d.Universals), func(qdimacs.Var) bool { return b.IntN(100) >= percent })
		d.Existentials = append(d.Existentials, qdimacs.Dependency{Vars: []qdimacs.Var{l.Var()}, On: on})
		return l
	}
	for range 3 + b.IntN(4) {
		declare(55)
	}
	gates := b.IntN(2) * b.IntN(5)
	for range gates {
		in := []qdimacs.Lit{b.signed(b.lits), b.signed(b.lits), b.signed(b.lits)}
		for range 1 + b.IntN(5)/4 {
			b.gate(4*b.IntN(4)/2, declare(90), in)
		}
	}
	if b.IntN(3) == 0 {
		x := b.signed(b.existentials)
		y := b.signed(b.existentials)
		b.add(x, y)
		b.add(-x, -y)
	}
	for range 4 + b.IntN(14-2*gates) {
		b.add([]qdimacs.Lit{b.signed(b.existentials), b.signed(b.existentials), b.signed(b.lits[:len(d.Universals)]), b.signed(b.lits)}[:3+b.IntN(2)]...)
	}
	if seed%7 == 3 {
		b.symmetrize()
	}
	for _, clause := range b.clauses {
		d.Matrix.Add(clause...)
	}
	return d
}
