package failedlit

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/qbcp"
)

// QResolution is QBCP-guided Q-resolution. Literals are probed on the original
// prefix, where propagation is strongest but a conflict proves nothing. It only
// suggests clauses to resolve, last reason first, and a unit or empty clause is
// learnt only if Q-resolution really derives it.
type QResolution struct {
	probing
	in        []bool // by literal: the current resolvent
	resolvent []logic.Lit
	// reduced holds, in a justified run, each resolvent that universal reduction
	// shortened, as it was before. Unit propagation covers the steps between.
	reduced [][]logic.Lit
}

// NewQResolution returns the technique for the propagator's formula.
func NewQResolution(propagator *qbcp.Propagator) *QResolution {
	return &QResolution{probing: newProbing(propagator)}
}

// Run probes within the budget and reports whether it reached its fixed point.
func (q *QResolution) Run() bool {
	q.in = logic.Extend(q.in, 2*q.f.Vars())
	return q.probeAll(func(logic.Lit) logic.Level { return qbcp.Original }, q.failed)
}

func (q *QResolution) failed(probe logic.Lit) {
	f := q.f
	// A universal may be moved to the front: if the formula is false there, it
	// is false where the universal knows more.
	if f.Universal(probe) && f.May(evidence.UnderivedProbe) {
		q.refute()
		return
	}
	derived := q.derive()
	for _, l := range q.resolvent {
		q.in[l] = false
	}
	if !derived {
		return
	}
	// The reduced resolvents stay in the formula, since a proof could not justify deleting them.
	for _, clause := range q.reduced {
		f.Add(clause...)
	}
	if len(q.resolvent) == 1 {
		f.Fix(q.resolvent[0])
	} else {
		f.Add(q.resolvent...)
	}
}

// derive resolves along the trail until the resolvent is one existential literal
// or has none, and reports whether it got there.
func (q *QResolution) derive() bool {
	f := q.f
	p := q.prober
	q.resolvent = q.resolvent[:0]
	q.reduced = q.reduced[:0]
	q.resolve(p.Conflict(), logic.NoLit)
	for _, l := range slices.Backward(p.Trail()) {
		if q.final() {
			return true
		}
		// Pure literals and the probe have no reason, and stay.
		if q.in[l.Not()] && p.Reason(l) != formula.NoRef && !q.resolve(p.Reason(l), l) {
			return false
		}
		f.Meter.Add(1)
	}
	return q.final()
}

func (q *QResolution) final() bool {
	return len(q.resolvent) == 1 || !slices.ContainsFunc(q.resolvent, func(l logic.Lit) bool { return !q.f.Universal(l) })
}

// resolve resolves the resolvent with c on pivot and reduces it, unless that
// would empty it. A tautology is no Q-resolvent, and ends the attempt.
func (q *QResolution) resolve(c formula.Ref, pivot logic.Lit) bool {
	f := q.f
	f.Meter.Add(f.Size(c) + len(q.resolvent))
	if pivot != logic.NoLit {
		q.drop(func(l logic.Lit) bool { return l == pivot.Not() })
	}
	for _, l := range f.Lits(c) {
		if l == pivot || q.in[l] {
			continue
		}
		if q.in[l.Not()] {
			return false
		}
		q.in[l] = true
		q.resolvent = append(q.resolvent, l)
	}
	var keepBelow logic.Level
	for _, l := range q.resolvent {
		if !f.Universal(l) {
			keepBelow = max(keepBelow, f.Level(l)+1)
		}
	}
	if keepBelow > 0 && f.InnermostOf(q.resolvent) >= keepBelow {
		if f.Justified() {
			q.reduced = append(q.reduced, slices.Clone(q.resolvent))
		}
		q.drop(func(l logic.Lit) bool { return f.Level(l) >= keepBelow })
	}
	return true
}

func (q *QResolution) drop(unwanted func(logic.Lit) bool) {
	q.resolvent = slices.DeleteFunc(q.resolvent, func(l logic.Lit) bool {
		q.in[l] = !unwanted(l)
		return !q.in[l]
	})
}
