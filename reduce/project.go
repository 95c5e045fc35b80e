package reduce

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
)

// projector eliminates all inner variables from one branch of an expansion, by resolution. What is left
// tells the universal player whether that branch wins.
type projector struct {
	f       *formula.Formula
	clauses [][]logic.Lit // nil once removed
	with    map[logic.Lit][]int
	// literals is the size of the clauses.
	literals int
	marks    formula.Marks
}

// project returns the projection of the branch in which value holds, or nil if that grows too large.
func project(f *formula.Formula, value logic.Lit, inner []logic.Var, clauses []formula.Ref) *formula.Projection {
	p := &projector{f: f, with: map[logic.Lit][]int{}}
	p.marks.Fit(f)
	for _, c := range clauses {
		if !slices.Contains(f.Lits(c), value) {
			p.add(slices.DeleteFunc(slices.Clone(f.Lits(c)), func(l logic.Lit) bool { return l == value.Not() }))
		}
	}
	limit := 2*p.literals + tuning.ProjectionSlack
	left := slices.Clone(inner)
	for pairs := 1; len(left) > 0; pairs *= 2 {
		left = slices.DeleteFunc(left, func(v logic.Var) bool { return p.literals <= limit && p.eliminate(v, pairs) })
		if p.literals > limit || pairs > tuning.MaxPairs || f.Meter.Interrupted() {
			return nil
		}
	}
	return &formula.Projection{Value: value, Clauses: slices.DeleteFunc(p.clauses, func(clause []logic.Lit) bool { return clause == nil })}
}

func (p *projector) add(clause []logic.Lit) {
	for _, l := range clause {
		p.with[l] = append(p.with[l], len(p.clauses))
	}
	p.clauses = append(p.clauses, clause)
	p.literals = p.literals + len(clause) + 1
	p.f.Meter.Add(4 * len(clause))
}

// eliminate resolves a variable away unless that takes more pairs, and reports whether it did.
func (p *projector) eliminate(v logic.Var, pairs int) bool {
	for _, l := range v.Lits() {
		p.with[l] = slices.DeleteFunc(p.with[l], func(c int) bool { return p.clauses[c] == nil })
	}
	positive := p.with[v.Pos()]
	negative := p.with[v.Neg()]
	if len(positive)*len(negative) > pairs {
		return false
	}
	for _, c := range positive {
		for _, d := range negative {
			p.marks.Reset(slices.Concat(p.clauses[c], p.clauses[d])...)
			resolvent := slices.DeleteFunc(slices.Clone(p.marks.Lits()), func(l logic.Lit) bool { return l.Var() == v })
			if !slices.ContainsFunc(resolvent, func(l logic.Lit) bool { return p.marks.Has(l.Not()) }) {
				p.add(resolvent)
			}
		}
	}
	for _, c := range slices.Concat(positive, negative) {
		p.literals = p.literals - len(p.clauses[c]) - 1
		p.clauses[c] = nil
	}
	return true
}
