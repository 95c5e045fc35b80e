// Package qbcp is quantified Boolean constraint propagation: unit literals, pure
// literals and universal reduction, for good on the formula and as probes that
// can be undone.
//
// It is a part of qprep, not of its supported API.
package qbcp

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
)

// Propagator propagates on one formula.
type Propagator struct {
	// F is the formula.
	F *formula.Formula
	// Unit and Pure are credited with what their rules fix. A nil tally
	// switches its rule off; probes propagate units even so.
	Unit, Pure *formula.Tally
	// LastRule is the tally of the rule that made the latest assignment.
	LastRule formula.TallyID

	prober *Prober
	flags  flags
}

// Propagate applies the rules until none applies or the run is stopped. The
// store reduces clauses as they shrink, so a unit is a clause of size one. No
// budget applies: all calls together take time linear in the formula.
func (e *Propagator) Propagate() {
	f := e.F
	caller := e.F.Tally
	for progress := true; progress; f.Settle() {
		progress = false
		for !f.Decided() && !f.Meter.Interrupted() && e.step() {
			progress = true
			e.LastRule = f.Tally.ID
		}
	}
	f.Tally = caller
}

func (e *Propagator) step() bool {
	f := e.F
	if e.Unit != nil {
		if l := f.NextUnit(); l != logic.NoLit {
			f.Tally = e.Unit
			f.AssignUnit(l)
			return true
		}
	}
	if e.Pure != nil {
		if l := f.NextPure(); l != logic.NoLit {
			f.Tally = e.Pure
			f.AssignPure(l)
			return true
		}
	}
	return false
}

// Prober returns the prober, or nil if there is no memory for its watches.
func (e *Propagator) Prober() *Prober {
	const perVar, perClause = 72, 32
	if !e.F.Memory.Affords(int64(e.F.Vars())*perVar + int64(e.F.NumClauses())*perClause) {
		e.prober = nil
		return nil
	}
	if e.flags == (flags{}) {
		e.flags = flags{formula.NewFlag(e.F), formula.NewFlag(e.F)}
	}
	if e.prober == nil {
		e.prober = &Prober{f: e.F, flags: e.flags, usesPure: e.Pure != nil && e.F.May(evidence.PureInProbe)}
	}
	return e.prober
}
