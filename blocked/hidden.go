package blocked

import (
	"qprep/internal/formula"
	"qprep/internal/logic"
	"qprep/qbcp"
)

// asymmetric is what the techniques share that assume a clause false and
// propagate on the others. Every literal that becomes false could be added to
// the clause without changing the formula's models.
type asymmetric struct {
	engine *qbcp.Engine
	f      *formula.Formula
	p      *qbcp.Prober
	sweep  formula.Sweep
}

func newAsymmetric(engine *qbcp.Engine) asymmetric { return asymmetric{engine: engine, f: engine.F} }

func (a *asymmetric) run(topic formula.Topic, visit func(formula.Ref)) bool {
	if a.p = a.engine.Prober(); a.p == nil {
		return false
	}
	return a.sweep.Clauses(a.f, topic, func(c formula.Ref) {
		version := a.f.Version()
		if visit(c); a.f.Version() != version {
			a.engine.Propagate()
		}
	})
}

// falsify assumes the literals of c false, but for one to skip, and reports
// whether the other clauses propagate that without a conflict. Universal
// reduction applies only inside the clause's innermost block: up to there the
// assumptions stand for moves already made.
func (a *asymmetric) falsify(c formula.Ref, skip logic.Lit) bool {
	lits := a.f.Lits(c)
	a.p.Begin(a.p.Sound(a.f.InnermostOf(lits)), c)
	for _, l := range lits {
		if l != skip {
			a.p.Assume(l.Not())
		}
	}
	return a.p.Propagate()
}

// clashes reports whether a partner has a true literal that is not inner to the
// pivot, and so resolves to a tautology with the extended clause.
func (a *asymmetric) clashes(partner formula.Ref, pivot logic.Lit) bool {
	level := a.f.Level(pivot)
	a.f.Meter.Add(2)
	for _, l := range a.f.Lits(partner) {
		if a.p.Value(l) == logic.True && l != pivot.Not() && a.f.Level(l) <= level {
			return true
		}
	}
	return false
}

// Hidden is hidden tautology elimination: it removes the clauses that the
// others imply by propagation.
type Hidden struct{ asymmetric }

// NewHidden returns the technique for the engine's formula.
func NewHidden(engine *qbcp.Engine) *Hidden { return &Hidden{newAsymmetric(engine)} }

// Run works within the budget and reports whether it reached its fixed point.
func (h *Hidden) Run() bool {
	return h.run(formula.Hidden, func(c formula.Ref) {
		if !h.falsify(c, logic.NoLit) {
			h.f.Remove(c)
		}
	})
}
