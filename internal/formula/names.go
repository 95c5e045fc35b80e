package formula

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Names gives each variable its number in files. The input's variables keep their numbers. A new
// variable gets an unused number when it is first written.
type Names struct {
	// Outer is the outermost block of the input.
	Outer qdimacs.Block

	// numbers is indexed by variable, and has 0 for a new variable that has no number yet.
	numbers []qdimacs.Var
	// inputs counts the input's variables. They come first, in ascending order of their numbers.
	inputs int
	fresh  problem.Fresh
	// named lists the new variables in the order in which they got their numbers.
	named []Var
}

// Of returns l as it is written to a file.
func (n *Names) Of(l Lit) qdimacs.Lit {
	v := l.Var()
	if int(v) >= len(n.numbers) || n.numbers[v] == 0 {
		n.numbers = logic.Extend(n.numbers, int(v)+1)
		n.numbers[v] = n.Unused()
		n.named = append(n.named, v)
	}
	return withSignOf(l, n.numbers[v])
}

// Unused returns a number that no variable has, and that it has not returned before.
func (n *Names) Unused() qdimacs.Var { return n.fresh.Next() }

// Lookup returns the variable that has a number in the input, and whether there is one.
func (n *Names) Lookup(number qdimacs.Var) (Var, bool) {
	at, found := slices.BinarySearch(n.numbers[:n.inputs], number)
	return Var(at), found
}

// Inputs returns the number n of the input's variables. These are the variables 0 to n-1.
func (n *Names) Inputs() int { return n.inputs }

// nameMark is an earlier state of Names.
type nameMark struct {
	named int
	fresh problem.Fresh
}

func (n *Names) mark() nameMark { return nameMark{named: len(n.named), fresh: n.fresh} }

// restore takes back the numbers that were given out since the mark.
func (n *Names) restore(m nameMark) {
	for _, v := range n.named[m.named:] {
		n.numbers[v] = 0
	}
	n.named = n.named[:m.named]
	n.fresh = m.fresh
}

// withSignOf gives a number the sign of l. It has no branch, because signs are unpredictable.
func withSignOf(l Lit, number qdimacs.Var) qdimacs.Lit {
	allOnesIfNegative := -qdimacs.Lit(l & 1)
	return (qdimacs.Lit(number) ^ allOnesIfNegative) - allOnesIfNegative
}
