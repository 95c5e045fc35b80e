// Package tseitin hands the gates of a circuit to a SAT solver, as they are needed.
package tseitin

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/sat"
)

// Encoder follows a graph that may grow. Create it with New.
type Encoder struct {
	// Variable, if set, gives a variable its literal, which is otherwise a new one. It may call Lit.
	Variable func(circuit.Node) logic.Lit

	graph  *circuit.Graph
	solver *sat.Solver
	lits   Lits // by node, where defined is not zero
	// defined has the senses in which a node's literal is tied to its inputs, and
	// demanded those in which the node was required.
	defined, demanded []circuit.Polarity
	pending           []task
	inputs            []logic.Lit
}

// Lits maps each node of a graph to a literal of a SAT solver.
type Lits = logic.Translation[circuit.Lit, logic.Lit]

type task struct {
	node     circuit.Node
	polarity circuit.Polarity
}

// New returns an encoder.
func New(graph *circuit.Graph, solver *sat.Solver) *Encoder {
	truth := solver.NewVar().Pos()
	solver.Add(truth)
	return &Encoder{graph: graph, solver: solver, lits: Lits{truth.Not()}, defined: []circuit.Polarity{circuit.Both}}
}

// Has reports whether a node has a literal.
func (e *Encoder) Has(n circuit.Node) bool { return int(n) < len(e.defined) && e.defined[n] != 0 }

// Nodes returns, by variable of the solver, the literal of the graph that it stands for, or NoLit.
func (e *Encoder) Nodes() []circuit.Lit {
	nodes := slices.Repeat([]circuit.Lit{circuit.NoLit}, e.solver.Vars())
	for n, l := range e.lits {
		if e.Has(circuit.Node(n)) {
			nodes[l.Var()] = circuit.Node(n).Pos().NotIf(l.Negative())
		}
	}
	return nodes
}

// Value returns the value of l in the solver's model, where a node without a literal is false.
func (e *Encoder) Value(l circuit.Lit) bool {
	if !e.Has(l.Node()) {
		return l.Negative()
	}
	return e.solver.Value(e.lits.Of(l))
}

// Lit returns a literal that implies l if the polarity is positive, and that l implies if
// it is negative.
func (e *Encoder) Lit(l circuit.Lit, polarity circuit.Polarity) logic.Lit {
	e.lits, e.defined = logic.Extend(e.lits, e.graph.Len()), logic.Extend(e.defined, e.graph.Len())
	for e.need(l, polarity); len(e.pending) > 0; {
		t := e.pending[len(e.pending)-1]
		e.pending = e.pending[:len(e.pending)-1]
		for _, k := range e.graph.Inputs(t.node) {
			e.need(k, t.polarity)
		}
		e.inputs = e.lits.Append(e.inputs[:0], e.graph.Inputs(t.node))
		circuit.Define(e.lits[t.node], e.inputs, t.polarity, e.solver.Add)
	}
	return e.lits.Of(l)
}

func (e *Encoder) need(l circuit.Lit, polarity circuit.Polarity) {
	n := l.Node()
	if e.defined[n] == 0 {
		if e.Variable != nil && !e.graph.IsGate(n) {
			e.lits[n] = e.Variable(n)
		} else {
			e.lits[n] = e.solver.NewVar().Pos()
		}
	}
	missing := polarity.Through(l) &^ e.defined[n]
	e.defined[n] |= missing
	if missing != 0 && e.graph.IsGate(n) {
		e.pending = append(e.pending, task{n, missing})
	}
}

// Require makes l true. The gates at the top become clauses, and get no literal.
func (e *Encoder) Require(l circuit.Lit, polarity circuit.Polarity) {
	e.demanded = logic.Extend(e.demanded, e.graph.Len())
	var disjuncts []circuit.Lit
	var clause []logic.Lit
	for queue := []circuit.Lit{l}; len(queue) > 0; queue = queue[1:] {
		l := queue[0]
		sense := circuit.Positive.Through(l)
		if e.demanded[l.Node()]&sense != 0 || l == circuit.True {
			continue
		}
		e.demanded[l.Node()] |= sense
		if e.graph.IsGate(l.Node()) && !l.Negative() {
			queue = append(queue, e.graph.Inputs(l.Node())...)
			continue
		}
		disjuncts = e.graph.Clause(disjuncts[:0], l)
		clause = clause[:0]
		for _, k := range disjuncts {
			clause = append(clause, e.Lit(k, polarity))
		}
		e.solver.Add(clause...)
	}
}
