// Package blocked removes clauses and universal literals that resolution shows
// to be redundant: blocked clauses and literals, and their hidden, covered and
// QRAT generalisations.
//
// All rest on one argument. If every clause with ¬l is satisfied by a literal
// that is not inner to l, then l's player knows it in time and may make l true.
// A literal inner to l does not count: it is chosen later.
//
// It is a part of qprep, not of its supported API.
package blocked

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
	"qprep/qbcp"
)

// Eliminator finds the clauses in which a literal is blocked: every resolvent
// on it is a tautology, by a clash that is not inner to it. An existential
// literal takes its clause away (QBCE), a universal one only itself (BLE).
//
// See Biere, Lonsing and Seidl, "Blocked Clause Elimination for QBF" (CADE 2011), and Heule,
// Seidl and Biere, "Blocked Literals Are Universal" (NFM 2015).
type Eliminator struct {
	f         *formula.Formula
	universal bool
	topic     formula.Topic

	next    logic.Lit // where the scan for touched literals goes on
	stack   []logic.Lit
	stacked []bool // by literal
	finder  finder
}

// mayBlock has the changes to a literal's clauses after which its negation may block a clause.
const mayBlock = formula.Removed | formula.NegationAdded

// NewClauses returns quantified blocked clause elimination.
func NewClauses(propagator *qbcp.Propagator) *Eliminator {
	return &Eliminator{f: propagator.F, topic: formula.NewTopic(propagator.F, mayBlock)}
}

// NewLiterals returns blocked literal elimination.
func NewLiterals(propagator *qbcp.Propagator) *Eliminator {
	return &Eliminator{f: propagator.F, topic: formula.NewTopic(propagator.F, mayBlock), universal: true}
}

// Run works within the budget and reports whether it reached its fixed point.
func (e *Eliminator) Run() bool {
	f := e.f
	lits := logic.Lit(2 * e.f.Vars())
	e.finder.f, e.finder.having, e.finder.deepest = f, logic.Extend(e.finder.having, int(lits)), f.Deepest()
	e.stacked = logic.Extend(e.stacked, int(lits))
	for quiet := 0; quiet < int(lits); quiet++ {
		e.next++
		if e.next >= lits {
			e.next = 0
			f.Meter.Add(f.Vars() / 2)
		}
		if !e.topic.Touched(e.next) {
			continue
		}
		// The scan must pass all literals once more, as this one may be touched again.
		quiet = -1
		e.push(e.next)
		if !e.drain() {
			return false
		}
	}
	return true
}

func (e *Eliminator) push(l logic.Lit) {
	if !e.stacked[l] {
		e.stacked[l] = true
		e.stack = append(e.stack, l)
	}
}

// drain tries the negation of each stacked literal as a pivot, and goes on with the literals that the removals touch.
func (e *Eliminator) drain() bool {
	f := e.f
	halted := false
	for len(e.stack) > 0 {
		l := e.stack[len(e.stack)-1]
		e.stack = e.stack[:len(e.stack)-1]
		e.stacked[l] = false
		halted = halted || f.Halted()
		if halted {
			continue
		}
		e.topic.Untouch(l)
		if pivot := l.Not(); f.Universal(pivot) == e.universal && f.Count(pivot) > 0 && !f.Frozen(pivot) {
			e.eliminate(pivot)
		}
	}
	return !halted
}

func (e *Eliminator) eliminate(pivot logic.Lit) {
	f := e.f
	for _, c := range e.finder.blockedOn(pivot) {
		if e.universal {
			f.DropUniversal(c, pivot)
			continue
		}
		f.RemoveBlocked(c, pivot)
		for _, l := range f.Lits(c) {
			if f.Count(l.Not()) <= tuning.EagerClauses && f.Count(l) <= tuning.EagerPartners {
				e.push(l)
			}
		}
	}
}
