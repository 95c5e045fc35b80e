package formula

import (
	"maps"
	"slices"

	"qprep/internal/memory"
	"qprep/qdimacs"
)

// numbering maps the input's numbers to dense variables: by a table where the
// numbers are dense enough, by a map where they are not, and by neither where they
// have no gap.
type numbering struct {
	dense  relabeling[Var] // one past each variable
	sparse map[qdimacs.Var]Var
}

func (n *numbering) of(number qdimacs.Var) Var {
	switch {
	case n.dense.table != nil:
		return n.dense.of(uint32(number)) - 1
	case n.sparse != nil:
		return n.sparse[number]
	default:
		return Var(number - 1)
	}
}

func (n *numbering) set(number qdimacs.Var, v Var) {
	if n.sparse != nil {
		n.sparse[number] = v
	} else {
		n.dense.table[number] = v + 1
	}
}

// number gives the variables of the blocks their dense indices, in ascending
// order of their numbers, and returns these.
func (n *numbering) number(blocks []qdimacs.Block, largest qdimacs.Var) []qdimacs.Var {
	count := 0
	for _, b := range blocks {
		count += len(b.Vars)
	}
	// They have no gap then, unless one is repeated, which the caller refuses.
	if count == int(largest) {
		numbers := memory.Table[qdimacs.Var](count)
		for v := range numbers {
			numbers[v] = qdimacs.Var(v + 1)
		}
		return numbers
	}
	if int(largest) < 8*count+1024 {
		n.dense.table = memory.Table[Var](int(largest) + 1)
	} else {
		n.sparse = make(map[qdimacs.Var]Var, count)
	}
	for _, b := range blocks {
		for _, number := range b.Vars {
			n.set(number, 0)
		}
	}
	numbers := slices.AppendSeq(memory.Table[qdimacs.Var](count)[:0], maps.Keys(n.sparse))
	slices.Sort(numbers)
	for number, used := range n.dense.table {
		if used == 1 {
			numbers = append(numbers, qdimacs.Var(number))
		}
	}
	for v, number := range numbers {
		n.set(number, Var(v))
	}
	return numbers
}

// translate writes a clause of the input to lits. It returns a bit for each of its
// variables, modulo 64, and its deepest level.
func (n *numbering) translate(lits []Lit, clause []qdimacs.Lit, levels []Level) (vars uint64, deepest Level) {
	lits = lits[:len(clause)]
	for i, l := range clause {
		v := n.of(l.Var())
		lits[i] = v.Pos() | Lit(uint32(l)>>31)
		vars |= 1 << (v & 63)
		deepest = max(deepest, levels[v])
	}
	return vars, deepest
}
