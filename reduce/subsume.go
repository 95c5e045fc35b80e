// Package reduce shortens clauses and removes variables: subsumption,
// equivalences, gates, elimination, expansion, dependencies and SAT checks.
//
// It is a part of qprep, not of its supported API.
package reduce

import (
	"math"
	"slices"

	"qprep/internal/formula"
	"qprep/internal/logic"
	"qprep/qbcp"
)

// Subsumer removes the clauses that contain another, or strengthens those that
// contain another but for one negated literal. Both keep the models of the
// matrix, so quantifiers play no part.
type Subsumer struct {
	engine     *qbcp.Engine
	f          *formula.Formula
	topic      formula.Topic
	marks      formula.Marks
	candidates []formula.Ref
	shorter    []logic.Lit
	touched    logic.LitSet
	planned    []formula.Ref
	rarest     []logic.Lit // of each planned clause, then others whose clauses are fetched
}

// NewSubsumer returns subsumption.
func NewSubsumer(engine *qbcp.Engine) *Subsumer {
	return &Subsumer{engine: engine, f: engine.F, topic: formula.Subsumption}
}

// NewStrengthener returns self-subsuming strengthening.
func NewStrengthener(engine *qbcp.Engine) *Subsumer {
	return &Subsumer{engine: engine, f: engine.F, topic: formula.Strengthening}
}

// Run works within the budget and reports whether it reached its fixed point.
func (s *Subsumer) Run() bool {
	f := s.f
	s.marks.Fit(f)
	pending, end := s.reopen(), f.End()
	if f.Scattered() && pending > f.NumClauses()/2 {
		s.byVariables(pending)
	}
	for next := formula.Ref(0); next < f.End() && !f.Halted(); {
		next = s.plan(next)
		for i, c := range s.planned {
			if f.Halted() {
				break
			}
			s.check(c, s.rarest[i])
		}
	}
	return !f.Halted() && f.End() == end
}

// check uses c on the other clauses. Any of its literals leads to all that it affects.
func (s *Subsumer) check(c formula.Ref, l logic.Lit) {
	switch s.f.Set(c, formula.Flag(s.topic)); {
	case s.f.Removed(c):
	case s.topic == formula.Subsumption:
		s.subsume(c, l)
	default:
		s.strengthen(c, l)
	}
}

// byVariables checks the pending clauses of each rare variable together. They have
// the same candidates, which are then fetched only once. It leaves the last few, for
// which most of the fetching would be in vain.
func (s *Subsumer) byVariables(pending int) {
	f, few := s.f, pending/16
	for v := logic.Var(0); int(v) < f.Vars() && pending > few && !f.Halted(); {
		for s.rarest = s.rarest[:0]; int(v) < f.Vars() && len(s.rarest) < lookahead; v++ {
			if f.Meter.Add(1); f.Occurs(v) && s.rare(v) {
				s.rarest = append(s.rarest, v.Pos(), v.Neg())
			}
		}
		f.Prefetch(s.rarest)
		for _, l := range s.rarest {
			pending -= s.checkAll(l)
		}
	}
}

// rare reports whether v has so few clauses that no other way to candidates is worth
// looking for.
func (s *Subsumer) rare(v logic.Var) bool {
	const most = 64
	return s.f.Count(v.Pos())+s.f.Count(v.Neg()) <= most
}

// checkAll checks the pending clauses with l, and returns their number.
func (s *Subsumer) checkAll(l logic.Lit) (checked int) {
	f := s.f
	s.planned = append(s.planned[:0], f.Occurrences(l)...)
	for _, c := range s.planned {
		if !f.Has(c, formula.Flag(s.topic)) && !f.Halted() {
			s.check(c, l)
			checked++
		}
	}
	return checked
}

// Prepare finds out which clauses are pending, as it must before Visit.
func (s *Subsumer) Prepare() {
	s.marks.Fit(s.f)
	s.reopen()
}

// Wants says no: a clause can be checked from any of its variables, so it waits for
// one that is visited anyway.
func (s *Subsumer) Wants(logic.Var) bool { return false }

// Visit checks the pending clauses of the rare ones among some variables.
func (s *Subsumer) Visit(vars []logic.Var) {
	for _, v := range vars {
		if s.f.Meter.Add(1); s.rare(v) {
			s.checkAll(v.Pos())
			s.checkAll(v.Neg())
		}
	}
}

// lookahead is for how many clauses memory is fetched at once.
const lookahead = 32

// plan lists the next pending clauses from first on, and the literals in whose
// occurrences their candidates are. It returns where to go on.
func (s *Subsumer) plan(first formula.Ref) formula.Ref {
	f, next := s.f, s.f.End()
	s.planned, s.rarest = s.planned[:0], s.rarest[:0]
	for c := range f.ClausesFrom(first) {
		if len(s.planned) == lookahead {
			next = c
			break
		}
		if !f.Has(c, formula.Flag(s.topic)) {
			s.planned = append(s.planned, c)
		}
	}
	f.PrefetchCounts(s.planned)
	for _, c := range s.planned {
		lits := f.Lits(c)
		// The count lies above the place, so that the least is found without a branch.
		least := uint64(math.MaxUint64)
		for i, l := range lits {
			n := f.Count(l)
			if s.topic == formula.Strengthening {
				n += f.Count(l.Not())
			}
			least = min(least, uint64(n)<<32|uint64(i))
		}
		s.rarest = append(s.rarest, lits[uint32(least)])
	}
	if s.topic == formula.Strengthening && f.Wide() {
		for _, l := range s.rarest {
			s.rarest = append(s.rarest, l.Not())
		}
	}
	f.Prefetch(s.rarest)
	return next
}

// reopen makes the old clauses pending that could be part of a new one. It returns
// how many are pending in all.
func (s *Subsumer) reopen() (pending int) {
	f := s.f
	s.touched = s.touched[:0].Fit(f.Vars())
	for l := range logic.Lit(2 * f.Vars()) {
		if f.Touched(l, s.topic) || s.topic == formula.Strengthening && f.Touched(l.Not(), s.topic) {
			s.touched.Add(l)
		}
	}
	untouched := func(l logic.Lit) bool { return !s.touched.Has(l) }
	for c := range f.Clauses() {
		if f.Has(c, formula.Flag(s.topic)) && !slices.ContainsFunc(f.Lits(c), untouched) {
			f.Clear(c, formula.Flag(s.topic))
		}
		if !f.Has(c, formula.Flag(s.topic)) {
			pending++
		}
	}
	f.UntouchAll(s.topic)
	return pending
}

func (s *Subsumer) subsume(c formula.Ref, rarest logic.Lit) {
	f := s.f
	lits := f.Lits(c)
	s.candidates = s.candidates[:0]
	for _, d := range s.collect(c, rarest) {
		if s.contains(d, len(lits)) {
			f.Remove(d)
		}
	}
}

func (s *Subsumer) strengthen(c formula.Ref, rarest logic.Lit) {
	f := s.f
	lits := f.Lits(c)
	s.candidates = s.candidates[:0]
	s.collect(c, rarest)
	version := f.Version()
	for _, d := range s.collect(c, rarest.Not()) {
		if clash := s.clash(d, len(lits)); clash != logic.NoLit {
			s.shorter = slices.DeleteFunc(append(s.shorter[:0], f.Lits(d)...), func(l logic.Lit) bool { return l == clash })
			f.Strengthen(d, s.shorter)
		}
	}
	if f.Version() != version {
		s.engine.Propagate()
	}
}

// collect adds to the candidates the clauses with l that may have all variables
// of c, and marks c if there are any.
func (s *Subsumer) collect(c formula.Ref, l logic.Lit) []formula.Ref {
	f := s.f
	size, signature, others := f.Size(c), f.Signature(c), f.Occurrences(l)
	f.Meter.Add(size + len(others))
	for _, d := range others {
		if signature&^f.Signature(d) == 0 && d != c && f.Size(d) >= size {
			s.candidates = append(s.candidates, d)
		}
	}
	if len(s.candidates) > 0 {
		s.marks.Reset(f.Lits(c)...)
	}
	return s.candidates
}

// contains reports whether d has all size marked literals.
func (s *Subsumer) contains(d formula.Ref, size int) bool {
	lits := s.f.Lits(d)
	spare := len(lits) - size
	for i, l := range lits {
		if !s.marks.Has(l) {
			if spare--; spare < 0 {
				s.f.Meter.Add(1 + i)
				return false
			}
		}
	}
	s.f.Meter.Add(len(lits))
	return true
}

// clash returns the literal of d whose negation is marked, if d has all the other
// marked literals, and else NoLit.
func (s *Subsumer) clash(d formula.Ref, size int) logic.Lit {
	lits, clash := s.f.Lits(d), logic.NoLit
	spare := len(lits) - size
	for i, l := range lits {
		switch {
		case s.marks.Has(l):
		case clash == logic.NoLit && s.marks.Has(l.Not()):
			clash = l
		case spare == 0 || s.marks.Has(l.Not()):
			s.f.Meter.Add(1 + i)
			return logic.NoLit
		default:
			spare--
		}
	}
	s.f.Meter.Add(len(lits))
	return clash
}
