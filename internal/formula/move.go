package formula

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/proof"
)

// MoveDefined moves a variable to an earlier level, which sees all other variables of some of its clauses. These are
// either a gate, which acts by unit propagation once the cases have values, or all clauses with ¬l.
//
// QRAT cannot move a variable, so in a proof a new one takes its place, as in Reeves, Heule and Bryant, "Moving
// Definition Variables in Quantified Boolean Formulas" (TACAS 2022).
func (f *Formula) MoveDefined(l Lit, clauses []Ref, cases []Lit, to Level) {
	if !f.Proof.Wanted() {
		f.Define(l, l, clauses)
		f.MoveOutward(l.Var(), to)
		return
	}
	var inputs []Lit
	for _, c := range clauses {
		inputs = append(inputs, f.Lits(c)...)
	}
	// A checker puts the new variable next to those of its first clause, which is there only for that.
	f.marks.Reset()
	for _, k := range inputs {
		if k.Var() != l.Var() {
			f.marks.Add(k.Var().Pos())
		}
	}
	inputs = slices.Clone(f.marks.Lits())
	if f.InnermostOf(inputs)+1 < to {
		return
	}
	twin := f.Auxiliary(l.Var()).Pos().NotIf(l.Negative())
	f.levels[twin.Var()] = to
	f.log(proof.Add, twin, inputs)
	f.log(proof.Delete, twin, inputs)
	f.Define(twin, l, clauses)
	var copies [][]Lit
	for _, c := range clauses {
		own := l.NotIf(!slices.Contains(f.Lits(c), l))
		copies = append(copies, without([]Lit{twin.NotIf(own != l)}, f.Lits(c), own))
		f.log(proof.Add, logic.NoLit, copies[len(copies)-1])
	}
	// The first link is QRAT on the new variable. The second is too, on the old one, unless a gate implies it.
	for _, link := range [...][]Lit{{twin, l.Not()}, {l, twin.Not()}} {
		f.Proof.ByCases(link, cases, func() { f.log(proof.Add, logic.NoLit, link) })
		f.link(link)
	}
	f.Substitute(l, twin)
	for _, clause := range copies {
		f.Proof.Retract(clause)
	}
	f.Tally.VariablesRemoved--
	f.Tally.VariablesMoved++
}
