package formula

import (
	"math"
	"slices"

	"qprep/internal/base/logic"
	"qprep/qdimacs"
)

// Names gives dense variables their numbers in files. Those of the input keep
// theirs; copies get unused ones when they are first written.
type Names struct {
	// Outer is the outermost block of the input.
	Outer qdimacs.Block

	numbers []qdimacs.Var // by variable, zero if none yet; ascending for the input's
	inputs  int
	largest qdimacs.Var // of the input, its header included
	last    qdimacs.Var // the latest number given to a copy
	copies  []Var       // in the order they were named
}

type nameMark struct {
	copies int
	last   qdimacs.Var
}

func (n *Names) mark() nameMark { return nameMark{len(n.copies), n.last} }

func (n *Names) restore(m nameMark) {
	for _, v := range n.copies[m.copies:] {
		n.numbers[v] = 0
	}
	n.copies, n.last = n.copies[:m.copies], m.last
}

// Unused returns a number past the input's, or from a gap once there are none.
func (n *Names) Unused() qdimacs.Var {
	for {
		if n.last == math.MaxInt32 {
			n.last = 0
		}
		n.last++
		if n.last > n.largest {
			return n.last
		}
		if _, taken := slices.BinarySearch(n.numbers[:n.inputs], n.last); !taken {
			return n.last
		}
	}
}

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
