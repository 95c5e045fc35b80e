package formula

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/evidence"
)

// Level returns the level of l's variable.
func (f *Formula) Level(l Lit) Level { return f.levels[l.Var()] }

// Universal reports whether l's variable is universal.
func (f *Formula) Universal(l Lit) bool { return f.Level(l).Universal() }

// InnermostOf returns the deepest level among the literals.
func (f *Formula) InnermostOf(lits []Lit) Level {
	var deepest Level
	for _, l := range lits {
		deepest = max(deepest, f.Level(l))
	}
	return deepest
}

// Deepest returns the innermost level that occurs, whose variables see all others. For DQBF it is none of them.
func (f *Formula) Deepest() (deepest Level) {
	if f.sets != nil {
		return logic.Innermost
	}
	for v, level := range slices.Backward(f.levels) {
		if level > deepest && f.Occurs(Var(v)) {
			deepest = level
		}
	}
	return deepest
}

// Frozen reports whether only implied values may be given to l's variable: it
// must not be a pivot, pure, substituted or eliminated. Asking the configuration
// first spares most runs a look at the table.
func (f *Formula) Frozen(l Lit) bool { return len(f.config.Frozen) > 0 && f.flags[l.Var()]&frozen != 0 }

// Spared reports whether a winning value of the universal u may be asked for
// later, which rules out the steps that leave no rule to find it by.
func (f *Formula) Spared(u Lit) bool {
	return f.Frozen(u) || f.config.Needs&^evidence.Proof == evidence.Move && f.Level(u) == f.outer && !f.assumedTrue
}

// AssumingTruth runs steps that are kept only if they show the formula true. No winning value
// of a universal is then asked for, so none is Spared for that.
func (f *Formula) AssumingTruth(steps func()) {
	f.assumedTrue = true
	steps()
	f.assumedTrue = false
}

// population returns the number of occurring variables of each level.
func (f *Formula) population() []int {
	var counts []int
	for v, level := range f.levels {
		if f.Occurs(Var(v)) {
			counts = logic.Extend(counts, int(level)+1)
			counts[level]++
		}
	}
	f.Meter.Add(f.Vars() / 2)
	return counts
}

// Universals returns the universal variables that occur.
func (f *Formula) Universals() []Var {
	var vars []Var
	for v, level := range f.levels {
		if level.Universal() && f.Occurs(Var(v)) {
			vars = append(vars, Var(v))
		}
	}
	f.Meter.Add(f.Vars() / 4)
	return vars
}

// MergeBlocks joins the blocks on both sides of one that no longer occurs.
// The level of the input's outermost block never disappears, so it goes on
// naming the variables that the witness stack follows. Proof checkers keep
// universal blocks apart, and Herbrand functions are completed block by block, so a justified run does too.
func (f *Formula) MergeBlocks() {
	if !f.May(evidence.MergeBlocks) {
		return
	}
	if f.sets != nil {
		f.mergeSets()
		return
	}
	counts := f.population()
	merged := make([]Level, len(counts))
	parts := make([]int, len(counts)+1) // by new level: the blocks that it joins
	current := f.outer
	changed := false
	for i := int(f.outer); i < len(counts); i++ {
		level := Level(i)
		switch {
		case counts[i] == 0:
		case level.Universal() != current.Universal():
			current++
		case level.Universal() && level != f.outer && f.Justified():
			current += 2
		}
		merged[i] = current
		if counts[i] > 0 {
			parts[current]++
			changed = changed || current != level
		}
	}
	if !changed {
		return
	}
	for v, level := range f.levels {
		if !f.Occurs(Var(v)) {
			continue
		}
		// Only in a joined block are there variables that are no longer inner to v.
		f.levels[v] = merged[level]
		if parts[merged[level]] > 1 {
			f.touched[Var(v).Pos()] |= f.listeners.removed
			f.touched[Var(v).Neg()] |= f.listeners.removed
		}
	}
	f.layout++
	f.version++
}

// OutermostFor returns the first level to which MoveOutward may take a variable.
// Nothing moves in front of a universal outermost block, or into a frozen one.
func (f *Formula) OutermostFor() Level {
	if f.outer.Universal() || len(f.config.Frozen) > 0 {
		return 2
	}
	return 0
}

// MoveOutward puts the existential v at an earlier existential level. The caller
// knows a value for v that depends on nothing inner to that level and is never
// worse than another. A proof needs MoveDefined, and functions need Define first.
func (f *Formula) MoveOutward(v Var, to Level) {
	f.levels[v] = to
	f.Tally.VariablesMoved++
	f.version++
	f.layout++
	for _, l := range v.Lits() {
		f.refs = append(f.refs[:0], f.Occurrences(l)...)
		for _, c := range f.refs {
			lits := f.Lits(c)
			f.Meter.Add(len(lits))
			for _, k := range lits {
				f.touched[k] |= f.listeners.removed
			}
			if f.hasReducible(lits) {
				f.Strengthen(c, lits)
			}
		}
	}
}

// Outermost reports whether v is at the level of the input's outermost block.
func (f *Formula) Outermost(v Var) bool { return f.levels[v] == f.outer }
