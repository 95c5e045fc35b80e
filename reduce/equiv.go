package reduce

import (
	"math"

	"qprep/internal/formula"
	"qprep/internal/logic"
	"qprep/internal/memory"
	"qprep/qbcp"
)

// Equivalences finds the literals that imply each other through binary clauses,
// as the strongly connected components of their graph (Tarjan, without
// recursion), and replaces each by the outermost of its class.
type Equivalences struct {
	// Once ends Run after one search. Otherwise it searches again for the classes
	// that substitution has made, which can take many passes over the formula.
	Once bool

	engine *qbcp.Engine
	f      *formula.Formula

	low     []order // by literal: zero before its visit, finished after its class
	path    []frame
	open    []logic.Lit
	classes []logic.Lit // each ended by NoLit
}

// order numbers the literals as the search reaches them.
type order uint32

const finished order = math.MaxUint32

type frame struct {
	lit     logic.Lit
	reached order
	next    uint32 // place in the occurrences of ¬lit
}

// NewEquivalences returns the technique for the engine's formula.
func NewEquivalences(engine *qbcp.Engine) *Equivalences {
	return &Equivalences{engine: engine, f: engine.F}
}

// Run works within the budget and reports whether it reached its fixed point.
func (e *Equivalences) Run() bool {
	f := e.f
	const perVar = 40
	for !f.Halted() && f.Affords(int64(f.Vars())*perVar) {
		version := f.Version()
		complete := e.findClasses()
		// A long chain makes these as large as the formula.
		e.path, e.open = nil, nil
		start := 0
		for i, l := range e.classes {
			if l == logic.NoLit && !f.Decided() && !f.Meter.Interrupted() {
				e.merge(e.classes[start:i])
				start = i + 1
			}
		}
		if e.engine.Propagate(); f.Version() == version || e.Once {
			return complete && f.Version() == version
		}
	}
	return false
}

// findClasses searches from the literals that are in new clauses, and reports
// whether it got through.
func (e *Equivalences) findClasses() bool {
	f := e.f
	e.low = logic.Extend(e.low, 2*f.Vars())
	clear(e.low)
	e.classes, e.open = e.classes[:0], e.open[:0]
	f.Meter.Add(f.Vars() / 2)
	var count order
	for l := range logic.Lit(2 * f.Vars()) {
		if !f.Touched(l, formula.Implications) {
			continue
		}
		if e.low[l] == 0 && f.Count(l) > 0 && !e.search(l, &count) {
			return false
		}
		f.Untouch(l, formula.Implications)
	}
	return true
}

func (e *Equivalences) search(root logic.Lit, count *order) bool {
	f := e.f
	enter := func(l logic.Lit) {
		*count++
		e.low[l] = *count
		e.path, e.open = append(grown(e.path, e.low), frame{lit: l, reached: *count}), append(grown(e.open, e.low), l)
	}
	e.path = e.path[:0]
	for enter(root); len(e.path) > 0; {
		if f.Meter.Spent() {
			return false
		}
		top := &e.path[len(e.path)-1]
		if implied := e.nextUnvisited(top); implied != logic.NoLit {
			enter(implied)
			continue
		}
		e.path = e.path[:len(e.path)-1]
		if e.low[top.lit] == top.reached {
			e.closeClass(top.lit)
		}
	}
	return true
}

// grown makes room on a stack. One that gets deep is given all it can ever need,
// of which only the part in use takes memory.
func grown[T any](stack []T, literals []order) []T {
	const deep = 1 << 12
	if len(stack) == cap(stack) && len(stack) >= deep {
		return append(memory.Make[T](0, len(literals)), stack...)
	}
	return stack
}

// nextUnvisited goes through what the frame's literal implies. It stays on an
// edge until that has been searched.
func (e *Equivalences) nextUnvisited(top *frame) logic.Lit {
	f := e.f
	for clauses := f.Occurrences(top.lit.Not()); int(top.next) < len(clauses); top.next++ {
		if f.Meter.Add(1); f.Size(clauses[top.next]) != 2 {
			continue
		}
		lits := f.Lits(clauses[top.next])
		implied := lits[0] ^ lits[1] ^ top.lit.Not()
		if e.low[implied] == 0 {
			return implied
		}
		e.low[top.lit] = min(e.low[top.lit], e.low[implied])
	}
	return logic.NoLit
}

func (e *Equivalences) closeClass(root logic.Lit) {
	start := len(e.open) - 1
	for e.open[start] != root {
		start--
	}
	class := e.open[start:]
	// The negations form a class too; one of the two is enough.
	if len(class) > 1 && e.low[root.Not()] != finished {
		e.classes = append(append(e.classes, class...), logic.NoLit)
	}
	for _, l := range class {
		e.low[l] = finished
	}
	e.open = e.open[:start]
}

func (e *Equivalences) merge(class []logic.Lit) {
	f, representative := e.f, class[0]
	for _, l := range class {
		if l == class[0].Not() {
			f.Add(l)
			f.Add()
			return
		}
		if represents(f, l, representative) {
			representative = l
		}
	}
	for _, l := range class {
		if l != representative && !f.Decided() && !f.Meter.Interrupted() {
			equate(f, l, representative, nil)
			f.Tidy()
		}
	}
}

// represents reports whether a should stand for b. The outer one must: the
// inner one's player can copy it, but not the other way round.
func represents(f *formula.Formula, a, b logic.Lit) bool {
	if f.Level(a) != f.Level(b) {
		return f.Level(a) < f.Level(b)
	}
	if f.Frozen(a) != f.Frozen(b) {
		return f.Frozen(a)
	}
	return a < b
}

// replaceable reports whether one of two equivalent literals may go.
func replaceable(f *formula.Formula, a, b logic.Lit) bool {
	return !f.Frozen(a) || !f.Frozen(b) || f.Universal(a)
}

// equate replaces one of two equivalent literals by the other. That they are
// follows by unit propagation, given values for the cases. If the inner one is
// universal, reduction of the two binary clauses refutes the formula instead.
func equate(f *formula.Formula, a, b logic.Lit, cases []logic.Lit) {
	if !replaceable(f, a, b) {
		return
	}
	if represents(f, a, b) {
		a, b = b, a
	}
	addBoth(f, a, b, cases)
	if !f.Universal(a) {
		f.Substitute(a, b)
	} else {
		f.Add()
	}
}

func addBoth(f *formula.Formula, a, b logic.Lit, cases []logic.Lit) {
	for _, clause := range [...][2]logic.Lit{{a, b.Not()}, {a.Not(), b}} {
		f.ByCases(clause[:], cases, func() { f.Add(clause[:]...) })
	}
}
