package certcheck

import (
	"context"
	"fmt"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/aiger"
	"qprep/qdimacs"
)

// conjuncts takes a literal apart at its conjunctions, and leaves out those that seen has.
func conjuncts(g *aiger.Graph, root aiger.Lit, seen map[aiger.Lit]bool) (parts []aiger.Lit) {
	for stack := []aiger.Lit{root}; len(stack) > 0; {
		l := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch a, b, isGate := g.Gate(l.Node()); {
		case seen[l] || l == aiger.True:
		case isGate && !l.Negative():
			stack = append(stack, a, b)
		default:
			parts = append(parts, l)
		}
		seen[l] = true
	}
	return parts
}

// functions checks that Skolem functions leave no clause falsifiable, or that Herbrand functions leave the
// matrix unsatisfiable. Each claim is taken apart at its conjunctions, and a part that is proved helps with the next.
func (c *checker) functions(ctx context.Context) error {
	g := c.circuit.Graph
	all := aiger.True
	var claims []aiger.Lit
	for clause := range c.f.Matrix.All() {
		claim := aiger.False
		for _, l := range clause {
			claim = g.Or(claim, c.nodes[l.Var()].NotIf(l < 0))
		}
		claims = append(claims, claim)
	}
	// The other clauses of a circuit define its gates, and hold by construction.
	if c.numbers != nil {
		claims = []aiger.Lit{c.output}
	}
	if c.truth == qdimacs.False {
		for _, claim := range claims {
			all = g.And(all, claim)
		}
		claims = []aiger.Lit{all.Not()}
	}
	e := newEncoder(ctx, g, c.circuit.Lemmas)
	proved := map[aiger.Lit]bool{}
	e.learn(ctx, c.circuit.Lemmas)
	for i, claim := range claims {
		parts := conjuncts(g, claim, proved)
		for j, part := range parts {
			if result := e.refute(part.Not(), i == len(claims)-1 && j == len(parts)-1); result != logic.False {
				return c.refusal(ctx, e, result, c.why(i))
			}
		}
	}
	return nil
}

// demand adds the clauses that make a literal true.
func (e *encoder) demand(l aiger.Lit) {
	var clauses [][]logic.Lit
	for _, part := range conjuncts(e.graph, l, map[aiger.Lit]bool{}) {
		clauses = append(clauses, nil)
		for _, k := range conjuncts(e.graph, part.Not(), map[aiger.Lit]bool{}) {
			clauses[len(clauses)-1] = append(clauses[len(clauses)-1], e.lit(k.Not()))
		}
	}
	for _, clause := range clauses {
		e.solver.Add(clause...)
	}
}

// refute looks for a play in which l holds. If last is set, no further claim follows, so l is added as clauses and not
// assumed.
func (e *encoder) refute(l aiger.Lit, last bool) logic.Value {
	if last {
		e.demand(l)
		return e.solve(nil)
	}
	return e.refuteAll(aiger.Hint{Cube: conjuncts(e.graph, l, map[aiger.Lit]bool{})})
}

// why says what a play does that beats the claim at that index.
func (c *checker) why(claim int) string {
	switch {
	case c.numbers != nil:
		return fmt.Sprint("makes the output ", -c.truth)
	case c.truth == qdimacs.False:
		return "satisfies every clause"
	}
	return fmt.Sprintf("falsifies clause %d", claim+1)
}
