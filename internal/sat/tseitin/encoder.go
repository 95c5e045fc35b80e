// Package tseitin encodes the gates of a circuit as clauses of a SAT solver, on demand.
//
// A gate is encoded only in the polarities that are asked for. For g = a ∧ b, the positive polarity
// gives the clauses (¬g ∨ a) and (¬g ∨ b), and the negative polarity gives (g ∨ ¬a ∨ ¬b). Each node
// is encoded at most once in each polarity.
package tseitin

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/sat"
)

// Encoder links a graph to a SAT solver. The graph may grow between calls. Create it with New.
type Encoder struct {
	// Variable, if set, returns the solver's literal for a variable of the graph. It may call Lit.
	// If Variable is nil, each variable of the graph gets a fresh variable of the solver.
	Variable func(circuit.Node) logic.Lit

	graph  *circuit.Graph
	solver *sat.Solver
	lits   Lits // meaningful only for the nodes for which Has is true
	// defined maps each node to the polarities in which it is encoded, or is pending.
	defined []circuit.Polarity
	// required maps each node to the polarities in which Require has asserted it.
	required []circuit.Polarity
	pending  []task
	inputs   []logic.Lit // the scratch space of Lit
}

// Lits maps each node of a graph to a literal of a SAT solver.
type Lits = logic.Translation[circuit.Lit, logic.Lit]

// task is a gate whose clauses for the given polarities have yet to be added.
type task struct {
	node     circuit.Node
	polarity circuit.Polarity
}

// New returns an encoder. It adds one variable to the solver, for the graph's constant node.
func New(graph *circuit.Graph, solver *sat.Solver) *Encoder {
	truth := solver.NewVar().Pos()
	solver.Add(truth)
	return &Encoder{
		graph:   graph,
		solver:  solver,
		lits:    Lits{truth.Not()},
		defined: []circuit.Polarity{circuit.Both},
	}
}

// Has reports whether a node has a literal in the solver.
func (e *Encoder) Has(n circuit.Node) bool { return int(n) < len(e.defined) && e.defined[n] != 0 }

// Nodes maps each variable of the solver to the literal of the graph that it encodes, or to NoLit.
func (e *Encoder) Nodes() []circuit.Lit {
	nodes := slices.Repeat([]circuit.Lit{circuit.NoLit}, e.solver.Vars())
	for n, l := range e.lits {
		if e.Has(circuit.Node(n)) {
			nodes[l.Var()] = circuit.Node(n).Pos().NotIf(l.Negative())
		}
	}
	return nodes
}

// Value returns the value of l in the solver's model. A node that is not encoded counts as false.
func (e *Encoder) Value(l circuit.Lit) bool {
	if !e.Has(l.Node()) {
		return l.Negative()
	}
	return e.solver.Value(e.lits.Of(l))
}

// Lit encodes the cone of l and returns the solver's literal for l. With positive polarity, the
// result implies l. With negative polarity, l implies the result.
func (e *Encoder) Lit(l circuit.Lit, polarity circuit.Polarity) logic.Lit {
	e.lits = logic.Extend(e.lits, e.graph.Len())
	e.defined = logic.Extend(e.defined, e.graph.Len())
	e.need(l, polarity)
	for len(e.pending) > 0 {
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

// need gives the node of l a literal in the solver, and schedules the node's missing clauses.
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
		e.pending = append(e.pending, task{node: n, polarity: missing})
	}
}

// Require adds clauses that make l true. Each conjunct of l becomes one clause, so the conjunctions
// and disjunctions at the top of l's cone need no SAT variables. The gates that occur as literals
// in these clauses are encoded in the given polarity.
func (e *Encoder) Require(l circuit.Lit, polarity circuit.Polarity) {
	e.required = logic.Extend(e.required, e.graph.Len())
	var disjuncts []circuit.Lit
	var clause []logic.Lit
	for queue := []circuit.Lit{l}; len(queue) > 0; queue = queue[1:] {
		l := queue[0]
		sense := circuit.Positive.Through(l)
		if e.required[l.Node()]&sense != 0 || l == circuit.True {
			continue
		}
		e.required[l.Node()] |= sense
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
