package blocked

// Covered clause elimination (cce) extends a clause until it is blocked or implied, and then
// removes the original clause. Take a literal of the clause as the pivot. The pivot's partners are
// the clauses that contain its negation. A literal is covered if it occurs in every partner whose
// resolvent with the clause is not a tautology. Covered literals may be added to the clause. Every
// literal that propagation makes false may be added too.
//
// Example: in (a ∨ b)(¬a ∨ c)(¬b ∨ ¬c), the only partner of a contains c. So the first clause
// extends to (a ∨ b ∨ c), which b blocks.
//
// Soundness: the pivots are existential, and only literals that are not inner to a pivot are taken
// from its partners. Propagation is restricted as in hidden.go.
//
// Cost: for each clause, a propagation and a pass over each pivot's partners, repeated while the
// clause grows by up to tuning.MaxCovered literals. It is a global pass with a budget.
//
// See Heule, Järvisalo, Lonsing, Seidl and Biere, "Clause Elimination for SAT and QSAT" (JAIR 2015).

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// Covered is covered clause elimination.
type Covered struct {
	asymmetric
	// clause has the literals of the current clause, followed by its covered literals.
	clause []logic.Lit
	// steps records, for each extension of the clause by covered literals, the pivot and the
	// clause's new length. Solution reconstruction needs this record.
	steps []formula.Cover
	// covered holds the result of the latest call of findCovered: the literals that occur in every
	// non-tautological resolution partner on the pivot.
	covered []logic.Lit
}

// NewCovered returns a value whose Run method applies covered clause elimination to the
// propagator's formula.
func NewCovered(propagator *qbcp.Propagator) *Covered {
	return &Covered{asymmetric: newAsymmetric(propagator)}
}

// Run removes covered clauses, as far as the work budget allows. It returns true if it reached a
// fixed point, so that another call would change nothing.
func (t *Covered) Run() bool { return t.visitClauses(t.tryToRemove) }

func (t *Covered) tryToRemove(c formula.Ref) {
	f := t.f
	if t.implied(c, logic.NoLit) {
		return // this case is left to hte
	}
	t.clause = append(t.clause[:0], f.Lits(c)...)
	t.steps = t.steps[:0]
	maxSize := f.Size(c) + tuning.MaxCovered
	for grown := true; grown; {
		grown = false
		for i := 0; i < len(t.clause) && len(t.clause) < maxSize && !f.Meter.Spent(); i++ {
			pivot := t.clause[i]
			if !t.isExistentialPivot(pivot) {
				continue
			}
			if blocked := t.findCovered(pivot); blocked {
				f.RemoveCovered(c, t.clause, t.steps, pivot)
				return
			}
			if len(t.covered) == 0 {
				continue
			}
			grown = true
			if conflict := t.addCovered(pivot); conflict {
				f.RemoveCovered(c, t.clause, t.steps, logic.NoLit)
				return
			}
		}
	}
}

// findCovered reports whether the pivot blocks the extended clause. If not, it sets t.covered to
// the covered literals. These are the unassigned literals, not inner to the pivot, that occur in
// every resolution partner whose resolvent is not a tautology.
func (t *Covered) findCovered(pivot logic.Lit) (blocked bool) {
	f := t.f
	level := f.Level(pivot)
	unusable := func(l logic.Lit) bool {
		return t.prober.Value(l) != logic.Open || !f.LevelMayDependOn(level, l)
	}
	blocked = true
	t.allPartners(pivot, func(partner formula.Ref) bool {
		if t.clashes(partner, pivot) {
			return true
		}
		lits := f.Lits(partner)
		f.Meter.Add(len(lits) * (1 + len(t.covered)/4))
		if blocked {
			// This is the first partner clause whose resolvent is not a tautology.
			blocked = false
			t.covered = append(t.covered[:0], lits...)
			t.covered = slices.DeleteFunc(t.covered, unusable)
		} else {
			missing := func(l logic.Lit) bool { return !slices.Contains(lits, l) }
			t.covered = slices.DeleteFunc(t.covered, missing)
		}
		return len(t.covered) > 0
	})
	return blocked
}

// addCovered adds the literals in t.covered to the clause that is being extended. It reports
// whether the other clauses imply the extended clause by propagation.
func (t *Covered) addCovered(pivot logic.Lit) (conflict bool) {
	for _, l := range t.covered {
		t.prober.Assume(l.Not())
	}
	t.clause = append(t.clause, t.covered...)
	t.steps = append(t.steps, formula.Cover{Pivot: pivot, Size: len(t.clause)})
	return !t.prober.Propagate()
}
