package formula

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/proof"
)

// OutermostFor returns the outermost level to which an existential may move. No variable moves in
// front of a universal outermost block, or into a frozen block.
func (f *Formula) OutermostFor() Level {
	if f.outer.Universal() || len(f.config.Frozen) > 0 {
		return 2
	}
	return 0
}

// MoveOutward puts the existential v at an outer existential level. The caller must know a function
// for v that reads only variables on which that level may depend, and whose value is never worse
// for the existential player than the opposite value. A run with a proof must use MoveDefined
// instead. For Herbrand functions, call Define first.
func (f *Formula) MoveOutward(v Var, to Level) {
	f.levels[v] = to
	f.Tally.VariablesMoved++
	f.version++
	f.layout++
	for _, l := range v.Lits() {
		f.refs = append(f.refs[:0], f.Occurrences(l)...)
		for _, c := range f.refs {
			lits := f.Lits(c)
			f.Meter.Add(len(lits))
			for _, k := range lits {
				f.touched[k] |= f.listeners.removed
			}
			if f.hasReducible(lits) {
				f.Strengthen(c, lits)
			}
		}
	}
}

// MoveDefined moves the variable of l outward to a level that may depend on all other variables of its
// definition. The definition is either the clauses of a gate, or all clauses that contain ¬l. A
// gate must imply its output by unit propagation once the variables in cases have values.
func (f *Formula) MoveDefined(l Lit, definition []Ref, cases []Lit, to Level) {
	if f.Proof.Wanted() {
		f.replaceByOuterCopy(l, definition, cases, to)
		return
	}
	f.Define(l, l, definition)
	f.MoveOutward(l.Var(), to)
}

// replaceByOuterCopy is MoveDefined in QRAT, which cannot move a variable. A new variable at the
// outer level gets the same definition, is proved equivalent, and takes the old variable's place.
// See Reeves, Heule and Bryant, "Moving Definition Variables in Quantified Boolean Formulas"
// (TACAS 2022).
func (f *Formula) replaceByOuterCopy(l Lit, definition []Ref, cases []Lit, to Level) {
	// A checker quantifies a new variable next to the other variables of its first clause. So the
	// copy cannot get a level that is further in than those variables need.
	inputs := f.inputsOf(l.Var(), definition)
	if f.InnermostOf(inputs)+1 < to {
		return
	}
	twin := f.Auxiliary(l.Var()).Pos().NotIf(l.Negative())
	f.levels[twin.Var()] = to
	// This clause is added and deleted only to give the copy its level.
	f.log(proof.Add, twin, inputs)
	f.log(proof.Delete, twin, inputs)

	f.Define(twin, l, definition)
	var copiedDefinition [][]Lit
	for _, c := range definition {
		negated := !slices.Contains(f.Lits(c), l)
		clause := appendWithout([]Lit{twin.NotIf(negated)}, f.Lits(c), l.NotIf(negated))
		f.log(proof.Add, logic.NoLit, clause)
		copiedDefinition = append(copiedDefinition, clause)
	}
	// The first implication has the QRAT property on the new copy of the variable. The second
	// implication follows from the gate's clauses if the definition is a gate, and otherwise has
	// the QRAT property on the old variable.
	for _, implication := range [...][]Lit{{twin, l.Not()}, {l, twin.Not()}} {
		f.Proof.ByCases(implication, cases, func() { f.log(proof.Add, logic.NoLit, implication) })
		f.link(implication)
	}
	f.Substitute(l, twin)
	for _, clause := range copiedDefinition {
		f.Proof.Retract(clause)
	}
	// The statistics count this as a move, and not as a substitution.
	f.Tally.VariablesRemoved--
	f.Tally.VariablesMoved++
}

// inputsOf returns the positive literal of each variable of the clauses, except for v.
func (f *Formula) inputsOf(v Var, clauses []Ref) []Lit {
	f.marks.Reset()
	for _, c := range clauses {
		for _, l := range f.Lits(c) {
			if l.Var() != v {
				f.marks.Add(l.Var().Pos())
			}
		}
	}
	return slices.Clone(f.marks.Lits())
}
