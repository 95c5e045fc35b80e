package blocked

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// asymmetric is the common part of the techniques that assume a clause false and propagate on the other clauses. Every
// literal that becomes false could be added to the clause without changing the formula's models.
type asymmetric struct {
	propagator *qbcp.Propagator
	f          *formula.Formula
	p          *qbcp.Prober
	scan       formula.Scan
	topic      formula.Topic
	// obstacles has, by pivot, the place of the partner that last kept a clause. It is
	// likely to keep the next one too.
	obstacles []int32
}

func newAsymmetric(propagator *qbcp.Propagator) asymmetric {
	return asymmetric{propagator: propagator, f: propagator.F, topic: formula.NewTopic(propagator.F, 0)}
}

func (a *asymmetric) run(visit func(formula.Ref)) bool {
	a.p = a.propagator.Prober()
	if a.p == nil {
		return false
	}
	a.obstacles = logic.Extend(a.obstacles, 2*a.f.Vars())
	return a.scan.Clauses(a.f, a.topic, func(c formula.Ref) {
		version := a.f.Version()
		visit(c)
		if a.f.Version() != version {
			a.propagator.Propagate()
		}
	})
}

// falsify assumes the literals of c false, but for one to skip, and reports
// whether the other clauses propagate that without a conflict. Universal
// reduction applies only inside the clause's innermost block: up to there the
// assumptions stand for moves already made.
func (a *asymmetric) falsify(c formula.Ref, skip logic.Lit) bool {
	lits := a.f.Lits(c)
	abstraction := a.p.SoundToRemove(a.f.InnermostOf(lits))
	if skip != logic.NoLit {
		abstraction = a.p.Sound(abstraction)
	}
	a.p.Begin(abstraction, c)
	for _, l := range lits {
		if l != skip {
			a.p.Assume(l.Not())
		}
	}
	return a.p.Propagate()
}

// allPartners reports whether every clause with the pivot's negation passes a test.
func (a *asymmetric) allPartners(pivot logic.Lit, passes func(formula.Ref) bool) bool {
	partners := a.f.Occurrences(pivot.Not())
	for i := range partners {
		if at := (int(a.obstacles[pivot]) + i) % len(partners); !passes(partners[at]) {
			a.obstacles[pivot] = int32(at)
			return false
		}
	}
	return true
}

// clashes reports whether a partner has a true literal that is not inner to the
// pivot, and so resolves to a tautology with the extended clause.
func (a *asymmetric) clashes(partner formula.Ref, pivot logic.Lit) bool {
	level := a.f.Level(pivot)
	a.f.Meter.Add(2)
	for _, l := range a.f.Lits(partner) {
		if a.p.Value(l) == logic.True && l != pivot.Not() && a.f.LevelSees(level, l) {
			return true
		}
	}
	return false
}

// Hidden is hidden tautology elimination: it removes the clauses that the
// others imply by propagation.
//
// See Heule, Järvisalo, Lonsing, Seidl and Biere, "Clause Elimination for SAT and QSAT" (JAIR 2015).
type Hidden struct{ asymmetric }

// NewHidden returns the technique for the propagator's formula.
func NewHidden(propagator *qbcp.Propagator) *Hidden { return &Hidden{newAsymmetric(propagator)} }

// Run works within the budget and reports whether it reached its fixed point.
func (h *Hidden) Run() bool {
	return h.run(func(c formula.Ref) {
		if !h.falsify(c, logic.NoLit) {
			h.f.Remove(c)
		}
	})
}
