package reduce

// This file computes by how much the expansion of each universal would grow the formula.

import (
	"cmp"
	"math"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
)

// ExpansionCandidate is a universal variable, with the number of literals that its expansion would add.
type ExpansionCandidate struct {
	Var    logic.Var
	Growth int
}

// Choices returns the universals that may be expanded next, cheapest first. In a QBF they are those
// of the innermost universal block. In a DQBF they are all universals.
func (e *Expander) Choices() []ExpansionCandidate {
	var choices []ExpansionCandidate
	if e.f.Linear() {
		choices = e.innermostChoices()
	} else {
		choices = e.allChoices()
	}
	slices.SortStableFunc(choices, func(a, b ExpansionCandidate) int {
		return cmp.Compare(a.Growth, b.Growth)
	})
	return choices
}

// allChoices returns every universal with the growth that its expansion would cause. It searches
// the formula once for each universal.
func (e *Expander) allChoices() (choices []ExpansionCandidate) {
	for _, u := range e.f.Universals() {
		if e.f.Meter.Interrupted() {
			break
		}
		choices = append(choices, ExpansionCandidate{Var: u, Growth: e.collect(u, math.MaxInt)})
	}
	return choices
}

// innermostChoices returns the universals of the innermost universal block, each with the growth
// that its expansion would cause. One pass over the formula is enough, because all universals of a
// block have the same inner existentials, and so the same connected components of inner
// existentials.
func (e *Expander) innermostChoices() (choices []ExpansionCandidate) {
	f := e.f
	universals := f.Universals()
	var level logic.Level
	for _, u := range universals {
		level = max(level, f.Level(u.Pos()))
	}
	e.components.Reset(f.Vars())
	e.componentSize = logic.Extend(e.componentSize[:0], f.Vars())
	for c := range f.Clauses() {
		e.joinComponents(c, level)
	}
	f.Meter.Add(f.Vars()/2 + f.NumLiterals())
	for _, u := range universals {
		if f.Level(u.Pos()) == level && !f.Spared(u.Pos()) {
			choices = append(choices, ExpansionCandidate{Var: u, Growth: e.growthOf(u)})
		}
	}
	return choices
}

// joinComponents merges, in the union-find structure e.components, the variables of c that are
// inner to the given level. It adds the length of c to the size of the merged component.
func (e *Expander) joinComponents(c formula.Ref, level logic.Level) {
	var joined logic.Var
	isFirst := true
	for _, l := range e.f.Lits(c) {
		if e.f.Level(l) <= level {
			continue
		}
		root := e.components.Root(l.Var())
		if isFirst {
			isFirst = false
			joined = root
			e.componentSize[joined] += e.f.Size(c)
		} else if root != joined {
			e.components.Join(root, joined)
			e.componentSize[joined] += e.componentSize[root]
		}
	}
}

// growthOf returns the number of literals that expanding u would add. The expansion copies each
// connected component of inner existentials that shares a clause with u, so growthOf sums the sizes
// of these components. A clause c that contains u or ¬u is not copied, and also loses that literal.
// So growthOf subtracts len(c) + 1 for each such clause.
func (e *Expander) growthOf(u logic.Var) int {
	f := e.f
	isInner := func(l logic.Lit) bool { return f.Level(l) > f.Level(u.Pos()) }
	growth := 0
	counted := &e.connected // borrowed for the roots of the components that were added
	counted.Fit(f)
	counted.Reset()
	for _, l := range u.Lits() {
		f.Meter.Add(2 * f.Count(l))
		for _, c := range f.Occurrences(l) {
			lits := f.Lits(c)
			growth -= len(lits) + 1
			// IndexFunc always finds a literal that is inner to u. If the clause had no such
			// literal, universal reduction would already have removed u from the clause.
			inner := lits[slices.IndexFunc(lits, isInner)]
			root := e.components.Root(inner.Var())
			if !counted.Has(root.Pos()) {
				counted.Add(root.Pos())
				growth += e.componentSize[root]
			}
		}
	}
	return growth
}
