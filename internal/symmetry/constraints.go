package symmetry

import (
	"cmp"
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// Comparison is a lex-leader constraint. The first literals of its pairs form one binary number, and
// the second literals another, with the most significant bit first. The first number must be no
// greater than the second.
type Comparison [][2]logic.Lit

// Break returns lex-leader constraints for a quantifier block. In each class of symmetric
// assignments of the block, at least one assignment satisfies all constraints. The block must be
// sorted. Each literal outer to the block must have a unique colour in g; see Fixed. The caller
// passes the formula's number of literals in `literals`. This number sets the budget of the search
// for symmetries, and bounds the total size of the constraints.
func Break(g *Graph, block []logic.Var, literals int, meter *work.Meter) []Comparison {
	refined := newPartition(g, meter)
	refined.refine()
	refined.splits = nil
	mayMove := func(v logic.Var) bool { return !refined.isAlone(v.Pos()) }
	if meter.Spent() || !slices.ContainsFunc(block, mayMove) {
		return nil
	}
	s := newSearch(refined, block, tuning.SymmetryTicksPerLiteral*work.Ticks(literals+tuning.BaseSize))
	// The search for generators of the symmetry group gets three quarters of the budget. The rest
	// is kept for turning the generators into lex-leader constraints.
	var generators []permutation
	meter.Within(meter.Left()/4*3, func() { generators = s.generators() })
	if len(generators) == 0 {
		return nil
	}
	maxPairs := max(literals/tuning.LiteralsPerPair, tuning.LeastPairs)
	return truncate(comparisons(block, generators, meter), maxPairs)
}

// truncate shortens the list of lex-leader constraints to maxPairs pairs of literals in total.
// Cutting off the end of a constraint is sound, because that only weakens the constraint.
func truncate(all []Comparison, maxPairs int) (kept []Comparison) {
	for _, c := range all {
		c = c[:min(len(c), maxPairs)]
		if len(c) > 0 {
			kept = append(kept, c)
			maxPairs -= len(c)
		}
	}
	return kept
}

// comparisons returns the lex-leader constraints of the generators, all under one order of the
// variables. If the variables form a matrix with interchangeable rows, these rows come first in the
// order, one row after the other. The constraints between neighbouring rows then force all rows to
// be sorted.
func comparisons(block []logic.Var, generators []permutation, meter *work.Meter) []Comparison {
	order := &ordering{rank: map[logic.Var]int{}}
	var rowSwaps, others []permutation
	rest := slices.Clone(generators)
	for len(rest) > 0 && !meter.Spent() {
		generator := rest[0]
		rest = rest[1:]
		var rows *rowSet
		if generator.isSwap() {
			rows = findRows(generator, generators, meter)
		}
		if rows == nil {
			others = append(others, generator)
			continue
		}
		rowSwaps = append(rowSwaps, order.addRows(rows)...)
		rest = slices.DeleteFunc(rest, rows.isRowSwap)
	}
	others = append(others, rest...)
	for _, v := range block {
		order.add(v.Pos())
	}

	all := order.orbitComparisons(slices.Concat(rowSwaps, others), meter)
	for _, p := range rowSwaps {
		all = append(all, order.comparison(p))
	}
	for _, p := range others {
		c := order.comparison(p)
		all = append(all, c[:min(len(c), tuning.MaxComparison)])
	}
	return all
}

// ordering says how an assignment of a block is read as a binary number.
type ordering struct {
	// lits has the literal for each bit, the most significant first.
	lits []logic.Lit
	// rank gives each variable's index in lits.
	rank map[logic.Var]int
}

// add appends l to the variable order of the lex-leader constraints, as the least significant bit
// so far. It does nothing if l's variable is in the order already.
func (o *ordering) add(l logic.Lit) {
	if _, known := o.rank[l.Var()]; !known {
		o.rank[l.Var()] = len(o.lits)
		o.lits = append(o.lits, l)
	}
}

func (o *ordering) compare(a, b logic.Var) int { return cmp.Compare(o.rank[a], o.rank[b]) }

// addRows appends the literals of interchangeable rows to the variable order. For each two rows
// that are then adjacent in the order, it returns the permutation that swaps the two rows.
func (o *ordering) addRows(r *rowSet) (swaps []permutation) {
	rows := slices.Clone(r.rows)
	slices.SortFunc(rows, func(a, b []logic.Lit) int { return cmp.Compare(a[0], b[0]) })
	for _, l := range slices.Concat(rows...) {
		o.add(l)
	}
	slices.SortFunc(rows, func(a, b []logic.Lit) int { return o.compare(a[0].Var(), b[0].Var()) })
	for i := 1; i < len(rows); i++ {
		swaps = append(swaps, swapOf(rows[i-1], rows[i]))
	}
	return swaps
}

// comparison returns the lex-leader constraint for p: an assignment of the block must be no greater
// than its image under p.
func (o *ordering) comparison(p permutation) (c Comparison) {
	for _, v := range slices.SortedFunc(maps.Keys(p), o.compare) {
		l := o.lits[o.rank[v]]
		image := p.of(l)
		// If p swaps l and `image`, the constraint would contain both pairs (l, image) and (image,
		// l). The later pair is left out. A lexicographic comparison reaches the later pair only if
		// the earlier pair has equal values, and then the later pair has equal values too.
		comparedBefore := p.of(image) == l && o.rank[image.Var()] < o.rank[v]
		if comparedBefore {
			continue
		}
		c = append(c, [2]logic.Lit{l, image})
		if image == l.Not() {
			break // this pair is never equal, so later pairs never count
		}
	}
	return c
}

// orbitComparisons returns constraints that each compare two literals. For each literal l in the
// variable order, it computes the orbit of l under the generators that fix all earlier literals. It
// then demands l ≤ k for each literal k of that orbit. It overwrites `generators`.
func (o *ordering) orbitComparisons(generators []permutation, meter *work.Meter) (all []Comparison) {
	for _, l := range o.lits {
		if len(generators) == 0 || meter.Spent() {
			break
		}
		images := newOrbit(l)
		images.extend(generators, 0, meter)
		for _, image := range images.lits[1:] {
			all = append(all, Comparison{{l, image}})
		}
		generators = slices.DeleteFunc(generators, func(p permutation) bool { return p.of(l) != l })
	}
	return all
}
