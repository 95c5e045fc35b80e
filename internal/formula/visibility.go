package formula

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/formula/dependency"
)

// Techniques ask about the prefix through these methods, and do not compare levels. So each technique holds for DQBF
// unchanged. In a linear prefix a variable sees those that are not inner to it; for DQBF see dependency.Sets.

// Sets returns the dependency sets, or nil if the prefix is linear.
func (f *Formula) Sets() *dependency.Sets { return f.sets }

// Linear reports whether the prefix is that of a QBF.
func (f *Formula) Linear() bool { return f.sets == nil }

// Sees reports whether the pivot's value may follow that of l.
func (f *Formula) Sees(pivot, l Lit) bool { return f.LevelSees(f.Level(pivot), l) }

// LevelSees is Sees for any pivot of a level.
func (f *Formula) LevelSees(level Level, l Lit) bool {
	if f.sets == nil {
		return f.levels[l>>1] <= level
	}
	return f.setSees(level, l)
}

//go:noinline
func (f *Formula) setSees(level Level, l Lit) bool { return f.sets.Sees(level, f.Level(l)) }

// SeesAll reports whether the pivot sees each of the literals.
func (f *Formula) SeesAll(pivot Lit, lits []Lit) bool {
	level := f.Level(pivot)
	for _, l := range lits {
		if !f.LevelSees(level, l) {
			return false
		}
	}
	return true
}

// DependsOn reports whether l is existential and sees the universal u.
func (f *Formula) DependsOn(l, u Lit) bool { return !f.Universal(l) && f.Sees(l, u) }

// Rank orders variables so that each comes after those that it sees and that do not see it.
func (f *Formula) Rank(l Lit) int {
	if f.sets != nil {
		return f.sets.Rank(f.Level(l))
	}
	return int(f.Level(l))
}

// Needed returns the least existential level that the variable of l needs if its value follows from the
// literals: what it sees of all that they depend on.
func (f *Formula) Needed(l Lit, lits []Lit) Level {
	if f.sets == nil {
		return min(max((f.InnermostOf(lits)+1)&^1, f.OutermostFor()), f.Level(l))
	}
	return f.sets.Intern(f.setOf(lits).And(f.sets.Of(f.Level(l))))
}

// NeededIn is Needed for the other literals of some clauses.
func (f *Formula) NeededIn(l Lit, clauses []Ref) Level {
	var others []Lit
	for _, c := range clauses {
		for _, k := range f.Lits(c) {
			switch {
			case k.Var() == l.Var():
			case f.sets == nil && f.Level(k)+1 >= f.Level(l):
				return f.Level(l)
			default:
				others = append(others, k)
			}
		}
	}
	return f.Needed(l, others)
}

// Before reports whether one existential level sees strictly less than another.
func (f *Formula) Before(level, other Level) bool {
	if f.sets != nil {
		return level != other && f.sets.Sees(other, level)
	}
	return level < other
}

// HoldWidest tells MayMove to keep the variables that see all universals where they are, or no longer. Each
// further dependency set makes it harder to reach a linear prefix.
func (f *Formula) HoldWidest(hold bool) {
	if f.holdsWidest && !hold {
		for l := range f.touched {
			f.touched[l] |= f.listeners.removed
		}
		f.version++
	}
	f.holdsWidest = hold
}

// MayMove reports whether the existential l should move outward to a level. In a DQBF it does not leave an "e" line
// for a large set, which an output would have to spell out for each variable.
func (f *Formula) MayMove(l Lit, to Level) bool {
	if f.sets == nil {
		return true
	}
	from := f.sets.Of(f.Level(l))
	narrower := f.sets.Of(to)
	return (!f.holdsWidest || from.Len() < len(f.sets.Universals)) && (!from.IsFirst() || narrower.IsFirst() || narrower.Len() <= tuning.MaxSpeltSet)
}

// reducible reports whether no existential of the clause depends on the universal u.
func (f *Formula) reducible(u Lit, clause []Lit) bool {
	return !slices.ContainsFunc(clause, func(l Lit) bool { return f.DependsOn(l, u) })
}

// hasReducible reports whether reduction would shorten a clause.
func (f *Formula) hasReducible(clause []Lit) bool {
	if f.sets == nil {
		return f.InnermostOf(clause).Universal()
	}
	return slices.ContainsFunc(clause, func(l Lit) bool { return f.Universal(l) && f.reducible(l, clause) })
}
