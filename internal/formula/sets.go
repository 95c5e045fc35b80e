package formula

// This file keeps the prefix of a DQBF. Package dependency says how levels name dependency sets.

import (
	"cmp"
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/formula/dependency"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// loadSets gives the variables of a DQBF the levels of their dependency sets.
func (f *Formula) loadSets(in *problem.Problem, index *numbering) {
	f.sets = dependency.New(nil)
	clear(f.levels)
	for _, block := range in.Prefix {
		allSoFar := f.widestLevel()
		for _, number := range block.Vars {
			v := index.variable(number)
			universals, explicit := in.Depends[number]
			switch {
			case block.Quantifier == qdimacs.ForAll:
				f.levels[v] = dependency.UniversalLevel(len(f.sets.Universals))
				f.sets.Universals = append(f.sets.Universals, v)
			case explicit:
				lits := index.appendLits(nil, flat.Retype[qdimacs.Lit](universals))
				f.levels[v] = f.sets.Intern(f.dependenciesOf(lits))
			default:
				f.levels[v] = allSoFar
			}
		}
	}
	// The answer for a DQBF gives values only to the existentials that depend on nothing, which
	// have level 0. So level 0 counts as the outermost block even if the input starts with
	// universals, and the block is then recorded as empty.
	if f.outer.Universal() {
		f.outer = 0
		f.Names.Outer = qdimacs.Block{Quantifier: qdimacs.Exists}
	}
}

// widestLevel returns the level of the existentials that depend on all universals.
func (f *Formula) widestLevel() Level {
	return f.sets.Intern(dependency.First(len(f.sets.Universals)))
}

// dependenciesOf returns the universals that an existential needs in its dependency set so that it
// may depend on all the literals.
func (f *Formula) dependenciesOf(lits []Lit) dependency.Set {
	sets := make([]dependency.Set, len(lits))
	for i, l := range lits {
		sets[i] = f.sets.Of(f.Level(l))
	}
	return dependency.Union(sets...)
}

// mergeSets simplifies the prefix of a DQBF. It removes from each dependency set the universals
// that no longer occur in a clause. If the sets then form a chain under inclusion, it turns the
// prefix into a linear QBF prefix.
func (f *Formula) mergeSets() {
	restricted, newLevels, used := f.restrictedSets()
	depths := linearLevels(restricted, used)
	linear := depths != nil
	if !linear && len(restricted.Universals) == len(f.sets.Universals) {
		return
	}
	f.sets = restricted
	if linear {
		f.sets = nil
	}
	for i, level := range f.levels {
		v := Var(i)
		switch {
		case !f.Occurs(v):
			// The old level of this unused variable may no longer exist. The variable gets level 0
			// if it is existential and level 1 if it is universal.
			f.levels[v] = level & 1
		case linear:
			f.levels[v] = depths[newLevels[level]]
		default:
			f.levels[v] = newLevels[level]
		}
		f.touchReordered(v)
	}
	f.layout++
	f.version++
}

// restrictedSets returns the dependency sets without the universals that no longer occur. newLevels
// maps each old level to its level under the restricted sets. `used` lists level 0 and the new
// levels of the existentials that occur.
func (f *Formula) restrictedSets() (restricted *dependency.Sets, newLevels, used []Level) {
	sizes := f.blockSizes()
	universals := f.Universals()
	slices.SortFunc(universals, func(a, b Var) int { return cmp.Compare(f.levels[a], f.levels[b]) })
	restricted = dependency.New(universals)
	newLevels = make([]Level, len(sizes))
	kept := make([]Level, len(universals))
	for i, u := range universals {
		kept[i] = f.levels[u]
		newLevels[f.levels[u]] = dependency.UniversalLevel(i)
	}
	used = []Level{0}
	for level := range Level(len(sizes)) {
		if sizes[level] > 0 && !level.Universal() {
			newLevels[level] = restricted.Intern(f.sets.Of(level).Among(kept))
			used = append(used, newLevels[level])
		}
	}
	return restricted, newLevels, used
}

// linearLevels maps the levels of a DQBF to the levels of an equivalent linear prefix. It returns
// nil if the dependency sets of the levels in `used` do not form a chain under inclusion.
func linearLevels(sets *dependency.Sets, used []Level) map[Level]Level {
	bySize := func(a, b Level) int { return cmp.Or(sets.Rank(a)-sets.Rank(b), cmp.Compare(a, b)) }
	chain := slices.Compact(slices.SortedFunc(slices.Values(used), bySize))
	depths := map[Level]Level{}
	for i := 1; i < len(chain); i++ {
		if !sets.MayDependOn(chain[i], chain[i-1]) {
			return nil
		}
		depths[chain[i]] = Level(2 * i)
		for u := range sets.Of(chain[i]).Without(sets.Of(chain[i-1])).All() {
			depths[u] = Level(2*i - 1)
		}
	}
	return depths
}

// Split removes the dependency of the existential v on the universal u. It returns two copies of v
// that do not depend on u: the first is for u false, and the second for u true. New clauses define
// v as the copy that u selects. Because v is then a defined variable, it gets the dependency set of
// all universals.
func (f *Formula) Split(v Var, u Lit) (copies [2]Var) {
	narrower := f.sets.Of(f.levels[v]).Without(dependency.Only(f.Level(u)))
	f.levels[v] = f.widestLevel()
	f.markSplit(v)
	for i, selector := range [...]Lit{u.Not(), u} {
		copies[i] = f.Auxiliary(v)
		f.levels[copies[i]] = f.sets.Intern(narrower)
		for _, l := range v.Lits() {
			twin := copies[i].Pos().NotIf(l.Negative())
			f.Add(selector.Not(), twin.Not(), l)
			if f.rule(l) {
				f.Rules.Require(selector)
				f.Rules.Require(twin)
			}
		}
	}
	// The simplified formula's Skolem function for v may read any universal, so it is not valid for
	// the input. This rule resets v to false. Reconstruction runs last to first, so the rules
	// pushed above then give v the value of one of its copies.
	f.rule(v.Neg())
	f.Tally.VariablesMoved++
	return copies
}

// Declaration describes a variable for the prefix of an output file. It has the variable's DIMACS
// number in that file, and the variable's level in the working formula.
type Declaration struct {
	Number qdimacs.Var
	Level  Level
}

// DeclareSets fills in the prefix and the dependency sets of `out`, for the variables in
// `declared`. The formula must be a DQBF.
func (f *Formula) DeclareSets(out *problem.Problem, declared []Declaration) {
	byLevel := func(a, b Declaration) int { return cmp.Compare(a.Level, b.Level) }
	declared = slices.SortedStableFunc(slices.Values(declared), byLevel)
	dqbf := &qdimacs.DQBF{}
	var universalLevels []Level
	for _, v := range declared {
		if v.Level.Universal() {
			dqbf.Universals = append(dqbf.Universals, v.Number)
			universalLevels = append(universalLevels, v.Level)
		}
	}
	for i, v := range declared {
		if v.Level.Universal() {
			continue
		}
		if i == 0 || declared[i-1].Level != v.Level {
			set := f.sets.Of(v.Level).Among(universalLevels)
			dqbf.Existentials = append(dqbf.Existentials, qdimacs.Dependency{On: membersOf(set, dqbf)})
		}
		group := &dqbf.Existentials[len(dqbf.Existentials)-1]
		group.Vars = append(group.Vars, v.Number)
	}
	out.Prefix, out.Depends = dqbf.Prefix()
}

// membersOf returns the DIMACS numbers of the universals in a dependency set. The set's indices
// must refer to the list dqbf.Universals.
func membersOf(set dependency.Set, dqbf *qdimacs.DQBF) []qdimacs.Var {
	if set.IsFirst() {
		return dqbf.Universals[:set.Len()]
	}
	var members []qdimacs.Var
	for u := range set.All() {
		members = append(members, dqbf.Universals[u/2])
	}
	slices.Sort(members)
	return members
}
