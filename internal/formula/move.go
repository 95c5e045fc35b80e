package formula

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/proof"
)

// OutermostFor returns the outermost level to which an existential may be moved. No variable may
// move in front of a universal outermost block. No variable may join the outermost block if that
// block has frozen variables (see Config.Frozen).
func (f *Formula) OutermostFor() Level {
	if f.outer.Universal() || len(f.config.Frozen) > 0 {
		return 2
	}
	return 0
}

// MoveOutward moves the existential v to the outer existential level `to`. The caller must know an
// optimal function for v: a function whose value is never worse for the existential player than the
// opposite value. This function may read only variables on which `to` may depend. A run with a
// proof must use MoveDefined instead. For Herbrand functions, call Define first.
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

// MoveDefined moves the variable of l outward to the level `to`. That level must be allowed to
// depend on all other variables in `definition`. The definition is either the clauses of a gate, or
// all clauses that contain ¬l. A gate must imply its output by unit propagation once the variables
// in `cases` have values.
func (f *Formula) MoveDefined(l Lit, definition []Ref, cases []Lit, to Level) {
	if f.Proof.Wanted() {
		f.replaceByOuterCopy(l, definition, cases, to)
		return
	}
	f.Define(l, l, definition)
	f.MoveOutward(l.Var(), to)
}

// replaceByOuterCopy does the work of MoveDefined when a QRAT proof is written. QRAT has no rule
// for moving a variable. So a new variable at the outer level gets the same definition as l, is
// proved equivalent to l, and replaces l. See Reeves, Heule and Bryant, "Moving Definition
// Variables in Quantified Boolean Formulas" (TACAS 2022).
func (f *Formula) replaceByOuterCopy(l Lit, definition []Ref, cases []Lit, to Level) {
	// A proof checker infers the level of a new variable from the first clause that contains it:
	// the variable is quantified right after the clause's innermost other variable. So the copy of
	// l will be quantified right after the definition's innermost input. If `to` is inner to that
	// place, the proof cannot express the move, and l stays where it is.
	inputs := f.inputsOf(l.Var(), definition)
	if f.InnermostOf(inputs)+1 < to {
		return
	}
	twin := f.Auxiliary(l.Var()).Pos().NotIf(l.Negative())
	f.levels[twin.Var()] = to
	// A proof checker infers the level of a new variable from the first clause that contains it.
	// This clause is added and deleted only to give `twin` the right level.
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
	// This loop proves twin ↔ l. The clause (twin ∨ ¬l) has the QRAT property on `twin`. If l is
	// defined by a gate, the clause (l ∨ ¬twin) follows from the gate's clauses. Otherwise that
	// clause has the QRAT property on l.
	for _, implication := range [...][]Lit{{twin, l.Not()}, {l, twin.Not()}} {
		f.Proof.ByCases(implication, cases, func() { f.log(proof.Add, logic.NoLit, implication) })
		f.link(implication)
	}
	f.Substitute(l, twin)
	for _, clause := range copiedDefinition {
		f.Proof.Retract(clause)
	}
	// Substitute has counted the old variable as removed. The statistics should show a moved
	// variable instead.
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
