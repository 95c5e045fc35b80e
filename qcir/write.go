package qcir

import (
	"fmt"
	"io"
	"maps"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"qprep/internal/fileio/emit"
	"qprep/qdimacs"
)

// Write writes c in the order that strict readers want: the header with the largest number, the prefix, the
// output, the gates. If c has dependency sets, that is DQCIR.
func Write(w io.Writer, c *Circuit) error {
	out := &writer{emit.New(w), maps.Collect(maps.All(c.Names))}
	largest := c.MaxVar()
	for _, g := range c.Gates {
		largest = max(largest, g.Output)
		if g.Name != "" {
			out.names[g.Output] = g.Name
		}
	}
	for _, name := range out.names {
		if err := CheckName(name); err != nil {
			return err
		}
	}
	out.Text("#QCIR-G14 ")
	out.Number(int64(largest), '\n')
	var dependent []qdimacs.Var
	for _, b := range c.Prefix {
		var vars []qdimacs.Var
		for _, v := range b.Vars {
			if _, explicit := c.Depends[v]; explicit {
				dependent = append(dependent, v)
			} else {
				vars = append(vars, v)
			}
		}
		if len(vars) > 0 {
			list(out, map[qdimacs.Quantifier]string{qdimacs.Exists: "exists(", qdimacs.ForAll: "forall("}[b.Quantifier], vars, ")\n")
		}
	}
	for _, v := range dependent {
		list(out, "depend(", append([]qdimacs.Var{v}, c.Depends[v]...), ")\n")
	}
	list(out, "output(", []qdimacs.Lit{c.Output}, ")\n")
	for i := 0; i < len(c.Gates) && out.Err() == nil; i++ {
		g := c.Gates[i]
		list(out, "", []qdimacs.Var{g.Output}, " = "+string(g.Kind)+"(")
		if g.Kind == Exists || g.Kind == ForAll {
			list(out, "", g.Bound, "; ")
		}
		list(out, "", g.Inputs, ")\n")
	}
	return out.Flush()
}

// CheckName reports why a text cannot be the name of a variable or a gate.
func CheckName(name string) error {
	odd := func(r rune) bool { return r < utf8.RuneSelf && !inName(byte(r)) || unicode.IsControl(r) }
	if name == "" || name[0] == '-' || len(name) > maxName || !utf8.ValidString(name) || strings.ContainsFunc(name, odd) {
		return fmt.Errorf("%q cannot be a name: a name has no blank, none of (),;=# and no leading minus", name)
	}
	return nil
}

type writer struct {
	*emit.Writer
	names map[qdimacs.Var]string
}

func list[N ~int32](out *writer, start string, numbers []N, end string) {
	out.Text(start)
	for i, n := range numbers {
		if i > 0 {
			out.Text(", ")
		}
		if n < 0 {
			out.Text("-")
		}
		if name, named := out.names[qdimacs.Lit(n).Var()]; named {
			out.Text(name)
		} else {
			out.Text(strconv.Itoa(int(qdimacs.Lit(n).Var())))
		}
	}
	out.Text(end)
}
