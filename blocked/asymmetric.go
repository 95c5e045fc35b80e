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
	// lastFailure[pivot] is the index, in the occurrence list of ¬pivot, of the clause that
	// allPartners last rejected for this pivot. The same clause is likely to be rejected again, so
	// allPartners starts with it.
	lastFailure []int32
}

func newAsymmetric(propagator *qbcp.Propagator) asymmetric {
	f := propagator.F
	return asymmetric{propagator: propagator, f: f, topic: formula.NewTopic(f, 0)}
}

// visitClauses calls `visit` for one clause after another until the work budget is spent, and
// propagates after each change. It returns true if it finished a pass over all clauses and the pass
// changed nothing.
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

// implied reports whether the other clauses imply c by propagation. It assumes that every literal
// of c except `skip` is false. `skip` may be NoLit. If there is no conflict, the prober keeps its
// assignment, and the false literals are c extended by asymmetric literal addition.
//
// The assumptions stand for moves that were already made. So the universals outer to the innermost
// variable of c count as existential, and universal reduction does not remove them.
func (a *asymmetric) implied(c formula.Ref, skip logic.Lit) bool {
	lits := a.f.Lits(c)
	abstraction := a.prober.SoundToRemove(a.f.InnermostOf(lits))
	if skip != logic.NoLit {
		// The caller wants to remove `skip` from c, which amounts to adding a shorter clause. With
		// Herbrand functions, a probe may use universal reduction to justify removing a clause, but
		// not to justify adding a clause. Prober.Sound applies this stricter rule.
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

// allPartners reports whether `passes` returns true for every clause that contains ¬pivot.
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

// clashes reports whether resolving a clause C with `partner` on the pivot gives a tautology. The
// prober must already have assumed that C is false, and propagated. So the resolvent is a tautology
// if `partner` has a true literal, other than ¬pivot, that is not inner to the pivot.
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
