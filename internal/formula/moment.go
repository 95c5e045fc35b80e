package formula

import (
	"slices"

	"qprep/internal/formula/dependency"
	"qprep/internal/formula/witness"
	"qprep/qdimacs"
)

// Moment has what solution reconstruction needs from one state of the formula: the prefix and the
// reconstruction stack. Later changes to the formula do not affect it, so another goroutine may read it.
type Moment struct {
	Rules witness.Stack
	// Levels gives the quantifier level of each variable.
	Levels []Level
	// Sets has the dependency sets of a DQBF. It is nil for a QBF.
	Sets *dependency.Sets
	// Outer lists the variables that occur at the level of the input's outermost block.
	Outer []Var
}

// Moment returns the current prefix and reconstruction stack, in a form that later changes do not affect.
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

// Decide gives the formula the truth value that was found for the earlier state `then`, even if
// Restore has since undone that state. If the player of the outermost block wins, `move` is the
// winning assignment of that block in the earlier state. Decide writes no derivation, so the caller
// must supply any proof or Herbrand functions that the run needs.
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
		f.refutation = append(f.refutation, l.Not())
	}
}

// FixFrom assigns the literals in `units`, which were found for an earlier state of the formula,
// `then`. They must be existential literals of the outermost block, and true in every winning
// assignment of that state.
//
// A later step may have changed a variable's winning values. Such a step pushes a reconstruction
// rule for the variable, so FixFrom skips every variable that has a rule newer than `then`. The run
// must therefore record rules for the outermost block. It must write neither a proof nor Herbrand
// functions.
func (f *Formula) FixFrom(then Moment, units []Lit) {
	f.marks.Reset()
	for i := then.Rules.Len(); i < f.Rules.Len(); i++ {
		pivot, _ := f.Rules.Rule(i)
		f.marks.Add(pivot.Var().Pos())
	}
	var stillValid []Lit
	for _, l := range units {
		if !f.marks.Has(l.Var().Pos()) && f.Occurs(l.Var()) {
			stillValid = append(stillValid, l)
		}
	}
	f.Fix(stillValid...)
}
