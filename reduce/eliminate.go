package reduce

import (
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/sat/define"
	"qprep/qbcp"
)

// Eliminator is bounded variable elimination: an existential variable's clauses
// are replaced by their resolvents, unless that makes too many.
//
// It is sound if the variable's value can be chosen from variables that are not
// inner to it. So either a gate with such inputs defines it, and only gate
// clauses need resolving with the others, or the clauses of one of its signs
// have no inner variable.
//
// See Eén and Biere, "Effective Preprocessing in SAT through Variable and Clause Elimination"
// (SAT 2005), and Biere, "Resolve and Expand" (SAT 2004).
type Eliminator struct {
	bound      int
	deepest    logic.Level
	propagator *qbcp.Propagator
	f          *formula.Formula
	gatesOnly  bool
	local      *define.Local // if set, it finds the definitions
	scan       formula.Scan
	finder     gate.Finder
	marks      formula.Marks
	queue      []candidate
	topic      formula.Topic

	sides      [2]side
	resolvents []logic.Lit // each ended by NoLit
	count      int
	implied    []formula.Ref // by the gate and the resolvents
}

// side holds the clauses of one sign of the variable, those of the gate first.
type side struct {
	clauses []formula.Ref
	gate    int
}

// NewEliminator returns variable elimination.
func NewEliminator(propagator *qbcp.Propagator) *Eliminator {
	return &Eliminator{propagator: propagator, f: propagator.F, finder: gate.NewFinder(propagator.F), topic: formula.NewTopic(propagator.F, formula.Added|formula.Removed)}
}

// NewSubstituter returns elimination of the variables that gates define only.
func NewSubstituter(propagator *qbcp.Propagator) *Eliminator {
	e := NewEliminator(propagator)
	e.gatesOnly = true
	return e
}

// NewSemanticEliminator returns elimination of the variables that their clauses define
// in no known pattern.
func NewSemanticEliminator(propagator *qbcp.Propagator) *Eliminator {
	e := NewSubstituter(propagator)
	e.local = define.NewLocal(propagator.F)
	return e
}

// Bound returns how many clauses an elimination may add to the formula.
func (e *Eliminator) Bound() int { return e.bound }

// SetBound sets how many clauses an elimination may add. Under a higher bound all variables are tried again.
func (e *Eliminator) SetBound(bound int) {
	if bound > e.bound {
		e.topic.TouchAll()
	}
	e.bound = bound
}

// Run tries each touched variable once, cheapest first, and reports whether
// there was nothing to eliminate.
func (e *Eliminator) Run() bool {
	f := e.f
	e.marks.Fit(f)
	e.deepest = f.Deepest()
	if e.gatesOnly {
		return e.scan.Vars(f, e.try)
	}
	version := f.Version()
	for _, entry := range e.cheapestFirst() {
		if f.Halted() {
			return false
		}
		// A variable that has inherited many clauses since it was queued waits for the next
		// run. Otherwise a chain would hand them on link by link, in quadratic time.
		if e.candidate(entry.variable()).cost() > tuning.MaxInheritance*entry.cost() {
			continue
		}
		e.topic.UntouchVar(entry.variable())
		e.try(entry.variable())
		f.Tidy()
	}
	return f.Version() == version
}

// candidate has a cost in its high bits and a variable in its low bits, so that candidates sort by cost.
type candidate uint64

func (c candidate) variable() logic.Var { return logic.Var(c) }

func (c candidate) cost() int { return int(c >> 32) }

func (e *Eliminator) candidate(v logic.Var) candidate {
	pos := e.f.Count(v.Pos())
	neg := e.f.Count(v.Neg())
	return candidate(min(pos*neg+pos+neg, tuning.MaxPairs))<<32 | candidate(v)
}

// cheapestFirst returns the touched variables.
func (e *Eliminator) cheapestFirst() []candidate {
	f := e.f
	e.queue = e.queue[:0]
	for v := range logic.Var(f.Vars()) {
		if !e.topic.TouchedVar(v) {
			continue
		}
		if f.Occurs(v) && !f.Universal(v.Pos()) {
			e.queue = append(flat.Reserve(e.queue, 1), e.candidate(v))
		} else {
			e.topic.UntouchVar(v)
		}
	}
	slices.Sort(e.queue)
	f.Meter.Add(f.Vars()/4 + 4*len(e.queue))
	return e.queue
}

func (e *Eliminator) try(v logic.Var) {
	f := e.f
	pos := f.Count(v.Pos())
	neg := f.Count(v.Neg())
	if pos+neg == 0 || f.Universal(v.Pos()) || f.Frozen(v.Pos()) || pos*neg > tuning.MaxPairs || e.inLongClause(v) {
		return
	}
	level := f.Level(v.Pos())
	defined := e.finder.Find(v, func(g *gate.Gate) bool { return f.SeesAll(v.Pos(), g.Inputs) })
	if e.local != nil {
		if defined != nil {
			return
		}
		if clauses := e.local.Find(v); clauses != nil {
			defined = &gate.Gate{Clauses: clauses}
		}
	}
	pivot := v.Pos().NotIf(pos < neg)
	if defined == nil {
		if e.gatesOnly {
			return
		}
		if level < e.deepest && !seesPartners(f, pivot) {
			pivot = pivot.Not()
			if !seesPartners(f, pivot) {
				return
			}
		}
	}
	e.gather(v, defined)
	if !e.resolveAll(v, defined != nil) || !e.fits() {
		if e.local != nil && !f.Linear() {
			moveToDefinition(f, v.Pos(), defined.Clauses)
		}
		return
	}
	step := formula.Elimination{Pivot: pivot, Resolvents: e.resolvents}
	if defined != nil {
		pos := e.sides[0]
		neg := e.sides[1]
		e.implied = append(append(e.implied[:0], pos.clauses[pos.gate:]...), neg.clauses[neg.gate:]...)
		step.Implied, step.Cases = e.implied, defined.Cases()
	}
	f.Eliminate(step)
	e.propagator.Propagate()
}

func (e *Eliminator) fits() bool {
	return len(e.resolvents) <= e.f.Ceiling-e.f.NumLiterals() && e.f.Memory.Affords(16*int64(len(e.resolvents)))
}

func (e *Eliminator) inLongClause(v logic.Var) bool {
	long := func(c formula.Ref) bool { return e.f.Size(c) > tuning.MaxParent }
	return slices.ContainsFunc(e.f.Occurrences(v.Pos()), long) || slices.ContainsFunc(e.f.Occurrences(v.Neg()), long)
}

func (e *Eliminator) gather(v logic.Var, defined *gate.Gate) {
	f := e.f
	var gateClauses []formula.Ref
	if defined != nil {
		gateClauses = defined.Clauses
	}
	for _, c := range gateClauses {
		f.Set(c, formula.Visited)
	}
	for i, l := range v.Lits() {
		s := &e.sides[i]
		s.clauses = append(s.clauses[:0], f.Occurrences(l)...)
		s.gate = 0
		for at, c := range s.clauses {
			if f.Has(c, formula.Visited) {
				f.Clear(c, formula.Visited)
				s.clauses[at], s.clauses[s.gate] = s.clauses[s.gate], c
				s.gate++
			}
		}
	}
}

// resolveAll collects the resolvents and reports whether they are within bounds.
func (e *Eliminator) resolveAll(v logic.Var, defined bool) bool {
	f := e.f
	pos := e.sides[0]
	neg := e.sides[1]
	e.resolvents = e.resolvents[:0]
	e.count = 0
	limit := len(pos.clauses) + len(neg.clauses) + e.bound
	for i, c := range pos.clauses {
		partners := neg.clauses
		switch {
		case defined && i >= pos.gate:
			partners = partners[:neg.gate]
		// The clauses of a pattern resolve to tautologies among themselves.
		case defined && e.local == nil:
			partners = partners[neg.gate:]
		}
		e.marks.Reset(f.Lits(c)...)
		f.Meter.Add(f.Size(c))
		for _, d := range partners {
			if !e.resolve(c, d, v) || e.count > limit {
				return false
			}
		}
	}
	return true
}

// resolve adds the resolvent of the marked clause c with d, unless that is a
// tautology. It reports whether the resolvent is short enough.
func (e *Eliminator) resolve(c, d formula.Ref, v logic.Var) bool {
	f := e.f
	start := len(e.resolvents)
	f.Meter.Add(1 + f.Size(d)/2)
	for _, l := range f.Lits(d) {
		switch {
		case l.Var() == v || e.marks.Has(l):
		case e.marks.Has(l.Not()):
			e.resolvents = e.resolvents[:start]
			return true
		default:
			e.resolvents = append(e.resolvents, l)
		}
	}
	for _, l := range f.Lits(c) {
		if l.Var() != v {
			e.resolvents = append(e.resolvents, l)
		}
	}
	size := len(e.resolvents) - start
	f.Meter.Add(size / 2)
	e.resolvents = append(e.resolvents, logic.NoLit)
	e.count++
	return size <= max(tuning.MaxResolvent, f.Size(c), f.Size(d))
}
