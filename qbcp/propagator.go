// Package qbcp is quantified Boolean constraint propagation (QBCP), as Lonsing and Biere define it
// in "Failed Literal Detection for QBF" (SAT 2011). It has three rules:
//
//   - Universal reduction drops a universal literal from a clause that has no existential inner to it.
//   - The unit rule makes the only literal of a clause true.
//   - The pure rule assigns a variable that occurs in one sign only. It makes the occurring literal
//     true for an existential, and false for a universal.
//
// For example, in ∃x,y ∀u ∃z (x)(¬x ∨ ¬z)(y ∨ u ∨ z) the unit x implies ¬z. The last clause is
// then (y ∨ u), which reduces to the unit y.
//
// A Propagator applies the rules to the formula itself. That keeps the truth value, takes linear
// time in all, and happens after every pass. A Prober applies them under assumptions, and leaves
// the formula unchanged.
//
// The package is a part of qprep, not of its supported API.
package qbcp

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
)

// Propagator applies QBCP to a formula permanently.
type Propagator struct {
	// F is the formula.
	F *formula.Formula
	// Unit and Pure are the statistics in which the unit rule and the pure rule count their
	// assignments. A nil value switches the rule off. Probes use the unit rule in any case.
	Unit *formula.Tally
	Pure *formula.Tally
	// LastRule says whether the unit rule or the pure rule made the latest assignment. It is the ID
	// of that rule's statistics.
	LastRule formula.TallyID

	prober *Prober
	// flags holds the clause flags that the prober uses. The prober is dropped when memory is
	// short, and a later prober must reuse the same flags, because a formula has few flags and
	// cannot take any back.
	flags clauseFlags
}

// Propagate applies the unit rule and the pure rule until neither applies or the run is stopped. It
// ignores the work budget. Universal reduction needs no step here, because the formula applies it
// whenever a clause is shortened.
func (p *Propagator) Propagate() {
	f := p.F
	callersTally := f.Tally
	for assigned := true; assigned; {
		assigned = false
		for !f.Decided() && !f.Meter.Interrupted() && p.assignNext() {
			assigned = true
			p.LastRule = f.Tally.ID
		}
		// The assignments have left false literals in long clauses. Settle removes these literals,
		// which can yield further unit clauses.
		f.Settle()
	}
	f.Tally = callersTally
}

// assignNext assigns one unit or pure literal, and reports whether there was one.
func (p *Propagator) assignNext() bool {
	f := p.F
	if p.Unit != nil {
		if l := f.NextUnit(); l != logic.NoLit {
			f.Tally = p.Unit
			f.AssignUnit(l)
			return true
		}
	}
	if p.Pure != nil {
		if l := f.NextPure(); l != logic.NoLit {
			f.Tally = p.Pure
			f.AssignPure(l)
			return true
		}
	}
	return false
}

// Prober returns the prober that all techniques share, or nil if there is no memory for its watches.
func (p *Propagator) Prober() *Prober {
	const bytesPerVar, bytesPerClause = 104, 32
	f := p.F
	if !f.Memory.Affords(int64(f.Vars())*bytesPerVar + int64(f.NumClauses())*bytesPerClause) {
		p.prober = nil
		return nil
	}
	if p.flags == (clauseFlags{}) {
		p.flags = clauseFlags{
			irregular:  formula.NewFlag(f),
			satisfied:  formula.NewFlag(f),
			supporting: formula.NewFlag(f),
		}
	}
	if p.prober == nil {
		usesPure := p.Pure != nil && f.May(evidence.PureInProbe)
		p.prober = &Prober{f: f, flags: p.flags, usesPure: usesPure}
	}
	return p.prober
}
