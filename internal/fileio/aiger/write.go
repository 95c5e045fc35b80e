package aiger

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/emit"
)

// writer gives the nodes of a circuit their AIGER variables, and writes them.
type writer struct {
	*Circuit
	out *emit.Writer
	// inFile gives, for each node of the graph, its literal in the file being written. The entry is
	// False if the node has no AIGER variable yet.
	inFile []Lit
	// next is the first unused AIGER variable.
	next logic.Node
}

func (c *Circuit) newWriter(w io.Writer) *writer {
	return &writer{Circuit: c, out: emit.New(w), inFile: make([]Lit, c.Graph.Len()), next: 1}
}

// Write writes the circuit as text or binary AIGER, with a symbol table. It leaves out the gates
// that no output depends on.
func (c *Circuit) Write(to io.Writer, asBinary bool) error {
	w := c.newWriter(to)
	for _, in := range c.Inputs {
		w.number(in.Lit.Node())
	}
	gates := w.numberGates(c.OutputLits())
	if asBinary {
		w.header("aig", len(gates))
	} else {
		w.header("aag", len(gates))
		for _, in := range c.Inputs {
			w.line(in.Lit)
		}
	}
	for _, port := range c.Outputs {
		w.line(port.Lit)
	}
	var deltas []byte
	for _, node := range gates {
		a, b, _ := c.Graph.Gate(node)
		if Apply(w.inFile, a) < Apply(w.inFile, b) {
			a, b = b, a
		}
		if !asBinary {
			w.line(node.Pos(), a, b)
			continue
		}
		greater := Apply(w.inFile, a)
		deltas = binary.AppendUvarint(deltas[:0], uint64(w.inFile[node]-greater))
		deltas = binary.AppendUvarint(deltas, uint64(greater-Apply(w.inFile, b)))
		w.out.Text(string(deltas))
	}
	return w.finish()
}

// WriteNumbered writes the circuit as text AIGER, and uses each Port.Number as the AIGER variable
// of that input or output. An output's variable is defined by an extra gate, "the output's function
// AND true". An output whose Number is zero gets no extra gate.
func (c *Circuit) WriteNumbered(to io.Writer) error {
	w := c.newWriter(to)
	ports := slices.Concat(c.Inputs, c.Outputs)
	var largest logic.Node
	for _, port := range ports {
		largest = max(largest, port.Number)
	}
	if int64(largest)+int64(c.Graph.Len()) > maxNodes {
		return fmt.Errorf("variable %d is too large for an AIGER variable; use the dense numbering", largest)
	}
	for _, in := range c.Inputs {
		w.inFile[in.Lit.Node()] = in.Number.Pos()
	}
	w.next = largest + 1
	gates := w.numberGates(c.OutputLits())
	numbered := slices.DeleteFunc(slices.Clone(c.Outputs), func(port Port) bool { return port.Number == 0 })
	w.header("aag", len(gates)+len(numbered))
	for _, port := range ports {
		if port.Number == 0 {
			w.line(port.Lit)
		} else {
			w.out.Number(int64(port.Number.Pos()), '\n')
		}
	}
	for _, node := range gates {
		a, b, _ := c.Graph.Gate(node)
		w.line(node.Pos(), a, b)
	}
	for _, port := range numbered {
		w.out.Number(int64(port.Number.Pos()), ' ')
		w.line(port.Lit, True)
	}
	return w.finish()
}

// number gives a node the next AIGER variable.
func (w *writer) number(node logic.Node) {
	w.inFile[node] = w.next.Pos()
	w.next++
}

// numberGates gives an AIGER variable to each gate in the cone of `roots` that has no variable yet.
// It returns these gates in the order of their new variables.
func (w *writer) numberGates(roots []Lit) (gates []logic.Node) {
	for i, needed := range w.Graph.Cone(roots) {
		node := logic.Node(i)
		if _, _, isGate := w.Graph.Gate(node); isGate && needed && w.inFile[node] == False {
			w.number(node)
			gates = append(gates, node)
		}
	}
	return gates
}

func (w *writer) header(magic string, gates int) {
	w.out.Text(fmt.Sprintf("%s %d %d 0 %d %d\n", magic, w.next-1, len(w.Inputs), len(w.Outputs), gates))
}

// line writes one line with the given literals of the graph, each translated to its number in the
// file.
func (w *writer) line(lits ...Lit) {
	for i, l := range lits {
		separator := byte(' ')
		if i == len(lits)-1 {
			separator = '\n'
		}
		w.out.Number(int64(Apply(w.inFile, l)), separator)
	}
}

// finish writes the symbol table and the comment section.
func (w *writer) finish() error {
	for i, port := range w.Inputs {
		w.out.Text(fmt.Sprintf("i%d %s\n", i, port.Name))
	}
	for i, port := range w.Outputs {
		w.out.Text(fmt.Sprintf("o%d %s\n", i, port.Name))
	}
	w.comment()
	return w.out.Flush()
}
