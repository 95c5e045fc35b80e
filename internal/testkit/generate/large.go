package generate

import (
	"math/rand/v2"

	"qprep/qdimacs"
)

// Shape is a kind of large formula, each hard on some data structure.
type Shape string

// The shapes.
const (
	// ManyBlocks has a quantifier block for every 200 clauses.
	ManyBlocks Shape = "blocks"
	// FrequentLiteral has one literal in half of all clauses, and its negation in few.
	FrequentLiteral Shape = "frequent"
	// LongClauses has a fifth of its literals in 20 clauses.
	LongClauses Shape = "long"
	// Chains is mostly 190 implication chains, each through the whole formula.
	Chains Shape = "chains"
	// Ring is one cycle of implications, so that all its variables are equivalent.
	Ring Shape = "ring"
)

// Shapes returns all shapes.
func Shapes() []Shape { return []Shape{ManyBlocks, FrequentLiteral, LongClauses, Chains, Ring} }

// window is how far apart the variables of a clause lie.
const (
	window = 200
	lane   = window / 4 // each literal of a clause has its own part of the window
)

type large struct {
	*rand.Rand
	f    *qdimacs.Formula
	vars int
}

// universal makes every twentieth variable universal.
func universal(v int) bool { return v%20 == 1 }

// Large returns a formula of that shape with that many clauses, at least 1000.
func Large(shape Shape, clauses int) *qdimacs.Formula {
	if shape == Ring {
		return ring(clauses)
	}
	g := large{rand.New(rand.NewPCG(1, 2)), &qdimacs.Formula{}, clauses / 4}
	if shape == Chains {
		g.vars = clauses * 19 / 20
	}
	span := g.vars / 2
	switch shape {
	case ManyBlocks:
		span = 100
	case Chains:
		g.chains()
	case LongClauses:
		g.longClauses()
	default:
	}
	g.prefix(span)
	count := clauses - g.f.Matrix.Len()
	for left := count; left > 0; left-- {
		at := 1 + (g.vars-window-1)*(left-1)/count
		clause := []qdimacs.Lit{g.literal(at, false), g.literal(at+lane, false), g.literal(at+2*lane, true), g.literal(at+3*lane, true)}
		if shape == FrequentLiteral && left%2 == 0 {
			clause[0] = qdimacs.Lit(2 * (1 - 2*min(left%1000, 1)))
		}
		g.f.Matrix.Add(clause...)
	}
	g.f.Variables = qdimacs.Var(g.vars)
	return g.f
}

func (g large) literal(at int, existential bool) qdimacs.Lit {
	v := at + g.IntN(lane-1)
	if existential && universal(v) {
		v++
	}
	return qdimacs.Lit(v * (1 - 2*g.IntN(2)))
}

// prefix has a universal and an existential block for each span of variables.
func (g large) prefix(span int) {
	for first := 1; first <= g.vars; first += span {
		forAll := qdimacs.Block{Quantifier: qdimacs.ForAll}
		exists := qdimacs.Block{Quantifier: qdimacs.Exists}
		for v := first; v < first+span && v <= g.vars; v++ {
			if universal(v) {
				forAll.Vars = append(forAll.Vars, qdimacs.Var(v))
			} else {
				exists.Vars = append(exists.Vars, qdimacs.Var(v))
			}
		}
		g.f.Prefix = append(g.f.Prefix, forAll, exists)
	}
}

// chains steps over a whole window, so that no other clause has two links of one chain.
func (g large) chains() {
	for v := 2; v+window <= g.vars; v++ {
		if !universal(v) {
			g.f.Matrix.Add(qdimacs.Lit(-v), qdimacs.Lit(v+window))
		}
	}
}

// ring ties the cycle to a universal variable, which keeps units and pure literals
// from deciding the formula.
func ring(clauses int) *qdimacs.Formula {
	last := qdimacs.Lit(clauses - 2)
	u := last + 1
	e := last + 2
	f := &qdimacs.Formula{Variables: e.Var(), Prefix: []qdimacs.Block{
		{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{u.Var()}}, {Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{e.Var()}},
	}}
	for l := qdimacs.Lit(1); l <= last; l++ {
		f.Prefix[1].Vars = append(f.Prefix[1].Vars, l.Var())
		f.Matrix.Add(-l, l%last+1)
	}
	f.Matrix.Add(u, e, 1)
	f.Matrix.Add(-u, -e, -last)
	return f
}

func (g large) longClauses() {
	for range 20 {
		var clause []qdimacs.Lit
		for v := 1 + g.IntN(5); v <= g.vars; v += 5 {
			clause = append(clause, qdimacs.Lit(v*(1-2*g.IntN(2))))
		}
		g.f.Matrix.Add(clause...)
	}
}

// Equality returns ∃x ∀u ∃t over n triples, with t_i forced where u_i = x_i and
// some t_i required false. It is false, and only u = x shows it.
func Equality(n int) *qdimacs.Formula {
	f := &qdimacs.Formula{Prefix: []qdimacs.Block{{Quantifier: qdimacs.Exists}, {Quantifier: qdimacs.ForAll}, {Quantifier: qdimacs.Exists}}}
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

// Pigeons puts one pigeon too many into the holes. Search needs exponential time for it unless its symmetries are
// broken.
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
	const variables, clauses = 800, 3700
	f := &qdimacs.Formula{}
	random := rand.New(rand.NewPCG(1, 1))
	lit := func() qdimacs.Lit { return qdimacs.Lit((1 + random.IntN(variables)) * (1 - 2*random.IntN(2))) }
	for range clauses {
		f.Matrix.Add(lit(), lit(), lit())
	}
	return f
}
