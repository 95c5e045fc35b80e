package blocked

// Quantified blocked clause elimination (qbce) and blocked literal elimination (ble).
//
// A literal blocks a clause if all resolvents on the literal are tautologies. If the literal is
// existential, qbce removes the clause. If it is universal, ble removes just the literal.
//
// Example: in ∀u ∃e (u ∨ e)(¬u ∨ ¬e), the literal e blocks the first clause, because the only
// resolvent on e has both u and ¬u.
//
// Soundness: the clashing literal of each resolvent must not be inner to the pivot. Under ∃e ∀u
// the same clauses are false, and e blocks neither of them.
//
// Cost: up to the product of a pivot's clauses and its partners. finder.go and batch.go make it
// close to their sum on common encodings.
//
// Both are incremental passes: a pivot is tried again only after its clauses or partners changed.
//
// See Biere, Lonsing and Seidl, "Blocked Clause Elimination for QBF" (CADE 2011), and Heule, Seidl
// and Biere, "Blocked Literals Are Universal" (NFM 2015).

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// Eliminator removes blocked clauses, or blocked universal literals.
type Eliminator struct {
	f *formula.Formula
	// universal is true for blocked literal elimination, which uses universal pivots. It is false
	// for blocked clause elimination, which uses existential pivots.
	universal bool
	// topic is this technique's subscription to changes of the formula. It marks a literal l when
	// ¬l should be tried as a pivot.
	topic  formula.Topic
	finder finder

	// cursor is the current position of the cyclic scan over all literals, which looks for pivots
	// whose clauses have changed.
	cursor logic.Lit
	// stack lists literals whose negations are to be tried as pivots. The stack is emptied before
	// `cursor` advances to another literal.
	stack   []logic.Lit
	stacked []bool // by literal
}

// mayBlock is the set of events after which a literal p may newly block a clause. There are two
// such events: a clause with ¬p is removed, or a clause with p is added.
const mayBlock = formula.Removed | formula.NegationAdded

// NewClauses returns an Eliminator that removes blocked clauses from the propagator's formula.
func NewClauses(propagator *qbcp.Propagator) *Eliminator {
	f := propagator.F
	return &Eliminator{f: f, topic: formula.NewTopic(f, mayBlock), finder: finder{f: f}}
}

// NewLiterals returns an Eliminator that removes blocked universal literals from the clauses of the
// propagator's formula.
func NewLiterals(propagator *qbcp.Propagator) *Eliminator {
	e := NewClauses(propagator)
	e.universal = true
	return e
}

// Run removes blocked clauses or blocked literals, as far as the work budget allows. It returns
// true if it reached a fixed point, so that another call would change nothing.
func (e *Eliminator) Run() bool {
	f := e.f
	e.finder.prepare()
	e.stacked = logic.Extend(e.stacked, 2*f.Vars())
	for {
		touched := e.topic.NextTouched(e.cursor + 1)
		if touched == logic.NoLit {
			return true
		}
		e.cursor = touched
		e.push(touched)
		if !e.drain() {
			return false
		}
	}
}

func (e *Eliminator) push(l logic.Lit) {
	if !e.stacked[l] {
		e.stacked[l] = true
		e.stack = append(e.stack, l)
	}
}

// drain pops every literal from e.stack, and tries the literal's negation as a blocking literal. It
// returns false if it had to stop early, for example because the budget ran out. The untried
// literals then stay marked in e.topic, so that the next call of Run tries them.
func (e *Eliminator) drain() bool {
	halted := false
	for len(e.stack) > 0 {
		l := e.stack[len(e.stack)-1]
		e.stack = e.stack[:len(e.stack)-1]
		e.stacked[l] = false
		halted = halted || e.f.Halted()
		if halted {
			continue
		}
		e.topic.Untouch(l)
		if e.isPivot(l.Not()) {
			e.eliminate(l.Not())
		}
	}
	return !halted
}

func (e *Eliminator) isPivot(l logic.Lit) bool {
	return e.f.Universal(l) == e.universal && e.f.Count(l) > 0 && !e.f.Frozen(l)
}

// eliminate finds the clauses that the pivot blocks. If the pivot is existential, it removes these
// clauses. If the pivot is universal, it removes the pivot from these clauses.
func (e *Eliminator) eliminate(pivot logic.Lit) {
	f := e.f
	for _, c := range e.finder.blockedOn(pivot) {
		if e.universal {
			f.DropUniversal(c, pivot)
			continue
		}
		f.RemoveBlocked(c, pivot)
		// For each literal l of the removed clause, the pivot ¬l has lost a resolution partner. A
		// pivot with few occurrences is tried again at once. A pivot with many occurrences waits
		// for the scan over all literals, since trying it after each removal would be quadratic.
		for _, l := range f.Lits(c) {
			if f.Count(l.Not()) <= tuning.EagerClauses && f.Count(l) <= tuning.EagerPartners {
				e.push(l)
			}
		}
	}
}
