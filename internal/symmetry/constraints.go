package symmetry

import (
	"cmp"
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// Comparison demands that the first literals of its pairs, read as a binary number, are no greater than the second.
type Comparison [][2]logic.Lit

// Break returns comparisons that leave, of each class of symmetric moves in a block, one or more. The variables
// before the block must have fixed colours. The formula's number of literals bounds the comparisons' size.
func Break(g *Graph, block []logic.Var, literals int, meter *work.Meter) (all []Comparison) {
	left := newPartition(g, meter)
	left.refine()
	left.splits = nil
	if meter.Spent() || !slices.ContainsFunc(block, func(v logic.Var) bool { return left.size[left.cellOf[v.Pos()]] > 1 }) {
		return nil
	}
	s := &search{left: left, right: left.clone(), meter: meter, block: block, image: make([]Vertex, len(g.colours)), near: make([]bool, len(g.colours))}
	credit := tuning.SymmetryTicksPerLiteral * work.Ticks(literals+tuning.BaseSize)
	s.limit = meter.Used() + credit
	s.reward = credit / tuning.SymmetriesPerCredit
	for v := range s.image {
		s.image[v] = Vertex(v)
	}
	// A quarter of the budget is kept for turning the generators into comparisons.
	var generators []permutation
	meter.Within(meter.Left()/4*3, func() { generators = s.generators() })
	pairs := max(literals/tuning.LiteralsPerPair, tuning.LeastPairs)
	for _, c := range comparisons(block, generators, meter) {
		c = c[:min(len(c), pairs)]
		if len(c) > 0 {
			all = append(all, c)
			pairs = pairs - len(c)
		}
	}
	return all
}

// comparisons returns the lex-leader constraints of some generators, all under one order of the variables. Rows of
// interchangeable variables come first in it, one after the other, so that comparing neighbours sorts them completely.
func comparisons(block []logic.Var, generators []permutation, meter *work.Meter) (all []Comparison) {
	if len(generators) == 0 {
		return nil
	}
	order := &ordering{rank: map[logic.Var]int{}}
	rest := slices.Clone(generators)
	var neighbours []permutation
	for i := 0; i < len(rest) && !meter.Spent(); i++ {
		if !rest[i].isExchange() {
			continue
		}
		if r := findRows(rest[i], generators, meter); r != nil {
			neighbours = append(neighbours, order.takeRows(r)...)
			rest = append(rest[:i], slices.DeleteFunc(rest[i+1:], r.exchanges)...)
			i = i - 1
		}
	}
	for _, v := range block {
		order.take(v.Pos())
	}
	all = order.orbitComparisons(slices.Concat(neighbours, rest), meter)
	for _, p := range neighbours {
		all = append(all, order.comparison(p))
	}
	for _, p := range rest {
		c := order.comparison(p)
		all = append(all, c[:min(len(c), tuning.MaxComparison)])
	}
	return all
}

// ordering is the order in which moves are compared: by these literals, false before true.
type ordering struct {
	lits []logic.Lit
	rank map[logic.Var]int
}

func (o *ordering) take(l logic.Lit) {
	if _, known := o.rank[l.Var()]; !known {
		o.rank[l.Var()] = len(o.lits)
		o.lits = append(o.lits, l)
	}
}

// takeRows puts the rows' variables next in the order, where they have no place yet, and returns the exchanges of
// the rows that are then neighbours.
func (o *ordering) takeRows(r *rows) (neighbours []permutation) {
	lists := slices.SortedFunc(slices.Values(r.lists), func(a, b []logic.Lit) int { return cmp.Compare(a[0], b[0]) })
	for _, l := range slices.Concat(lists...) {
		o.take(l)
	}
	slices.SortFunc(lists, func(a, b []logic.Lit) int { return o.rank[a[0].Var()] - o.rank[b[0].Var()] })
	for i := 1; i < len(lists); i++ {
		neighbours = append(neighbours, exchangeOf(lists[i-1], lists[i]))
	}
	return neighbours
}

// comparison returns the demand that a move is no greater than its image under a permutation.
func (o *ordering) comparison(p permutation) (c Comparison) {
	for _, v := range slices.SortedFunc(maps.Keys(p), func(a, b logic.Var) int { return o.rank[a] - o.rank[b] }) {
		l := o.lits[o.rank[v]]
		// The second literal of an exchanged pair is known to be equal by the time that it is compared.
		if image := p.of(l); p.of(image) != l || o.rank[image.Var()] >= o.rank[v] {
			c = append(c, [2]logic.Lit{l, image})
			if image == l.Not() {
				break
			}
		}
	}
	return c
}

// orbitComparisons demands of each literal that it is no greater than those that it can be mapped to by the
// symmetries that leave all earlier ones alone.
func (o *ordering) orbitComparisons(generators []permutation, meter *work.Meter) (all []Comparison) {
	for i := 0; i < len(o.lits) && len(generators) > 0 && !meter.Spent(); i++ {
		l := o.lits[i]
		for _, image := range closure([]logic.Lit{l}, map[logic.Lit]bool{l: true}, generators, meter)[1:] {
			all = append(all, Comparison{{l, image}})
		}
		generators = slices.DeleteFunc(generators, func(p permutation) bool { return p.of(l) != l })
	}
	return all
}
