// Package circuit represents a quantified circuit. Every gate is a conjunction with any number
// of inputs, edges can be negated, and each variable has a level in the prefix. QCIR input and
// the gates recovered from clauses both have this form, and the circuit engines work on it.
package circuit

import (
	"iter"
	"math/bits"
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

// Graph holds variables and gates. A gate has a larger index than each of its inputs.
// Create it with NewGraph.
type Graph struct {
	nodes []node
	edges []Lit
	// table is an open-addressed hash table that finds a gate by its inputs. A free slot has gate 0.
	table []slot
	// hashed counts the gates in the hash table.
	hashed  int
	scratch []Lit
}

type slot struct {
	hash uint32
	gate Node
}

type node struct {
	// The gate's inputs are edges[start:end].
	start, end uint32
	level      logic.Level
	gate       bool
}

// NewGraph returns a graph that has only the constant node.
func NewGraph() *Graph { return &Graph{nodes: make([]node, 1), table: make([]slot, 64)} }

// NewGraphLike returns a graph that has only the constant node, and has enough capacity for a copy
// of `other`.
func NewGraphLike(other *Graph) *Graph {
	g := NewGraph()
	g.nodes = slices.Grow(g.nodes, other.Len())
	g.edges = make([]Lit, 0, other.Edges())
	return g
}

// Expect reserves capacity for the given numbers of variables, hashed gates and gate inputs. That
// saves copying the tables while they grow.
func (g *Graph) Expect(variables, gates, edges int) {
	g.nodes = slices.Grow(g.nodes, variables+gates)
	g.edges = slices.Grow(g.edges, edges)
	g.resizeTable(max(len(g.table), 2<<bits.Len(uint(gates))))
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

// Edges returns the number of inputs of all gates.
func (g *Graph) Edges() int { return len(g.edges) }

// IsGate reports whether n is a gate.
func (g *Graph) IsGate(n Node) bool { return g.nodes[n].gate }

// IsVariable reports whether n is a variable.
func (g *Graph) IsVariable(n Node) bool { return n != 0 && !g.nodes[n].gate }

// Inputs returns the inputs of a gate, and nothing for any other node. The caller must not change them.
func (g *Graph) Inputs(n Node) []Lit { return g.edges[g.nodes[n].start:g.nodes[n].end:g.nodes[n].end] }

// Level returns the level of a variable, or the innermost level among the variables below a gate.
func (g *Graph) Level(l Lit) logic.Level { return g.nodes[l.Node()].level }

// Nodes yields all nodes except the constant, in ascending order. It skips nodes that are added
// during the iteration.
func (g *Graph) Nodes() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		end := Node(g.Len())
		for n := Node(1); n < end && yield(n); {
			n++
		}
	}
}

// Variable adds a variable.
func (g *Graph) Variable(level logic.Level) Lit {
	g.nodes = append(flat.Reserve(g.nodes, 1), node{level: level})
	return Node(len(g.nodes) - 1).Pos()
}

// Gate adds the conjunction of the literals, without simplifying or hashing it.
func (g *Graph) Gate(inputs []Lit) Lit {
	n := node{start: uint32(len(g.edges)), end: uint32(len(g.edges) + len(inputs)), gate: true}
	for _, l := range inputs {
		n.level = max(n.level, g.Level(l))
	}
	g.edges = append(flat.Reserve(g.edges, len(inputs)), inputs...)
	g.nodes = append(flat.Reserve(g.nodes, 1), n)
	return Node(len(g.nodes) - 1).Pos()
}

// Fold sorts the inputs of a conjunction in place, and drops duplicates and the constant true. If
// the conjunction reduces to a constant or to a single literal, `value` is that literal. Otherwise
// `value` is NoLit.
func Fold(inputs []Lit) (kept []Lit, value Lit) {
	if len(inputs) == 2 {
		smaller := min(inputs[0], inputs[1])
		inputs[1] = max(inputs[0], inputs[1])
		inputs[0] = smaller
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

// slotOf returns the hash of a list of inputs, and the index of the hash table's slot that holds
// the gate with these inputs. If there is no such gate, the index is that of the free slot where
// the gate belongs.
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

// Has reports whether the hash table has a gate with these inputs. Only [Graph.Hashed] enters gates
// into the table.
func (g *Graph) Has(inputs ...Lit) bool {
	_, at := g.slotOf(inputs)
	return g.table[at].gate != 0
}

// Hashed returns the conjunction of the inputs, with structural hashing. It reuses the gate of an
// earlier call with the same inputs, and otherwise adds a gate.
func (g *Graph) Hashed(inputs []Lit) Lit {
	hash, at := g.slotOf(inputs)
	if gate := g.table[at].gate; gate != 0 {
		return gate.Pos()
	}
	l := g.Gate(inputs)
	g.table[at] = slot{hash: hash, gate: l.Node()}
	g.hashed++
	if 2*g.hashed > len(g.table) {
		g.resizeTable(2 * len(g.table))
	}
	return l
}

// resizeTable moves the gates to a new hash table. The number of slots must be a power of two.
func (g *Graph) resizeTable(slots int) {
	old := g.table
	g.table = make([]slot, slots)
	// Writing to the new table first saves time: a fresh memory page takes two page faults if it is
	// read before it is written, and otherwise only one.
	clear(g.table)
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

// And returns the conjunction of the inputs. It folds constants and reuses an existing gate.
func (g *Graph) And(inputs ...Lit) Lit { return g.conjoin(inputs, false) }

// Or returns the disjunction of the inputs. It folds constants and reuses an existing gate.
func (g *Graph) Or(inputs ...Lit) Lit { return g.conjoin(inputs, true).Not() }

func (g *Graph) conjoin(inputs []Lit, negate bool) Lit {
	g.scratch = g.scratch[:0]
	for _, l := range inputs {
		// Constant inputs are common after a substitution. They are handled here, which is cheaper
		// than sorting them with the other inputs.
		l = l.NotIf(negate)
		switch l {
		case False:
			return False
		case True:
		default:
			g.scratch = append(g.scratch, l)
		}
	}
	kept, value := Fold(g.scratch)
	if value != NoLit {
		return value
	}
	return g.Hashed(kept)
}

// Ite returns the if-then-else of three literals. It folds constants and reuses existing gates.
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

// Parity reports whether the gate n is a ⊕ b, in the form ¬(a ∧ b) ∧ ¬(¬a ∧ ¬b). It may miss a parity
// whose gates have unsorted inputs.
func (g *Graph) Parity(n Node) (a, b Lit, isParity bool) {
	inputs := g.Inputs(n)
	if len(inputs) != 2 || !inputs[0].Negative() || !inputs[1].Negative() {
		return NoLit, NoLit, false
	}
	both := g.Inputs(inputs[0].Node())
	neither := g.Inputs(inputs[1].Node())
	if len(both) != 2 || len(neither) != 2 || both[0] != neither[0].Not() || both[1] != neither[1].Not() {
		return NoLit, NoLit, false
	}
	return both[0], both[1], true
}
