// Package reduce shortens clauses and removes variables: subsumption,
// equivalences, gates, elimination, expansion, dependencies and SAT checks.
//
// It is a part of qprep, not of its supported API.
package reduce

import (
	"math"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// Subsumer removes the clauses that contain another, or strengthens those that
// contain another but for one negated literal. Both keep the models of the
// matrix, so quantifiers play no part.
//
// See Eén and Biere, "Effective Preprocessing in SAT through Variable and Clause Elimination"
// (SAT 2005).
type Subsumer struct {
	propagator  *qbcp.Propagator
	f           *formula.Formula
	topic       formula.Topic
	marks       formula.Marks
	candidates  []formula.Ref
	shorter     []logic.Lit
	strengthens bool
}

// NewSubsumer returns subsumption.
func NewSubsumer(propagator *qbcp.Propagator) *Subsumer {
	return &Subsumer{propagator: propagator, f: propagator.F, topic: formula.NewTopic(propagator.F, formula.Added)}
}

// NewStrengthener returns self-subsuming strengthening.
func NewStrengthener(propagator *qbcp.Propagator) *Subsumer {
	return &Subsumer{propagator: propagator, f: propagator.F, topic: formula.NewTopic(propagator.F, formula.Added|formula.NegationAdded), strengthens: true}
}

// Run works within the budget and reports whether it reached its fixed point.
func (s *Subsumer) Run() bool {
	f := s.f
	s.marks.Fit(f)
	s.reopen()
	end := f.End()
	for c := range s.topic.Pending() {
		if s.strengthens {
			s.strengthen(c, s.rarest(c))
		} else {
			s.subsume(c, s.rarest(c))
		}
	}
	return !f.Halted() && f.End() == end
}

// rarest returns the literal of c with the fewest candidates. Every clause that c subsumes or strengthens has that
// literal's variable.
func (s *Subsumer) rarest(c formula.Ref) (rarest logic.Lit) {
	fewest := math.MaxInt
	for _, l := range s.f.Lits(c) {
		n := s.f.Count(l)
		if s.strengthens {
			n += s.f.Count(l.Not())
		}
		if n < fewest {
			rarest = l
			fewest = n
		}
	}
	return rarest
}

// reopen marks the old clauses that could subsume or strengthen a new one, so that they are tried again.
func (s *Subsumer) reopen() {
	f := s.f
	done := s.topic.Done()
	untouched := func(l logic.Lit) bool { return !s.topic.Touched(l) }
	for c := range f.Clauses() {
		if f.Has(c, done) && !slices.ContainsFunc(f.Lits(c), untouched) {
			f.Clear(c, done)
		}
	}
	s.topic.UntouchAll()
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
		s.propagator.Propagate()
	}
}

// collect adds to the candidates the clauses with l that may have all literals of c, or for strengthening
// all but one and its negation. It marks c if there are any.
func (s *Subsumer) collect(c formula.Ref, l logic.Lit) []formula.Ref {
	f := s.f
	size := f.Size(c)
	signature := f.Signature(c)
	signs := f.Signs(c)
	others := f.Occurrences(l)
	f.Meter.Add(size + len(others))
	for _, d := range others {
		if missing := signs &^ f.Signs(d); missing&(missing-1) == 0 && (missing == 0 || s.strengthens && signature&^f.Signature(d) == 0) && d != c && f.Size(d) >= size {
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
			spare--
			if spare < 0 {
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
	lits := s.f.Lits(d)
	clash := logic.NoLit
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
