package formula

import (
	"cmp"
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/formula/proof"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Output is the formula as it leaves the store.
type Output struct {
	*problem.Problem
	// Numbers gives each variable's number in the problem, zero if it is not there.
	Numbers []qdimacs.Var
}

// Export ends the work on the formula and returns it. With dense set, the
// variables are numbered from 1 in the order of their names.
func (f *Formula) Export(dense bool) Output {
	out := Output{Problem: &problem.Problem{}, Numbers: make([]qdimacs.Var, f.Vars())}
	if f.refuted {
		f.exportRefuted(&out.Formula)
		return out
	}
	if !f.Linear() {
		f.mergeSets()
	}
	vars := make([]Var, 0, f.Vars())
	units := f.Shown()
	for v := range Var(f.Vars()) {
		if !f.Occurs(v) && (f.flags[v]&frozen == 0 || f.values[v] == logic.Open) {
			continue
		}
		vars = append(vars, v)
		out.Numbers[v] = f.Names.Of(v.Pos()).Var()
	}
	if dense {
		slices.SortFunc(vars, func(a, b Var) int { return cmp.Compare(out.Numbers[a], out.Numbers[b]) })
		for i, v := range vars {
			out.Numbers[v] = qdimacs.Var(i + 1)
		}
	}
	if f.Linear() {
		f.exportPrefix(out, vars)
	} else {
		declared := make([]Declaration, len(vars))
		for i, v := range vars {
			declared[i] = Declaration{out.Numbers[v], f.levels[v]}
		}
		f.DeclareSets(out.Problem, declared)
	}
	out.Variables = out.MaxVar()
	// Nothing reads the lists again, and the output needs the room.
	f.occurrences = occurrences{}
	for i, l := range units {
		out.Matrix.Add(signed(out.Numbers[l.Var()], l))
		if f.clauses == 0 {
			f.log(proof.Delete, l, units[i:i+1])
		}
	}
	f.exportClauses(out)
	return out
}

// Shown returns the literals of frozen variables that an output must have besides the
// clauses: the forced ones or, once the formula is false, those that the winner falsifies.
func (f *Formula) Shown() (lits []Lit) {
	if f.refuted {
		return slices.DeleteFunc(slices.Clone(f.losing), func(l Lit) bool { return !f.Frozen(l) })
	}
	for v, value := range f.values {
		if l := Var(v).Pos(); value != logic.Open && f.Frozen(l) {
			lits = append(lits, l.NotIf(value == logic.False))
		}
	}
	return lits
}

// signed gives a number the sign of l.
func signed(number qdimacs.Var, l Lit) qdimacs.Lit {
	sign := -qdimacs.Lit(l & 1)
	return (qdimacs.Lit(number) ^ sign) - sign
}

func (f *Formula) exportClauses(out Output) {
	matrix := (*flat.Clauses[qdimacs.Lit])(&out.Matrix)
	arena := f.arena
	words := f.clauses + f.literals
	// The output's headers are shorter, so it can overwrite the arena from the start. A
	// small one should not keep all that memory in use.
	f.arena = nil
	if words > cap(arena)/4 {
		matrix.Donate(flat.Retype[qdimacs.Lit](arena))
	}
	room := matrix.Room(words)
	for len(arena) > 0 {
		lits := arena[headerWords : headerWords+arena[0]]
		gone := Flag(arena[flagsWord])&removed != 0
		arena = arena[headerWords+len(lits):]
		if gone {
			continue
		}
		room[0] = qdimacs.Lit(len(lits))
		for i, l := range lits {
			room[1+i] = signed(out.Numbers[l.Var()], l)
		}
		room = room[1+len(lits):]
	}
	// Every variable of the prefix occurs.
	matrix.Filled(flat.Summary{Clauses: f.clauses, Literals: f.literals, Largest: int32(out.Variables)})
}

func (f *Formula) exportPrefix(out Output, vars []Var) {
	var sizes []int
	for _, v := range vars {
		sizes = logic.Extend(sizes, int(f.levels[v])+1)
		sizes[f.levels[v]]++
	}
	// The levels lie one after the other, so that those of one block are adjacent.
	numbers := make([]qdimacs.Var, len(vars))
	next := make([]int, len(sizes))
	var prefix []qdimacs.Block
	start := 0
	end := 0
	for level, size := range sizes {
		if size == 0 {
			continue
		}
		q := qdimacs.Exists
		if Level(level).Universal() {
			q = qdimacs.ForAll
		}
		if len(prefix) == 0 || prefix[len(prefix)-1].Quantifier != q {
			prefix = append(prefix, qdimacs.Block{Quantifier: q})
			start = end
		}
		next[level] = end
		end = end + size
		prefix[len(prefix)-1].Vars = numbers[start:end:end]
	}
	for _, v := range vars {
		numbers[next[f.levels[v]]] = out.Numbers[v]
		next[f.levels[v]]++
	}
	out.Prefix = prefix
}

// exportRefuted writes the empty clause; or, if frozen universals made it
// empty, ∀X ∃e (losing ∨ e)(¬e), which only their winning move refutes.
func (f *Formula) exportRefuted(out *qdimacs.Formula) {
	var clause []qdimacs.Lit
	var vars []qdimacs.Var
	for _, l := range f.Shown() {
		clause = append(clause, f.Names.Of(l))
		vars = append(vars, f.Names.Of(l).Var())
	}
	if len(clause) == 0 {
		out.Matrix.Add()
		return
	}
	e := f.Names.Unused()
	out.Prefix = []qdimacs.Block{{Quantifier: qdimacs.ForAll, Vars: vars}, {Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{e}}}
	out.Matrix.Add(append(clause, qdimacs.Lit(e))...)
	out.Matrix.Add(-qdimacs.Lit(e))
	out.Variables = out.MaxVar()
}
