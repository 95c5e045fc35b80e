package formula

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Names gives dense variables their numbers in files. Those of the input keep
// theirs; copies get unused ones when they are first written.
type Names struct {
	// Outer is the outermost block of the input.
	Outer qdimacs.Block

	numbers []qdimacs.Var // by variable, zero if none yet; ascending for the input's
	inputs  int
	fresh   problem.Fresh
	copies  []Var // in the order they were named
}

type nameMark struct {
	copies int
	fresh  problem.Fresh
}

func (n *Names) mark() nameMark { return nameMark{len(n.copies), n.fresh} }

func (n *Names) restore(m nameMark) {
	for _, v := range n.copies[m.copies:] {
		n.numbers[v] = 0
	}
	n.copies = n.copies[:m.copies]
	n.fresh = m.fresh
}

// Unused returns a number that neither the input nor a copy has.
func (n *Names) Unused() qdimacs.Var { return n.fresh.Next() }

// Of returns l as it is written to a file.
func (n *Names) Of(l Lit) qdimacs.Lit {
	v := l.Var()
	if int(v) >= len(n.numbers) || n.numbers[v] == 0 {
		n.numbers = logic.Extend(n.numbers, int(v)+1)
		n.numbers[v] = n.Unused()
		n.copies = append(n.copies, v)
	}
	if l.Negative() {
		return -qdimacs.Lit(n.numbers[v])
	}
	return qdimacs.Lit(n.numbers[v])
}

// Lookup returns the dense variable of a number of the input.
func (n *Names) Lookup(number qdimacs.Var) (Var, bool) {
	at, found := slices.BinarySearch(n.numbers[:n.inputs], number)
	return Var(at), found
}

// Inputs returns the number of the input's variables. They come first.
func (n *Names) Inputs() int { return n.inputs }
