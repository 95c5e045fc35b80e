package qcir

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"

	"qprep/internal/fileio/emit"
	"qprep/qdimacs"
)

// Write writes c in the order that strict readers expect: the header, the prefix, the output and
// the gates. If c has dependency sets, the format is DQCIR.
//
// A QCIR header that has a variable count promises that the file is in cleansed form. So the count
// is written only if all names are numbers, all gates are "and" or "or", and the blocks of a QBF
// alternate.
func Write(w io.Writer, c *Circuit) error { return write(w, c, false) }

// WriteFree is like Write, but if c.FirstIsFree is set, it declares the first block with the
// keyword "free". Not every solver accepts that keyword.
func WriteFree(w io.Writer, c *Circuit) error { return write(w, c, c.FirstIsFree) }

func write(w io.Writer, c *Circuit, firstIsFree bool) error {
	out := &writer{Writer: emit.New(w), names: allNames(c), firstIsFree: firstIsFree}
	for _, name := range out.names {
		if err := CheckName(name); err != nil {
			return err
		}
	}
	out.Text("#QCIR-G14")
	if isCleansed(c, out.names) {
		out.Text(" " + strconv.Itoa(int(largestNumber(c))))
	}
	out.Text("\n")
	out.prefix(c)
	writeList(out, "output(", []qdimacs.Lit{c.Output}, ")\n")
	for _, g := range c.Gates {
		out.gate(g)
		if out.Err() != nil {
			break
		}
	}
	return out.Flush()
}

// CheckName returns an error if a text cannot be the name of a variable or a gate.
func CheckName(name string) error {
	text := []byte(name)
	hasDelimiter := slices.ContainsFunc(text, func(c byte) bool { return !inName(c) })
	if name == "" || name[0] == '-' || len(name) > maxName || hasDelimiter || !isPlainText(text) {
		return fmt.Errorf("%q cannot be a name: a name has no blank, none of (),;=# and no leading minus",
			name)
	}
	return nil
}

// allNames returns the names of the variables and of the gates.
func allNames(c *Circuit) map[qdimacs.Var]string {
	names := maps.Collect(maps.All(c.Names))
	for _, g := range c.Gates {
		if g.Name != "" {
			names[g.Output] = g.Name
		}
	}
	return names
}

// largestNumber returns the largest number of a variable or a gate.
func largestNumber(c *Circuit) qdimacs.Var {
	largest := c.MaxVar()
	for _, g := range c.Gates {
		largest = max(largest, g.Output)
	}
	return largest
}

func isCleansed(c *Circuit, names map[qdimacs.Var]string) bool {
	for v, name := range names {
		if numberOf([]byte(name)) != v {
			return false
		}
	}
	if slices.ContainsFunc(c.Gates, func(g Gate) bool { return g.Kind != And && g.Kind != Or }) {
		return false
	}
	return len(c.Depends) > 0 || alternates(c.Prefix)
}

// alternates reports whether the non-empty blocks of a prefix have alternating quantifiers.
func alternates(prefix []qdimacs.Block) bool {
	var previous qdimacs.Quantifier
	for _, b := range prefix {
		if len(b.Vars) == 0 {
			continue
		}
		if b.Quantifier == previous {
			return false
		}
		previous = b.Quantifier
	}
	return true
}

type writer struct {
	*emit.Writer
	names       map[qdimacs.Var]string
	firstIsFree bool
}

// prefix writes the non-empty blocks, and then a "depend" line for each dependency set.
func (out *writer) prefix(c *Circuit) {
	var dependent []qdimacs.Var
	for i, b := range c.Prefix {
		var vars []qdimacs.Var
		for _, v := range b.Vars {
			if _, hasSet := c.Depends[v]; hasSet {
				dependent = append(dependent, v)
			} else {
				vars = append(vars, v)
			}
		}
		switch {
		case len(vars) == 0:
		case b.Quantifier == qdimacs.ForAll:
			writeList(out, "forall(", vars, ")\n")
		case i == 0 && out.firstIsFree:
			writeList(out, "free(", vars, ")\n")
		default:
			writeList(out, "exists(", vars, ")\n")
		}
	}
	for _, v := range dependent {
		writeList(out, "depend(", append([]qdimacs.Var{v}, c.Depends[v]...), ")\n")
	}
}

func (out *writer) gate(g Gate) {
	out.literal(qdimacs.Lit(g.Output))
	out.Text(" = " + string(g.Kind) + "(")
	if g.Kind.quantifies() {
		writeList(out, "", g.Bound, "; ")
	}
	writeList(out, "", g.Inputs, ")\n")
}

func (out *writer) literal(l qdimacs.Lit) {
	if l < 0 {
		out.Text("-")
	}
	if name, named := out.names[l.Var()]; named {
		out.Text(name)
	} else {
		out.Text(strconv.Itoa(int(l.Var())))
	}
}

// writeList writes `before`, then the comma-separated variables or literals of `list`, and then
// `after`.
func writeList[N ~int32](out *writer, before string, list []N, after string) {
	out.Text(before)
	for i, n := range list {
		if i > 0 {
			out.Text(", ")
		}
		out.literal(qdimacs.Lit(n))
	}
	out.Text(after)
}
