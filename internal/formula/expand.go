package formula

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/proof"
	"qprep/internal/formula/witness"
)

// Projection describes one branch of a universal expansion: the branch in which the universal
// literal Value is true. The existential player wins this branch exactly if all of Clauses hold. No
// variable in Clauses is inner to Value.
type Projection struct {
	Value   Lit
	Clauses [][]Lit
}

// Expand removes the universal u, by replacing the formula with the conjunction of its two branches
// for u true and u false.
//
// `dependents` lists the existentials that depend on u. These variables stand for the branch with u
// true, and each gets a copy for the branch with u false. `clauses` must list every clause that has
// u or one of these existentials.
//
// If Herbrand functions are needed, no universal that occurs may be inner to u. `projection` may be
// nil. If it is given, the Herbrand function of u is cheap to build.
//
// The proof of an expansion is several times as long as its clauses. If the run is stopped while that
// proof is written, Expand changes no clause and reports false.
func (f *Formula) Expand(u Var, dependents []Var, clauses []Ref, projection *Projection) bool {
	rulesBefore := f.Rules.Len()
	f.recordUniversalChoice(u, projection)
	f.copies = logic.Extend(f.copies, f.Vars())
	for _, v := range dependents {
		f.copies[v] = f.Auxiliary(v)
	}
	if f.Proof.Wanted() && !f.proveExpansion(u, dependents, clauses) {
		f.Rules.Truncate(rulesBefore)
		clear(f.copies)
		return false
	}
	f.expanded = true
	f.recordFate(u, Expanded)
	f.recordCopies(u, dependents)
	for _, c := range clauses {
		f.expandClause(u, c)
	}
	for _, v := range dependents {
		f.markSplit(v)
		f.suspectPure(f.copies[v])
		f.copies[v] = 0
	}
	f.Tally.VariablesRemoved++
	return true
}

// expandClause replaces c by its versions for u true and for u false, as part of the expansion of
// the universal u.
func (f *Formula) expandClause(u Var, c Ref) {
	lits := f.Lits(c)
	inTrueBranch := !slices.Contains(lits, u.Pos())
	inFalseBranch := !slices.Contains(lits, u.Neg())
	if inFalseBranch && !f.refuted {
		f.admit(f.falseBranch(u, c))
	}
	if inTrueBranch && inFalseBranch {
		// c does not contain u, so c itself is its version for u true.
		f.Tally.ClausesAdded++
		return
	}
	if inTrueBranch && !f.refuted {
		f.clause = appendWithout(f.clause[:0], lits, u.Neg())
		f.admit(f.clause)
	}
	f.unlink(c)
}

// falseBranch returns the version of c for u false in the expansion of the universal u. The version
// lacks u, and each existential that depends on u is replaced by its copy. The next call overwrites
// the result.
func (f *Formula) falseBranch(u Var, c Ref) []Lit {
	f.rewritten = f.rewritten[:0]
	for _, l := range f.Lits(c) {
		if l.Var() != u {
			f.rewritten = append(f.rewritten, f.copyOf(l))
		}
	}
	return f.rewritten
}

// copyOf returns the literal that replaces l in the clauses for u false, while a universal u is
// being expanded. The result is l itself if the expansion does not copy l's variable.
func (f *Formula) copyOf(l Lit) Lit {
	if twin := f.copies[l.Var()]; twin != 0 {
		return twin.Pos().NotIf(l.Negative())
	}
	return l
}

// recordUniversalChoice records how to compute a winning value of the expanded universal u. It does
// nothing unless the run builds Herbrand functions.
func (f *Formula) recordUniversalChoice(u Var, projection *Projection) {
	if !f.Needs(evidence.Herbrand) {
		return
	}
	if projection != nil {
		// If the projection's clauses hold, the existential player wins the branch in which
		// projection.Value is true. So the universal player makes projection.Value false if the
		// clauses hold, and true otherwise.
		f.Rules.Push(projection.Value.Not())
		for _, clause := range projection.Clauses {
			f.Rules.Require(clause...)
		}
		f.Rules.Push(projection.Value)
		return
	}
	// No projection was given, so the Herbrand function of u must be computed later from a copy of
	// the whole formula. One copy serves all expansions without a projection, and is saved before
	// the first of them.
	if f.Rules.Unexpanded == nil {
		before := &witness.SavedClauses{At: f.Rules.Len(), Levels: slices.Clone(f.levels)}
		for c := range f.Clauses() {
			before.Clauses = append(before.Clauses, f.Lits(c)...)
			before.Clauses = append(before.Clauses, logic.NoLit)
		}
		f.Rules.Unexpanded = before
	}
	f.Rules.PushKind(witness.Expansion, u.Pos())
}

// recordCopies pushes reconstruction rules for the expansion of the universal u. The rules
// give each existential in `dependents` the value of its copy when u is false.
func (f *Formula) recordCopies(u Var, dependents []Var) {
	for _, v := range dependents {
		for _, l := range v.Lits() {
			if f.rule(l) {
				f.Rules.Require(u.Neg())
				f.Rules.Require(f.copyOf(l))
			}
		}
	}
}

// proveExpansion writes the proof steps for the expansion of u, and returns true. If the run is
// stopped meanwhile, it withdraws all these steps and returns false.
func (f *Formula) proveExpansion(u Var, dependents []Var, clauses []Ref) (written bool) {
	f.Proof.Tentatively(func() bool {
		f.writeExpansion(u, dependents, clauses)
		written = !f.Meter.Interrupted()
		return written
	})
	return written
}

// writeExpansion writes the QRAT steps for the expansion of u. The steps replace the given clauses
// by their versions for u true and for u false. writeExpansion skips the remaining steps once the
// run is stopped.
func (f *Formula) writeExpansion(u Var, dependents []Var, clauses []Ref) {
	eachDependentLiteral := func(visit func(l Lit)) {
		for _, v := range dependents {
			if f.Meter.Interrupted() {
				return
			}
			visit(v.Pos())
			visit(v.Neg())
		}
	}
	eachClauseUnless := func(satisfied Lit, visit func(c Ref)) {
		for _, c := range clauses {
			if f.Meter.Interrupted() {
				return
			}
			if !slices.Contains(f.Lits(c), satisfied) {
				visit(c)
			}
		}
	}
	// For each existential x that depends on u, and its copy x', add the clauses of ¬u → (x' ↔ x).
	eachDependentLiteral(func(l Lit) { f.log(proof.Add, f.copyOf(l), []Lit{l.Not(), u.Pos()}) })
	// Replace each clause by its two versions: a clause with u over the copied variables, and a
	// clause with ¬u over the original variables.
	eachClauseUnless(u.Neg(), func(c Ref) {
		f.log(proof.Add, u.Pos(), f.falseBranch(u, c))
		if !slices.Contains(f.Lits(c), u.Pos()) {
			f.log(proof.Add, u.Neg(), f.Lits(c))
		}
		f.log(proof.Delete, logic.NoLit, f.Lits(c))
	})
	// Delete the clauses of ¬u → (x' ↔ x), which tie each copy x' to its original x. Without these
	// clauses, no resolution path joins u and ¬u. So extended universal reduction can then remove u
	// and ¬u from all clauses.
	eachDependentLiteral(func(l Lit) { f.log(proof.Delete, l, []Lit{f.copyOf(l).Not(), u.Pos()}) })
	eachClauseUnless(u.Neg(), func(c Ref) { f.log(proof.Reduce, u.Pos(), f.falseBranch(u, c)) })
	eachClauseUnless(u.Pos(), func(c Ref) { f.log(proof.Reduce, u.Neg(), f.Lits(c)) })
}

// markSplit records that the input's variable v is now represented by one variable for each value
// of a universal.
func (f *Formula) markSplit(v Var) {
	f.flags[v] |= split
	f.recordFate(v, Expanded)
}

// Auxiliary returns a new variable at the level of v.
func (f *Formula) Auxiliary(v Var) Var {
	fresh := Var(f.Vars())
	f.levels = append(f.levels, f.levels[v])
	f.flags = append(f.flags, split)
	f.values = append(f.values, logic.Open)
	f.fates = append(f.fates, Fate{})
	f.occurrences.lists = append(f.occurrences.lists, occurrenceList{}, occurrenceList{})
	f.occurrences.occurring.fit(len(f.occurrences.lists) / 2)
	f.touched = append(f.touched, allTopics, allTopics)
	f.marks.Fit(f)
	return fresh
}
