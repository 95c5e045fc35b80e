package formula

import (
	"cmp"
	"qprep/internal/core/dependency"
	"qprep/qdimacs"
	"slices"
)

// loadSets gives the variables of a DQBF their levels.
func (f *Formula) loadSets(d *qdimacs.DQBF, index *numbering) {
	universals := make([]Var, len(d.Universals))
	clear(f.levels)
	for i, number := range d.Universals {
		universals[i] = index.of(number)
		f.levels[universals[i]] = Level(2*i + 1)
	}
	f.sets = dependency.New(universals)
	for _, e := range d.Existentials {
		set := f.sets.Empty()
		for _, number := range e.On {
			set.Add(f.levels[index.of(number)])
		}
		level := f.sets.Intern(set)
		for _, number := range e.Vars {
			f.levels[index.of(number)] = level
		}
	}
	if f.outer == 1 {
		f.outer, f.Names.Outer = 0, qdimacs.Block{Quantifier: qdimacs.Exists}
	}
	if f.config.Recording == RecordAll {
		f.config.Recording = recordSkolem
	}
}

// mergeSets is MergeBlocks for DQBF. It drops the universals that no longer occur from the sets, and makes the
// prefix linear if these then form a chain.
func (f *Formula) mergeSets() {
	old, counts, universals := f.sets, f.population(), f.Universals()
	merged, renumbered := dependency.New(universals), make([]Level, 2*len(old.Universals))
	for i, u := range universals {
		renumbered[f.levels[u]] = Level(2*i + 1)
	}
	levels, used := make([]Level, len(counts)), []Level{0}
	for level, count := range counts {
		if level := Level(level); count > 0 && level.Universal() {
			levels[level] = renumbered[level]
		} else if count > 0 {
			set := merged.Empty()
			for u := range old.Of(level).All() {
				if renumbered[u] != 0 {
					set.Add(renumbered[u])
				}
			}
			levels[level] = merged.Intern(set)
			used = append(used, levels[level])
		}
	}
	depths := linearLevels(merged, used)
	if depths == nil && len(universals) == len(old.Universals) {
		return
	}
	if f.sets = merged; depths != nil {
		f.sets = nil
	}
	for v, level := range f.levels {
		switch {
		case !f.Occurs(Var(v)):
			f.levels[v] = level & 1
		case depths != nil:
			f.levels[v] = depths[levels[level]]
		default:
			f.levels[v] = levels[level]
		}
		f.touched[Var(v).Pos()] |= f.listeners.removed
		f.touched[Var(v).Neg()] |= f.listeners.removed
	}
	f.epoch++
	f.version++
}

// linearLevels returns the depth of each level if the used sets form a chain, and else nil.
func linearLevels(sets *dependency.Sets, used []Level) map[Level]Level {
	slices.SortFunc(used, func(a, b Level) int { return cmp.Or(sets.Rank(a)-sets.Rank(b), cmp.Compare(a, b)) })
	used, depths := slices.Compact(used), map[Level]Level{}
	for i, level := range slices.Backward(used) {
		if i > 0 && !sets.Sees(level, used[i-1]) {
			return nil
		}
		depths[level] = Level(2 * i)
		for u := range sets.Of(level).All() {
			depths[u] = Level(2*i - 1)
		}
	}
	return depths
}

// Split removes the dependency of the existential v on the universal u. It returns a copy of v for each value of u,
// false first. v stays as the gate that chooses between them, and so may see all universals.
func (f *Formula) Split(v Var, u Lit) (copies [2]Var) {
	narrow, all := slices.Clone(f.sets.Of(f.levels[v])), f.sets.Empty()
	narrow.Remove(f.Level(u))
	for i := range f.sets.Universals {
		all.Add(Level(2*i + 1))
	}
	f.levels[v] = f.sets.Intern(all)
	for i, value := range [...]Lit{u.Not(), u} {
		copies[i] = f.copyVar(v)
		f.levels[copies[i]] = f.sets.Intern(narrow)
		for _, l := range v.Lits() {
			twin := copies[i].Pos().NotIf(l.Negative())
			f.Add(value.Not(), twin.Not(), l)
			if f.rule(l) {
				f.Rules.Require(value)
				f.Rules.Require(twin)
			}
		}
	}
	f.Tally.VariablesMoved++
	return copies
}

// exportSets returns the prefix of a DQBF over some variables. The matrix is the caller's.
func (f *Formula) exportSets(numbers []qdimacs.Var, vars []Var) *qdimacs.DQBF {
	d, places := &qdimacs.DQBF{}, map[Level]int{}
	for _, v := range vars {
		level := f.levels[v]
		if d.Variables = max(d.Variables, numbers[v]); level.Universal() {
			d.Universals = append(d.Universals, numbers[v])
			continue
		}
		if _, known := places[level]; !known {
			var on []qdimacs.Var
			for u := range f.sets.Of(level).All() {
				on = append(on, numbers[f.sets.Variable(u)])
			}
			places[level], d.Existentials = len(d.Existentials), append(d.Existentials, qdimacs.Dependency{On: on})
		}
		d.Existentials[places[level]].Vars = append(d.Existentials[places[level]].Vars, numbers[v])
	}
	return d
}
