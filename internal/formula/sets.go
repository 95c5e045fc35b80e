package formula

import (
	"cmp"
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/formula/dependency"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// loadSets gives the variables of a DQBF their levels.
func (f *Formula) loadSets(in *problem.Problem, index *numbering) {
	f.sets = dependency.New(nil)
	clear(f.levels)
	for _, b := range in.Prefix {
		all := f.sets.Intern(dependency.First(len(f.sets.Universals)))
		for _, number := range b.Vars {
			v := index.of(number)
			switch on, explicit := in.Depends[number]; {
			case b.Quantifier == qdimacs.ForAll:
				f.levels[v] = Level(2*len(f.sets.Universals) + 1)
				f.sets.Universals = append(f.sets.Universals, v)
			case explicit:
				f.levels[v] = f.sets.Intern(f.setOf(index.translate(nil, flat.Retype[qdimacs.Lit](on))))
			default:
				f.levels[v] = all
			}
		}
	}
	if f.outer == 1 {
		f.outer = 0
		f.Names.Outer = qdimacs.Block{Quantifier: qdimacs.Exists}
	}
}

// setOf returns the universals that a variable must depend on to see all the literals.
func (f *Formula) setOf(lits []Lit) dependency.Set {
	sets := make([]dependency.Set, len(lits))
	for i, l := range lits {
		sets[i] = f.sets.Of(f.Level(l))
	}
	return dependency.Union(sets...)
}

// mergeSets is MergeBlocks for DQBF. It drops the universals that no longer occur from the sets, and makes the
// prefix linear if these then form a chain.
func (f *Formula) mergeSets() {
	old := f.sets
	counts := f.population()
	universals := f.Universals()
	slices.SortFunc(universals, func(a, b Var) int { return cmp.Compare(f.levels[a], f.levels[b]) })
	merged := dependency.New(universals)
	levels := make([]Level, len(counts))
	used := []Level{0}
	kept := make([]Level, len(universals))
	for i, u := range universals {
		kept[i], levels[f.levels[u]] = f.levels[u], Level(2*i+1)
	}
	for level, count := range counts {
		if level := Level(level); count > 0 && !level.Universal() {
			levels[level] = merged.Intern(old.Of(level).Among(kept))
			used = append(used, levels[level])
		}
	}
	depths := linearLevels(merged, used)
	if depths == nil && len(universals) == len(old.Universals) {
		return
	}
	f.sets = merged
	if depths != nil {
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
	f.layout++
	f.version++
}

// linearLevels returns the depth of each level if the used sets form a chain, and else nil.
func linearLevels(sets *dependency.Sets, used []Level) map[Level]Level {
	slices.SortFunc(used, func(a, b Level) int { return cmp.Or(sets.Rank(a)-sets.Rank(b), cmp.Compare(a, b)) })
	used = slices.Compact(used)
	depths := map[Level]Level{}
	for i := 1; i < len(used); i++ {
		if !sets.Sees(used[i], used[i-1]) {
			return nil
		}
		depths[used[i]] = Level(2 * i)
		for u := range sets.Of(used[i]).Without(sets.Of(used[i-1])).All() {
			depths[u] = Level(2*i - 1)
		}
	}
	return depths
}

// Split removes the dependency of the existential v on the universal u. It returns a copy of v for each value of u,
// false first. v stays as the gate that chooses between them, and so may see all universals.
func (f *Formula) Split(v Var, u Lit) (copies [2]Var) {
	narrow := f.sets.Of(f.levels[v]).Without(dependency.Only(f.Level(u)))
	f.levels[v] = f.sets.Intern(dependency.First(len(f.sets.Universals)))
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
	// This rule is applied first. It drops the function that later steps give v, which may read any universal.
	f.rule(v.Neg())
	f.Tally.VariablesMoved++
	return copies
}

// Declaration is a variable of an output: its number there, and its level in the formula.
type Declaration struct {
	Number qdimacs.Var
	Level  Level
}

// DeclareSets gives an output the prefix and the dependency sets of these variables. The prefix must not be linear.
func (f *Formula) DeclareSets(out *problem.Problem, vars []Declaration) {
	slices.SortStableFunc(vars, func(a, b Declaration) int { return cmp.Compare(a.Level, b.Level) })
	d := &qdimacs.DQBF{}
	places := map[Level]int{}
	var kept []Level
	for _, v := range vars {
		if v.Level.Universal() {
			d.Universals = append(d.Universals, v.Number)
			kept = append(kept, v.Level)
		}
	}
	for _, v := range vars {
		if v.Level.Universal() {
			continue
		}
		if _, known := places[v.Level]; !known {
			set := f.sets.Of(v.Level).Among(kept)
			on := d.Universals[:set.Len()]
			if !set.IsFirst() {
				on = nil
				for u := range set.All() {
					on = append(on, d.Universals[u/2])
				}
				slices.Sort(on)
			}
			places[v.Level] = len(d.Existentials)
			d.Existentials = append(d.Existentials, qdimacs.Dependency{On: on})
		}
		d.Existentials[places[v.Level]].Vars = append(d.Existentials[places[v.Level]].Vars, v.Number)
	}
	out.Prefix, out.Depends = d.Prefix()
}
