package blocked

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// asymmetric implements asymmetric literal addition, which is shared by hidden tautology
// elimination, covered clause elimination and QRAT elimination. It assumes that a clause is false,
// and propagates on the other clauses. Each literal that becomes false could be added to the clause
// without changing the formula's models. The clause with all these literals is called the extended
// clause.
type asymmetric struct {
	propagator *qbcp.Propagator
	f          *formula.Formula
	prober     *qbcp.Prober
	scan       formula.Scan
	topic      formula.Topic
	// lastFailure is indexed by pivot literal. Each entry is an index into the list of clauses that
	// contain the pivot's negation, and identifies the clause that last failed the test in
	// allPartners. The same clause is likely to fail again, so allPartners tests it first.
	lastFailure []int32
}

func newAsymmetric(propagator *qbcp.Propagator) asymmetric {
	f := propagator.F
	return asymmetric{propagator: propagator, f: f, topic: formula.NewTopic(f, 0)}
}

// visitClauses calls visit for the clauses within the budget, and propagates after each change. It
// reports whether a whole pass over the clauses changed nothing.
func (a *asymmetric) visitClauses(visit func(formula.Ref)) bool {
	a.prober = a.propagator.Prober()
	if a.prober == nil {
		return false
	}
	a.lastFailure = logic.Extend(a.lastFailure, 2*a.f.Vars())
	return a.scan.Clauses(a.f, a.topic, func(c formula.Ref) {
		version := a.f.Version()
		visit(c)
		if a.f.Version() != version {
			a.propagator.Propagate()
		}
	})
}

// implied reports whether the other clauses imply c. If skip is not NoLit, c is tested without the
// literal skip. The test assumes that the literals are false, and propagates. If there is no
// conflict, the literals that are then false in the prober form the extended clause.
//
// Propagation applies universal reduction only to variables that are inner to all variables of the
// clause. The assumptions stand for moves that were already made, so the outer universals count as
// existential.
func (a *asymmetric) implied(c formula.Ref, skip logic.Lit) bool {
	lits := a.f.Lits(c)
	abstraction := a.prober.SoundToRemove(a.f.InnermostOf(lits))
	if skip != logic.NoLit {
		// Removing a literal adds a stronger clause. A certificate can justify fewer kinds of
		// propagation for an added clause than for a removed clause.
		abstraction = a.prober.Sound(abstraction)
	}
	a.prober.Begin(abstraction, c)
	for _, l := range lits {
		if l != skip {
			a.prober.Assume(l.Not())
		}
	}
	return !a.prober.Propagate()
}

// allPartners reports whether the function passes returns true for every clause that contains the
// pivot's negation.
func (a *asymmetric) allPartners(pivot logic.Lit, passes func(formula.Ref) bool) bool {
	partners := a.f.Occurrences(pivot.Not())
	for i := range partners {
		at := (int(a.lastFailure[pivot]) + i) % len(partners)
		if !passes(partners[at]) {
			a.lastFailure[pivot] = int32(at)
			return false
		}
	}
	return true
}

// clashes reports whether resolving the clause under test with the clause partner gives a
// tautology. The prober has assumed the clause under test false and has propagated. So clashes
// looks for a true literal in partner. The pivot's negation and literals inner to the pivot do not
// count.
func (a *asymmetric) clashes(partner formula.Ref, pivot logic.Lit) bool {
	level := a.f.Level(pivot)
	a.f.Meter.Add(2)
	for _, l := range a.f.Lits(partner) {
		if a.prober.Value(l) == logic.True && l != pivot.Not() && a.f.LevelMayDependOn(level, l) {
			return true
		}
	}
	return false
}

// isExistentialPivot reports whether l may be the pivot on which a clause is removed. That requires
// an existential variable that is not frozen.
func (a *asymmetric) isExistentialPivot(l logic.Lit) bool {
	return !a.f.Universal(l) && !a.f.Frozen(l)
}
