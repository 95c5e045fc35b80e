package formula

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/proof"
)

// Add adds a clause that leaves a true formula true, whatever the frozen and
// spared variables are; in a justified run it must follow by unit propagation.
// The clause is cleaned and reduced first. Add returns NoRef if a tautology or
// nothing is left.
func (f *Formula) Add(lits ...Lit) Ref {
	c := f.add(lits)
	if c != NoRef || f.refuted {
		f.Tally.ClausesAdded++
	}
	return c
}

// add is Add without the statistics.
func (f *Formula) add(lits []Lit) Ref {
	clause, tautology := f.clean(lits)
	if tautology || f.refuted {
		return NoRef
	}
	f.log(proof.Add, logic.NoLit, clause)
	return f.admit(clause)
}

// admit reduces and links a clause that the proof already has.
func (f *Formula) admit(clause []Lit) Ref {
	clause = f.reduce(clause)
	if f.refuted {
		return NoRef
	}
	return f.link(clause)
}

// clean copies lits to scratch space without repetitions.
func (f *Formula) clean(lits []Lit) (clause []Lit, tautology bool) {
	f.marks.Reset(lits...)
	f.clause = append(f.clause[:0], f.marks.Lits()...)
	return f.clause, slices.ContainsFunc(f.clause, func(l Lit) bool { return f.marks.Has(l.Not()) })
}

// reduce drops the universal literals that no existential one is inner to. The
// clause must be no tautology: both signs of a universal cannot be dropped.
func (f *Formula) reduce(clause []Lit) []Lit {
	kept := f.keepNeeded(clause)
	if kept == len(clause) && kept > 0 {
		return clause
	}
	for end := len(clause); end > kept; end-- {
		u := clause[end-1]
		f.log(proof.Reduce, u, clause[:end])
		f.ruleIfFalse(u.Not(), clause[:kept])
	}
	if kept == 0 {
		f.refuted = true
		f.losing = slices.Clone(clause)
		f.version++
		if len(clause) > 0 {
			f.log(proof.Add, logic.NoLit, nil)
		}
	}
	return clause[:kept]
}

// keepNeeded moves to the front the literals that reduction keeps, and returns their number.
func (f *Formula) keepNeeded(clause []Lit) (kept int) {
	var keepBelow, deepest Level
	for _, l := range clause {
		level := f.Level(l)
		deepest = max(deepest, level)
		if !level.Universal() {
			keepBelow = max(keepBelow, level+1)
		}
	}
	if deepest < keepBelow && f.sets == nil {
		return len(clause)
	}
	for i, l := range clause {
		if f.sets == nil && f.Level(l) < keepBelow || f.sets != nil && (!f.Universal(l) || !f.reducible(l, clause)) {
			clause[i], clause[kept] = clause[kept], l
			kept++
		}
	}
	return kept
}

// Remove removes a clause that every Skolem model of the others satisfies; in a
// justified run it must follow from them by unit propagation.
func (f *Formula) Remove(c Ref) { f.remove(c, logic.NoLit) }

func (f *Formula) remove(c Ref, pivot Lit) {
	if !f.refuted {
		f.Tally.ClausesRemoved++
		f.drop(c, pivot)
	}
}

func (f *Formula) drop(c Ref, pivot Lit) {
	if !f.refuted {
		f.log(proof.Delete, pivot, f.Lits(c))
		f.unlink(c)
	}
}

// Strengthen replaces c by a subset of its literals that Add accepts.
func (f *Formula) Strengthen(c Ref, lits []Lit) Ref {
	shorter := f.add(lits)
	f.countShortening(c, shorter)
	f.drop(c, logic.NoLit)
	return shorter
}

func (f *Formula) countShortening(from, to Ref) {
	f.Tally.LiteralsRemoved += int64(f.Size(from))
	if to != NoRef {
		f.Tally.LiteralsRemoved -= int64(f.Size(to))
	}
}

// RemoveBlocked removes a clause that is blocked on the existential pivot.
func (f *Formula) RemoveBlocked(c Ref, pivot Lit) {
	f.ruleIfFalse(pivot, f.Lits(c))
	f.remove(c, pivot)
}

// RemoveQRAT removes a clause whose outer resolvents on the existential pivot
// all follow from the other clauses.
func (f *Formula) RemoveQRAT(c Ref, pivot Lit) {
	f.ruleIfPartnersHold(pivot)
	f.remove(c, pivot)
}

// Cover is one step of covered-literal addition: every resolution partner on
// Pivot either clashes or has the literals that bring the clause to Size.
type Cover struct {
	Pivot Lit
	Size  int
}

// RemoveCovered removes c, which the steps extend to the literals covered. That
// clause is blocked on pivot or, if pivot is NoLit, follows from the others.
func (f *Formula) RemoveCovered(c Ref, covered []Lit, steps []Cover, pivot Lit) {
	size := f.Size(c)
	for _, step := range steps {
		f.log(proof.Add, logic.NoLit, covered[:step.Size])
		f.log(proof.Delete, step.Pivot, covered[:size])
		f.ruleIfPartnersHold(step.Pivot)
		size = step.Size
	}
	f.log(proof.Delete, pivot, covered[:size])
	if pivot != logic.NoLit {
		f.ruleIfPartnersHold(pivot)
	}
	f.Tally.ClausesRemoved++
	f.unlink(c)
}

// DropUniversal removes the universal literal u from c. The outer resolvents on
// u are tautologies or follow from the formula; or, in a run that is not
// justified and if u is not Spared, no literal of c depends on u.
func (f *Formula) DropUniversal(c Ref, u Lit) {
	if f.refuted {
		return
	}
	// Falsifying u harms no partner that an outer literal satisfies.
	f.ruleIfHold(u.Not(), u.Not())
	f.log(proof.Reduce, u, f.Lits(c))
	f.clause = without(f.clause[:0], f.Lits(c), u)
	f.countShortening(c, f.admit(f.clause))
	f.unlink(c)
}

// Substitute replaces every l by its equivalent r, which is not inner to it. The
// two binary clauses that say so must be in the formula, and l existential.
func (f *Formula) Substitute(l, r Lit) {
	f.retire(l.Var())
	f.recordFate(l.Var(), Substituted)
	var links []Ref
	for range 2 {
		f.refs = append(f.refs[:0], f.Occurrences(l)...)
		for _, c := range f.refs {
			if f.Size(c) == 2 && slices.Contains(f.Lits(c), r.Not()) {
				links = append(links, c)
				continue
			}
			f.rewritten = append(without(f.rewritten[:0], f.Lits(c), l), r)
			if f.add(f.rewritten) == NoRef {
				f.Tally.ClausesRemoved++
			}
			f.drop(c, logic.NoLit)
		}
		l = l.Not()
		r = r.Not()
	}
	for _, c := range links {
		f.RemoveBlocked(c, l.NotIf(!slices.Contains(f.Lits(c), l)))
	}
	f.Tally.VariablesRemoved++
}

// Satisfy removes all clauses, given existential literals that satisfy them.
func (f *Formula) Satisfy(model []Lit) {
	for i := range model {
		f.log(proof.Add, logic.NoLit, model[i:i+1])
	}
	for c := range f.Clauses() {
		f.Remove(c)
	}
	for i, l := range model {
		f.log(proof.Delete, l, model[i:i+1])
		f.rule(l)
	}
}

// without appends to into the literals other than l.
func without(into, lits []Lit, l Lit) []Lit {
	for _, k := range lits {
		if k != l {
			into = append(into, k)
		}
	}
	return into
}
