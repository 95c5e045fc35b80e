// Package failedlit finds necessary assignments by the three methods of Lonsing
// and Biere, "Failed Literal Detection for QBF" (SAT 2011).
//
// A conflict under an assumption does not by itself refute it: in
// ∀x ∃y (x ∨ ¬y)(¬x ∨ y) the probe y conflicts, because it is made before x is
// known, and yet ¬y would make this true formula false. Each method has its own
// way around that, and each finds units that the other two miss.
//
// It is a part of qprep, not of its supported API.
package failedlit

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// probing is the loop over literals that the two QBCP-based methods share.
type probing struct {
	propagator *qbcp.Propagator
	f          *formula.Formula
	p          *qbcp.Prober
	scan       formula.Scan
	// cleared holds, by literal, the version of the formula in which a probe
	// without conflict implied it. Its own probe would end the same way.
	cleared []formula.Version
}

func newProbing(propagator *qbcp.Propagator) probing {
	return probing{propagator: propagator, f: propagator.F}
}

// run probes each literal on the abstraction given for it, and calls failed
// after a conflict.
func (s *probing) run(abstraction func(logic.Lit) logic.Level, failed func(logic.Lit)) bool {
	f := s.f
	s.p = s.propagator.Prober()
	if s.p == nil {
		return false
	}
	s.cleared = logic.Extend(s.cleared, 2*f.Vars())
	return s.scan.Vars(f, func(v logic.Var) {
		for _, l := range v.Lits() {
			if f.Decided() || !f.Occurs(v) || s.cleared[l] == f.Version()+1 {
				continue
			}
			if !s.probe(l, abstraction) {
				failed(l)
				s.propagator.Propagate()
			}
		}
	})
}

func (s *probing) probe(l logic.Lit, abstraction func(logic.Lit) logic.Level) bool {
	p := s.p
	level := abstraction(l)
	p.Begin(level, formula.NoRef)
	p.Assume(l)
	if !p.Propagate() {
		return false
	}
	implied := len(p.Trail())
	if !p.PropagatePure() {
		return false
	}
	for _, k := range p.Trail()[:implied] {
		if abstraction(k) == level {
			s.cleared[k] = s.f.Version() + 1
		}
	}
	return true
}

// refute ends the run after the probe of a universal failed. The clause it adds
// reduces to the empty one, and names the universal moves that won.
func (s *probing) refute() {
	var clause []logic.Lit
	for _, l := range s.p.Trail() {
		if s.f.Universal(l) {
			clause = append(clause, l.Not())
		}
	}
	for _, l := range s.f.Lits(s.p.Conflict()) {
		if s.p.Value(l) == logic.Open {
			clause = append(clause, l)
		}
	}
	s.f.Add(clause...)
}
