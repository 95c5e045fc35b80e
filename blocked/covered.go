package blocked

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// Covered is hidden and covered blocked clause elimination. If all partners on
// a pivot that do not clash share some literals not inner to it, these may be
// added to the clause; so may all that propagation makes false. The clause goes
// if it ends up blocked or implied.
//
// See Heule, Järvisalo, Lonsing, Seidl and Biere, "Clause Elimination for SAT and QSAT" (JAIR 2015).
type Covered struct {
	asymmetric
	covered []logic.Lit
	steps   []formula.Cover
	shared  []logic.Lit
}

// NewCovered returns the technique for the propagator's formula.
func NewCovered(propagator *qbcp.Propagator) *Covered {
	return &Covered{asymmetric: newAsymmetric(propagator)}
}

// Run works within the budget and reports whether it reached its fixed point.
func (t *Covered) Run() bool { return t.run(t.cover) }

func (t *Covered) cover(c formula.Ref) {
	f := t.f
	// A clause that is implied as it stands is left to hte.
	if !t.falsify(c, logic.NoLit) {
		return
	}
	t.covered = append(t.covered[:0], f.Lits(c)...)
	t.steps = t.steps[:0]
	for grown := true; grown; {
		grown = false
		for i := 0; i < len(t.covered) && len(t.covered) < f.Size(c)+tuning.MaxCovered && !f.Meter.Spent(); i++ {
			pivot := t.covered[i]
			if f.Universal(pivot) || f.Frozen(pivot) {
				continue
			}
			if t.intersect(pivot) {
				f.RemoveCovered(c, t.covered, t.steps, pivot)
				return
			}
			if len(t.shared) == 0 {
				continue
			}
			grown = true
			if !t.extend(pivot) {
				f.RemoveCovered(c, t.covered, t.steps, logic.NoLit)
				return
			}
		}
	}
}

// intersect leaves in t.shared the open literals, not inner to the pivot, that
// all partners have that do not clash. It reports whether all do.
func (t *Covered) intersect(pivot logic.Lit) (blocked bool) {
	f := t.f
	level := t.f.Level(pivot)
	blocked = true
	t.allPartners(pivot, func(partner formula.Ref) bool {
		if t.clashes(partner, pivot) {
			return true
		}
		lits := f.Lits(partner)
		f.Meter.Add(len(lits) * (1 + len(t.shared)/4))
		if blocked {
			t.shared = slices.DeleteFunc(append(t.shared[:0], lits...), func(l logic.Lit) bool {
				return t.p.Value(l) != logic.Open || !f.LevelSees(level, l)
			})
		} else {
			t.shared = slices.DeleteFunc(t.shared, func(l logic.Lit) bool { return !slices.Contains(lits, l) })
		}
		blocked = false
		return len(t.shared) > 0
	})
	return blocked
}

// extend adds the shared literals, and reports whether that gives no conflict.
func (t *Covered) extend(pivot logic.Lit) bool {
	for _, l := range t.shared {
		t.p.Assume(l.Not())
	}
	t.covered = append(t.covered, t.shared...)
	t.steps = append(t.steps, formula.Cover{Pivot: pivot, Size: len(t.covered)})
	return t.p.Propagate()
}
