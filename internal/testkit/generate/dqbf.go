package generate

import (
	"qprep/qdimacs"
)

// DQBF returns a small formula whose dependency sets are mostly incomparable. Half of the formulas
// have gates, and a gate may read a variable that its output does not depend on. About as many
// formulas are true as false. Many of the false formulas would be true if each existential depended
// on all universals.
func DQBF(seed uint64) *qdimacs.DQBF {
	b := newBuilder(seed, 7)
	d := &qdimacs.DQBF{}
	for range 2 + b.IntN(3) {
		d.Universals = append(d.Universals, b.variable(qdimacs.ForAll).Var())
	}
	universals := b.lits
	for range 3 + b.IntN(4) {
		b.dependent(d, 55)
	}
	kinds := []gateKind{xorOfTwo, xorOfThree, andOfTwo, andOfTwo}
	gates := b.IntN(2) * b.IntN(5)
	for range gates {
		in := []qdimacs.Lit{b.signed(b.lits), b.signed(b.lits), b.signed(b.lits)}
		// One time in five, this loop runs twice, and so makes two gates that read the same inputs.
		for range 1 + b.IntN(5)/4 {
			kind := kinds[b.IntN(len(kinds))]
			b.gate(kind, b.dependent(d, 90), in)
		}
	}
	if b.oneIn(3) {
		x := b.signed(b.existentials)
		y := b.signed(b.existentials)
		b.add(x, y)
		b.add(-x, -y)
	}
	for range 4 + b.IntN(14-2*gates) {
		clause := []qdimacs.Lit{b.signed(b.existentials), b.signed(b.existentials)}
		clause = append(clause, b.signed(universals), b.signed(b.lits))
		b.add(clause[:3+b.IntN(2)]...)
	}
	if isSymmetricSeed(seed) {
		b.symmetrize()
	}
	for _, clause := range b.clauses {
		d.Matrix.Add(clause...)
	}
	return d
}

// dependent adds an existential to d. It depends on each universal with the given chance.
func (b *builder) dependent(d *qdimacs.DQBF, percent int) qdimacs.Lit {
	l := b.variable(qdimacs.Exists)
	on := []qdimacs.Var{}
	for _, u := range d.Universals {
		if b.IntN(100) < percent {
			on = append(on, u)
		}
	}
	d.Existentials = append(d.Existentials, qdimacs.Dependency{Vars: []qdimacs.Var{l.Var()}, On: on})
	return l
}
