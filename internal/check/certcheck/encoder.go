package certcheck

import (
	"context"
	"math/rand/v2"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/fileio/aiger"
	"qprep/internal/sat"
)

// encoder gives the nodes of a graph literals in a SAT solver, each when it is first asked for. It is the
// checker's own, so that a fault in the engines' encoder cannot hide itself.
type encoder struct {
	graph   *aiger.Graph
	meter   *work.Meter
	solver  *sat.Solver
	lits    []logic.Lit // by node, or NoLit
	readers []int32     // by node
	// patterns has each node's value in 64 random plays, and first the oldest literal of each pattern.
	patterns []uint64
	first    map[uint64]aiger.Lit
	// sweeping is the work that was spent on proving nodes equal.
	sweeping work.Ticks
	// guards has those of the gates that hints list, and named marks the nodes that hints mention.
	guards map[logic.Node]logic.Lit
	named  []bool
}

func newEncoder(ctx context.Context, g *aiger.Graph, lemmas []aiger.Lemma) *encoder {
	e := &encoder{graph: g, meter: work.NewMeter(ctx), lits: slices.Repeat([]logic.Lit{logic.NoLit}, g.Len()), patterns: make([]uint64, g.Len()), first: map[uint64]aiger.Lit{0: aiger.False}}
	e.solver, e.readers = sat.New(e.meter), make([]int32, g.Len())
	e.lits[0] = e.solver.NewVar().Pos()
	e.solver.Add(e.lits[0].Not())
	e.guard(lemmas)
	random := rand.New(rand.NewPCG(1, 1))
	for node := logic.Node(1); int(node) < g.Len(); node++ {
		e.patterns[node] = random.Uint64()
		if a, b, isGate := g.Gate(node); isGate {
			if _, guarded := e.guards[node]; !guarded {
				e.patterns[node] = (e.patterns[a.Node()] ^ -uint64(a&1)) & (e.patterns[b.Node()] ^ -uint64(b&1))
			}
			e.readers[a.Node()]++
			e.readers[b.Node()]++
		}
	}
	return e
}

func (e *encoder) known(l aiger.Lit) logic.Lit { return e.lits[l.Node()].NotIf(l.Negative()) }

func (e *encoder) lit(l aiger.Lit) logic.Lit {
	for path := []logic.Node{l.Node()}; len(path) > 0; {
		node := path[len(path)-1]
		height := len(path)
		if e.lits[node] == logic.NoLit {
			inputs, isChoice := e.inputs(node)
			for _, k := range inputs {
				if e.lits[k.Node()] == logic.NoLit {
					path = append(path, k.Node())
				}
			}
			if len(path) > height {
				continue
			}
			e.define(node, inputs, isChoice)
			e.sweep(node)
		}
		path = path[:height-1]
	}
	return e.known(l)
}

// private returns the inputs of a gate that only one other reads, and that has no literal.
func (e *encoder) private(node logic.Node) (a, b aiger.Lit, isPrivate bool) {
	a, b, isGate := e.graph.Gate(node)
	return a, b, isGate && e.readers[node] == 1 && !e.named[node] && e.lits[node] == logic.NoLit
}

// choice returns c, t and o if a gate is the negation of "if c then t else o", with its private inputs.
func (e *encoder) choice(node logic.Node) []aiger.Lit {
	a, b, _ := e.graph.Gate(node)
	a0, a1, first := e.private(a.Node())
	b0, b1, second := e.private(b.Node())
	if !first || !second || !a.Negative() || !b.Negative() {
		return nil
	}
	for _, x := range [...][4]aiger.Lit{{a0, a1, b0, b1}, {a0, a1, b1, b0}, {a1, a0, b0, b1}, {a1, a0, b1, b0}} {
		if x[0] == x[2].Not() {
			return []aiger.Lit{x[0], x[1], x[3]}
		}
	}
	return nil
}

// inputs takes a gate together with the private gates below it, as a choice or as one wide conjunction. The solver
// then has far fewer variables than AIGER has gates. An input of the graph has none.
func (e *encoder) inputs(node logic.Node) (inputs []aiger.Lit, isChoice bool) {
	const maxWidth = 1 << 12
	a, b, isGate := e.graph.Gate(node)
	if !isGate {
		return nil, false
	}
	inputs = e.choice(node)
	if inputs != nil {
		return inputs, true
	}
	// A guarded gate takes shared gates too, which would else be at work all the time.
	_, guarded := e.guards[node]
	for stack, seen := []aiger.Lit{a, b}, 0; len(stack) > 0; seen++ {
		l := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		a, b, isPrivate := e.private(l.Node())
		isShared := guarded && a != aiger.NoLit && !e.named[l.Node()] && e.lits[l.Node()] == logic.NoLit && seen < maxWidth
		if (isPrivate || isShared) && !l.Negative() && e.choice(l.Node()) == nil {
			stack = append(stack, a, b)
		} else {
			inputs = append(inputs, l)
		}
	}
	return inputs, false
}

func (e *encoder) define(node logic.Node, inputs []aiger.Lit, isChoice bool) {
	out := e.solver.NewVar().Pos()
	e.lits[node] = out
	add := e.solver.Add
	if guard, guarded := e.guards[node]; guarded {
		add = func(clause ...logic.Lit) { e.solver.Add(append(clause, guard.Not())...) }
	}
	if isChoice {
		condition := e.known(inputs[0])
		then := e.known(inputs[1])
		otherwise := e.known(inputs[2])
		add(condition.Not(), then, out)
		add(condition.Not(), then.Not(), out.Not())
		add(condition, otherwise, out)
		add(condition, otherwise.Not(), out.Not())
		return
	}
	all := []logic.Lit{out}
	for _, l := range inputs {
		add(out.Not(), e.known(l))
		all = append(all, e.known(l).Not())
	}
	if len(inputs) > 0 {
		add(all...)
	}
}

// sweep lets a new node stand for an older one with the same pattern, if the solver soon proves them equal.
func (e *encoder) sweep(node logic.Node) {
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
	a := e.known(l)
	b := e.known(older)
	start := e.meter.Used()
	e.meter.Within(each, func() {
		if e.solver.Solve(a, b.Not()) == logic.False && e.solver.Solve(a.Not(), b) == logic.False {
			e.lits[node] = b.NotIf(l.Negative())
		}
	})
	e.sweeping += e.meter.Used() - start
}
