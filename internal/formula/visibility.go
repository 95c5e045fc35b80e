package formula

// Techniques ask about the prefix through the methods of this file, and do not compare levels
// themselves. That is what makes the same code sound for QBF and for DQBF.

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/formula/dependency"
)

// Sets returns the dependency sets, or nil if the prefix is linear.
func (f *Formula) Sets() *dependency.Sets { return f.sets }

// Linear reports whether the prefix is that of a QBF.
func (f *Formula) Linear() bool { return f.sets == nil }

// MayDependOn reports whether the pivot's value may depend on the value of l. In a linear prefix that is so
// if l is not inner to the pivot. For a DQBF, see dependency.Sets.MayDependOn.
func (f *Formula) MayDependOn(pivot, l Lit) bool { return f.LevelMayDependOn(f.Level(pivot), l) }

// LevelMayDependOn reports whether the variables of a level may depend on l.
func (f *Formula) LevelMayDependOn(level Level, l Lit) bool {
	if f.sets == nil {
		// l>>1 is the same as l.Var(). Calling the method would make this function too large for
		// the compiler to inline.
		return f.levels[l>>1] <= level
	}
	return f.setMayDependOn(level, l)
}

// setMayDependOn is the DQBF case of LevelMayDependOn. It is a separate function so that
// LevelMayDependOn is small enough to be inlined.
//
//go:noinline
func (f *Formula) setMayDependOn(level Level, l Lit) bool {
	return f.sets.MayDependOn(level, f.Level(l))
}

// MayDependOnAll reports whether the pivot may depend on each of the literals.
func (f *Formula) MayDependOnAll(pivot Lit, lits []Lit) bool {
	level := f.Level(pivot)
	for _, l := range lits {
		if !f.LevelMayDependOn(level, l) {
			return false
		}
	}
	return true
}

// DependsOn reports whether l is existential and may depend on the universal u.
func (f *Formula) DependsOn(l, u Lit) bool { return !f.Universal(l) && f.MayDependOn(l, u) }

// Rank orders the variables: if a may depend on b and b may not depend on a, then a has the higher rank.
func (f *Formula) Rank(l Lit) int {
	if f.sets != nil {
		return f.sets.Rank(f.Level(l))
	}
	return int(f.Level(l))
}

// Needed returns the outermost level to which the existential l could move if its value is a
// function of `inputs`. Moving l to that level never gives l a new dependency.
func (f *Formula) Needed(l Lit, inputs []Lit) Level {
	if f.sets != nil {
		return f.sets.Intern(f.dependenciesOf(inputs).And(f.sets.Of(f.Level(l))))
	}
	level := f.InnermostOf(inputs)
	if level.Universal() {
		level++
	}
	return min(max(level, f.OutermostFor()), f.Level(l))
}

// NeededIn returns the outermost level to which the existential l could move if its value is a
// function of the other variables of the clauses.
func (f *Formula) NeededIn(l Lit, clauses []Ref) Level {
	var inputs []Lit
	for _, c := range clauses {
		for _, k := range f.Lits(c) {
			if k.Var() == l.Var() {
				continue
			}
			// In a QBF, l cannot move outward if one of the inputs is in l's block, or in the
			// universal block directly before l's block. So the remaining inputs need not be read.
			if f.sets == nil && f.Level(k)+1 >= f.Level(l) {
				return f.Level(l)
			}
			inputs = append(inputs, k)
		}
	}
	return f.Needed(l, inputs)
}

// Before reports whether one existential level depends on strictly fewer variables than another.
func (f *Formula) Before(level, other Level) bool {
	if f.sets != nil {
		return level != other && f.sets.MayDependOn(other, level)
	}
	return level < other
}

// HoldWidest sets whether the existentials of a DQBF that depend on all universals must keep that
// dependency set. Keeping the set avoids new dependency sets, and each new set makes a linear
// prefix harder to reach.
func (f *Formula) HoldWidest(hold bool) {
	if f.holdsWidest && !hold {
		for v := range Var(f.Vars()) {
			f.touchReordered(v)
		}
		f.version++
	}
	f.holdsWidest = hold
}

// MayMove reports whether it is advisable to move the existential l outward to a level. The result
// is always true in a QBF. In a DQBF it is false if the move would bloat the output file, or if
// HoldWidest forbids the move.
func (f *Formula) MayMove(l Lit, to Level) bool {
	if f.sets == nil {
		return true
	}
	current := f.sets.Of(f.Level(l))
	narrower := f.sets.Of(to)
	if f.holdsWidest && current.Len() >= len(f.sets.Universals) {
		return false
	}
	// A move is refused if it would make the output file much larger. In DQDIMACS, all variables
	// that depend on just the first n universals can share one "e" line, which lists no universal.
	// Every other variable needs a "d" line that lists its whole dependency set.
	bloatsOutput := current.IsFirst() && !narrower.IsFirst() && narrower.Len() > tuning.MaxSpeltSet
	return !bloatsOutput
}

// reducible reports whether u is universal and no existential of the clause depends on it.
func (f *Formula) reducible(u Lit, clause []Lit) bool {
	return f.Universal(u) && !slices.ContainsFunc(clause, func(l Lit) bool { return f.DependsOn(l, u) })
}

// hasReducible reports whether universal reduction would shorten a clause.
func (f *Formula) hasReducible(clause []Lit) bool {
	if f.sets == nil {
		return f.InnermostOf(clause).Universal()
	}
	return slices.ContainsFunc(clause, func(l Lit) bool { return f.reducible(l, clause) })
}
