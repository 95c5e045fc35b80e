package formula

// This file writes the entries of the reconstruction stack. Package witness says what they mean.

import (
	"slices"

	"qprep/internal/formula/evidence"
	"qprep/internal/formula/witness"
)

// rule pushes a reconstruction rule that makes the pivot true. It does so only if the
// requested certificate or winning assignment needs the pivot's value, and it reports whether it
// pushed the rule. The rule is unconditional until the caller adds a condition.
func (f *Formula) rule(pivot Lit) bool {
	needed := f.Needs(evidence.Herbrand) ||
		f.Needs(evidence.Skolem) && !f.Universal(pivot) ||
		f.Needs(evidence.Move) && f.Level(pivot) == f.outer
	if needed {
		f.Rules.Push(pivot)
	}
	return needed
}

// ruleIfFalse pushes the reconstruction rule "make the pivot true if the other literals of `lits`
// are false". The condition includes only literals that the pivot may depend on.
func (f *Formula) ruleIfFalse(pivot Lit, lits []Lit) {
	if !f.rule(pivot) {
		return
	}
	for _, l := range lits {
		if l.Var() != pivot.Var() && f.MayDependOn(pivot, l) {
			f.Rules.Require(l.Not())
		}
	}
}

// ruleIfPartnersHold pushes the reconstruction rule "make the pivot true if every clause with
// ¬pivot is satisfied by another literal". Only literals that the pivot may depend on count.
func (f *Formula) ruleIfPartnersHold(pivot Lit) { f.ruleIfSatisfied(pivot, pivot.Not()) }

// ruleIfSatisfied pushes the reconstruction rule "make the pivot true if every clause that contains
// `member` is satisfied by another literal". Only literals that the pivot may depend on count.
func (f *Formula) ruleIfSatisfied(pivot, member Lit) {
	if !f.rule(pivot) {
		return
	}
	for _, c := range f.Occurrences(member) {
		f.guard = f.guard[:0]
		for _, l := range f.Lits(c) {
			if l != member && f.MayDependOn(pivot, l) {
				f.guard = append(f.guard, l)
			}
		}
		f.Rules.Require(f.guard...)
	}
}

// Define records a definition of the pivot, for building Herbrand functions. If the given clauses
// that contain ¬l are (¬l ∨ C1), …, (¬l ∨ Cn), the definition is pivot ↔ C1 ∧ … ∧ Cn. The other
// given clauses are ignored. Define does not change the formula.
func (f *Formula) Define(pivot, l Lit, clauses []Ref) {
	if !f.Needs(evidence.Herbrand) {
		return
	}
	f.Rules.PushKind(witness.Definition, pivot)
	for _, c := range clauses {
		if slices.Contains(f.Lits(c), l.Not()) {
			f.guard = appendWithout(f.guard[:0], f.Lits(c), l.Not())
			f.Rules.Require(f.guard...)
		}
	}
}

// DefineAnd records for Herbrand functions that l is the conjunction of the inputs.
func (f *Formula) DefineAnd(l Lit, inputs []Lit) {
	if !f.Needs(evidence.Herbrand) {
		return
	}
	f.Rules.PushKind(witness.Definition, l)
	for _, input := range inputs {
		f.Rules.Require(input)
	}
}
