// Package failedlit finds necessary assignments by the three methods of Lonsing and Biere,
// "Failed Literal Detection for QBF" (SAT 2011).
//
// To probe a literal is to assume it and propagate. In SAT, a conflict shows that the literal must
// be false. In QBF it does not: in ∀x ∃y (x ∨ ¬y)(¬x ∨ y) the probe y conflicts, because y is
// chosen before x is known, and yet fixing ¬y would make this true formula false. Abstraction,
// QResolution and SAT avoid this mistake in different ways, and each finds units that the other
// two miss.
//
// The package is a part of qprep, not of its supported API.
package failedlit

import (
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// probing holds the state of a loop that probes every literal. The types Abstraction and
// QResolution both embed it.
type probing struct {
	propagator *qbcp.Propagator
	f          *formula.Formula
	prober     *qbcp.Prober
	scan       formula.Scan
	// impliedAt lets the loop skip literals whose probes cannot fail. If a probe implies l and
	// finds no conflict, probing l would find no conflict either. impliedAt[l] is then set to
	// Formula.Version() + 1, and l is skipped until the formula changes.
	impliedAt []formula.Version
}

// abstractionFor returns the abstraction of the prefix on which a literal is probed. The
// abstraction is given as a level: the universals outer to that level count as existential.
type abstractionFor func(logic.Lit) logic.Level

func newProbing(propagator *qbcp.Propagator) probing {
	return probing{propagator: propagator, f: propagator.F}
}

// probeAll probes one literal after another until the work budget is spent, and calls `learn` after
// each conflict. It returns true if it finished a pass over all literals and the pass changed
// nothing.
func (s *probing) probeAll(abstraction abstractionFor, learn func(probe logic.Lit)) bool {
	f := s.f
	s.prober = s.propagator.Prober()
	if s.prober == nil {
		return false
	}
	s.impliedAt = logic.Extend(s.impliedAt, 2*f.Vars())
	return s.scan.Vars(f, func(v logic.Var) {
		for _, l := range v.Lits() {
			if f.Decided() || !f.Occurs(v) || s.impliedAt[l] == f.Version()+1 {
				continue
			}
			if s.fails(l, abstraction) {
				learn(l)
				s.propagator.Propagate()
			}
		}
	})
}

// fails probes l and reports whether QBCP runs into a conflict.
func (s *probing) fails(l logic.Lit, abstraction abstractionFor) bool {
	p := s.prober
	level := abstraction(l)
	p.Begin(level, formula.NoRef)
	p.Assume(l)
	if !p.Propagate() {
		return true
	}
	impliedCount := len(p.Trail())
	if !p.PropagatePure() {
		return true
	}
	for _, implied := range p.Trail()[:impliedCount] {
		if abstraction(implied) == level {
			s.impliedAt[implied] = s.f.Version() + 1
		}
	}
	return false
}

// refute makes the formula false after the probe of a universal literal has failed. It adds a
// clause of universal literals, which reduces to the empty clause. The universal player's winning
// move is to falsify all literals of that clause.
func (s *probing) refute() {
	var clause []logic.Lit
	for _, l := range s.prober.Trail() {
		// A universal l can be on the trail without being true. This happens when universal
		// reduction makes its variable pure: the prober then makes ¬l false, but leaves l
		// unassigned. Such a variable is never in the outermost block. So the winning assignment of
		// that block does not need l, and l is skipped.
		if s.f.Universal(l) && s.prober.Value(l) == logic.True {
			clause = append(clause, l.Not())
		}
	}
	clause = append(clause, s.unassignedIn(s.prober.Conflict())...)
	s.f.Add(clause...)
}

// unassignedIn returns the literals of c to which the last probe gave no value.
func (s *probing) unassignedIn(c formula.Ref) (unassigned []logic.Lit) {
	for _, l := range s.f.Lits(c) {
		if s.prober.Value(l) == logic.Open {
			unassigned = append(unassigned, l)
		}
	}
	return unassigned
}
