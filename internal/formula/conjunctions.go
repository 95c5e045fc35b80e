package formula

import (
	"slices"

	"qprep/internal/base/logic"
)

// conjunction is where the clauses of a gate of the input lie in the arena. It is
// forgotten, and zero, once one of them is removed.
type conjunction struct{ first, end Ref }

// Declare records that v is the conjunction of the inputs, if the clauses are as a circuit's
// encoding leaves them: the oldest ones of v, side by side, (¬v ∨ a)(¬v ∨ b)…(¬a ∨ ¬b … ∨ v).
func (f *Formula) Declare(v Var, inputs []Lit) {
	if len(inputs) == 0 || f.Count(v.Neg()) == 0 {
		return
	}
	first := f.Occurrences(v.Neg())[0]
	c := first
	long := f.clause[:0]
	isNext := func(lits ...Lit) bool { return c < f.End() && !f.Removed(c) && slices.Equal(f.Lits(c), lits) }
	for _, l := range inputs {
		if !isNext(v.Neg(), l) {
			return
		}
		c = f.after(c)
		long = append(long, l.Not())
	}
	f.clause = append(long, v.Pos())
	if !isNext(f.clause...) {
		return
	}
	f.conjunctions = logic.Extend(f.conjunctions, f.Vars())
	f.conjunctions[v] = conjunction{first, f.after(c)}
	for d := first; d <= c; d = f.after(d) {
		f.Set(d, declared)
	}
}

// Declared appends the clauses of the conjunction that v was declared to be, the long one
// last. It appends nothing if there is none, or if one of them is gone.
func (f *Formula) Declared(clauses []Ref, v Var) []Ref {
	if int(v) < len(f.conjunctions) {
		for c := f.conjunctions[v].first; c < f.conjunctions[v].end; c = f.after(c) {
			clauses = append(clauses, c)
		}
	}
	return clauses
}

// conjunctionAt returns the conjunction that the clause at c with these literals is part of, or nil.
func (f *Formula) conjunctionAt(c Ref, lits []Lit) *conjunction {
	for _, l := range lits {
		if g := &f.conjunctions[l.Var()]; g.first <= c && c < g.end {
			return g
		}
	}
	return nil
}
