package generate

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"qprep/qcir"
	"qprep/qdimacs"
)

// Circuit returns a circuit with up to about scale variables and twice as many gates, some
// repeated, constant or unused. A third have quantifier gates, which may bind a variable
// several times or shadow one of the prefix. Half have names.
func Circuit(seed uint64, scale int) *qcir.Circuit {
	b := &builder{Rand: rand.New(rand.NewPCG(seed, 5)), f: &qdimacs.Formula{}}
	b.prefix(b.IntN(scale))
	c := &qcir.Circuit{Prefix: b.f.Prefix, Names: map[qdimacs.Var]string{}}
	var bindable []qdimacs.Lit
	for i := 0; i < 3 && seed%3 == 0; i++ {
		b.lits = append(b.lits, qdimacs.Lit(len(b.lits)+1))
		bindable = b.lits[len(b.lits)-i-2:]
	}
	variables := len(b.lits)
	for v := 1; v <= variables && seed%2 == 0; v += 1 + b.IntN(2) {
		c.Names[qdimacs.Var(v)] = fmt.Sprintf("x[%d].y'", v)
	}
	add := func(g qcir.Gate) {
		g.Output = qdimacs.Var(len(b.lits) + 1)
		c.Gates = append(c.Gates, g)
		b.lits = append(b.lits, qdimacs.Lit(g.Output))
	}
	quantifier := func() qcir.Kind { return [...]qcir.Kind{qcir.Exists, qcir.ForAll}[b.IntN(2)] }
	for range 1 + b.IntN(2*scale) {
		g := qcir.Gate{Kind: [...]qcir.Kind{qcir.And, qcir.Or, qcir.And, qcir.Or, qcir.Xor, qcir.Ite}[b.IntN(6)]}
		width := [...]int{0, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4}[b.IntN(20)]
		switch {
		case len(bindable) > 0 && b.IntN(5) == 0:
			g.Kind, g.Bound, width = quantifier(), []qdimacs.Var{b.signed(bindable).Var()}, 1
		case len(c.Gates) > 0 && b.IntN(8) == 0:
			g = c.Gates[b.IntN(len(c.Gates))]
			width = 0
			g.Inputs = slices.Clone(g.Inputs)
		case g.Kind == qcir.Ite:
			width = 3
		}
		for i := range width {
			g.Inputs = append(g.Inputs, b.signed([...][]qdimacs.Lit{b.lits[max(len(b.lits)-3, 0):], b.lits, b.lits[:variables]}[min(i, 1+b.IntN(2))]))
		}
		add(g)
	}
	for i := 1; i < len(bindable); i++ {
		add(qcir.Gate{Kind: quantifier(), Bound: []qdimacs.Var{bindable[i].Var()}, Inputs: []qdimacs.Lit{b.signed(b.lits[len(b.lits)-1:])}})
	}
	c.Output = b.signed(b.lits[len(b.lits)-1:])
	if seed%6 == 1 {
		b.mirror(c)
	}
	return c
}
