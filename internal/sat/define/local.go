// Package define uses a SAT solver to find definitions of variables that no syntactic pattern of
// clauses shows. Local looks only at the clauses of one variable. Padoa and Unique look at the
// whole formula.
package define

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
	"qprep/internal/sat"
)

// Local finds a definition of a variable among the clauses that contain the variable.
//
// Remove v and ¬v from these clauses. If the rest is unsatisfiable, then under every assignment one
// of the clauses forces a value on v, so an unsatisfiable core is a definition of v. For example,
// (v ∨ a) and (¬v ∨ ¬a) leave (a) and (¬a). Clauses with a variable inner to v are left out, since
// v cannot depend on such a variable.
//
// Each search is one SAT call with a small budget. Variable elimination and gate recovery use it.
// Create a Local with NewLocal.
type Local struct {
	f       *formula.Formula
	clauses []formula.Ref // the candidates for the definition
	seen    formula.Marks // the literals of the candidates
	inside  []logic.Lit   // maps each variable of the candidates to a literal of the SAT solver
}

// NewLocal returns a Local that finds definitions among the clauses of f.
func NewLocal(f *formula.Formula) *Local { return &Local{f: f} }

// Find returns clauses that define v, or nil if it finds none. The result is valid until the next
// call.
func (d *Local) Find(v logic.Var) []formula.Ref {
	f := d.f
	if f.Count(v.Pos())+f.Count(v.Neg()) > tuning.MaxDefiningClauses || !d.gather(v) {
		return nil
	}
	solver := sat.New(f.Meter)
	f.Meter.Add(100 + 20*len(d.clauses))
	// Variable i of the solver is the selector of clause i.
	selectors := make([]logic.Lit, len(d.clauses))
	for i := range selectors {
		selectors[i] = solver.NewVar().Pos()
	}
	d.inside = logic.Extend(d.inside, f.Vars())
	for _, l := range d.seen.Lits() {
		if !l.Negative() {
			d.inside[l.Var()] = solver.NewVar().Pos()
		}
	}
	var clause []logic.Lit
	for i, c := range d.clauses {
		clause = append(clause[:0], selectors[i].Not())
		for _, l := range f.Lits(c) {
			if l.Var() != v {
				clause = append(clause, d.inside[l.Var()].NotIf(l.Negative()))
			}
		}
		solver.Add(clause...)
	}
	result := logic.Open
	f.Meter.Within(tuning.DefinitionTicks, func() { result = solver.Solve(selectors...) })
	if result != logic.False {
		return nil
	}
	// core reuses the memory of d.clauses. The solver returns the selectors in ascending order, so
	// no entry of d.clauses is overwritten before it is read.
	core := d.clauses[:0]
	for _, l := range solver.Core() {
		core = append(core, d.clauses[l.Var()])
	}
	return core
}

// gather sets d.clauses to the clauses of v that may be part of a definition, shortest first, and
// reports whether there are any. It repeatedly drops the clauses with a pure literal, which cannot
// be in a minimal core.
func (d *Local) gather(v logic.Var) bool {
	f := d.f
	d.seen.Fit(f)
	d.clauses = append(d.clauses[:0], f.Occurrences(v.Pos())...)
	d.clauses = append(d.clauses, f.Occurrences(v.Neg())...)
	hasInnerVariable := func(c formula.Ref) bool { return !f.MayDependOnAll(v.Pos(), f.Lits(c)) }
	d.clauses = slices.DeleteFunc(d.clauses, hasInnerVariable)
	for before := 0; before != len(d.clauses); {
		before = len(d.clauses)
		d.seen.Reset()
		for _, c := range d.clauses {
			f.Meter.Add(2 * f.Size(c))
			for _, l := range f.Lits(c) {
				d.seen.Add(l)
			}
		}
		d.clauses = slices.DeleteFunc(d.clauses, func(c formula.Ref) bool {
			return slices.ContainsFunc(f.Lits(c), func(l logic.Lit) bool { return !d.seen.Has(l.Not()) })
		})
	}
	slices.SortStableFunc(d.clauses, func(a, b formula.Ref) int { return f.Size(a) - f.Size(b) })
	return len(d.clauses) > 0
}
