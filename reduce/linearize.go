package reduce

import (
	"math"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
	"qprep/internal/formula/dependency"
)

// Linearization is a way to turn a DQBF into a QBF by eliminating single dependencies. Each dependency that a
// variable loses doubles its copies, and leaves the matrix as it is.
//
// For the sets to form a chain in some order, each must shrink to its intersection with all later ones. The order
// with the fewest copies is found exactly for few sets, and greedily for many.
//
// See Wimmer, Karrenbauer, Becker, Scholl and Becker, "From DQBF to QBF by Dependency Elimination" (SAT 2017).
type Linearization struct {
	f *formula.Formula
	// groups has the variables of each set, innermost first.
	groups []group
	// Literals is what the formula grows by.
	Literals float64
}

type group struct {
	set  dependency.Set
	vars []logic.Var
}

// copies returns how many splits it takes to fit the group into a set.
func (g group) copies(within dependency.Set) float64 {
	const mostDoublings = 1000 // keeps sums finite
	return float64(len(g.vars)) * (math.Ldexp(1, min(g.set.Len()-g.set.And(within).Len(), mostDoublings)) - 1)
}

// PlanLinearization returns the cheapest one found for a formula whose prefix is not linear.
func PlanLinearization(f *formula.Formula) *Linearization {
	const literalsPerSplit = 12
	p := &Linearization{f: f}
	places := map[logic.Level]int{}
	all := dependency.First(len(f.Sets().Universals))
	for v := range logic.Var(f.Vars()) {
		level := f.Level(v.Pos())
		if !f.Occurs(v) || level.Universal() {
			continue
		}
		if _, known := places[level]; !known {
			places[level], p.groups = len(p.groups), append(p.groups, group{set: f.Sets().Of(level)})
		}
		p.groups[places[level]].vars = append(p.groups[places[level]].vars, v)
	}
	p.orderGreedily(all)
	for _, g := range p.groups {
		p.Literals, all = p.Literals+literalsPerSplit*g.copies(all), all.And(g.set)
	}
	return p
}

// orderGreedily puts innermost, again and again, the set that costs the others least. It orders the last few
// exactly.
func (p *Linearization) orderGreedily(within dependency.Set) {
	rest := p.groups
	for ; len(rest) > tuning.ExactSets && within.Len() > 0 && !p.f.Meter.Spent(); rest = rest[1:] {
		best := 0
		least := math.Inf(1)
		for i := 0; i < len(rest) && !p.f.Meter.Spent(); i++ {
			narrower := within.And(rest[i].set)
			cost := 0.0
			for _, g := range rest {
				cost += g.copies(narrower)
			}
			p.f.Meter.Add(8 * len(rest))
			if cost < least {
				best = i
				least = cost
			}
		}
		rest[0], rest[best] = rest[best], rest[0]
		within = within.And(rest[0].set)
	}
	if len(rest) <= tuning.ExactSets {
		orderExactly(rest, within)
	}
}

// orderExactly goes through the subsets of the groups, since only which ones are inside matters to the next.
func orderExactly(groups []group, within dependency.Set) {
	type placed struct {
		within dependency.Set
		cost   float64
		order  []group
	}
	best := make([]placed, 1<<len(groups))
	best[0].within = within
	for inside := range best {
		for i, g := range groups {
			from := best[inside]
			to := &best[inside|1<<i]
			if cost := from.cost + g.copies(from.within); inside>>i&1 == 0 && (to.order == nil || cost < to.cost) {
				*to = placed{from.within.And(g.set), cost, append(slices.Clip(from.order), g)}
			}
		}
	}
	copy(groups, best[len(best)-1].order)
}

// Apply eliminates the planned dependencies, unless the run is stopped.
func (p *Linearization) Apply() {
	f := p.f
	within := p.groups[0].set
	for _, g := range p.groups {
		within = within.And(g.set)
		vars := g.vars
		for u := range g.set.Without(within).All() {
			var copies []logic.Var
			for i := 0; i < len(vars) && !f.Meter.Interrupted(); i++ {
				pair := f.Split(vars[i], f.Sets().Variable(u).Pos())
				copies = append(copies, pair[:]...)
			}
			vars = copies
		}
	}
	f.MergeBlocks()
}
