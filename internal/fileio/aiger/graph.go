// Package aiger builds combinational and-inverter graphs, and reads and writes
// them in the AIGER format.
package aiger

import (
	"math/bits"

	"qprep/internal/base/logic"
)

// Lit is a node of a graph or its negation.
type Lit = logic.NodeLit

// NoLit stands where there is no literal.
const NoLit = logic.NoNodeLit

// The constants are the two literals of node 0.
const (
	False Lit = 0
	True  Lit = 1
)

// Graph is structurally hashed: no two gates have the same inputs. A gate's
// inputs are older than it. Create it with New.
type Graph struct {
	nodes [][2]Lit // NoLit for the constant and the inputs
	// table finds gates by their inputs; it is open-addressed, with zero for a free place.
	table []logic.Node
}

// New returns an empty graph.
func New() *Graph {
	g := &Graph{table: make([]logic.Node, 64)}
	g.Input()
	return g
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

// Input adds an input.
func (g *Graph) Input() Lit {
	g.nodes = append(g.nodes, [2]Lit{NoLit, NoLit})
	return logic.Node(len(g.nodes) - 1).Pos()
}

// Gate returns the two inputs of a node, if it is a gate.
func (g *Graph) Gate(node logic.Node) (a, b Lit, isGate bool) {
	return g.nodes[node][0], g.nodes[node][1], g.nodes[node][0] != NoLit
}

// And returns a ∧ b.
func (g *Graph) And(a, b Lit) Lit {
	a, b = max(a, b), min(a, b)
	switch {
	case b == False || a == b.Not():
		return False
	case b == True || a == b:
		return a
	}
	if 2*len(g.nodes) > len(g.table) {
		g.table = make([]logic.Node, 4<<bits.Len(uint(len(g.nodes))))
		for node, in := range g.nodes {
			if in[0] != NoLit {
				*g.slot(in[0], in[1]) = logic.Node(node)
			}
		}
	}
	slot := g.slot(a, b)
	if *slot == 0 {
		*slot, g.nodes = logic.Node(len(g.nodes)), append(g.nodes, [2]Lit{a, b})
	}
	return slot.Pos()
}

// slot returns the place in the table that has the gate for a greater and a lesser input, or is free for it.
func (g *Graph) slot(a, b Lit) *logic.Node {
	for at := (uint64(a)<<32 | uint64(b)) * 0x9e3779b97f4a7c15 >> 32; ; at++ {
		if slot := &g.table[at&uint64(len(g.table)-1)]; *slot == 0 || g.nodes[*slot] == [2]Lit{a, b} {
			return slot
		}
	}
}

// Has reports whether there is a gate for a ∧ b.
func (g *Graph) Has(a, b Lit) bool { return *g.slot(max(a, b), min(a, b)) != 0 }

// Or returns a ∨ b.
func (g *Graph) Or(a, b Lit) Lit { return g.And(a.Not(), b.Not()).Not() }

// Ite returns then if condition holds, and otherwise if not.
func (g *Graph) Ite(condition, then, otherwise Lit) Lit {
	if then == otherwise {
		return then
	}
	return g.Or(g.And(condition, then), g.And(condition.Not(), otherwise))
}

// Apply returns the function of l, given the functions of the variables.
func Apply(functions []Lit, l Lit) Lit { return functions[l.Node()].NotIf(l.Negative()) }

// Port is a named input or output.
type Port struct {
	Name string
	Lit  Lit
	// Number is the AIGER variable that WriteNumbered gives it.
	Number logic.Node
}

// Circuit is a graph with its ports.
type Circuit struct {
	Graph           *Graph
	Inputs, Outputs []Port
	// Numbered tells that the file had no symbol table.
	Numbered bool
	// Comment is whole lines of the comment section, which has the Lemmas after them. Reading keeps only its start.
	Comment string
	Lemmas  []Lemma
}

// Cone returns, by node, whether one of some literals depends on it.
func (g *Graph) Cone(roots []Lit) []bool {
	needed := make([]bool, g.Len())
	for _, l := range roots {
		needed[l.Node()] = true
	}
	for node := len(needed) - 1; node > 0; node-- {
		if a, b, isGate := g.Gate(logic.Node(node)); isGate && needed[node] {
			needed[a.Node()], needed[b.Node()] = true, true
		}
	}
	return needed
}

// ResultName is the name of a last, constant output that states a certificate's truth value.
const ResultName = "result"

// OutputLits returns the functions of the outputs.
func (c *Circuit) OutputLits() (lits []Lit) {
	for _, port := range c.Outputs {
		lits = append(lits, port.Lit)
	}
	return lits
}
