package formula

import (
	"iter"

	"qprep/internal/base/logic"
)

// Topic is one incremental technique's subscription to changes of the formula. It lets the
// technique revisit only what has changed, and resume where its budget ended. A topic owns one bit
// of every literal and one flag of every clause. A literal is called touched while its bit is set.
// All literals start touched, and the subscribed events touch them again.
type Topic struct {
	f   *Formula
	bit topics
}

// topics is a set of topics, with one bit for each.
type topics uint32

// maxTopics is the number of flags in a clause's header that are left for topics.
const maxTopics = 27

const allTopics topics = 1<<maxTopics - 1

// Events is a set of kinds of change that can touch a literal.
type Events uint8

const (
	// Added touches the literals of a new clause.
	Added Events = 1 << iota
	// NegationAdded touches the negations of the literals of a new clause.
	NegationAdded
	// Removed touches the literals of a removed clause. It also touches the literals of a clause
	// whose variables have changed their order in the prefix.
	Removed
)

// listeners has, for each event, the topics that have subscribed to it.
type listeners struct {
	added         topics
	negationAdded topics
	removed       topics
	// taken has all topics that were given out.
	taken topics
}

// NewTopic returns a topic that subscribes to the events. A formula can have maxTopics topics.
func NewTopic(f *Formula, events Events) Topic {
	l := &f.listeners
	if l.taken == allTopics {
		panic("formula: too many topics")
	}
	// Bits are given out from the lowest, so adding 1 yields the next free bit.
	bit := l.taken + 1
	l.taken |= bit
	if events&Added != 0 {
		l.added |= bit
	}
	if events&NegationAdded != 0 {
		l.negationAdded |= bit
	}
	if events&Removed != 0 {
		l.removed |= bit
	}
	return Topic{f: f, bit: bit}
}

// NewFlag returns a clause flag that nothing else uses. Each such flag counts against the limit
// maxTopics.
func NewFlag(f *Formula) Flag { return NewTopic(f, 0).Done() }

// touchReordered tells the incremental techniques that v has changed its place in the prefix.
func (f *Formula) touchReordered(v Var) {
	f.touched[v.Pos()] |= f.listeners.removed
	f.touched[v.Neg()] |= f.listeners.removed
}

// Done returns the topic's flag, which marks the clauses that the technique has already processed.
func (t Topic) Done() Flag { return Flag(t.bit) }

// Touched reports whether one of the topic's events has happened to l since the last Untouch.
func (t Topic) Touched(l Lit) bool { return t.f.touched[l]&t.bit != 0 }

// Untouch clears the topic's bit of l.
func (t Topic) Untouch(l Lit) { t.f.touched[l] &^= t.bit }

// TouchedVar reports whether either literal of v is touched.
func (t Topic) TouchedVar(v Var) bool { return t.Touched(v.Pos()) || t.Touched(v.Neg()) }

// UntouchVar clears the topic's bits of both literals of v.
func (t Topic) UntouchVar(v Var) {
	t.Untouch(v.Pos())
	t.Untouch(v.Neg())
}

// NextTouched returns the first touched literal of an occurring variable, in cyclic order from a
// start. It returns NoLit if there is none.
func (t Topic) NextTouched(start Lit) Lit {
	for v := range t.f.occurringFrom(start.Var()) {
		if v.Pos() >= start && t.Touched(v.Pos()) {
			return v.Pos()
		}
		if t.Touched(v.Neg()) {
			return v.Neg()
		}
	}
	if start == 0 {
		return logic.NoLit
	}
	t.f.Meter.Add(t.f.Vars() / 4)
	return t.NextTouched(0)
}

// UntouchAll clears the topic's bit of both literals of every occurring variable.
func (t Topic) UntouchAll() {
	for v := range t.f.Occurring() {
		t.UntouchVar(v)
	}
	t.f.Meter.Add(t.f.Vars() / 8)
}

// TouchAll sets the topic's bit of every literal.
func (t Topic) TouchAll() {
	for l := range t.f.touched {
		t.f.touched[l] |= t.bit
	}
}

// Pending yields each clause that lacks the flag Done, and sets that flag. It ends early when the
// formula is Halted.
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
