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

// Output is the working formula as a problem that can be written.
type Output struct {
	*problem.Problem
	// Numbers is indexed by the working formula's variables. Each entry is the variable's DIMACS
	// number in the exported problem, or 0 if the exported problem lacks the variable.
	Numbers []qdimacs.Var
}

// Export returns the formula as a problem. It reuses the formula's memory, so the clauses cannot be
// read afterwards. If `dense` is set, the variables are renumbered from 1 in the order of their numbers.
func (f *Formula) Export(dense bool) Output {
	out := Output{Problem: &problem.Problem{}, Numbers: make([]qdimacs.Var, f.Vars())}
	if f.refuted {
		f.exportRefuted(&out.Formula)
		return out
	}
	if !f.Linear() {
		f.mergeSets()
	}
	vars := f.exportNumbers(out, dense)
	if f.Linear() {
		out.Prefix = f.linearPrefix(vars, out.Numbers)
	} else {
		declared := make([]Declaration, len(vars))
		for i, v := range vars {
			declared[i] = Declaration{Number: out.Numbers[v], Level: f.levels[v]}
		}
		f.DeclareSets(out.Problem, declared)
	}
	out.Variables = out.MaxVar()
	// Freeing the occurrence lists makes room for the output.
	f.occurrences = occurrences{}
	for _, l := range f.Shown() {
		out.Matrix.Add(withSignOf(l, out.Numbers[l.Var()]))
		// If no clause is left, the formula is true. A proof of truth must end with every clause
		// deleted, so the unit clause of l is deleted from the proof too.
		if f.clauses == 0 {
			f.log(proof.Delete, l, nil)
		}
	}
	f.exportClauses(out)
	return out
}

// Shown returns the literals that an output must contain besides the clauses. They all belong to
// frozen variables, which are the variables that the caller asked to preserve. Normally Shown
// returns the frozen literals that were fixed to true. If the formula is false, it returns the
// frozen universal literals that the winning assignment makes false.
func (f *Formula) Shown() (lits []Lit) {
	if f.refuted {
		for _, l := range f.refutation {
			if f.Frozen(l) {
				lits = append(lits, l)
			}
		}
		return lits
	}
	for v := range Var(f.Vars()) {
		if f.fixedAndFrozen(v) {
			lits = append(lits, v.Pos().NotIf(f.values[v] == logic.False))
		}
	}
	return lits
}

func (f *Formula) fixedAndFrozen(v Var) bool { return f.Frozen(v.Pos()) && f.values[v] != logic.Open }

// exportNumbers fills in out.Numbers, and returns the variables that the output has.
func (f *Formula) exportNumbers(out Output, dense bool) []Var {
	vars := make([]Var, 0, f.Vars())
	for v := range Var(f.Vars()) {
		if f.Occurs(v) || f.fixedAndFrozen(v) {
			vars = append(vars, v)
			out.Numbers[v] = f.Names.Of(v.Pos()).Var()
		}
	}
	if dense {
		slices.SortFunc(vars, func(a, b Var) int { return cmp.Compare(out.Numbers[a], out.Numbers[b]) })
		for i, v := range vars {
			out.Numbers[v] = qdimacs.Var(i + 1)
		}
	}
	return vars
}

// exportClauses moves the clauses from the arena to the output.
func (f *Formula) exportClauses(out Output) {
	matrix := (*flat.Clauses[qdimacs.Lit])(&out.Matrix)
	arena := f.arena
	f.arena = nil
	// A clause takes fewer words in the output than in the arena, so the output can be written over
	// the arena without overtaking the unread clauses. That is done only for a large output,
	// because a small output should not keep a large arena allocated.
	words := f.clauses + f.literals
	if words > cap(arena)/4 {
		matrix.Donate(flat.Retype[qdimacs.Lit](arena))
	}
	room := matrix.Room(words)
	for len(arena) > 0 {
		lits := arena[headerWords : headerWords+arena[sizeWord]]
		isRemoved := Flag(arena[flagsWord])&removed != 0
		arena = arena[headerWords+len(lits):]
		if isRemoved {
			continue
		}
		room[0] = qdimacs.Lit(len(lits))
		for i, l := range lits {
			room[1+i] = withSignOf(l, out.Numbers[l.Var()])
		}
		room = room[1+len(lits):]
	}
	// matrix.Filled needs the largest variable number in the clauses. out.Variables is the largest
	// number in the prefix. The two numbers are equal, because the prefix has only variables that
	// occur.
	matrix.Filled(flat.Summary{Clauses: f.clauses, Literals: f.literals, Largest: int32(out.Variables)})
}

// linearPrefix groups the given variables by level into alternating quantifier blocks. The blocks
// list each variable v by its DIMACS number, numbers[v].
func (f *Formula) linearPrefix(vars []Var, numbers []qdimacs.Var) (prefix []qdimacs.Block) {
	var sizes []int
	for _, v := range vars {
		sizes = logic.Extend(sizes, int(f.levels[v])+1)
		sizes[f.levels[v]]++
	}
	// This is a counting sort of the variables by level. Each quantifier block is a subslice of
	// `sorted`. next[level] is the position in `sorted` for the level's next variable.
	sorted := make([]qdimacs.Var, len(vars))
	next := make([]int, len(sizes))
	var blockStart, end int
	for level, size := range sizes {
		if size == 0 {
			continue
		}
		quantifier := qdimacs.Exists
		if Level(level).Universal() {
			quantifier = qdimacs.ForAll
		}
		if len(prefix) == 0 || prefix[len(prefix)-1].Quantifier != quantifier {
			prefix = append(prefix, qdimacs.Block{Quantifier: quantifier})
			blockStart = end
		}
		next[level] = end
		end += size
		prefix[len(prefix)-1].Vars = sorted[blockStart:end:end]
	}
	for _, v := range vars {
		sorted[next[f.levels[v]]] = numbers[v]
		next[f.levels[v]]++
	}
	return prefix
}

// exportRefuted writes a false formula, which normally is just the empty clause. The exception is a
// refutation by a clause C of frozen universals, whose values the caller wants preserved.
// exportRefuted then writes ∀C ∃e (C ∨ e)(¬e), where the universal player wins exactly by
// falsifying C.
func (f *Formula) exportRefuted(out *qdimacs.Formula) {
	var clause []qdimacs.Lit
	var universals []qdimacs.Var
	for _, l := range f.Shown() {
		clause = append(clause, f.Names.Of(l))
		universals = append(universals, f.Names.Of(l).Var())
	}
	if len(clause) == 0 {
		out.Matrix.Add()
		return
	}
	e := f.Names.Unused()
	out.Prefix = []qdimacs.Block{
		{Quantifier: qdimacs.ForAll, Vars: universals},
		{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{e}},
	}
	out.Matrix.Add(append(clause, qdimacs.Lit(e))...)
	out.Matrix.Add(-qdimacs.Lit(e))
	out.Variables = out.MaxVar()
}
