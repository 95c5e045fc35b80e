package circuit

import (
	"qprep/internal/base/logic"
	"qprep/qdimacs"
)

// Numbered is a circuit whose variables also have numbers, as they do in a QCIR or QDIMACS file.
type Numbered struct {
	Circuit
	// Numbers gives the variable number of each node, and is zero for a gate. The slice may have
	// fewer entries than the graph has nodes.
	Numbers []qdimacs.Var
}

// Number returns the variable number of a node. It returns zero if the node has no number.
func (c Numbered) Number(n Node) qdimacs.Var {
	if int(n) < len(c.Numbers) {
		return c.Numbers[n]
	}
	return 0
}

// NewVariable adds a variable with a number.
func (c *Numbered) NewVariable(number qdimacs.Var, level logic.Level) Lit {
	l := c.Variable(level)
	c.Numbers = logic.Extend(c.Numbers, c.Len())
	c.Numbers[l.Node()] = number
	return l
}

// QuantifierOf returns the quantifier of a level.
func QuantifierOf(level logic.Level) qdimacs.Quantifier {
	if level.Universal() {
		return qdimacs.ForAll
	}
	return qdimacs.Exists
}

func signed(numbers []qdimacs.Var, l Lit) qdimacs.Lit {
	if l.Negative() {
		return -qdimacs.Lit(numbers[l.Node()])
	}
	return qdimacs.Lit(numbers[l.Node()])
}
