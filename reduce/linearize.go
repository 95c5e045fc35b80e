package reduce

// Dependency elimination turns a DQBF into a QBF. To remove the universal u from the dependency set
// of y, it replaces y by "if u then y1 else y0", where neither copy depends on u. The other clauses
// stay as they are. The prefix is linear once the dependency sets form a chain under inclusion.
//
// Example: in ∀a ∀b ∃x(a) ∃y(b), splitting y on b leaves the sets {} and {a}, which form a chain.
//
// Soundness: every Skolem function of y is an if-then-else on u of two functions without u.
//
// Cost: each removed dependency doubles a variable's copies. For a given order of the sets, each set
// must shrink to its intersection with all sets inner to it. The order with the fewest copies is
// found exactly for few sets, and greedily for many. The schedule applies a plan if the growth is
// within its limits.
//
// See Wimmer, Karrenbauer, Becker, Scholl and Becker, "From DQBF to QBF by Dependency Elimination"
// (SAT 2017).

import (
	"math"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
	"qprep/internal/formula/dependency"
)

// Linearization is a plan to turn a DQBF into a QBF.
type Linearization struct {
	// Literals estimates how many literals the plan adds to the formula.
	Literals float64

	f *formula.Formula
	// groups has the existentials, grouped by dependency set. The groups are in the order that they
	// will have in the linear prefix, innermost first.
	groups []group
}

// group is a dependency set with all existentials that have it.
type group struct {
	set  dependency.Set
	vars []logic.Var
}

// splits returns the cost of shrinking the group's dependency set to the universals in `allowed`.
// Removing k universals from the set turns each variable of the group into 2^k copies. The cost is
// the total number of variables that this adds.
func (g group) splits(allowed dependency.Set) float64 {
	const mostDoublings = 1000 // keeps sums of the results finite
	removed := g.set.Len() - g.set.And(allowed).Len()
	copies := math.Ldexp(1, min(removed, mostDoublings))
	return float64(len(g.vars)) * (copies - 1)
}

// PlanLinearization returns the cheapest plan that it finds. The prefix must not be linear.
func PlanLinearization(f *formula.Formula) *Linearization {
	const literalsPerSplit = 12 // the four ternary clauses of an if-then-else
	p := &Linearization{f: f, groups: groupsOf(f)}
	allowed := dependency.First(len(f.Sets().Universals))
	p.order(allowed)
	for _, g := range p.groups {
		p.Literals += literalsPerSplit * g.splits(allowed)
		allowed = allowed.And(g.set)
	}
	return p
}

// groupsOf returns one group for each dependency set. Existentials that occur in no clause are left
// out.
func groupsOf(f *formula.Formula) (groups []group) {
	indexOf := map[logic.Level]int{}
	for v := range logic.Var(f.Vars()) {
		level := f.Level(v.Pos())
		if !f.Occurs(v) || level.Universal() {
			continue
		}
		i, known := indexOf[level]
		if !known {
			i = len(groups)
			indexOf[level] = i
			groups = append(groups, group{set: f.Sets().Of(level)})
		}
		groups[i].vars = append(groups[i].vars, v)
	}
	return groups
}

// order sorts p.groups, the groups of existentials with equal dependency sets, into the order of
// the planned prefix, innermost first. It picks groups greedily until few are left, and then finds
// the best order of the remaining groups.
func (p *Linearization) order(allowed dependency.Set) {
	rest := p.groups
	for len(rest) > tuning.ExactSets && allowed.Len() > 0 && !p.f.Meter.Spent() {
		best := p.cheapestInnermost(rest, allowed)
		rest[0], rest[best] = rest[best], rest[0]
		allowed = allowed.And(rest[0].set)
		rest = rest[1:]
	}
	if len(rest) <= tuning.ExactSets {
		orderExactly(rest, allowed)
	}
}

// cheapestInnermost returns the index of the group that is cheapest to place innermost in the
// linear prefix. All other groups must then shrink their dependency sets to subsets of the chosen
// group's set. The cost is the number of variables that this shrinking adds.
func (p *Linearization) cheapestInnermost(groups []group, allowed dependency.Set) (best int) {
	fewest := math.Inf(1)
	for i := 0; i < len(groups) && !p.f.Meter.Spent(); i++ {
		narrower := allowed.And(groups[i].set)
		splits := 0.0
		for _, g := range groups {
			splits += g.splits(narrower)
		}
		p.f.Meter.Add(8 * len(groups))
		if splits < fewest {
			best = i
			fewest = splits
		}
	}
	return best
}

// orderExactly sorts groups of existentials, innermost first, so that dependency elimination makes
// the fewest copies of variables. It uses dynamic programming over the subsets of the groups. This
// works because a group's number of copies depends on which groups are inner to it, but not on the
// order of these inner groups.
func orderExactly(groups []group, allowed dependency.Set) {
	type partialOrder struct {
		groups  []group
		splits  float64
		allowed dependency.Set
	}
	// best gives the cheapest order of each subset. Bit i of a subset stands for groups[i].
	best := make([]partialOrder, 1<<len(groups))
	best[0].allowed = allowed
	for subset := range best {
		inner := best[subset]
		for i, g := range groups {
			if subset&(1<<i) != 0 {
				continue
			}
			splits := inner.splits + g.splits(inner.allowed)
			extended := &best[subset|1<<i]
			if extended.groups == nil || splits < extended.splits {
				*extended = partialOrder{
					groups:  append(slices.Clip(inner.groups), g),
					splits:  splits,
					allowed: inner.allowed.And(g.set),
				}
			}
		}
	}
	copy(groups, best[len(best)-1].groups)
}

// Apply eliminates the planned dependencies. If the run is interrupted, it eliminates only some.
func (p *Linearization) Apply() {
	f := p.f
	allowed := p.groups[0].set
	for _, g := range p.groups {
		allowed = allowed.And(g.set)
		vars := g.vars
		for u := range g.set.Without(allowed).All() {
			vars = splitAll(f, vars, f.Sets().Variable(u))
		}
	}
	f.MergeBlocks()
}

// splitAll removes the dependency on the universal u from each of the variables, by giving each
// variable two copies, one for each value of u. It returns all the copies.
func splitAll(f *formula.Formula, vars []logic.Var, u logic.Var) (copies []logic.Var) {
	for _, v := range vars {
		if f.Meter.Interrupted() {
			break
		}
		pair := f.Split(v, u.Pos())
		copies = append(copies, pair[:]...)
	}
	return copies
}
