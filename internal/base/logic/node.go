package logic

import "math"

// Node is the index of a constant, variable or gate in a circuit. Packages circuit and aiger
// declare aliases of this type.
type Node uint32

// NodeLit is a node or its negation: twice the node, plus one if it is negated.
type NodeLit uint32

// NoNodeLit is a special value that means "no literal".
const NoNodeLit NodeLit = math.MaxUint32

// Pos returns the positive literal of n.
func (n Node) Pos() NodeLit { return NodeLit(n << 1) }

// Neg returns the negative literal of n.
func (n Node) Neg() NodeLit { return NodeLit(n<<1 | 1) }

// Lits returns both literals of n.
func (n Node) Lits() [2]NodeLit { return [2]NodeLit{n.Pos(), n.Neg()} }

// Node returns the node of l.
func (l NodeLit) Node() Node { return Node(l >> 1) }

// Not returns the negation of l.
func (l NodeLit) Not() NodeLit { return l ^ 1 }

// Negative reports whether l is a negated node.
func (l NodeLit) Negative() bool { return l&1 == 1 }

// NotIf returns l, negated if negate is set.
func (l NodeLit) NotIf(negate bool) NodeLit {
	if negate {
		return l ^ 1
	}
	return l
}
