package formula

// This file writes the entries of the witness stack. Package witness says what they mean.

import (
	"slices"

	"qprep/internal/formula/evidence"
	"qprep/internal/formula/witness"
)

// rule pushes a solution reconstruction rule that makes the pivot true. It does so only if the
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

// ruleIfFalse pushes the rule "make the pivot true if all other literals of lits that the pivot
// may depend on are false".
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

// ruleIfPartnersHold pushes the rule "make the pivot true if each clause with its negation is
// satisfied by another literal that the pivot may depend on".
func (f *Formula) ruleIfPartnersHold(pivot Lit) { f.ruleIfSatisfied(pivot, pivot.Not()) }

// ruleIfSatisfied pushes a solution reconstruction rule that makes the pivot true under a
// condition. The condition concerns the clauses that contain the literal in the argument member.
// Each such clause must be satisfied by another of its literals, on which the pivot may depend.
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

// Define records a definition of the pivot for building Herbrand functions. Of the given clauses,
// only the clauses that contain ¬l are used. The pivot is true exactly if each of these clauses is
// satisfied by a literal other than ¬l. Define changes no clause.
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
