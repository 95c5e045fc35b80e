package formula

import "iter"

// topics has a bit for each Topic.
type topics uint32

// maxTopics is the bits of a clause's flags that the store leaves to topics.
const maxTopics = 27

const allTopics topics = 1<<maxTopics - 1

// Events is a set of things that can happen to a literal.
type Events uint8

// The events.
const (
	// Added is a new clause with the literal, and NegationAdded one with its negation.
	Added Events = 1 << iota
	NegationAdded
	// Removed is the loss of a clause with the literal, or a change in the order of
	// the variables of one.
	Removed
)

// listeners has the topics that each event touches.
type listeners struct{ added, negationAdded, removed, taken topics }

// Topic lets one consumer of changes revisit only what changed, and resume where its
// budget ended. It owns a bit in every literal, which its events set and which starts
// set, and a flag of every clause.
type Topic struct {
	f   *Formula
	bit topics
}

// NewTopic returns a topic that the events touch. There can be maxTopics.
func NewTopic(f *Formula, events Events) Topic {
	l := &f.listeners
	if l.taken == allTopics {
		panic("formula: too many topics")
	}
	bit := l.taken + 1
	l.taken |= bit
	for event, listening := range map[Events]*topics{Added: &l.added, NegationAdded: &l.negationAdded, Removed: &l.removed} {
		if events&event != 0 {
			*listening |= bit
		}
	}
	return Topic{f, bit}
}

// NewFlag returns a flag of clauses that nothing else uses.
func NewFlag(f *Formula) Flag { return NewTopic(f, 0).Done() }

// Done returns the flag of the clauses that the consumer is done with.
func (t Topic) Done() Flag { return Flag(t.bit) }

// Touched reports whether an event has happened to l since Untouch.
func (t Topic) Touched(l Lit) bool { return t.f.touched[l]&t.bit != 0 }

// Untouch clears the bit of l.
func (t Topic) Untouch(l Lit) { t.f.touched[l] &^= t.bit }

// TouchedVar reports whether either literal of v is touched.
func (t Topic) TouchedVar(v Var) bool { return t.Touched(v.Pos()) || t.Touched(v.Neg()) }

// UntouchVar clears the bits of both literals of v.
func (t Topic) UntouchVar(v Var) {
	t.Untouch(v.Pos())
	t.Untouch(v.Neg())
}

// UntouchAll clears the bit of every literal.
func (t Topic) UntouchAll() {
	for l := range t.f.touched {
		t.f.touched[l] &^= t.bit
	}
	t.f.Meter.Add(t.f.Vars() / 8)
}

// TouchAll sets the bit of every literal.
func (t Topic) TouchAll() {
	for l := range t.f.touched {
		t.f.touched[l] |= t.bit
	}
}

// Pending yields the clauses that lack the flag Done, and sets that, until the formula
// is Halted.
func (t Topic) Pending() iter.Seq[Ref] {
	return func(yield func(Ref) bool) {
		for c := range t.f.Clauses() {
			if t.f.Has(c, t.Done()) {
				continue
			}
			if t.f.Halted() {
				return
			}
			t.f.Set(c, t.Done())
			if !yield(c) {
				return
			}
		}
	}
}

// Scan takes a technique whose results depend on the whole formula over all
// clauses or variables, again and again until a pass changes nothing.
type Scan struct {
	started Version // of the formula when the pass began
	running bool
	next    Var
}

// finish ends a pass and reports whether another is needed.
func (s *Scan) finish(f *Formula) bool {
	s.running = false
	return s.started != f.version
}

// Clauses calls visit for the clauses that the current pass has not reached, and
// reports whether that completed a pass in which the formula did not change.
func (s *Scan) Clauses(f *Formula, topic Topic, visit func(Ref)) bool {
	if !s.running {
		s.running = true
		s.started = f.version
		for c := range f.Clauses() {
			f.Clear(c, topic.Done())
		}
	}
	for c := range topic.Pending() {
		visit(c)
	}
	return !f.Halted() && !s.finish(f)
}

// Vars is Clauses for the variables that occur. It tidies between visits.
func (s *Scan) Vars(f *Formula, visit func(Var)) bool {
	if !s.running {
		s.running = true
		s.started = f.version
		s.next = 0
	}
	for ; int(s.next) < f.Vars(); s.next++ {
		f.Meter.Add(1)
		if f.Halted() {
			return false
		}
		if f.Occurs(s.next) {
			visit(s.next)
			f.Tidy()
		}
	}
	return !s.finish(f)
}
