package symmetry

// Many formulas have a matrix of variables whose rows are interchangeable, such as the colours of a
// graph colouring. Demanding that the rows are sorted breaks all those symmetries with few
// constraints. This file finds such rows by examining the generators of the symmetry group.

import (
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
)

// rowSet is a set of disjoint rows of literals, all of one length. For any two rows, swapping them
// column by column is a symmetry.
type rowSet struct {
	rows [][]logic.Lit
	// rowOf maps each variable of the rows to the index of its row.
	rowOf map[logic.Var]int
}

func (r *rowSet) add(row []logic.Lit) {
	for _, l := range row {
		r.rowOf[l.Var()] = len(r.rows)
	}
	r.rows = append(r.rows, row)
}

// extend tries to add a row to the set, and reports whether it did. It succeeds if the symmetry
// `swap` exchanges one existing row with variables that are in no row yet, and moves nothing else.
// These variables then form the new row.
func (r *rowSet) extend(swap permutation) bool {
	known := -1
	for v := range swap {
		if row, inRow := r.rowOf[v]; inRow {
			known = max(known, row)
		}
	}
	if known < 0 || len(swap) != 2*len(r.rows[known]) {
		return false
	}
	var row []logic.Lit
	for _, l := range r.rows[known] {
		image := swap.of(l)
		if _, inRow := r.rowOf[image.Var()]; inRow {
			return false
		}
		row = append(row, image)
	}
	r.add(row)
	return true
}

// isRowSwap reports whether a permutation swaps two of the rows and moves nothing else.
func (r *rowSet) isRowSwap(p permutation) bool {
	// One iteration is enough: any moved variable and its image identify the only two rows that p
	// could be swapping.
	for v, image := range p {
		a, knownA := r.rowOf[v]
		b, knownB := r.rowOf[image.Var()]
		return knownA && knownB && maps.Equal(p, swapOf(r.rows[a], r.rows[b]))
	}
	return false
}

// findRows looks for a set of interchangeable rows of variables in which the symmetry `first` swaps
// two rows. It returns nil if it finds no such set. A swap such as (a b)(c d) does not show whether
// a shares a row with c or with d. So findRows conjugates `first` by the generators, to find a swap
// of one of the two rows with a third row. The variables that both swaps move form one row. Further
// conjugates give further rows.
func findRows(first permutation, generators []permutation, meter *work.Meter) *rowSet {
	var found *rowSet
	for queue := []permutation{first}; len(queue) > 0; queue = queue[1:] {
		moved := slices.Collect(maps.Keys(queue[0]))
		for _, generator := range generators {
			meter.Add(8 * len(first))
			if meter.Spent() {
				return found
			}
			if !generator.movesAny(moved) {
				continue // the conjugate is the swap itself
			}
			conjugate := queue[0].conjugate(generator)
			if found == nil {
				found = twoRows(first, conjugate)
			}
			if found != nil && found.extend(conjugate) {
				queue = append(queue, conjugate)
			}
		}
	}
	return found
}

// twoRows returns the two rows of variables that the permutation `first` swaps. To tell the rows
// apart, it needs `second` to swap one of the two rows with a third row. It returns nil if the
// permutations do not have this form.
func twoRows(first, second permutation) *rowSet {
	var shared, other []logic.Lit
	for _, v := range slices.Sorted(maps.Keys(first)) {
		if _, movedByBoth := second[v]; movedByBoth {
			shared = append(shared, v.Pos())
			other = append(other, first[v])
		}
	}
	if 2*len(shared) != len(first) {
		return nil
	}
	for _, l := range shared {
		firstFixesThirdRow := first.of(second.of(l)) == second.of(l)
		secondFixesOtherRow := second.of(first.of(l)) == first.of(l)
		if !firstFixesThirdRow || !secondFixesOtherRow {
			return nil
		}
	}
	r := &rowSet{rowOf: map[logic.Var]int{}}
	r.add(shared)
	r.add(other)
	return r
}
