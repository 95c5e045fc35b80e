package formula

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula/evidence"
)

// Level returns the level of l's variable.
func (f *Formula) Level(l Lit) Level { return f.levels[l.Var()] }

// Universal reports whether l's variable is universal.
func (f *Formula) Universal(l Lit) bool { return f.Level(l).Universal() }

// Outermost reports whether v is at the level of the input's outermost block.
func (f *Formula) Outermost(v Var) bool { return f.levels[v] == f.outer }

// InnermostOf returns the deepest level among the literals.
func (f *Formula) InnermostOf(lits []Lit) Level {
	var deepest Level
	for _, l := range lits {
		deepest = max(deepest, f.Level(l))
	}
	return deepest
}

// Deepest returns the innermost level at which some variable occurs. The variables of that level
// may depend on all other variables. A DQBF need not have such a level, so for a DQBF Deepest
// returns logic.Innermost, which no variable has.
func (f *Formula) Deepest() (deepest Level) {
	if f.sets != nil {
		return logic.Innermost
	}
	for v := range f.Occurring() {
		deepest = max(deepest, f.levels[v])
	}
	return deepest
}

// Frozen reports whether l's variable is listed in Config.Frozen. A frozen variable may be assigned
// only if the formula implies its value. It must not be used as a pivot, assigned as pure,
// substituted or eliminated.
func (f *Formula) Frozen(l Lit) bool {
	// Most runs have no frozen variables. Testing for that first avoids a read of f.flags.
	return len(f.config.Frozen) > 0 && f.flags[l.Var()]&frozen != 0
}

// Spared reports whether an answer may need the winning value of the universal u. Steps after which
// that value cannot be reconstructed, such as expansion, must then leave u alone. The result is
// false in a run that builds Herbrand functions, because such a run can reconstruct the value after
// any step.
func (f *Formula) Spared(u Lit) bool {
	if f.Frozen(u) {
		return true
	}
	needsOnlyMove := f.config.Needs&^evidence.Proof == evidence.Move
	return needsOnlyMove && f.Level(u) == f.outer && !f.assumedTrue
}

// AssumingTruth calls `steps`. The caller must keep the resulting changes only if the formula turns
// out true. A true formula needs no winning values of universals. So `steps` may expand the
// outermost universals, unless they are frozen. At other times Formula.Spared may forbid that.
func (f *Formula) AssumingTruth(steps func()) {
	f.assumedTrue = true
	steps()
	f.assumedTrue = false
}

// Universals returns the universal variables that occur.
func (f *Formula) Universals() []Var {
	var vars []Var
	for v := range f.Occurring() {
		if f.levels[v].Universal() {
			vars = append(vars, v)
		}
	}
	f.Meter.Add(f.Vars() / 4)
	return vars
}

// blockSizes returns, for each level, the number of its variables that occur.
func (f *Formula) blockSizes() []int {
	var sizes []int
	for v := range f.Occurring() {
		level := f.levels[v]
		sizes = logic.Extend(sizes, int(level)+1)
		sizes[level]++
	}
	f.Meter.Add(f.Vars() / 2)
	return sizes
}

// MergeBlocks joins the two neighbours of each block whose variables no longer occur. For a DQBF
// it simplifies the dependency sets instead.
func (f *Formula) MergeBlocks() {
	if !f.May(evidence.MergeBlocks) {
		return
	}
	if f.sets != nil {
		f.mergeSets()
		return
	}
	merged, joined, changed := f.mergedLevels()
	if !changed {
		return
	}
	for v := range f.Occurring() {
		level := f.levels[v]
		f.levels[v] = merged[level]
		// A variable in a block that was formed from several old blocks may now depend on more
		// variables than before. So the incremental techniques must look at the variable again.
		if joined[merged[level]] > 1 {
			f.touchReordered(v)
		}
	}
	f.layout++
	f.version++
}

// mergedLevels returns the new level for each old level, the number of old blocks that each new
// level joins, and whether any variable's level changes.
//
// The level of the input's outermost block is kept even if it is empty, because the reconstruction stack
// recognises the outermost variables by that level. A run that writes a proof or Herbrand functions
// does not merge universal blocks. Proof checkers keep these blocks apart, and the construction of
// Herbrand functions needs them apart too.
func (f *Formula) mergedLevels() (merged []Level, joined []int, changed bool) {
	sizes := f.blockSizes()
	merged = make([]Level, len(sizes))
	joined = make([]int, len(sizes)+1)
	current := f.outer
	for level := f.outer; int(level) < len(sizes); level++ {
		if sizes[level] == 0 {
			continue
		}
		switch {
		case level.Universal() != current.Universal():
			current++
		case level.Universal() && level != f.outer && f.Justified():
			current += 2
		}
		merged[level] = current
		joined[current]++
		changed = changed || current != level
	}
	return merged, joined, changed
}
