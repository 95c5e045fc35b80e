package failedlit

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/sat/matrix"
	"qprep/qbcp"
)

// SAT is SAT-based failed-literal detection: it finds the literals that the
// matrix implies, quantifiers aside. One incremental solver checks all
// candidates, and every model it finds rules out those that it falsifies.
//
// The units are applied together at the end of a run, because the QBCP that
// follows them leaves the solver stale.
type SAT struct {
	f    *formula.Formula
	next logic.Var // where the last run's budget ended
}

// NewSAT returns the technique for the propagator's formula.
func NewSAT(propagator *qbcp.Propagator) *SAT { return &SAT{f: propagator.F} }

// Run works within the budget and reports whether it reached its fixed point.
func (t *SAT) Run() (complete bool) {
	f := t.f
	s := matrix.Load(f, matrix.Deriving)
	if s == nil {
		return false
	}
	var units []logic.Lit
	f.Proof.Tentatively(func() bool {
		f.Tally.Probes++
		switch s.Solve() {
		case logic.False:
			f.Add()
			return true
		case logic.True:
			complete = t.checkCandidates(s)
		case logic.Open:
		}
		units = fixedIn(s)
		// A unit of a universal reduces to the empty clause.
		for _, l := range units {
			f.Add(l)
		}
		s.RetractLemmas()
		return len(units) > 0
	})
	for _, l := range units {
		f.AssignUnit(l)
	}
	f.Settle()
	return complete && len(units) == 0
}

// checkCandidates starts from a model, and reports whether every literal of it
// was either proved or ruled out.
func (t *SAT) checkCandidates(s *matrix.Solver) bool {
	f := t.f
	first, _ := slices.BinarySearch(s.Vars, t.next)
	model := s.Model()
	candidates := t.essential(s, slices.Concat(model[first:], model[:first]))
	share := max(f.Meter.Left()/tuning.BackboneShares, work.Ticks(1))
	complete := true
	for len(candidates) > 0 {
		l := candidates[0]
		t.next = s.Outside(l).Var()
		if f.Meter.Spent() {
			return false
		}
		candidates = candidates[1:]
		if s.Fixed(l) != logic.Open {
			continue
		}
		f.Tally.Probes++
		var result logic.Value
		f.Meter.Within(share, func() { result = s.Solve(l.Not()) })
		switch {
		case result == logic.True:
			candidates = slices.DeleteFunc(candidates, func(k logic.Lit) bool { return !s.Value(k) })
			// Steer the next model away from all candidates that are left.
			s.Reset()
			for _, k := range candidates {
				s.Prefer(k.Not())
			}
			f.Meter.Add(len(candidates))
		case result == logic.Open:
			complete = false
		case f.Universal(s.Outside(l)):
			return true
		}
	}
	return complete
}

// essential keeps the literals of the current model that are the only true one
// of some clause. Any other could be flipped.
func (t *SAT) essential(s *matrix.Solver, model []logic.Lit) []logic.Lit {
	needed := make([]bool, len(s.Vars))
	for c := range t.f.Clauses() {
		only := logic.NoLit
		count := 0
		for _, l := range t.f.Lits(c) {
			if k := s.Inside(l); s.Value(k) {
				only = k
				count = count + 1
			}
		}
		if count == 1 {
			needed[only.Var()] = true
		}
	}
	return slices.DeleteFunc(model, func(l logic.Lit) bool { return !needed[l.Var()] })
}

func fixedIn(s *matrix.Solver) []logic.Lit {
	var units []logic.Lit
	for v := range logic.Var(len(s.Vars)) {
		if value := s.Fixed(v.Pos()); value != logic.Open {
			units = append(units, s.Outside(v.Pos().NotIf(value == logic.False)))
		}
	}
	return units
}
