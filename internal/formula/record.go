package formula

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/proof"
	"qprep/internal/formula/witness"
)

// log writes a proof line; the pivot, unless NoLit, goes first.
func (f *Formula) log(kind proof.Kind, pivot Lit, lits []Lit) {
	if f.config.Proof != nil {
		f.writeLine(kind, pivot, lits)
	}
}

func (f *Formula) writeLine(kind proof.Kind, pivot Lit, lits []Lit) {
	line := f.external[:0]
	if pivot != logic.NoLit {
		line = append(line, f.Names.Of(pivot))
	}
	for _, l := range lits {
		if l != pivot {
			line = append(line, f.Names.Of(l))
		}
	}
	f.external = line
	f.config.Proof.Line(kind, line)
}

// rule starts a witness rule for the pivot, and reports whether the evidence needs it.
func (f *Formula) rule(pivot Lit) bool {
	needed := f.Needs(evidence.Herbrand) || f.Needs(evidence.Skolem) && !f.Universal(pivot) || f.Needs(evidence.Move) && f.Level(pivot) == f.outer
	if needed {
		f.Rules.Push(pivot)
	}
	return needed
}

// ruleIfFalse makes the pivot true when the other literals that are not inner
// to it are all false.
func (f *Formula) ruleIfFalse(pivot Lit, lits []Lit) {
	if !f.rule(pivot) {
		return
	}
	for _, l := range lits {
		if l.Var() != pivot.Var() && f.Sees(pivot, l) {
			f.Rules.Require(l.Not())
		}
	}
}

// ruleIfPartnersHold makes the pivot true when every clause with its negation is
// satisfied by a literal that is not inner to it.
func (f *Formula) ruleIfPartnersHold(pivot Lit) { f.ruleIfHold(pivot, pivot.Not()) }

// ruleIfHold makes the pivot true when every clause with the literal in is
// satisfied by another literal that is not inner to the pivot.
func (f *Formula) ruleIfHold(pivot, in Lit) {
	if !f.rule(pivot) {
		return
	}
	for _, c := range f.Occurrences(in) {
		f.guard = f.guard[:0]
		for _, l := range f.Lits(c) {
			if l != in && f.Sees(pivot, l) {
				f.guard = append(f.guard, l)
			}
		}
		f.Rules.Require(f.guard...)
	}
}

// Define records that the pivot can be true exactly if the clauses with ¬l among these allow l to be; see
// witness.Definition. It changes no clause.
func (f *Formula) Define(pivot, l Lit, clauses []Ref) {
	if !f.Needs(evidence.Herbrand) {
		return
	}
	f.Rules.PushKind(witness.Definition, pivot)
	for _, c := range clauses {
		if slices.Contains(f.Lits(c), l.Not()) {
			f.guard = without(f.guard[:0], f.Lits(c), l.Not())
			f.Rules.Require(f.guard...)
		}
	}
}

// DefineAnd is Define for a conjunction.
func (f *Formula) DefineAnd(l Lit, inputs []Lit) {
	if f.Needs(evidence.Herbrand) {
		f.Rules.PushKind(witness.Definition, l)
		for _, k := range inputs {
			f.Rules.Require(k)
		}
	}
}
