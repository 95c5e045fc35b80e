package reduce

// Subsumption (subsume) removes a clause that contains another clause. Self-subsuming resolution
// (strengthen) removes a literal from a clause if a resolvent on that literal subsumes the clause.
//
// Example: (a ∨ b) subsumes (a ∨ b ∨ c), and strengthens (¬a ∨ b ∨ c) to (b ∨ c).
//
// Soundness: both keep the models of the matrix, so the prefix plays no part.
//
// Cost: each clause is compared with the clauses of its rarest literal, and signatures rule out
// most of those. Both are incremental passes: a clause is tried again only if each of its literals
// has a new clause.
//
// See Eén and Biere, "Effective Preprocessing in SAT through Variable and Clause Elimination"
// (SAT 2005).

import (
	"math"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// Subsumer is subsumption, or self-subsuming resolution.
type Subsumer struct {
	propagator *qbcp.Propagator
	f          *formula.Formula
	// strengthens selects self-subsuming resolution in place of subsumption.
	strengthens bool
	topic       formula.Topic

	// marks has the literals of the current clause.
	marks formula.Marks
	// candidates has the clauses that the current clause may subsume or strengthen.
	candidates   []formula.Ref
	strengthened []logic.Lit
}

// NewSubsumer returns subsumption.
func NewSubsumer(propagator *qbcp.Propagator) *Subsumer {
	f := propagator.F
	return &Subsumer{propagator: propagator, f: f, topic: formula.NewTopic(f, formula.Added)}
}

// NewStrengthener returns self-subsuming resolution.
func NewStrengthener(propagator *qbcp.Propagator) *Subsumer {
	return &Subsumer{
		propagator:  propagator,
		f:           propagator.F,
		strengthens: true,
		topic:       formula.NewTopic(propagator.F, formula.Added|formula.NegationAdded),
	}
}

// Run works within the budget and reports whether it reached its fixed point.
func (s *Subsumer) Run() bool {
	f := s.f
	s.marks.Fit(f)
	s.reopenOldClauses()
	end := f.End()
	for c := range s.topic.Pending() {
		if s.strengthens {
			s.strengthenBy(c)
		} else {
			s.subsumeBy(c)
		}
	}
	addedClauses := f.End() != end
	return !f.Halted() && !addedClauses
}

// reopenOldClauses schedules another try for each clause that has already been tried, but could
// subsume or strengthen a clause that was added since. That is possible only if every literal of
// the old clause is marked as touched by a new clause.
func (s *Subsumer) reopenOldClauses() {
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

// rarest returns the literal of c that gives the fewest candidates. Any literal would do, because a
// clause that c subsumes or strengthens has all variables of c.
func (s *Subsumer) rarest(c formula.Ref) (rarest logic.Lit) {
	fewest := math.MaxInt
	for _, l := range s.f.Lits(c) {
		count := s.f.Count(l)
		if s.strengthens {
			count += s.f.Count(l.Not())
		}
		if count < fewest {
			rarest = l
			fewest = count
		}
	}
	return rarest
}

// subsumeBy removes the clauses that c subsumes.
func (s *Subsumer) subsumeBy(c formula.Ref) {
	size := s.f.Size(c)
	s.candidates = s.candidates[:0]
	s.addCandidates(c, s.rarest(c))
	for _, d := range s.candidates {
		if s.containsMarked(d, size) {
			s.f.Remove(d)
		}
	}
}

// strengthenBy shortens the clauses that c strengthens.
func (s *Subsumer) strengthenBy(c formula.Ref) {
	f := s.f
	size := f.Size(c)
	rarest := s.rarest(c)
	s.candidates = s.candidates[:0]
	s.addCandidates(c, rarest)
	s.addCandidates(c, rarest.Not())
	version := f.Version()
	for _, d := range s.candidates {
		removable := s.removableLiteral(d, size)
		if removable == logic.NoLit {
			continue
		}
		s.strengthened = append(s.strengthened[:0], f.Lits(d)...)
		at := slices.Index(s.strengthened, removable)
		s.strengthened = slices.Delete(s.strengthened, at, at+1)
		f.Strengthen(d, s.strengthened)
	}
	if f.Version() != version {
		s.propagator.Propagate()
	}
}

// addCandidates adds the clauses with l that, by their signatures and sizes, c may subsume or
// strengthen. If there are any candidates, it marks the literals of c.
func (s *Subsumer) addCandidates(c formula.Ref, l logic.Lit) {
	f := s.f
	size := f.Size(c)
	variableBits := f.Signature(c)
	literalBits := f.Signs(c)
	others := f.Occurrences(l)
	f.Meter.Add(size + len(others))
	for _, d := range others {
		missing := literalBits &^ f.Signs(d)
		lacksSeveral := missing&(missing-1) != 0
		if lacksSeveral {
			continue
		}
		// For subsumption, d must have every literal of c. For strengthening, d may lack one
		// literal of c if d has the negation of that literal.
		passes := missing == 0 || s.strengthens && variableBits&^f.Signature(d) == 0
		if passes && d != c && f.Size(d) >= size {
			s.candidates = append(s.candidates, d)
		}
	}
	if len(s.candidates) > 0 {
		s.marks.Reset(f.Lits(c)...)
	}
}

// containsMarked reports whether d has all marked literals. marked is their number.
func (s *Subsumer) containsMarked(d formula.Ref, marked int) bool {
	lits := s.f.Lits(d)
	unmarkedAllowed := len(lits) - marked
	for i, l := range lits {
		if s.marks.Has(l) {
			continue
		}
		unmarkedAllowed--
		if unmarkedAllowed < 0 {
			s.f.Meter.Add(1 + i)
			return false
		}
	}
	s.f.Meter.Add(len(lits))
	return true
}

// removableLiteral returns the literal of d whose negation is marked, if d has all other marked
// literals. Otherwise it returns NoLit. marked is the number of marked literals.
func (s *Subsumer) removableLiteral(d formula.Ref, marked int) logic.Lit {
	lits := s.f.Lits(d)
	removable := logic.NoLit
	unmarkedAllowed := len(lits) - marked
	for i, l := range lits {
		switch {
		case s.marks.Has(l):
		case removable == logic.NoLit && s.marks.Has(l.Not()):
			removable = l
		case unmarkedAllowed == 0 || s.marks.Has(l.Not()):
			s.f.Meter.Add(1 + i)
			return logic.NoLit
		default:
			unmarkedAllowed--
		}
	}
	s.f.Meter.Add(len(lits))
	return removable
}
