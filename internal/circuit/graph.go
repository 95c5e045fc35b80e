// Package circuit is a quantified circuit: conjunctions with any number of inputs,
// negated edges, and a level for each variable. It is what QCIR is read into, what
// gates are recovered as, and what the engines that know gates work on.
package circuit

import (
	"iter"
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
)

type (
	// Node is the constant, a variable or a gate.
	Node = logic.Node
	// Lit is a node or its negation.
	Lit = logic.NodeLit
)

// NoLit stands where there is no literal.
const NoLit = logic.NoNodeLit

// The constants are the two literals of node 0.
const (
	False Lit = 0
	True  Lit = 1
)

// Constant returns True or False.
func Constant(value bool) Lit { return True.NotIf(!value) }

// Graph holds gates, each younger than its inputs. Create it with NewGraph.
type Graph struct {
	nodes []node
	edges []Lit
	// table finds gates by their inputs; it is open-addressed, with zero for a free place.
	table   []slot
	hashed  int
	scratch []Lit
}

type slot struct {
	hash uint32
	gate Node
}

type node struct {
	start, end uint32 // of the inputs among the edges
	level      logic.Level
	gate       bool
}

// NewGraph returns a graph with only the constant.
func NewGraph() *Graph { return &Graph{nodes: make([]node, 1), table: make([]slot, 64)} }

// NewGraphLike returns a graph with only the constant, and room for a copy of another.
func NewGraphLike(other *Graph) *Graph {
	g := NewGraph()
	g.nodes, g.edges = slices.Grow(g.nodes, other.Len()), make([]Lit, 0, other.Edges())
	return g
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

// Edges returns the number of inputs of all gates.
func (g *Graph) Edges() int { return len(g.edges) }

// IsGate reports whether n is a gate.
func (g *Graph) IsGate(n Node) bool { return g.nodes[n].gate }

// IsVariable reports whether n is a variable.
func (g *Graph) IsVariable(n Node) bool { return n != 0 && !g.nodes[n].gate }

// Inputs returns the literals that n conjoins. They must not be changed.
func (g *Graph) Inputs(n Node) []Lit { return g.edges[g.nodes[n].start:g.nodes[n].end:g.nodes[n].end] }

// Level returns the level of a variable, or the innermost that a gate depends on.
func (g *Graph) Level(l Lit) logic.Level { return g.nodes[l.Node()].level }

// Nodes yields all nodes so far but the constant, oldest first.
func (g *Graph) Nodes() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for n, end := Node(1), Node(g.Len()); n < end && yield(n); {
			n++
		}
	}
}

// Variable adds a variable.
func (g *Graph) Variable(level logic.Level) Lit {
	g.nodes = append(flat.Reserve(g.nodes, 1), node{level: level})
	return Node(len(g.nodes) - 1).Pos()
}

// Gate adds the conjunction of the literals as it is.
func (g *Graph) Gate(inputs []Lit) Lit {
	n := node{start: uint32(len(g.edges)), end: uint32(len(g.edges) + len(inputs)), gate: true}
	for _, l := range inputs {
		n.level = max(n.level, g.Level(l))
	}
	g.edges, g.nodes = append(flat.Reserve(g.edges, len(inputs)), inputs...), append(flat.Reserve(g.nodes, 1), n)
	return Node(len(g.nodes) - 1).Pos()
}

// Fold sorts the inputs of a conjunction in place, and drops true and repeated ones. If
// no gate is needed it returns the conjunction's value, and else NoLit.
func Fold(inputs []Lit) (kept []Lit, value Lit) {
	if len(inputs) == 2 {
		inputs[0], inputs[1] = min(inputs[0], inputs[1]), max(inputs[0], inputs[1])
	} else {
		slices.Sort(inputs)
	}
	kept = inputs[:0]
	last := True
	for _, l := range inputs {
		if l == False || l == last.Not() {
			return nil, False
		}
		if l != last {
			kept = append(kept, l)
			last = l
		}
	}
	if len(kept) <= 1 {
		return kept, last
	}
	return kept, NoLit
}

// slotOf returns the hash of some inputs, and the place in the table that has their gate or is free for it.
func (g *Graph) slotOf(inputs []Lit) (hash, at uint32) {
	var h uint64
	for _, l := range inputs {
		h = (h ^ uint64(l) ^ h>>31) * 0x9e3779b97f4a7c15
	}
	hash = uint32(h >> 32)
	mask := uint32(len(g.table) - 1)
	for at = hash & mask; g.table[at].gate != 0; at = (at + 1) & mask {
		if s := g.table[at]; s.hash == hash && slices.Equal(g.Inputs(s.gate), inputs) {
			break
		}
	}
	return hash, at
}

// Has reports whether Hashed has made a gate for these inputs.
func (g *Graph) Has(inputs ...Lit) bool {
	_, at := g.slotOf(inputs)
	return g.table[at].gate != 0
}

// Hashed returns the gate that Hashed has made for these inputs, or a new one.
func (g *Graph) Hashed(inputs []Lit) Lit {
	hash, at := g.slotOf(inputs)
	if gate := g.table[at].gate; gate != 0 {
		return gate.Pos()
	}
	l := g.Gate(inputs)
	g.table[at] = slot{hash, l.Node()}
	g.hashed++
	if 2*g.hashed > len(g.table) {
		g.growTable()
	}
	return l
}

func (g *Graph) growTable() {
	old := g.table
	g.table = make([]slot, 2*len(old))
	mask := uint32(len(g.table) - 1)
	for _, s := range old {
		at := s.hash & mask
		for s.gate != 0 && g.table[at].gate != 0 {
			at = (at + 1) & mask
		}
		if s.gate != 0 {
			g.table[at] = s
		}
	}
}

// And returns the conjunction, folded and hashed.
func (g *Graph) And(inputs ...Lit) Lit { return g.conjoin(inputs, false) }

// Or returns the disjunction, folded and hashed.
func (g *Graph) Or(inputs ...Lit) Lit { return g.conjoin(inputs, true).Not() }

func (g *Graph) conjoin(inputs []Lit, negate bool) Lit {
	g.scratch = g.scratch[:0]
	for _, l := range inputs {
		g.scratch = append(g.scratch, l.NotIf(negate))
	}
	kept, value := Fold(g.scratch)
	if value != NoLit {
		return value
	}
	return g.Hashed(kept)
}

// Ite returns then if condition holds, and otherwise if not.
func (g *Graph) Ite(condition, then, otherwise Lit) Lit {
	switch {
	case then == otherwise:
		return then
	case then == False || then == condition.Not():
		return g.And(condition.Not(), otherwise)
	case otherwise == False || otherwise == condition:
		return g.And(condition, then)
	case then == condition:
		return g.Or(condition, otherwise)
	case otherwise == condition.Not():
		return g.Or(condition.Not(), then)
	}
	return g.And(g.Or(condition.Not(), then), g.Or(condition, otherwise))
}
