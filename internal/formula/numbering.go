package formula

import (
	"maps"
	"slices"

	"qprep/qdimacs"
)

// numbering maps the input's numbers to dense variables: by a table where the
// numbers are dense enough, and by a map where they are not.
type numbering struct {
	dense  []Var // one past each variable
	sparse map[qdimacs.Var]Var
}

func (n *numbering) of(number qdimacs.Var) Var {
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

// number gives the variables of the blocks their dense indices, in ascending
// order of their numbers, and returns these.
func (n *numbering) number(blocks []qdimacs.Block, largest qdimacs.Var) []qdimacs.Var {
	count := 0
	for _, b := range blocks {
		count += len(b.Vars)
	}
	if int(largest) < 8*count+1024 {
		n.dense = make([]Var, int(largest)+1)
	} else {
		n.sparse = make(map[qdimacs.Var]Var, count)
	}
	for _, b := range blocks {
		for _, number := range b.Vars {
			n.set(number, 0)
		}
	}
	numbers := slices.AppendSeq(make([]qdimacs.Var, count)[:0], maps.Keys(n.sparse))
	slices.Sort(numbers)
	for number, used := range n.dense {
		if used == 1 {
			numbers = append(numbers, qdimacs.Var(number))
		}
	}
	for v, number := range numbers {
		n.set(number, Var(v))
	}
	return numbers
}

// translate appends a clause of the input to lits.
func (n *numbering) translate(lits []Lit, clause []qdimacs.Lit) []Lit {
	for _, l := range clause {
		lits = append(lits, n.of(l.Var()).Pos().NotIf(l < 0))
	}
	return lits
}
