// Package aiger builds combinational and-inverter graphs, and reads and writes them in the AIGER
// format. A file's comment section can hold hints for the certificate checker.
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

// Graph is an and-inverter graph with structural hashing: no two gates have the same inputs. A
// gate's inputs have lower node numbers than the gate. Create a Graph with New.
type Graph struct {
	// nodes holds the two input literals of each gate, with the greater literal first. Both entries
	// are NoLit for the constant node and for the graph's inputs.
	nodes [][2]Lit
	// table is an open-addressed hash table that finds a gate by its inputs. Zero marks a free slot.
	table []logic.Node
}

// New returns a graph whose only node is the constant false.
func New() *Graph {
	g := &Graph{table: make([]logic.Node, 64)}
	g.Input()
	return g
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

// Input adds an input node to the graph, and returns its positive literal.
func (g *Graph) Input() Lit {
	g.nodes = append(g.nodes, [2]Lit{NoLit, NoLit})
	return logic.Node(len(g.nodes) - 1).Pos()
}

// Gate returns the two inputs of a node, if the node is a gate.
func (g *Graph) Gate(node logic.Node) (a, b Lit, isGate bool) {
	return g.nodes[node][0], g.nodes[node][1], g.nodes[node][0] != NoLit
}

// And returns a literal for a ∧ b. It adds no new gate if the conjunction simplifies to a constant
// or to one operand, or if the graph already has a gate with these inputs.
func (g *Graph) And(a, b Lit) Lit {
	if a < b {
		a, b = b, a
	}
	switch {
	case b == False || a == b.Not():
		return False
	case b == True || a == b:
		return a
	}
	if 2*len(g.nodes) > len(g.table) {
		g.growTable()
	}
	slot := g.slot(a, b)
	if *slot == 0 {
		*slot = logic.Node(len(g.nodes))
		g.nodes = append(g.nodes, [2]Lit{a, b})
	}
	return slot.Pos()
}

func (g *Graph) growTable() {
	g.table = make([]logic.Node, 4<<bits.Len(uint(len(g.nodes))))
	for node, inputs := range g.nodes {
		if inputs[0] != NoLit {
			*g.slot(inputs[0], inputs[1]) = logic.Node(node)
		}
	}
}

// slot returns the table's slot that holds the gate with these inputs, or the free slot in which
// that gate belongs.
func (g *Graph) slot(greater, lesser Lit) *logic.Node {
	const multiplier = 0x9e3779b97f4a7c15
	for at := (uint64(greater)<<32 | uint64(lesser)) * multiplier >> 32; ; at++ {
		slot := &g.table[at&uint64(len(g.table)-1)]
		if *slot == 0 || g.nodes[*slot] == [2]Lit{greater, lesser} {
			return slot
		}
	}
}

// Has reports whether there is a gate for a ∧ b.
func (g *Graph) Has(a, b Lit) bool { return *g.slot(max(a, b), min(a, b)) != 0 }

// Or returns a ∨ b.
func (g *Graph) Or(a, b Lit) Lit { return g.And(a.Not(), b.Not()).Not() }

// Cone returns a flag for each node, which is set if one of the roots depends on the node.
func (g *Graph) Cone(roots []Lit) []bool {
	needed := make([]bool, g.Len())
	for _, l := range roots {
		needed[l.Node()] = true
	}
	for node := len(needed) - 1; node > 0; node-- {
		if a, b, isGate := g.Gate(logic.Node(node)); isGate && needed[node] {
			needed[a.Node()] = true
			needed[b.Node()] = true
		}
	}
	return needed
}

// Apply translates the literal l to another graph. `image` gives, for each node of the graph of l,
// the corresponding literal in the other graph.
func Apply(image []Lit, l Lit) Lit { return image[l.Node()].NotIf(l.Negative()) }

// Port is a named input or output.
type Port struct {
	Name string
	Lit  Lit
	// Number is the AIGER variable that WriteNumbered gives to this input or output.
	Number logic.Node
}

// ResultName is the name of an optional last output of a certificate. This output is a constant
// that states the formula's truth value.
const ResultName = "result"

// Circuit is an and-inverter graph with named inputs and outputs.
type Circuit struct {
	Graph           *Graph
	Inputs, Outputs []Port
	// Numbered is true if the file had no symbol table. Each input and output is then named by the
	// number of its AIGER variable.
	Numbered bool
	// Comment is the text of the comment section before the lemmas, in whole lines. Read keeps
	// only the first few kilobytes.
	Comment string
	Lemmas  []Lemma
}

// OutputLits returns the literal of each of the circuit's outputs.
func (c *Circuit) OutputLits() (lits []Lit) {
	for _, port := range c.Outputs {
		lits = append(lits, port.Lit)
	}
	return lits
}
