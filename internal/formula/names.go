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

	// numbers gives each variable's DIMACS number. The entry is 0 for a variable that
	// simplification has introduced and that has not been written to a file yet.
	numbers []qdimacs.Var
	// inputs is the number of variables in the input. These variables have the lowest indices, in
	// ascending order of their DIMACS numbers.
	inputs int
	fresh  problem.Fresh
	// named lists the variables that simplification has introduced, in the order in which they got
	// their DIMACS numbers.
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

// Unused returns a DIMACS number that no variable has. Each call returns a different number.
func (n *Names) Unused() qdimacs.Var { return n.fresh.Next() }

// Lookup returns the variable that has the given DIMACS number in the input. The second result is
// false if the input has no such variable.
func (n *Names) Lookup(number qdimacs.Var) (Var, bool) {
	at, found := slices.BinarySearch(n.numbers[:n.inputs], number)
	return Var(at), found
}

// Inputs returns the number n of the input's variables. These are the variables 0 to n-1.
func (n *Names) Inputs() int { return n.inputs }

// nameMark is a saved state of Names, to which Names.restore can return.
type nameMark struct {
	named int
	fresh problem.Fresh
}

func (n *Names) mark() nameMark { return nameMark{named: len(n.named), fresh: n.fresh} }

// restore takes back the DIMACS numbers that were given to new variables since the state m was
// saved.
func (n *Names) restore(m nameMark) {
	for _, v := range n.named[m.named:] {
		n.numbers[v] = 0
	}
	n.named = n.named[:m.named]
	n.fresh = m.fresh
}

// withSignOf returns the DIMACS literal that has the given variable number and the sign of l. It
// avoids an if statement, because the CPU would often mispredict a branch on the sign.
func withSignOf(l Lit, number qdimacs.Var) qdimacs.Lit {
	allOnesIfNegative := -qdimacs.Lit(l & 1)
	return (qdimacs.Lit(number) ^ allOnesIfNegative) - allOnesIfNegative
}
