package formula

// This file has the steps that assign variables, and the lists of unit and pure literals.

import (
	"slices"
	"time"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/proof"
)

// shortenAtOnce is the largest clause length at which an assignment removes a false literal from
// the clause immediately. A longer clause is shortened later, by Formula.Settle, so that the clause
// is copied only once for many assignments.
const shortenAtOnce = 8

// unsettled is the clean-up work that variable assignments have postponed. Formula.Settle does this
// work.
type unsettled struct {
	// clauses lists the long clauses whose false literals have yet to be removed.
	clauses []Ref
	// units lists the literals that were assigned by the unit rule. Their unit clauses stay in the
	// proof until no clause has the negated literal.
	units []Lit
}

// Value returns the value to which l was fixed, or logic.Open.
func (f *Formula) Value(l Lit) logic.Value {
	if l.Negative() {
		return -f.values[l.Var()]
	}
	return f.values[l.Var()]
}

// Fix adds the literals as unit clauses, which must meet the conditions of Add, and assigns them.
func (f *Formula) Fix(lits ...Lit) {
	for _, l := range lits {
		f.add([]Lit{l})
	}
	for _, l := range lits {
		f.AssignUnit(l)
	}
	f.Settle()
}

// AssignUnit makes the literal of a unit clause true, unless it already has a value. Until the
// next Settle, the only steps that may follow are further assignments.
func (f *Formula) AssignUnit(l Lit) {
	if f.refuted || f.Value(l) != logic.Open {
		return
	}
	// The call of `assign` below deletes every clause with l from the proof, including the unit
	// clause (l). The proof needs (l) to justify these deletions, and to shorten the clauses with
	// ¬l. So a second copy of (l) is added first.
	f.log(proof.Add, l, nil)
	f.unsettled.units = append(f.unsettled.units, l)
	f.assign(l, logic.NoLit)
}

// AssignPure makes l true by the pure rule. If l is existential, ¬l must not occur. If l is
// universal, l must not occur. If l is frozen, the input must imply l. Until the next Settle, the
// only steps that may follow are further assignments.
func (f *Formula) AssignPure(l Lit) {
	f.rule(l)
	f.assign(l, l)
}

// assign makes l true, removes the clauses with l, and shortens the clauses with ¬l. Long clauses
// are shortened only by the next call of Settle. `pivot` is the QRAT pivot for deleting the
// satisfied clauses from the proof, and may be NoLit.
func (f *Formula) assign(l, pivot Lit) {
	v := l.Var()
	f.values[v] = logic.ValueOf(!l.Negative())
	f.Tally.Fixed++
	if f.flags[v]&split == 0 && !f.config.OmitFixed {
		fixed := Fixed{Lit: f.Names.Of(l), By: f.Tally.ID, At: time.Since(f.config.Start)}
		f.fixed = append(flat.Reserve(f.fixed, 1), fixed)
	}
	for _, c := range f.Occurrences(l) {
		f.remove(c, pivot)
	}
	for _, c := range f.Occurrences(l.Not()) {
		if f.Size(c) <= shortenAtOnce {
			f.dropFalseLiterals(c)
		} else if !f.Has(c, deferred) {
			f.Set(c, deferred)
			f.unsettled.clauses = append(f.unsettled.clauses, c)
		}
	}
}

// dropFalseLiterals replaces c by the clause of its literals that are not false.
func (f *Formula) dropFalseLiterals(c Ref) {
	if f.refuted {
		return
	}
	// All false existential literals are removed in one step, by resolution with their unit
	// clauses.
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
	// Any false literal that remains is universal, and was assigned by the pure rule. The proof
	// removes each such literal by a separate universal reduction step.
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
	// The old clause is removed first, so that the new clause can reuse its room in the occurrence
	// lists.
	f.unlink(c)
	f.countShortening(c, f.admit(clause))
}

// Settle does the work that AssignUnit and AssignPure have postponed, such as removing false
// literals from long clauses. Afterwards no clause has an assigned variable.
func (f *Formula) Settle() {
	for _, c := range f.unsettled.clauses {
		if !f.Removed(c) {
			f.dropFalseLiterals(c)
		}
	}
	for _, l := range f.unsettled.units {
		// A frozen variable that was assigned appears in the output formula as a unit clause. So
		// the proof must not delete that unit clause.
		if !f.Frozen(l) && !f.refuted {
			f.log(proof.Delete, l, nil)
		}
		f.rule(l)
	}
	f.unsettled.clauses = f.unsettled.clauses[:0]
	f.unsettled.units = f.unsettled.units[:0]
}

// NextUnit takes a clause from the list of unit clauses that await propagation, and returns the
// clause's literal. It returns NoLit if no such clause is left.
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

// NextPure finds a pure variable that may be assigned, and returns the literal that the pure rule
// makes true. It returns NoLit if there is no such variable.
func (f *Formula) NextPure() Lit {
	for len(f.maybePure) > 0 {
		v := f.maybePure[len(f.maybePure)-1]
		f.maybePure = f.maybePure[:len(f.maybePure)-1]
		f.flags[v] &^= awaitsPurity
		if !f.pure(v) || f.values[v] != logic.Open || f.Frozen(v.Pos()) {
			continue
		}
		occurring := v.Pos().NotIf(f.Count(v.Pos()) == 0)
		if !f.Universal(occurring) {
			return occurring
		}
		if f.May(evidence.DropUniversal) {
			return occurring.Not()
		}
	}
	return logic.NoLit
}

// pure reports whether exactly one of the two literals of v occurs.
func (f *Formula) pure(v Var) bool { return (f.Count(v.Pos()) == 0) != (f.Count(v.Neg()) == 0) }

// suspectPure queues v, so that NextPure will test whether v is pure.
func (f *Formula) suspectPure(v Var) {
	if f.flags[v]&awaitsPurity == 0 {
		f.flags[v] |= awaitsPurity
		f.maybePure = append(flat.Reserve(f.maybePure, 1), v)
	}
}

// suspectAllPure resets the queue that NextPure reads, so that the queue has exactly the variables
// that are pure now.
func (f *Formula) suspectAllPure() {
	f.maybePure = f.maybePure[:0]
	for v := range Var(f.Vars()) {
		f.flags[v] &^= awaitsPurity
		if f.pure(v) {
			f.suspectPure(v)
		}
	}
}

// retire records why v is being removed from the formula. It also keeps v from being queued as a
// possibly pure variable while v loses its clauses.
func (f *Formula) retire(v Var, why FateKind) {
	f.flags[v] |= awaitsPurity
	f.recordFate(v, why)
}
