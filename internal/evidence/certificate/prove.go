package certificate

import (
	"context"
	"fmt"
	"math/rand/v2"
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/fileio/aiger"
	"qprep/internal/sat"
	"qprep/qdimacs"
	"slices"
)

// encoder gives the nodes of a graph literals in a SAT solver, each when it is first asked for. It is the
// checker's own, so that a fault in the engines' encoder cannot hide itself.
type encoder struct {
	graph  *aiger.Graph
	meter  *work.Meter
	solver *sat.Solver
	lits   []logic.Lit // by node, or NoLit
	// patterns has each node's value in 64 random plays, and first the oldest literal of each pattern.
	patterns []uint64
	first    map[uint64]aiger.Lit
	// sweeping is the work that was spent on proving nodes equal.
	sweeping work.Ticks
}

func newEncoder(ctx context.Context, g *aiger.Graph) *encoder {
	e := &encoder{graph: g, meter: work.NewMeter(ctx), lits: slices.Repeat([]logic.Lit{logic.NoLit}, g.Len()), patterns: make([]uint64, g.Len()), first: map[uint64]aiger.Lit{0: aiger.False}}
	e.solver = sat.New(e.meter)
	e.lits[0] = e.solver.NewVar().Pos()
	e.solver.Add(e.lits[0].Not())
	random := rand.New(rand.NewPCG(1, 1))
	for node := logic.Var(1); int(node) < g.Len(); node++ {
		e.patterns[node] = random.Uint64()
		if a, b, isGate := g.Gate(node); isGate {
			e.patterns[node] = (e.patterns[a.Var()] ^ -uint64(a&1)) & (e.patterns[b.Var()] ^ -uint64(b&1))
		}
	}
	return e
}

func (e *encoder) known(l aiger.Lit) logic.Lit { return e.lits[l.Var()].NotIf(l.Negative()) }

func (e *encoder) lit(l aiger.Lit) logic.Lit {
	for path := []logic.Var{l.Var()}; len(path) > 0; {
		node := path[len(path)-1]
		switch a, b, isGate := e.graph.Gate(node); {
		case e.lits[node] != logic.NoLit:
			path = path[:len(path)-1]
		case !isGate:
			e.lits[node] = e.solver.NewVar().Pos()
			e.sweep(node)
		case e.lits[a.Var()] == logic.NoLit:
			path = append(path, a.Var())
		case e.lits[b.Var()] == logic.NoLit:
			path = append(path, b.Var())
		default:
			out := e.solver.NewVar().Pos()
			e.solver.Add(out.Not(), e.known(a))
			e.solver.Add(out.Not(), e.known(b))
			e.solver.Add(out, e.known(a).Not(), e.known(b).Not())
			e.lits[node] = out
			e.sweep(node)
		}
	}
	return e.known(l)
}

// sweep lets a new node stand for an older one with the same pattern, if the solver soon proves them equal.
func (e *encoder) sweep(node logic.Var) {
	const each, free = 20_000, 20_000_000
	l := node.Pos().NotIf(e.patterns[node]&1 == 1)
	pattern := e.patterns[node] ^ -uint64(l&1)
	older, seen := e.first[pattern]
	if !seen {
		e.first[pattern] = l
	}
	// Wide gates look constant in so few plays.
	if !seen || pattern == 0 || e.sweeping > free+e.meter.Used()/4 {
		return
	}
	a, b, start := e.known(l), e.known(older), e.meter.Used()
	e.meter.Within(each, func() {
		if e.solver.Solve(a, b.Not()) == logic.False && e.solver.Solve(a.Not(), b) == logic.False {
			e.lits[node] = b.NotIf(l.Negative())
		}
	})
	e.sweeping += e.meter.Used() - start
}

// conjuncts takes a literal apart at its conjunctions, and leaves out those that seen has.
func conjuncts(g *aiger.Graph, root aiger.Lit, seen map[aiger.Lit]bool) (parts []aiger.Lit) {
	for stack := []aiger.Lit{root}; len(stack) > 0; {
		l := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch a, b, isGate := g.Gate(l.Var()); {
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
	g, all := c.circuit.Graph, aiger.True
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
	e, proved := newEncoder(ctx, g), map[aiger.Lit]bool{}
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

// refute looks for a play in which l holds. The last one may become part of the solver for good.
func (e *encoder) refute(l aiger.Lit, last bool) logic.Value {
	var assumptions []logic.Lit
	var clauses [][]logic.Lit
	for _, part := range conjuncts(e.graph, l, map[aiger.Lit]bool{}) {
		if !last {
			assumptions = append(assumptions, e.lit(part))
			continue
		}
		clauses = append(clauses, nil)
		for _, k := range conjuncts(e.graph, part.Not(), map[aiger.Lit]bool{}) {
			clauses[len(clauses)-1] = append(clauses[len(clauses)-1], e.lit(k.Not()))
		}
	}
	for _, clause := range clauses {
		e.solver.Add(clause...)
	}
	result := e.solver.Solve(assumptions...)
	if result == logic.False {
		for i, k := range assumptions {
			assumptions[i] = k.Not()
		}
		e.solver.Add(assumptions...)
	}
	return result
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
