package aiger

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"

	"qprep/internal/logic"
)

// Write writes the gates that the outputs depend on, as AIGER text or binary,
// with a symbol table.
func (c *Circuit) Write(w io.Writer, asBinary bool) error {
	renamed, next := make([]Lit, c.Graph.Len()), logic.Var(1)
	for _, in := range c.Inputs {
		renamed[in.Lit.Var()], next = next.Pos(), next+1
	}
	var gates []logic.Var
	for node, needed := range c.Cone() {
		if _, _, isGate := c.Graph.Gate(logic.Var(node)); isGate && needed {
			renamed[node], next = next.Pos(), next+1
			gates = append(gates, logic.Var(node))
		}
	}
	out, magic := bufio.NewWriter(w), "aag"
	printf := func(format string, args ...any) { _, _ = fmt.Fprintf(out, format, args...) } // Flush reports it
	if asBinary {
		magic = "aig"
	}
	printf("%s %d %d 0 %d %d\n", magic, next-1, len(c.Inputs), len(c.Outputs), len(gates))
	for i := 0; i < len(c.Inputs) && !asBinary; i++ {
		printf("%d\n", 2*(i+1))
	}
	for _, port := range c.Outputs {
		printf("%d\n", Apply(renamed, port.Lit))
	}
	for _, node := range gates {
		a, b, _ := c.Graph.Gate(node)
		a, b = Apply(renamed, a), Apply(renamed, b)
		if a, b = max(a, b), min(a, b); asBinary {
			deltas := binary.AppendUvarint(binary.AppendUvarint(out.AvailableBuffer(), uint64(renamed[node]-a)), uint64(a-b))
			_, _ = out.Write(deltas) // Flush reports it
		} else {
			printf("%d %d %d\n", renamed[node], a, b)
		}
	}
	for i, port := range c.Inputs {
		printf("i%d %s\n", i, port.Name)
	}
	for i, port := range c.Outputs {
		printf("o%d %s\n", i, port.Name)
	}
	return out.Flush()
}
