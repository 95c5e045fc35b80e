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

// Subsumer applies either subsumption or self-subsuming resolution to a formula.
type Subsumer struct {
	propagator *qbcp.Propagator
	f          *formula.Formula
	// strengthens selects self-subsuming resolution in place of subsumption.
	strengthens bool
	topic       formula.Topic

	// marks has the literals of the clause that is currently used to subsume or strengthen other
	// clauses.
	marks formula.Marks
	// candidates has the clauses that the current clause may subsume or strengthen.
	candidates   []formula.Ref
	strengthened []logic.Lit
}

// NewSubsumer returns a Subsumer that removes subsumed clauses from the propagator's formula.
func NewSubsumer(propagator *qbcp.Propagator) *Subsumer {
	f := propagator.F
	return &Subsumer{propagator: propagator, f: f, topic: formula.NewTopic(f, formula.Added)}
}

// NewStrengthener returns a Subsumer that shortens the clauses of the propagator's formula by
// self-subsuming resolution.
func NewStrengthener(propagator *qbcp.Propagator) *Subsumer {
	return &Subsumer{
		propagator:  propagator,
		f:           propagator.F,
		strengthens: true,
		topic:       formula.NewTopic(propagator.F, formula.Added|formula.NegationAdded),
	}
}

// Run subsumes or strengthens clauses, as far as the work budget allows. It returns true if it
// reached a fixed point, so that another call would change nothing.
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

// reopenOldClauses finds the clauses that were already tried, but might subsume or strengthen a
// clause that was added since. It marks these old clauses to be tried again. An old clause
// qualifies only if each of its literals occurs in some new clause. For strengthening, an
// occurrence of the literal's negation counts too.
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

// rarest returns the literal of c that has the fewest occurrences. For strengthening, the
// occurrences of the literal's negation count too. Only these occurrences need to be searched,
// because a clause that c subsumes or strengthens has all variables of c.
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

// addCandidates appends to s.candidates the clauses with l that c might subsume or strengthen. It
// judges only by the clauses' signatures and sizes. If there are any candidates, it stores the
// literals of c in s.marks.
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

// containsMarked reports whether the clause d has all literals of the set s.marks. The caller
// passes the size of that set in `marked`.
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

// removableLiteral tests self-subsuming resolution of d with the clause C whose literals are in
// s.marks. It returns a literal l of d such that C contains ¬l, and d contains all other literals
// of C. It returns NoLit if there is no such literal. The caller passes the length of C in
// `marked`.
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
