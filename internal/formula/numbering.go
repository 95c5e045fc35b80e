package formula

import (
	"maps"
	"slices"

	"qprep/qdimacs"
)

// numbering maps the input's numbers to variables while a formula is loaded. It uses a table if the
// numbers are dense enough, and a map otherwise.
type numbering struct {
	// dense is indexed by DIMACS number. Each entry is 1 plus the variable with that number, or 0
	// if no variable has the number.
	dense  []Var
	sparse map[qdimacs.Var]Var
}

// newNumbering maps the DIMACS numbers in the blocks, in ascending order, to the variables 0, 1, 2
// and so on. It also returns the DIMACS number of each variable.
func newNumbering(blocks []qdimacs.Block, largest qdimacs.Var) (*numbering, []qdimacs.Var) {
	count := 0
	for _, block := range blocks {
		count += len(block.Vars)
	}
	n := &numbering{}
	if int(largest) < 8*count+1024 {
		n.dense = make([]Var, int(largest)+1)
	} else {
		n.sparse = make(map[qdimacs.Var]Var, count)
	}
	// The first pass only marks which DIMACS numbers occur, by mapping each number to a
	// placeholder.
	for _, block := range blocks {
		for _, number := range block.Vars {
			n.set(number, 0)
		}
	}
	numbers := slices.AppendSeq(make([]qdimacs.Var, 0, count), maps.Keys(n.sparse))
	slices.Sort(numbers)
	for number, entry := range n.dense {
		if entry != 0 {
			numbers = append(numbers, qdimacs.Var(number))
		}
	}
	for v, number := range numbers {
		n.set(number, Var(v))
	}
	return n, numbers
}

// variable returns the variable that has the given DIMACS number. The number must occur in the
// input's prefix.
func (n *numbering) variable(number qdimacs.Var) Var {
	if n.sparse != nil {
		return n.sparse[number]
	}
	return n.dense[number] - 1
}

func (n *numbering) set(number qdimacs.Var, v Var) {
	if n.sparse != nil {
		n.sparse[number] = v
	} else {
		n.dense[number] = v + 1
	}
}

// appendLits translates literals of the input and appends them to lits.
func (n *numbering) appendLits(lits []Lit, input []qdimacs.Lit) []Lit {
	for _, l := range input {
		lits = append(lits, n.variable(l.Var()).Pos().NotIf(l < 0))
	}
	return lits
}
