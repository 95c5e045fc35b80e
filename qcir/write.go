package qcir

import (
	"fmt"
	"io"
	"strings"

	"qprep/internal/fileio/emit"
	"qprep/qdimacs"
)

// Write writes c in the order that strict readers want: the header with the largest
// number, the prefix, the output, the gates.
func Write(w io.Writer, c *Circuit) error {
	for _, name := range c.Names {
		if name == "" || name[0] == '-' || strings.ContainsFunc(name, func(r rune) bool { return r < 0x80 && !inName(byte(r)) }) {
			return fmt.Errorf("%q cannot be a name in QCIR", name)
		}
	}
	out, largest := emit.New(w), c.MaxVar()
	for _, g := range c.Gates {
		largest = max(largest, g.Output)
	}
	out.Text("#QCIR-G14 ")
	out.Number(int64(largest), '\n')
	for _, b := range c.Prefix {
		kind := Exists
		if b.Quantifier == qdimacs.ForAll {
			kind = ForAll
		}
		out.Text(string(kind) + "(")
		list(out, c, b.Vars, ")\n")
	}
	out.Text("output(")
	list(out, c, []qdimacs.Lit{c.Output}, ")\n")
	for i := 0; i < len(c.Gates) && out.Err() == nil; i++ {
		g := c.Gates[i]
		out.Number(int64(g.Output), ' ')
		out.Text("= " + string(g.Kind) + "(")
		if g.Kind == Exists || g.Kind == ForAll {
			list(out, c, g.Bound, "; ")
		}
		list(out, c, g.Inputs, ")\n")
	}
	return out.Flush()
}

func list[N ~int32](out *emit.Writer, c *Circuit, numbers []N, end string) {
	for i, n := range numbers {
		if i > 0 {
			out.Text(", ")
		}
		if n < 0 {
			out.Text("-")
		}
		out.Text(c.Name(qdimacs.Lit(n).Var()))
	}
	out.Text(end)
}
