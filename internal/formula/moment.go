package formula

import (
	"slices"

	"qprep/internal/formula/dependency"
	"qprep/internal/formula/witness"
	"qprep/qdimacs"
)

// Moment is what leads back to the input from one state of the formula. Later changes to the
// formula leave it as it is, so another goroutine may read it.
type Moment struct {
	Rules witness.Stack
	// Levels is by variable.
	Levels []Level
	// Sets is nil for a linear prefix.
	Sets *dependency.Sets
	// Outer has the variables that occur at the level of the input's outermost block.
	Outer []Var
}

// Moment returns the current one.
func (f *Formula) Moment() Moment {
	m := Moment{Rules: f.Rules, Levels: slices.Clone(f.levels)}
	if f.sets != nil {
		m.Sets = new(*f.sets)
	}
	for v := range Var(f.Vars()) {
		if f.Outermost(v) && f.Occurs(v) {
			m.Outer = append(m.Outer, v)
		}
	}
	return m
}

// Decide ends a run that is not justified with the truth value of the formula as it was
// at an earlier moment, even one that Restore has undone. If the player of the outermost block
// wins, move is how it won then.
func (f *Formula) Decide(then Moment, truth qdimacs.Truth, move []Lit) {
	for c := range f.Clauses() {
		f.Remove(c)
	}
	for f.Vars() < len(then.Levels) {
		f.Auxiliary(0)
	}
	f.Rules = then.Rules
	f.refuted = truth == qdimacs.False
	for _, l := range move {
		f.levels[l.Var()] = then.Levels[l.Var()]
		f.rule(l)
		f.losing = append(f.losing, l.Not())
	}
}

// FixFrom fixes existential literals of the outermost block that every winning move had at an
// earlier moment. That still holds unless a rule since then sets their variable, so those are left
// out. The run must record rules, and not be justified.
func (f *Formula) FixFrom(then Moment, units []Lit) {
	f.marks.Reset()
	for i := then.Rules.Len(); i < f.Rules.Len(); i++ {
		pivot, _ := f.Rules.Rule(i)
		f.marks.Add(pivot.Var().Pos())
	}
	f.Fix(slices.DeleteFunc(slices.Clone(units), func(l Lit) bool { return f.marks.Has(l.Var().Pos()) || !f.Occurs(l.Var()) })...)
}
