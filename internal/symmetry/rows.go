package symmetry

import (
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
)

// rows are disjoint lists of literals of one length, any two of which a symmetry exchanges place by place.
type rows struct {
	lists [][]logic.Lit
	rowOf map[logic.Var]int
}

// isExchange reports whether a permutation only exchanges pairs of literals of different variables.
func (p permutation) isExchange() bool {
	for v, image := range p {
		if image.Var() == v || p.of(image) != v.Pos() {
			return false
		}
	}
	return true
}

// conjugate returns the exchange of the images under by of what p exchanges. It is a symmetry if both are.
func (p permutation) conjugate(by permutation) permutation {
	q := make(permutation, len(p))
	for v, image := range p {
		from := by.of(v.Pos())
		q[from.Var()] = by.of(image).NotIf(from.Negative())
	}
	return q
}

func exchangeOf(a, b []logic.Lit) permutation {
	p := make(permutation, 2*len(a))
	for i := range a {
		p[a[i].Var()], p[b[i].Var()] = b[i].NotIf(a[i].Negative()), a[i].NotIf(b[i].Negative())
	}
	return p
}

func (r *rows) add(list []logic.Lit) {
	for _, l := range list {
		r.rowOf[l.Var()] = len(r.lists)
	}
	r.lists = append(r.lists, list)
}

// extend adds a row if an exchange swaps a whole old one with new variables, and reports whether it did.
func (r *rows) extend(exchange permutation) bool {
	old := -1
	for v := range exchange {
		if row, known := r.rowOf[v]; known {
			old = max(old, row)
		}
	}
	if old < 0 || len(exchange) != 2*len(r.lists[old]) {
		return false
	}
	var list []logic.Lit
	for _, l := range r.lists[old] {
		if _, known := r.rowOf[exchange.of(l).Var()]; known {
			return false
		}
		list = append(list, exchange.of(l))
	}
	r.add(list)
	return true
}

// exchanges reports whether a permutation only exchanges two of the rows.
func (r *rows) exchanges(p permutation) bool {
	for v, image := range p {
		a, knownA := r.rowOf[v]
		b, knownB := r.rowOf[image.Var()]
		return knownA && knownB && maps.Equal(p, exchangeOf(r.lists[a], r.lists[b]))
	}
	return false
}

// findRows returns at least three rows, two of which an exchange swaps, or nil. Its conjugates bring in the others.
func findRows(first permutation, generators []permutation, meter *work.Meter) *rows {
	var r *rows
	for queue := []permutation{first}; len(queue) > 0; queue = queue[1:] {
		for _, by := range generators {
			meter.Add(8 * len(first))
			if meter.Spent() {
				return r
			}
			next := queue[0].conjugate(by)
			if r == nil {
				r = twoRows(first, next)
			}
			if r != nil && r.extend(next) {
				queue = append(queue, next)
			}
		}
	}
	return r
}

// twoRows returns the rows that one exchange swaps, if another moves exactly one of them, and else nil.
func twoRows(first, second permutation) *rows {
	var shared, others []logic.Lit
	for _, v := range slices.Sorted(maps.Keys(first)) {
		if _, both := second[v]; both {
			shared = append(shared, v.Pos())
			others = append(others, first[v])
		}
	}
	outside := func(l logic.Lit) bool { return first.of(second.of(l)) == second.of(l) }
	if 2*len(shared) != len(first) || slices.ContainsFunc(shared, func(l logic.Lit) bool { return !outside(l) || second.of(first.of(l)) != first.of(l) }) {
		return nil
	}
	r := &rows{rowOf: map[logic.Var]int{}}
	r.add(shared)
	r.add(others)
	return r
}
