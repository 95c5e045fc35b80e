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

// Break returns comparisons that keep at least one move of each class of symmetric moves in a block.
// The block must be sorted, and the variables outer to it must have Fixed colours. literals is the
// formula's size, which sets the search's budget and bounds the total size of the comparisons.
func Break(g *Graph, block []logic.Var, literals int, meter *work.Meter) []Comparison {
	refined := newPartition(g, meter)
	refined.refine()
	refined.splits = nil
	mayMove := func(v logic.Var) bool { return !refined.isAlone(v.Pos()) }
	if meter.Spent() || !slices.ContainsFunc(block, mayMove) {
		return nil
	}
	s := newSearch(refined, block, tuning.SymmetryTicksPerLiteral*work.Ticks(literals+tuning.BaseSize))
	// A quarter of the budget is kept for turning the generators into comparisons.
	var generators []permutation
	meter.Within(meter.Left()/4*3, func() { generators = s.generators() })
	if len(generators) == 0 {
		return nil
	}
	maxPairs := max(literals/tuning.LiteralsPerPair, tuning.LeastPairs)
	return truncate(comparisons(block, generators, meter), maxPairs)
}

// truncate keeps the first maxPairs pairs. Every prefix of a comparison is a weaker comparison.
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
// variables. Interchangeable rows come first in that order, one row after the other. Comparing
// neighbouring rows then sorts the rows completely.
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

// ordering says how a move is read as a binary number.
type ordering struct {
	// lits has the literal for each bit, the most significant first.
	lits []logic.Lit
	// rank gives each variable's index in lits.
	rank map[logic.Var]int
}

// add makes l the next bit, unless its variable is in the order already.
func (o *ordering) add(l logic.Lit) {
	if _, known := o.rank[l.Var()]; !known {
		o.rank[l.Var()] = len(o.lits)
		o.lits = append(o.lits, l)
	}
}

func (o *ordering) compare(a, b logic.Var) int { return cmp.Compare(o.rank[a], o.rank[b]) }

// addRows adds the rows' literals to the order. It returns the swaps of the rows that are then
// neighbours in the order.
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

// comparison returns the constraint that a move is no greater than its image under a permutation.
func (o *ordering) comparison(p permutation) (c Comparison) {
	for _, v := range slices.SortedFunc(maps.Keys(p), o.compare) {
		l := o.lits[o.rank[v]]
		image := p.of(l)
		// A pair counts only if all earlier pairs are equal, so a swapped pair is compared once.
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

// orbitComparisons returns binary constraints. Each literal of the order must be no greater than the
// members of its orbit, under the generators that fix all earlier literals. The function overwrites
// the list of generators.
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
