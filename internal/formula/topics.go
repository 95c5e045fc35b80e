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

// topics is a set of Topic values, with one bit for each. A Topic is one technique's subscription
// to changes of the formula.
type topics uint32

// maxTopics is the largest number of subscriptions to changes (see Topic) that a formula can have.
// Each subscription needs one of the 32 flag bits in a clause's header, and five of these bits have
// other uses.
const maxTopics = 27

const allTopics topics = 1<<maxTopics - 1

// Events is a set of kinds of change to the formula. A technique subscribes to such changes with
// NewTopic, and the formula then marks the affected literals for that technique.
type Events uint8

const (
	// Added is the event that a clause is added. It marks the clause's literals as changed.
	Added Events = 1 << iota
	// NegationAdded is the event that a clause is added, for subscribers that want the negations of
	// the clause's literals marked as changed.
	NegationAdded
	// Removed is the event that a clause is removed. It marks the clause's literals as changed. For
	// subscribers to Removed, a variable's literals are also marked when the variable moves in the
	// prefix.
	Removed
)

// listeners records, for each kind of change to the formula, which techniques have subscribed to
// that kind. Each field has one bit for each subscription (see Topic).
type listeners struct {
	added         topics
	negationAdded topics
	removed       topics
	// taken has the bits that NewTopic has already assigned to subscriptions.
	taken topics
}

// NewTopic subscribes a technique to the given kinds of change to the formula, and returns the
// subscription. It panics if the formula already has maxTopics subscriptions.
func NewTopic(f *Formula, events Events) Topic {
	l := &f.listeners
	if l.taken == allTopics {
		panic("formula: too many topics")
	}
	// l.taken is a run of low bits without gaps, so adding 1 to it yields the lowest free bit.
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

// NewFlag returns a clause flag that nothing else uses. NewTopic also uses up one flag, so NewFlag
// and NewTopic together may be called at most maxTopics times for a formula.
func NewFlag(f *Formula) Flag { return NewTopic(f, 0).Done() }

// touchReordered tells the incremental techniques that v has changed its place in the prefix.
func (f *Formula) touchReordered(v Var) {
	f.touched[v.Pos()] |= f.listeners.removed
	f.touched[v.Neg()] |= f.listeners.removed
}

// Done returns the clause flag that belongs to this subscription. The flag marks the clauses that
// the subscribing technique has already processed.
func (t Topic) Done() Flag { return Flag(t.bit) }

// Touched reports whether l is marked as changed for the subscribing technique. All literals start
// marked. Untouch clears the mark, and a subscribed change to the formula sets the mark again.
func (t Topic) Touched(l Lit) bool { return t.f.touched[l]&t.bit != 0 }

// Untouch clears the mark that tells the subscribing technique that the clauses of l have changed.
func (t Topic) Untouch(l Lit) { t.f.touched[l] &^= t.bit }

// TouchedVar reports whether either literal of v is marked as changed for the subscribing
// technique.
func (t Topic) TouchedVar(v Var) bool { return t.Touched(v.Pos()) || t.Touched(v.Neg()) }

// UntouchVar clears the marks that tell the subscribing technique that the clauses of v have
// changed.
func (t Topic) UntouchVar(v Var) {
	t.Untouch(v.Pos())
	t.Untouch(v.Neg())
}

// NextTouched returns the next literal that is marked as changed for the subscribing technique. The
// search begins at `start`, wraps around after the last literal, and skips variables that no longer
// occur. It returns NoLit if it finds no marked literal.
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

// UntouchAll marks the literals of all occurring variables as unchanged for the subscribing
// technique.
func (t Topic) UntouchAll() {
	for v := range t.f.Occurring() {
		t.UntouchVar(v)
	}
	t.f.Meter.Add(t.f.Vars() / 8)
}

// TouchAll marks every literal as changed, so that the subscribing technique looks at all literals
// again.
func (t Topic) TouchAll() {
	for l := range t.f.touched {
		t.f.touched[l] |= t.bit
	}
}

// Pending yields each clause that the subscribing technique has not processed yet, and marks the
// clause as processed with the flag t.Done(). It ends early if the formula is decided, the budget
// is spent or the run is stopped.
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
