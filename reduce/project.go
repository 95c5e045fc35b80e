package reduce

// A certificate needs a Herbrand function for each expanded universal u. The function is built from
// a projection: u is given a value, and all inner variables are then eliminated by resolution. The
// remaining clauses are true exactly if the existential player can answer this value of u. So the
// Herbrand function chooses this value if the projection is false, and otherwise the opposite
// value.

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
)

// projector holds copies of some clauses, so that variables can be eliminated from the copies while
// the formula stays unchanged.
type projector struct {
	f *formula.Formula
	// clauses has nil in the place of a removed clause.
	clauses [][]logic.Lit
	// occurrences gives the indices of each literal's clauses, removed ones included.
	occurrences map[logic.Lit][]int
	// size is the number of clauses plus the number of their literals.
	size  int
	marks formula.Marks
}

// project makes the universal literal `value` true in copies of the given clauses. It then
// eliminates the variables in `inner` by resolution. It returns the remaining clauses, or nil if
// the clauses grow too large.
func project(
	f *formula.Formula, value logic.Lit, inner []logic.Var, clauses []formula.Ref,
) *formula.Projection {
	p := &projector{f: f, occurrences: map[logic.Lit][]int{}}
	p.marks.Fit(f)
	for _, c := range clauses {
		if !slices.Contains(f.Lits(c), value) {
			p.add(withoutVariable(f.Lits(c), value.Var()))
		}
	}
	limit := 2*p.size + tuning.ProjectionSlack
	// Variables with few resolvents are eliminated first. Each round eliminates the variables that
	// need at most maxPairs resolutions, and the next round doubles that limit.
	remaining := inner
	for maxPairs := 1; len(remaining) > 0; maxPairs *= 2 {
		var postponed []logic.Var
		for _, v := range remaining {
			if p.size > limit || !p.eliminate(v, maxPairs) {
				postponed = append(postponed, v)
			}
		}
		remaining = postponed
		if p.size > limit || maxPairs > tuning.MaxPairs || f.Meter.Interrupted() {
			return nil
		}
	}
	isRemoved := func(clause []logic.Lit) bool { return clause == nil }
	return &formula.Projection{Value: value, Clauses: slices.DeleteFunc(p.clauses, isRemoved)}
}

// withoutVariable returns a copy of a clause without the literals of v. If the clause is not empty,
// the result is never nil, even when no literal is left. That matters because nil stands for a
// removed clause.
func withoutVariable(clause []logic.Lit, v logic.Var) []logic.Lit {
	return slices.DeleteFunc(slices.Clone(clause), func(l logic.Lit) bool { return l.Var() == v })
}

func (p *projector) add(clause []logic.Lit) {
	for _, l := range clause {
		p.occurrences[l] = append(p.occurrences[l], len(p.clauses))
	}
	p.clauses = append(p.clauses, clause)
	p.size += len(clause) + 1
	p.f.Meter.Add(4 * len(clause))
}

// clausesOf returns the indices of the clauses with l that were not removed.
func (p *projector) clausesOf(l logic.Lit) []int {
	isRemoved := func(c int) bool { return p.clauses[c] == nil }
	p.occurrences[l] = slices.DeleteFunc(p.occurrences[l], isRemoved)
	return p.occurrences[l]
}

// eliminate replaces the clauses of v by their resolvents, unless that takes more than maxPairs
// resolutions. It reports whether it did.
func (p *projector) eliminate(v logic.Var, maxPairs int) bool {
	positive := p.clausesOf(v.Pos())
	negative := p.clausesOf(v.Neg())
	if len(positive)*len(negative) > maxPairs {
		return false
	}
	negationMarked := func(l logic.Lit) bool { return p.marks.Has(l.Not()) }
	for _, c := range positive {
		for _, d := range negative {
			p.marks.Reset(slices.Concat(p.clauses[c], p.clauses[d])...)
			resolvent := withoutVariable(p.marks.Lits(), v)
			isTautology := slices.ContainsFunc(resolvent, negationMarked)
			if !isTautology {
				p.add(resolvent)
			}
		}
	}
	for _, c := range slices.Concat(positive, negative) {
		p.size -= len(p.clauses[c]) + 1
		p.clauses[c] = nil
	}
	return true
}
