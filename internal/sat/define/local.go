// Package define finds by SAT the definitions that no pattern of clauses shows.
package define

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
	"qprep/internal/sat"
)

// Local finds definitions among a variable's own clauses. Create it with NewLocal.
type Local struct {
	f       *formula.Formula
	clauses []formula.Ref
	seen    formula.Marks
	inside  []logic.Lit // by variable
}

// NewLocal returns a finder for the formula.
func NewLocal(f *formula.Formula) *Local { return &Local{f: f} }

// Find returns clauses of v, without a variable inner to it, that contradict each other
// once v is taken out of them, or nil. Under every assignment one of them then forces v.
// The result is valid until the next call.
func (d *Local) Find(v logic.Var) []formula.Ref {
	f := d.f
	if f.Count(v.Pos())+f.Count(v.Neg()) > tuning.MaxDefiningClauses || !d.gather(v) {
		return nil
	}
	solver := sat.New(f.Meter)
	f.Meter.Add(100 + 20*len(d.clauses))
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
	// The core is sorted, so no clause is overwritten before it is read.
	core := d.clauses[:0]
	for _, l := range solver.Core() {
		core = append(core, d.clauses[l.Var()])
	}
	return core
}

// gather lists, shortest first, the clauses that can be part of a contradiction: those
// in which no literal is pure. It reports whether there are any.
func (d *Local) gather(v logic.Var) bool {
	f := d.f
	d.seen.Fit(f)
	d.clauses = append(append(d.clauses[:0], f.Occurrences(v.Pos())...), f.Occurrences(v.Neg())...)
	d.clauses = slices.DeleteFunc(d.clauses, func(c formula.Ref) bool { return !f.SeesAll(v.Pos(), f.Lits(c)) })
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
