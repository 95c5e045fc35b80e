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
	"qprep/internal/formula"
	"qprep/internal/logic"
	"qprep/qbcp"
)

// Eliminator finds the clauses in which a literal is blocked: every resolvent
// on it is a tautology, by a clash that is not inner to it. An existential
// literal takes its clause away (QBCE), a universal one only itself (BLE).
type Eliminator struct {
	engine    *qbcp.Engine
	f         *formula.Formula
	universal bool
	topic     formula.Topic

	next    logic.Lit // where the scan for touched literals goes on
	fetched logic.Lit // up to where the scan has fetched their clauses
	ahead   []logic.Lit
	stack   []logic.Lit
	stacked []bool // by literal
	finder  finder
}

// NewClauses returns quantified blocked clause elimination.
func NewClauses(engine *qbcp.Engine) *Eliminator {
	return &Eliminator{engine: engine, f: engine.F, topic: formula.BlockedClauses}
}

// NewLiterals returns blocked literal elimination.
func NewLiterals(engine *qbcp.Engine) *Eliminator {
	return &Eliminator{engine: engine, f: engine.F, topic: formula.BlockedLiterals, universal: true}
}

// Run works within the budget and reports whether it reached its fixed point.
func (e *Eliminator) Run() bool {
	e.Prepare()
	f, lits := e.f, logic.Lit(2*e.f.Vars())
	for quiet := 0; quiet < int(lits); quiet++ {
		if e.next++; e.next >= lits {
			e.next, e.fetched = 0, 0
			f.Meter.Add(f.Vars() / 2)
		}
		if !f.Touched(e.next, e.topic) {
			continue
		}
		// A whole lap must follow, as this very literal may be touched again.
		quiet = -1
		if e.next >= e.fetched && f.Scattered() {
			e.fetchAhead(lits)
		}
		if e.push(e.next); !e.drain() {
			return false
		}
	}
	return true
}

// Prepare fits the tables to the formula, as it must before Visit.
func (e *Eliminator) Prepare() {
	f := e.f
	e.finder.f, e.finder.having = f, logic.Extend(e.finder.having, 2*f.Vars())
	e.finder.deepest = f.Deepest()
	e.stacked = logic.Extend(e.stacked, 2*f.Vars())
}

// Wants reports whether a literal of v may have become a pivot.
func (e *Eliminator) Wants(v logic.Var) bool {
	return e.f.TouchedVar(v, e.topic) && e.f.Universal(v.Pos()) == e.universal
}

// Visit tries the literals of some variables as pivots.
func (e *Eliminator) Visit(vars []logic.Var) {
	for _, v := range vars {
		for _, l := range v.Lits() {
			if e.f.Touched(l, e.topic) {
				e.push(l)
			}
		}
	}
	e.drain()
}

// fetchAhead fetches the clauses for the next pivots of the scan.
func (e *Eliminator) fetchAhead(end logic.Lit) {
	const batch = 32
	f, v := e.f, e.next.Var()
	for e.ahead = e.ahead[:0]; v.Pos() < end && len(e.ahead) < batch; v++ {
		if e.Wants(v) && f.Occurs(v) {
			e.ahead = append(e.ahead, v.Pos(), v.Neg())
		}
	}
	e.fetched = v.Pos()
	f.PrefetchWithLevels(e.ahead, e.finder.deepest)
}

func (e *Eliminator) push(l logic.Lit) {
	if !e.stacked[l] {
		e.stacked[l], e.stack = true, append(e.stack, l)
	}
}

// drain checks the stacked literals' negations as pivots, and what that touches.
func (e *Eliminator) drain() bool {
	f := e.f
	halted := false
	for len(e.stack) > 0 {
		l := e.stack[len(e.stack)-1]
		e.stack, e.stacked[l] = e.stack[:len(e.stack)-1], false
		if halted = halted || f.Halted(); halted {
			continue
		}
		f.Untouch(l, e.topic)
		if pivot := l.Not(); f.Universal(pivot) == e.universal && f.Count(pivot) > 0 && !f.Frozen(pivot) {
			e.eliminate(pivot)
		}
	}
	return !halted
}

// A pivot is checked again at once if it has at most that many clauses and partners.
// Others wait for the scan, and so for many removals: each check goes through both
// lists.
const (
	eagerClauses  = 16
	eagerPartners = 64
)

func (e *Eliminator) eliminate(pivot logic.Lit) {
	f := e.f
	for _, c := range e.finder.blockedOn(pivot) {
		if e.universal {
			f.DropUniversal(c, pivot)
			continue
		}
		f.RemoveBlocked(c, pivot)
		for _, l := range f.Lits(c) {
			if f.Count(l.Not()) <= eagerClauses && f.Count(l) <= eagerPartners {
				e.push(l)
			}
		}
	}
}
