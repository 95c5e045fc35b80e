package formula

import (
	"slices"

	"qprep/internal/formula/dependency"
	"qprep/internal/formula/witness"
	"qprep/qdimacs"
)

// Moment has what solution reconstruction needs from one state of the formula: the prefix and the
// witness stack. Later changes to the formula do not affect it, so another goroutine may read it.
type Moment struct {
	Rules witness.Stack
	// Levels is indexed by variable.
	Levels []Level
	// Sets is nil for a linear prefix.
	Sets *dependency.Sets
	// Outer lists the variables that occur at the level of the input's outermost block.
	Outer []Var
}

// Moment returns the moment of the current state.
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

// Decide gives the formula the truth value that was found for it at an earlier moment, even one that
// Restore has undone. If the player of the outermost block wins, move is the winning move at that
// moment. Decide writes no derivation, so in a justified run the caller must supply the evidence.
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

// FixFrom fixes existential literals of the outermost block that were true in every winning move at
// an earlier moment. It skips a literal if a rule has been pushed for its variable since then,
// because the step behind that rule may have changed the variable's winning values. The run must
// record rules for the outermost block, and must not be justified.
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
