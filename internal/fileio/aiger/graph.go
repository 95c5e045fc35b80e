// Package aiger builds combinational and-inverter graphs, and reads and writes
// them in the AIGER format.
package aiger

import "qprep/internal/logic"

// Lit is a node of a graph or its negation.
type Lit = logic.Lit

// The constants are the two literals of node 0.
const (
	False Lit = 0
	True  Lit = 1
)

// Graph is structurally hashed: no two gates have the same inputs. A gate's
// inputs are older than it. Create it with New.
type Graph struct {
	nodes [][2]Lit // NoLit for the constant and the inputs
	gates map[[2]Lit]Lit
}

// New returns an empty graph.
func New() *Graph {
	g := &Graph{gates: map[[2]Lit]Lit{}}
	g.Input()
	return g
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

// Input adds an input.
func (g *Graph) Input() Lit {
	g.nodes = append(g.nodes, [2]Lit{logic.NoLit, logic.NoLit})
	return logic.Var(len(g.nodes) - 1).Pos()
}

// Gate returns the two inputs of a node, if it is a gate.
func (g *Graph) Gate(node logic.Var) (a, b Lit, isGate bool) {
	return g.nodes[node][0], g.nodes[node][1], g.nodes[node][0] != logic.NoLit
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
	l, known := g.gates[[2]Lit{a, b}]
	if !known {
		l = logic.Var(len(g.nodes)).Pos()
		g.nodes, g.gates[[2]Lit{a, b}] = append(g.nodes, [2]Lit{a, b}), l
	}
	return l
}

// Has reports whether there is a gate for a ∧ b.
func (g *Graph) Has(a, b Lit) bool {
	_, known := g.gates[[2]Lit{max(a, b), min(a, b)}]
	return known
}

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
func Apply(functions []Lit, l logic.Lit) Lit { return functions[l.Var()].NotIf(l.Negative()) }

// Port is a named input or output.
type Port struct {
	Name string
	Lit  Lit
	// Number is the AIGER variable that WriteNumbered gives it.
	Number logic.Var
}

// Circuit is a graph with its ports.
type Circuit struct {
	Graph           *Graph
	Inputs, Outputs []Port
	// Numbered tells that the file had no symbol table.
	Numbered bool
	// Comment is the start of the comment section of a file that was read.
	Comment string
}

// Cone returns, by node, whether an output depends on it.
func (c *Circuit) Cone() []bool {
	needed := make([]bool, c.Graph.Len())
	for _, out := range c.Outputs {
		needed[out.Lit.Var()] = true
	}
	for node := len(needed) - 1; node > 0; node-- {
		if a, b, isGate := c.Graph.Gate(logic.Var(node)); isGate && needed[node] {
			needed[a.Var()], needed[b.Var()] = true, true
		}
	}
	return needed
}

// ResultName is the name of a last, constant output that states a certificate's truth value.
const ResultName = "result"
