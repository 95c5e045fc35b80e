package formula

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/proof"
	"qprep/internal/formula/witness"
)

// Expand removes the universal u. The existentials in inner, all inner to u, are
// the ones that depend on it: they keep their place for the branch where u is
// true, and get copies for the branch where it is false. clauses must be all
// clauses with u or one of them. For Herbrand functions, no universal that occurs
// is inner to u. The projection may be nil.
func (f *Formula) Expand(u Var, inner []Var, clauses []Ref, projection *Projection) {
	f.expanded = true
	f.recordFate(u, Expanded)
	f.recordChoice(u, projection)
	f.twins = logic.Extend(f.twins, f.Vars())
	copies := f.twins
	for _, v := range inner {
		copies[v] = f.copyVar(v)
	}
	branch := func(c Ref) []Lit {
		f.rewritten = f.rewritten[:0]
		for _, l := range f.Lits(c) {
			if twin := copies[l.Var()]; twin != 0 {
				l = twin.Pos().NotIf(l.Negative())
			}
			if l.Var() != u {
				f.rewritten = append(f.rewritten, l)
			}
		}
		return f.rewritten
	}
	f.justifyExpansion(u, inner, copies, clauses, branch)
	for _, c := range clauses {
		lits := f.Lits(c)
		whenTrue := !slices.Contains(lits, u.Pos())
		whenFalse := !slices.Contains(lits, u.Neg())
		if whenFalse && !f.refuted {
			f.admit(branch(c))
		}
		switch {
		case whenTrue && whenFalse:
			f.Tally.ClausesAdded++
			continue
		case whenTrue && !f.refuted:
			f.clause = without(f.clause[:0], lits, u.Neg())
			f.admit(f.clause)
		}
		f.unlink(c)
	}
	for _, v := range inner {
		f.suspectPure(copies[v])
		copies[v] = 0
	}
	f.Tally.VariablesRemoved++
}

// Projection says when the existential player can answer one value of a universal: if the Clauses hold, which
// have no variable inner to it.
type Projection struct {
	Value   Lit
	Clauses [][]Lit
}

// recordChoice keeps what tells the universal player which branch to take. With a projection that is a rule:
// play its value unless that can be answered.
func (f *Formula) recordChoice(u Var, projection *Projection) {
	switch {
	case !f.Needs(evidence.Herbrand):
	case projection != nil:
		f.Rules.Push(projection.Value.Not())
		for _, clause := range projection.Clauses {
			f.Rules.Require(clause...)
		}
		f.Rules.Push(projection.Value)
	default:
		if f.Rules.Unexpanded == nil {
			before := &witness.Matrix{At: f.Rules.Len(), Levels: slices.Clone(f.levels)}
			for c := range f.Clauses() {
				before.Clauses = append(append(before.Clauses, f.Lits(c)...), logic.NoLit)
			}
			f.Rules.Unexpanded = before
		}
		f.Rules.PushKind(witness.Expansion, u.Pos())
	}
}

// justifyExpansion writes the rules and the proof up to the two branches. While
// u is false each copy equals its original, which lets the clauses move over;
// afterwards no path joins u to ¬u, and both can be reduced.
func (f *Formula) justifyExpansion(u Var, inner []Var, copies []Var, clauses []Ref, branch func(Ref) []Lit) {
	ties := func(visit func(l, twin Lit)) {
		for _, v := range inner {
			visit(v.Pos(), copies[v].Pos())
			visit(v.Neg(), copies[v].Neg())
		}
	}
	ties(func(l, twin Lit) {
		if f.rule(l) {
			f.Rules.Require(u.Neg())
			f.Rules.Require(twin)
		}
	})
	if !f.Proof.Wanted() {
		return
	}
	each := func(without Lit, visit func(c Ref)) {
		for _, c := range clauses {
			if !slices.Contains(f.Lits(c), without) {
				visit(c)
			}
		}
	}
	ties(func(l, twin Lit) { f.log(proof.Add, twin, []Lit{l.Not(), u.Pos()}) })
	each(u.Neg(), func(c Ref) {
		f.log(proof.Add, u.Pos(), branch(c))
		if !slices.Contains(f.Lits(c), u.Pos()) {
			f.log(proof.Add, u.Neg(), f.Lits(c))
		}
		f.log(proof.Delete, logic.NoLit, f.Lits(c))
	})
	ties(func(l, twin Lit) { f.log(proof.Delete, l, []Lit{twin.Not(), u.Pos()}) })
	each(u.Neg(), func(c Ref) { f.log(proof.Reduce, u.Pos(), branch(c)) })
	each(u.Pos(), func(c Ref) { f.log(proof.Reduce, u.Neg(), f.Lits(c)) })
}

// copyVar returns a new variable at the level of v.
func (f *Formula) copyVar(v Var) Var {
	f.flags[v] |= split
	f.recordFate(v, Expanded)
	return f.Auxiliary(v)
}

// Auxiliary returns a new variable at the level of v, for a gate of a definition.
func (f *Formula) Auxiliary(v Var) Var {
	twin := Var(f.Vars())
	f.fates = append(f.fates, Fate{})
	f.levels = append(f.levels, f.levels[v])
	f.flags = append(f.flags, split)
	f.values = append(f.values, logic.Open)
	f.occurrences.lists = append(f.occurrences.lists, list{}, list{})
	f.touched = append(f.touched, allTopics, allTopics)
	f.marks.Fit(f)
	return twin
}
