package formula

import (
	"math"
	"slices"

	"qprep/internal/logic"
	"qprep/qdimacs"
)

// names gives dense variables their numbers in files. Those of the input keep
// theirs; copies get unused ones when they are first written.
type names struct {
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

func (n *names) mark() nameMark { return nameMark{len(n.copies), n.last} }

func (n *names) restore(m nameMark) {
	for _, v := range n.copies[m.copies:] {
		n.numbers[v] = 0
	}
	n.copies, n.last = n.copies[:m.copies], m.last
}

// fresh returns a number past the input's, or from a gap once there are none.
func (n *names) fresh() qdimacs.Var {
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

// Name returns l as it is written to a file.
func (f *Formula) Name(l Lit) qdimacs.Lit {
	n, v := &f.names, l.Var()
	if int(v) >= len(n.numbers) || n.numbers[v] == 0 {
		n.numbers = logic.Extend(n.numbers, int(v)+1)
		n.numbers[v] = n.fresh()
		n.copies = append(n.copies, v)
	}
	if l.Negative() {
		return -qdimacs.Lit(n.numbers[v])
	}
	return qdimacs.Lit(n.numbers[v])
}

// Lookup returns the dense variable of a number of the input.
func (f *Formula) Lookup(number qdimacs.Var) (Var, bool) {
	at, found := slices.BinarySearch(f.names.numbers[:f.names.inputs], number)
	return Var(at), found
}

// OuterBlock returns the outermost block of the input.
func (f *Formula) OuterBlock() qdimacs.Block { return f.input }

// InputVars returns the number of the input's variables. They come first.
func (f *Formula) InputVars() int { return f.names.inputs }
