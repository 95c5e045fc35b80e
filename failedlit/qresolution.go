package failedlit

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/qbcp"
)

// QResolution is QBCP-guided Q-resolution (Lonsing and Biere, SAT 2011, section 5).
//
// Idea: literals are probed on the original prefix, where propagation is strongest but a conflict
// proves nothing. The conflict only suggests which clauses to resolve. The conflicting clause is
// resolved with the reason clauses of the trail's literals, from the last literal to the first.
//
// Example: in ∃a,b ∀u ∃x,y (u ∨ y)(¬a ∨ x)(¬b ∨ x)(a ∨ b ∨ ¬y), the probe ¬x implies ¬a, ¬b and ¬y,
// and (u ∨ y) reduces to the empty clause. Resolving backwards gives (a ∨ b), (a ∨ x) and then (x).
//
// Soundness: a unit or the empty clause is learnt only if Q-resolution really derives it. A pure
// literal has no reason to resolve with, and a tautological resolvent ends the attempt.
//
// Cost: one propagation for each literal, which is quadratic at worst. It runs once a round, and
// not on a DQBF.
type QResolution struct {
	probing
	// resolvent is the clause derived so far. inResolvent is indexed by literal, and is true for
	// the literals of resolvent.
	resolvent   []logic.Lit
	inResolvent []bool
	// unreduced lists the resolvents to which universal reduction was applied, each in its form
	// before the reduction. It is filled only if the run writes a proof or Herbrand functions. The
	// other resolvents need no record, because unit propagation can repeat plain resolution steps.
	unreduced [][]logic.Lit
}

// NewQResolution returns a value whose Run method applies QBCP-guided Q-resolution to the
// propagator's formula.
func NewQResolution(propagator *qbcp.Propagator) *QResolution {
	return &QResolution{probing: newProbing(propagator)}
}

// Run probes literals and learns units by Q-resolution, as far as the work budget allows. It
// returns true if it reached a fixed point, so that another call would change nothing.
func (q *QResolution) Run() bool {
	q.inResolvent = logic.Extend(q.inResolvent, 2*q.f.Vars())
	return q.probeAll(func(logic.Lit) logic.Level { return qbcp.Original }, q.learn)
}

// learn tries to derive a unit or the empty clause from a probe that ended in a conflict.
func (q *QResolution) learn(probe logic.Lit) {
	f := q.f
	// A failed universal probe refutes the formula. The probe has in effect moved the universal
	// variable to the front of the prefix. If the universal player wins by choosing the variable
	// first, that player also wins by choosing it later (Lonsing and Biere, SAT 2011, lemma 4).
	if f.Universal(probe) && f.May(evidence.UnderivedProbe) {
		q.refute()
		return
	}
	derived := q.derive()
	for _, l := range q.resolvent {
		q.inResolvent[l] = false
	}
	if !derived {
		return
	}
	// q.unreduced has intermediate resolvents that a proof needs to derive the final resolvent.
	// They are added to the formula and stay there, because the proof could not justify deleting
	// them.
	for _, clause := range q.unreduced {
		f.Add(clause...)
	}
	if len(q.resolvent) == 1 {
		f.Fix(q.resolvent[0])
	} else {
		f.Add(q.resolvent...)
	}
}

// derive starts from the probe's conflicting clause, and resolves it with the reason clauses of the
// trail's literals, from last to first. It reports whether the resolvent became a unit, or reduces
// to the empty clause.
func (q *QResolution) derive() bool {
	p := q.prober
	q.resolvent = q.resolvent[:0]
	q.unreduced = q.unreduced[:0]
	q.resolve(p.Conflict(), logic.NoLit)
	for _, l := range slices.Backward(p.Trail()) {
		if q.conclusive() {
			return true
		}
		// The probed literal and the pure literals have no reason clause to resolve with, so their
		// negations stay in the resolvent.
		resolvable := q.inResolvent[l.Not()] && p.Reason(l) != formula.NoRef
		if resolvable && !q.resolve(p.Reason(l), l) {
			return false
		}
		q.f.Meter.Add(1)
	}
	return q.conclusive()
}

// conclusive reports whether the resolvent is a unit, or reduces to the empty clause.
func (q *QResolution) conclusive() bool {
	existential := func(l logic.Lit) bool { return !q.f.Universal(l) }
	return len(q.resolvent) == 1 || !slices.ContainsFunc(q.resolvent, existential)
}

// resolve replaces q.resolvent by its resolvent with the clause c, which contains the pivot. It
// then applies universal reduction. If the pivot is NoLit, resolve adds the literals of c without
// resolving. It returns false if the result is a tautology.
func (q *QResolution) resolve(c formula.Ref, pivot logic.Lit) bool {
	f := q.f
	f.Meter.Add(f.Size(c) + len(q.resolvent))
	if pivot != logic.NoLit {
		q.drop(func(l logic.Lit) bool { return l == pivot.Not() })
	}
	for _, l := range f.Lits(c) {
		if l == pivot || q.inResolvent[l] {
			continue
		}
		if q.inResolvent[l.Not()] {
			return false
		}
		q.inResolvent[l] = true
		q.resolvent = append(q.resolvent, l)
	}
	q.reduce()
	return true
}

// reduce applies universal reduction to the resolvent. It leaves a resolvent without existentials
// unchanged, because its literals give the universal player's winning move.
func (q *QResolution) reduce() {
	f := q.f
	var keepBelow logic.Level
	for _, l := range q.resolvent {
		if !f.Universal(l) {
			keepBelow = max(keepBelow, f.Level(l)+1)
		}
	}
	if keepBelow == 0 || f.InnermostOf(q.resolvent) < keepBelow {
		return
	}
	if f.Justified() {
		q.unreduced = append(q.unreduced, slices.Clone(q.resolvent))
	}
	q.drop(func(l logic.Lit) bool { return f.Level(l) >= keepBelow })
}

// drop removes the unwanted literals from the resolvent.
func (q *QResolution) drop(unwanted func(logic.Lit) bool) {
	kept := q.resolvent[:0]
	for _, l := range q.resolvent {
		if unwanted(l) {
			q.inResolvent[l] = false
		} else {
			kept = append(kept, l)
		}
	}
	q.resolvent = kept
}
