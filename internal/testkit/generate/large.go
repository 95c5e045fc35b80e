package generate

import (
	"math/rand/v2"

	"qprep/qdimacs"
)

// Shape is a kind of large formula. Each shape strains a different data structure.
type Shape string

// These constants are the kinds of formula that Large can generate.
const (
	// ManyBlocks has a quantifier block for every 200 clauses.
	ManyBlocks Shape = "blocks"
	// FrequentLiteral has one literal in half of all clauses, and its negation in few.
	FrequentLiteral Shape = "frequent"
	// LongClauses is a formula with 20 very long clauses among many short clauses. The long clauses
	// hold a fifth of all literals.
	LongClauses Shape = "long"
	// Chains consists mostly of 190 chains of implications. Each chain runs through the whole range
	// of variables.
	Chains Shape = "chains"
	// Ring is one cycle of implications, so that all its variables are equivalent.
	Ring Shape = "ring"
)

// Shapes returns all shapes.
func Shapes() []Shape { return []Shape{ManyBlocks, FrequentLiteral, LongClauses, Chains, Ring} }

// MinClauses is the fewest clauses that a large formula can have.
const MinClauses = 1000

const (
	// window is the largest distance between the variables of a random clause.
	window = 200
	// lane is the number of variables from which one literal of a random clause is drawn. The
	// clause takes its variables from a range of `window` consecutive variables, and each of its
	// four literals comes from a different quarter of that range.
	lane = window / 4
)

// large builds a large formula over the variables from 1 to vars.
type large struct {
	*rand.Rand
	f    *qdimacs.Formula
	vars int
}

// isUniversal is true for every twentieth variable.
func isUniversal(v int) bool { return v%20 == 1 }

// Large returns a large formula of the given shape. The number of clauses must be at least
// MinClauses.
func Large(shape Shape, clauses int) *qdimacs.Formula {
	if shape == Ring {
		return ring(clauses)
	}
	g := large{Rand: rand.New(rand.NewPCG(1, 2)), f: &qdimacs.Formula{}, vars: clauses / 4}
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
	g.randomClauses(clauses-g.f.Matrix.Len(), shape == FrequentLiteral)
	g.f.Variables = qdimacs.Var(g.vars)
	return g.f
}

// randomClauses adds random clauses of four literals. Each clause takes its variables from a short
// range, and this range moves across all variables from the first clause to the last.
func (g large) randomClauses(count int, withFrequentLiteral bool) {
	const frequent qdimacs.Lit = -2
	for left := count; left > 0; left-- {
		at := 1 + (g.vars-window-1)*(left-1)/count
		clause := []qdimacs.Lit{
			g.literal(at), g.literal(at + lane), g.existential(at + 2*lane), g.existential(at + 3*lane),
		}
		if withFrequentLiteral && left%2 == 0 {
			clause[0] = frequent
			if left%1000 == 0 {
				clause[0] = -frequent
			}
		}
		g.f.Matrix.Add(clause...)
	}
}

// literal returns a random literal from a short range of variables that begins at `start`.
func (g large) literal(start int) qdimacs.Lit { return randomSign(g.Rand, start+g.IntN(lane-1)) }

// existential returns a random existential literal from a short range of variables that begins at
// `start`.
func (g large) existential(start int) qdimacs.Lit {
	v := start + g.IntN(lane-1)
	if isUniversal(v) {
		v++
	}
	return randomSign(g.Rand, v)
}

// prefix divides the variables into consecutive ranges, each of length `span`. For each range, it
// adds a universal block and then an existential block.
func (g large) prefix(span int) {
	for first := 1; first <= g.vars; first += span {
		forAll := qdimacs.Block{Quantifier: qdimacs.ForAll}
		exists := qdimacs.Block{Quantifier: qdimacs.Exists}
		for v := first; v < first+span && v <= g.vars; v++ {
			if isUniversal(v) {
				forAll.Vars = append(forAll.Vars, qdimacs.Var(v))
			} else {
				exists.Vars = append(exists.Vars, qdimacs.Var(v))
			}
		}
		g.f.Prefix = append(g.f.Prefix, forAll, exists)
	}
}

// chains adds the implication from each existential v to the variable v+window. The variables of a
// random clause are closer together than that, so no random clause has two variables of the same
// chain.
func (g large) chains() {
	for v := 2; v+window <= g.vars; v++ {
		if !isUniversal(v) {
			g.f.Matrix.Add(qdimacs.Lit(-v), qdimacs.Lit(v+window))
		}
	}
}

// ring returns a cycle of implications. Two more clauses tie the cycle to a universal variable,
// so that unit and pure literals do not decide the formula.
func ring(clauses int) *qdimacs.Formula {
	last := qdimacs.Lit(clauses - 2)
	u := last + 1
	e := last + 2
	f := &qdimacs.Formula{Variables: e.Var(), Prefix: []qdimacs.Block{
		{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{u.Var()}},
		{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{e.Var()}},
	}}
	for l := qdimacs.Lit(1); l <= last; l++ {
		f.Prefix[1].Vars = append(f.Prefix[1].Vars, l.Var())
		f.Matrix.Add(-l, l%last+1)
	}
	f.Matrix.Add(u, e, 1)
	f.Matrix.Add(-u, -e, -last)
	return f
}

// longClauses adds 20 clauses that each have a fifth of the variables.
func (g large) longClauses() {
	for range 20 {
		var clause []qdimacs.Lit
		for v := 1 + g.IntN(5); v <= g.vars; v += 5 {
			clause = append(clause, randomSign(g.Rand, v))
		}
		g.f.Matrix.Add(clause...)
	}
}
