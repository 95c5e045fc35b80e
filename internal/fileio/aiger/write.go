package aiger

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"qprep/internal/base/logic"
)

// Write writes the gates that the outputs depend on, as AIGER text or binary,
// with a symbol table.
func (c *Circuit) Write(w io.Writer, asBinary bool) error {
	renamed := make([]Lit, c.Graph.Len())
	next := logic.Node(1)
	for _, in := range c.Inputs {
		renamed[in.Lit.Node()] = next.Pos()
		next = next + 1
	}
	gates := c.numberGates(c.OutputLits(), renamed, next)
	out := bufio.NewWriter(w)
	magic := "aag"
	if asBinary {
		magic = "aig"
	}
	printf(out, "%s %d %d 0 %d %d\n", magic, len(c.Inputs)+len(gates), len(c.Inputs), len(c.Outputs), len(gates))
	for i := 0; i < len(c.Inputs) && !asBinary; i++ {
		printf(out, "%d\n", 2*(i+1))
	}
	for _, port := range c.Outputs {
		printf(out, "%d\n", Apply(renamed, port.Lit))
	}
	for _, node := range gates {
		a, b, _ := c.Graph.Gate(node)
		a = Apply(renamed, a)
		b = Apply(renamed, b)
		a, b = max(a, b), min(a, b)
		if asBinary {
			deltas := binary.AppendUvarint(binary.AppendUvarint(out.AvailableBuffer(), uint64(renamed[node]-a)), uint64(a-b))
			_, _ = out.Write(deltas) // Flush reports it
		} else {
			printf(out, "%d %d %d\n", renamed[node], a, b)
		}
	}
	return c.writeEnd(out, renamed, next+logic.Node(len(gates)))
}

// WriteNumbered writes AIGER text in which each port is the variable of its Number. An
// output is a gate that conjoins its function with true, unless its Number is zero.
func (c *Circuit) WriteNumbered(w io.Writer) error {
	var last logic.Node
	for _, port := range slices.Concat(c.Inputs, c.Outputs) {
		last = max(last, port.Number)
	}
	if int64(last)+int64(c.Graph.Len()) > maxNodes {
		return fmt.Errorf("variable %d is too large for an AIGER variable; use the dense numbering", last)
	}
	renamed := make([]Lit, c.Graph.Len())
	for _, in := range c.Inputs {
		renamed[in.Lit.Node()] = in.Number.Pos()
	}
	gates := c.numberGates(c.OutputLits(), renamed, last+1)
	out := bufio.NewWriter(w)
	defined := slices.DeleteFunc(slices.Clone(c.Outputs), func(port Port) bool { return port.Number == 0 })
	printf(out, "aag %d %d 0 %d %d\n", int(last)+len(gates), len(c.Inputs), len(c.Outputs), len(gates)+len(defined))
	for _, port := range slices.Concat(c.Inputs, c.Outputs) {
		printf(out, "%d\n", cmp.Or(port.Number.Pos(), Apply(renamed, port.Lit)))
	}
	for _, node := range gates {
		a, b, _ := c.Graph.Gate(node)
		printf(out, "%d %d %d\n", renamed[node], Apply(renamed, a), Apply(renamed, b))
	}
	for _, port := range defined {
		printf(out, "%d %d %d\n", port.Number.Pos(), Apply(renamed, port.Lit), True)
	}
	return c.writeEnd(out, renamed, last+1+logic.Node(len(gates)))
}

// numberGates returns the gates without a number that some literals depend on, and numbers them from next on.
func (c *Circuit) numberGates(roots, renamed []Lit, next logic.Node) (gates []logic.Node) {
	for node, needed := range c.Graph.Cone(roots) {
		if _, _, isGate := c.Graph.Gate(logic.Node(node)); isGate && needed && renamed[node] == False {
			renamed[node] = next.Pos()
			next = next + 1
			gates = append(gates, logic.Node(node))
		}
	}
	return gates
}

// writeEnd writes the symbol table and the comment section.
func (c *Circuit) writeEnd(out *bufio.Writer, renamed []Lit, next logic.Node) error {
	for i, port := range c.Inputs {
		printf(out, "i%d %s\n", i, port.Name)
	}
	for i, port := range c.Outputs {
		printf(out, "o%d %s\n", i, port.Name)
	}
	c.writeComment(out, renamed, next)
	return out.Flush()
}

func printf(out *bufio.Writer, format string, args ...any) { _, _ = fmt.Fprintf(out, format, args...) } // Flush reports it
