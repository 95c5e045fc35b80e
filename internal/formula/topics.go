package formula

import "iter"

// Topic is a bit that one consumer of changes owns, in every literal and in
// every clause. It lets a technique revisit only what changed, and resume where
// its budget ended.
type Topic uint16

// A literal's bit is set when a clause with it is added or removed, as the
// masks below say. A clause's bit is set by its consumer, once it is done with
// the clause.
const (
	Subsumption Topic = 1 << iota
	Strengthening
	Implications
	Definitions
	Resolution
	BlockedClauses
	BlockedLiterals
	Hidden
	Covered
	Asymmetric
	Vivification

	blocking        = BlockedClauses | BlockedLiterals
	onAdd           = Subsumption | Strengthening | Definitions | Resolution
	onRemove        = Definitions | Resolution | blocking
	allTopics Topic = 1<<16 - 1
)

// Touched reports whether l changed since the topic last cleared it. For the
// blocking topics it tells whether ¬l may have become a blocking literal: l
// lost a clause, or ¬l gained one.
func (f *Formula) Touched(l Lit, topic Topic) bool { return f.touched[l]&topic != 0 }

// Untouch clears the topic of l.
func (f *Formula) Untouch(l Lit, topic Topic) { f.touched[l] &^= topic }

// TouchedVar reports whether either literal of v is touched.
func (f *Formula) TouchedVar(v Var, topic Topic) bool {
	return (f.touched[v.Pos()]|f.touched[v.Neg()])&topic != 0
}

// UntouchVar clears the topic of both literals of v.
func (f *Formula) UntouchVar(v Var, topic Topic) {
	f.Untouch(v.Pos(), topic)
	f.Untouch(v.Neg(), topic)
}

// UntouchAll clears the topic of every literal.
func (f *Formula) UntouchAll(topic Topic) {
	for l := range f.touched {
		f.touched[l] &^= topic
	}
	f.Meter.Add(f.Vars() / 8)
}

// TouchAll makes the topics look at every literal again.
func (f *Formula) TouchAll(topics Topic) {
	for l := range f.touched {
		f.touched[l] |= topics
	}
}

// Sweep takes a technique whose results depend on the whole formula over all
// clauses or variables, again and again until a pass changes nothing.
type Sweep struct {
	started Version // of the formula when the pass began
	running bool
	next    Var
}

// finish ends a pass and reports whether another is needed.
func (s *Sweep) finish(f *Formula) bool {
	s.running = false
	return s.started != f.version
}

// Clauses calls visit for the clauses that the current pass has not reached, and
// reports whether that completed a pass in which the formula did not change.
func (s *Sweep) Clauses(f *Formula, topic Topic, visit func(Ref)) bool {
	if !s.running {
		s.running, s.started = true, f.version
		for c := range f.Clauses() {
			f.Clear(c, Flag(topic))
		}
	}
	for c := range f.Pending(topic) {
		visit(c)
	}
	return !f.Halted() && !s.finish(f)
}

// Vars is Clauses for the variables that occur. It tidies between visits.
func (s *Sweep) Vars(f *Formula, visit func(Var)) bool {
	if !s.running {
		s.running, s.started, s.next = true, f.version, 0
	}
	for ; int(s.next) < f.Vars(); s.next++ {
		if f.Meter.Add(1); f.Halted() {
			return false
		}
		if f.Occurs(s.next) {
			visit(s.next)
			f.Tidy()
		}
	}
	return !s.finish(f)
}

// Pending yields the clauses that the topic is not done with, and marks them
// done, until the formula is Halted.
func (f *Formula) Pending(topic Topic) iter.Seq[Ref] {
	return func(yield func(Ref) bool) {
		for c := range f.Clauses() {
			if f.Has(c, Flag(topic)) {
				continue
			}
			if f.Halted() {
				return
			}
			if f.Set(c, Flag(topic)); !yield(c) {
				return
			}
		}
	}
}
