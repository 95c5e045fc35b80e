package generate

import (
	"math/rand/v2"

	"qprep/qdimacs"
)

// Equality returns a formula ∃x ∀u ∃t with n variables in each block. Each t_i must be true if
// u_i = x_i, and some t_i must be false. The formula is false, and u = x is the only winning strategy.
func Equality(n int) *qdimacs.Formula {
	f := &qdimacs.Formula{Prefix: []qdimacs.Block{
		{Quantifier: qdimacs.Exists},
		{Quantifier: qdimacs.ForAll},
		{Quantifier: qdimacs.Exists},
	}}
	var someFalse []qdimacs.Lit
	for i := 1; i <= n; i++ {
		x := qdimacs.Lit(i)
		u := qdimacs.Lit(n + i)
		t := qdimacs.Lit(2*n + i)
		for block, l := range []qdimacs.Lit{x, u, t} {
			f.Prefix[block].Vars = append(f.Prefix[block].Vars, l.Var())
		}
		f.Matrix.Add(x, u, t)
		f.Matrix.Add(-x, -u, t)
		someFalse = append(someFalse, -t)
	}
	f.Matrix.Add(someFalse...)
	return f
}

// Pigeons returns the pigeonhole formula with one pigeon more than holes. It is false.
// Search needs exponential time for it, unless its symmetries are broken.
func Pigeons(holes int) *qdimacs.Formula {
	f := &qdimacs.Formula{}
	at := func(pigeon, hole int) qdimacs.Lit { return qdimacs.Lit(pigeon*holes + hole + 1) }
	for pigeon := range holes + 1 {
		var somewhere []qdimacs.Lit
		for hole := range holes {
			somewhere = append(somewhere, at(pigeon, hole))
			for other := range pigeon {
				f.Matrix.Add(-at(pigeon, hole), -at(other, hole))
			}
		}
		f.Matrix.Add(somewhere...)
	}
	return f
}

// Hard returns random clauses of three literals that no engine decides in the time of a test.
func Hard() *qdimacs.Formula {
	const (
		variables = 800
		clauses   = 3700
	)
	f := &qdimacs.Formula{}
	random := rand.New(rand.NewPCG(1, 1))
	lit := func() qdimacs.Lit { return randomSign(random, 1+random.IntN(variables)) }
	for range clauses {
		f.Matrix.Add(lit(), lit(), lit())
	}
	return f
}
