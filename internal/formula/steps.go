package formula

// This file has the steps that add, shorten and remove single clauses.

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/proof"
)

// Add adds a clause, after dropping repeated literals and applying universal reduction. It returns
// NoRef for a tautology, and for a clause that reduces to the empty one and so refutes the formula.
//
// If the formula is true, it must stay true with the new clause. This must hold under every
// assignment of the variables for which Formula.Frozen or Formula.Spared returns true. If the run
// writes a proof or Herbrand functions, the clause must follow by unit propagation.
func (f *Formula) Add(lits ...Lit) Ref {
	c := f.add(lits)
	if c != NoRef || f.refuted {
		f.Tally.ClausesAdded++
	}
	return c
}

// add is like Formula.Add, but does not count the clause in the statistics.
func (f *Formula) add(lits []Lit) Ref {
	clause, tautology := f.deduplicate(lits)
	if tautology || f.refuted {
		return NoRef
	}
	f.log(proof.Add, logic.NoLit, clause)
	return f.admit(clause)
}

// admit applies universal reduction to a clause, and inserts the result into the formula. The
// clause must already be in the proof. admit may reorder the literals in `clause`. It returns NoRef
// if the formula is refuted.
func (f *Formula) admit(clause []Lit) Ref {
	clause = f.reduce(clause)
	if f.refuted {
		return NoRef
	}
	return f.link(clause)
}

// deduplicate copies lits to scratch space without repeated literals.
func (f *Formula) deduplicate(lits []Lit) (clause []Lit, tautology bool) {
	f.marks.Reset(lits...)
	f.clause = append(f.clause[:0], f.marks.Lits()...)
	tautology = slices.ContainsFunc(f.clause, func(l Lit) bool { return f.marks.Has(l.Not()) })
	return f.clause, tautology
}

// reduce applies universal reduction in place: it drops each universal literal on which no
// existential of the clause depends. If no literal is left, the formula is refuted. The clause must
// not be a tautology, because dropping both u and ¬u is unsound.
func (f *Formula) reduce(clause []Lit) []Lit {
	kept := f.partitionReducible(clause)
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
		f.refutation = slices.Clone(clause)
		f.version++
		if len(clause) > 0 {
			f.log(proof.Add, logic.NoLit, nil)
		}
	}
	return clause[:kept]
}

// partitionReducible moves the literals that universal reduction keeps to the front of the clause,
// and returns their number.
func (f *Formula) partitionReducible(clause []Lit) (kept int) {
	// In a linear prefix, exactly the literals with a level below keepBelow are kept.
	var keepBelow, deepest Level
	for _, l := range clause {
		level := f.Level(l)
		deepest = max(deepest, level)
		if !level.Universal() {
			keepBelow = max(keepBelow, level+1)
		}
	}
	if deepest < keepBelow && f.Linear() {
		return len(clause)
	}
	for i, l := range clause {
		keep := f.Level(l) < keepBelow
		if !f.Linear() {
			keep = !f.reducible(l, clause)
		}
		if keep {
			clause[i], clause[kept] = clause[kept], clause[i]
			kept++
		}
	}
	return kept
}

// Remove removes a clause that every Skolem model of the other clauses satisfies. If the run writes
// a proof or Herbrand functions, the clause must follow from the other clauses by unit propagation.
func (f *Formula) Remove(c Ref) { f.remove(c, logic.NoLit) }

// remove deletes c from the formula and from the proof, and counts the clause in the statistics.
func (f *Formula) remove(c Ref, pivot Lit) {
	if !f.refuted {
		f.Tally.ClausesRemoved++
		f.drop(c, pivot)
	}
}

// drop deletes c from the formula and from the proof. The pivot is the literal on which c is QRAT,
// or NoLit if c follows by unit propagation.
func (f *Formula) drop(c Ref, pivot Lit) {
	if !f.refuted {
		f.log(proof.Delete, pivot, f.Lits(c))
		f.unlink(c)
	}
}

// Strengthen replaces c by the clause `lits`, and returns the new clause. `lits` must be a subset
// of c, and must meet the conditions of Formula.Add.
func (f *Formula) Strengthen(c Ref, lits []Lit) Ref {
	shorter := f.add(lits)
	f.countShortening(c, shorter)
	f.drop(c, logic.NoLit)
	return shorter
}

// countShortening updates the statistics after the clause `from` was replaced by the shorter clause
// `to`. It counts the removed literals. If `to` is NoRef, all literals of `from` count as removed.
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

// RemoveQRAT removes a clause whose outer resolvents on the existential pivot all follow from the
// other clauses.
func (f *Formula) RemoveQRAT(c Ref, pivot Lit) {
	f.ruleIfPartnersHold(pivot)
	f.remove(c, pivot)
}

// Cover is one step of covered literal addition. It extends a clause by the literals that all its
// non-tautological resolution partners on Pivot have in common.
type Cover struct {
	Pivot Lit
	// Size is the length of the clause after the step.
	Size int
}

// RemoveCovered removes c by covered clause elimination. `covered` is the extended clause: the
// literals of c, followed by the covered literals that `steps` added. The extended clause must be
// blocked on the pivot. If the pivot is NoLit, the extended clause must instead follow from the
// other clauses.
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

// DropUniversal removes the universal literal u from c. One of two conditions must hold:
//
//   - Each outer resolvent of c on u is a tautology or follows from the formula.
//   - No literal of c depends on u under a dependency scheme, Spared(u) is false, and the run writes
//     neither a proof nor Herbrand functions.
func (f *Formula) DropUniversal(c Ref, u Lit) {
	if f.refuted {
		return
	}
	// This pushes a rule for reconstructing the universal player's strategy: make u false if outer
	// literals already satisfy all clauses with ¬u. The universal player loses nothing by that
	// choice.
	f.ruleIfSatisfied(u.Not(), u.Not())
	f.log(proof.Reduce, u, f.Lits(c))
	f.clause = appendWithout(f.clause[:0], f.Lits(c), u)
	f.countShortening(c, f.admit(f.clause))
	f.unlink(c)
}

// Substitute replaces the existential literal l by an equivalent literal that l may depend on.
// The two binary clauses that state the equivalence must be in the formula.
func (f *Formula) Substitute(l, representative Lit) {
	f.retire(l.Var(), Substituted)
	equivalence := f.replaceLiteral(nil, l, representative)
	equivalence = f.replaceLiteral(equivalence, l.Not(), representative.Not())
	for _, c := range equivalence {
		f.RemoveBlocked(c, l.NotIf(!slices.Contains(f.Lits(c), l)))
	}
	f.Tally.VariablesRemoved++
}

// replaceLiteral replaces l by the representative in all clauses except (l ∨ ¬representative). It
// appends every copy of that binary clause to `skipped`, and returns the result.
func (f *Formula) replaceLiteral(skipped []Ref, l, representative Lit) []Ref {
	f.refs = append(f.refs[:0], f.Occurrences(l)...)
	for _, c := range f.refs {
		if f.Size(c) == 2 && slices.Contains(f.Lits(c), representative.Not()) {
			skipped = append(skipped, c)
			continue
		}
		f.rewritten = appendWithout(f.rewritten[:0], f.Lits(c), l)
		f.rewritten = append(f.rewritten, representative)
		if f.add(f.rewritten) == NoRef {
			f.Tally.ClausesRemoved++
		}
		f.drop(c, logic.NoLit)
	}
	return skipped
}

// Satisfy removes all clauses, given existential literals that satisfy every one of them.
func (f *Formula) Satisfy(model []Lit) {
	for i := range model {
		f.log(proof.Add, logic.NoLit, model[i:i+1])
	}
	for c := range f.Clauses() {
		f.Remove(c)
	}
	for _, l := range model {
		f.log(proof.Delete, l, nil)
		f.rule(l)
	}
}

// appendWithout appends all of lits except the omitted literal.
func appendWithout(to, lits []Lit, omitted Lit) []Lit {
	for _, l := range lits {
		if l != omitted {
			to = append(to, l)
		}
	}
	return to
}
