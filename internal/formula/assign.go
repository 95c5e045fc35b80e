package formula

import (
	"slices"
	"time"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/proof"
)

// rewriteAtOnce is the largest clause that loses a false literal immediately.
// Longer ones wait for Settle, so that many assignments cost one copy.
const rewriteAtOnce = 8

// unsettled is what assignments have left to do.
type unsettled struct {
	clauses []Ref
	units   []Lit // in the proof until no clause has their negation
}

// Value returns the value that l was fixed to.
func (f *Formula) Value(l Lit) logic.Value {
	if l.Negative() {
		return -f.values[l.Var()]
	}
	return f.values[l.Var()]
}

// Fix adds the literals as unit clauses, under the conditions of Add, and
// assigns them.
func (f *Formula) Fix(lits ...Lit) {
	for _, l := range lits {
		f.add([]Lit{l})
	}
	for _, l := range lits {
		f.AssignUnit(l)
	}
	f.Settle()
}

// AssignUnit assigns the literal of a unit clause, unless it has a value.
// Only further assignments may follow until Settle.
func (f *Formula) AssignUnit(l Lit) {
	if f.refuted || f.Value(l) != logic.Open {
		return
	}
	// A second copy outlives the clause, to justify the other removals.
	f.log(proof.Add, logic.NoLit, []Lit{l})
	f.unsettled.units = append(f.unsettled.units, l)
	f.assign(l, logic.NoLit)
}

// AssignPure assigns an existential l whose negation does not occur, or a
// universal l that does not occur itself. If it is frozen, the input must
// imply the value. Only further
// assignments may follow until Settle.
func (f *Formula) AssignPure(l Lit) {
	f.rule(l)
	f.assign(l, l)
}

func (f *Formula) assign(l, pivot Lit) {
	v := l.Var()
	f.values[v] = logic.ValueOf(!l.Negative())
	f.Tally.Fixed++
	if f.flags[v]&split == 0 && !f.config.OmitFixed {
		f.fixed = append(flat.Reserve(f.fixed, 1), Fixed{f.Names.Of(l), f.Tally.ID, time.Since(f.config.Start)})
	}
	for _, c := range f.Occurrences(l) {
		f.remove(c, pivot)
	}
	for _, c := range f.Occurrences(l.Not()) {
		if f.Size(c) <= rewriteAtOnce {
			f.rewrite(c)
		} else if !f.Has(c, deferred) {
			f.Set(c, deferred)
			f.unsettled.clauses = append(f.unsettled.clauses, c)
		}
	}
}

// rewrite replaces c by its literals that are not false.
func (f *Formula) rewrite(c Ref) {
	if f.refuted {
		return
	}
	clause := f.clause[:0]
	for _, l := range f.Lits(c) {
		if f.Value(l) != logic.False || f.Universal(l) {
			clause = append(clause, l)
		}
	}
	if len(clause) < f.Size(c) {
		f.log(proof.Add, logic.NoLit, clause)
		f.log(proof.Delete, logic.NoLit, f.Lits(c))
	}
	// A false universal is pure, and leaves by a step of its own.
	for i := len(clause) - 1; i >= 0; i-- {
		if f.Value(clause[i]) == logic.False {
			f.log(proof.Reduce, clause[i], clause)
			clause[i] = clause[len(clause)-1]
			clause = clause[:len(clause)-1]
		}
	}
	f.clause = clause
	if len(clause) == 0 && slices.ContainsFunc(f.Lits(c), f.Universal) {
		f.log(proof.Add, logic.NoLit, nil)
	}
	// The old clause goes first, and leaves its places in the lists to the new.
	f.unlink(c)
	f.countShortening(c, f.admit(clause))
}

// Settle removes the last traces of the assigned variables.
func (f *Formula) Settle() {
	for _, c := range f.unsettled.clauses {
		if !f.Removed(c) {
			f.rewrite(c)
		}
	}
	for i, l := range f.unsettled.units {
		// The unit of a frozen variable stays: it is part of the output.
		if !f.Frozen(l) && !f.refuted {
			f.log(proof.Delete, l, f.unsettled.units[i:i+1])
		}
		f.rule(l)
	}
	f.unsettled.clauses = f.unsettled.clauses[:0]
	f.unsettled.units = f.unsettled.units[:0]
}

// NextUnit takes the literal of a unit clause off the list of new ones, or
// returns NoLit.
func (f *Formula) NextUnit() Lit {
	for len(f.units) > 0 {
		c := f.units[len(f.units)-1]
		f.units = f.units[:len(f.units)-1]
		if !f.Removed(c) {
			return f.Lits(c)[0]
		}
	}
	return logic.NoLit
}

// NextPure returns a literal that AssignPure accepts and whose variable occurs,
// or NoLit.
func (f *Formula) NextPure() Lit {
	for len(f.maybePure) > 0 {
		v := f.maybePure[len(f.maybePure)-1]
		f.maybePure = f.maybePure[:len(f.maybePure)-1]
		f.flags[v] &^= awaitsPurity
		if f.lopsided(v) && f.values[v] == logic.Open && !f.Frozen(v.Pos()) && (!f.Universal(v.Pos()) || f.May(evidence.DropUniversal)) {
			return v.Pos().NotIf((f.Count(v.Pos()) == 0) != f.Universal(v.Pos()))
		}
	}
	return logic.NoLit
}

// lopsided reports whether v is pure: exactly one of its two literals occurs.
func (f *Formula) lopsided(v Var) bool { return (f.Count(v.Pos()) == 0) != (f.Count(v.Neg()) == 0) }

func (f *Formula) suspectPure(v Var) {
	if f.flags[v]&awaitsPurity == 0 {
		f.flags[v] |= awaitsPurity
		f.maybePure = append(flat.Reserve(f.maybePure, 1), v)
	}
}

// retire keeps a variable off the list of pure candidates, since it is about to lose all its clauses.
func (f *Formula) retire(v Var) { f.flags[v] |= awaitsPurity }

func (f *Formula) suspectAllPure() {
	f.maybePure = f.maybePure[:0]
	for v := range Var(f.Vars()) {
		f.flags[v] &^= awaitsPurity
		if f.lopsided(v) {
			f.suspectPure(v)
		}
	}
}
