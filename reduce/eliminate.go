package reduce

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/memory"
	"qprep/internal/core/formula"
	"qprep/internal/core/gate"
	"qprep/internal/sat/define"
	"qprep/qbcp"
)

// Limits on a single elimination.
const (
	// maxPairs bounds the resolutions that are tried for one variable.
	maxPairs = 20000
	// maxResolvent is the longest resolvent that is longer than its parents.
	maxResolvent = 40
	// maxParent is the longest clause that is resolved on. Trying each variable of a
	// clause takes time quadratic in its length.
	maxParent = 1000
	// maxInheritance is how many times its cost may have grown while a variable was queued.
	maxInheritance = 4
)

// Eliminator is bounded variable elimination: an existential variable's clauses
// are replaced by their resolvents, unless that makes too many.
//
// It is sound if the variable's value can be chosen from variables that are not
// inner to it. So either a gate with such inputs defines it, and only gate
// clauses need resolving with the others, or the clauses of one of its signs
// have no inner variable.
type Eliminator struct {
	bound     int
	deepest   logic.Level
	engine    *qbcp.Engine
	f         *formula.Formula
	gatesOnly bool
	local     *define.Local // if set, it finds the definitions
	scan      formula.Scan
	finder    gate.Finder
	marks     formula.Marks
	queue     []candidate
	topic     formula.Topic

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
func NewEliminator(engine *qbcp.Engine) *Eliminator {
	return &Eliminator{engine: engine, f: engine.F, finder: gate.NewFinder(engine.F), topic: formula.NewTopic(engine.F, formula.Added|formula.Removed)}
}

// NewSubstituter returns elimination of the variables that gates define only.
func NewSubstituter(engine *qbcp.Engine) *Eliminator {
	e := NewEliminator(engine)
	e.gatesOnly = true
	return e
}

// NewSemanticEliminator returns elimination of the variables that their clauses define
// in no known pattern.
func NewSemanticEliminator(engine *qbcp.Engine) *Eliminator {
	e := NewSubstituter(engine)
	e.local = define.NewLocal(engine.F)
	return e
}

// Bound returns how many clauses an elimination may add to the formula.
func (e *Eliminator) Bound() int { return e.bound }

// SetBound sets that. Under a higher bound all variables are tried again.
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
	// What a semantic definition implies does not follow by unit propagation.
	if e.local != nil && f.Proof.Wanted() {
		return true
	}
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
		if e.candidate(entry.variable()).cost() > maxInheritance*entry.cost() {
			continue
		}
		e.topic.UntouchVar(entry.variable())
		e.try(entry.variable())
		f.Tidy()
	}
	return f.Version() == version
}

// candidate is a variable below its cost, so that candidates sort by cost.
type candidate uint64

func (c candidate) variable() logic.Var { return logic.Var(c) }

func (c candidate) cost() int { return int(c >> 32) }

func (e *Eliminator) candidate(v logic.Var) candidate {
	pos, neg := e.f.Count(v.Pos()), e.f.Count(v.Neg())
	return candidate(min(pos*neg+pos+neg, maxPairs))<<32 | candidate(v)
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
			e.queue = append(memory.Reserve(e.queue, 1), e.candidate(v))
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
	pos, neg := f.Count(v.Pos()), f.Count(v.Neg())
	if pos+neg == 0 || f.Universal(v.Pos()) || f.Frozen(v.Pos()) || pos*neg > maxPairs || e.inLongClause(v) {
		return
	}
	level := f.Level(v.Pos())
	defined := e.finder.Find(v, func(g *gate.Gate) bool { return f.InnermostOf(g.Inputs) <= level })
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
		if level < e.deepest && reach(f, pivot.Not()) > level {
			pivot = pivot.Not()
			if reach(f, pivot.Not()) > level {
				return
			}
		}
	}
	e.gather(v, defined)
	if !e.resolveAll(v, defined != nil) || len(e.resolvents) > f.Ceiling-f.NumLiterals() || !f.Memory.Affords(16*int64(len(e.resolvents))) {
		return
	}
	step := formula.Elimination{Pivot: pivot, Resolvents: e.resolvents}
	if defined != nil {
		pos, neg := e.sides[0], e.sides[1]
		e.implied = append(append(e.implied[:0], pos.clauses[pos.gate:]...), neg.clauses[neg.gate:]...)
		step.Implied, step.Cases = e.implied, defined.Cases()
	}
	f.Eliminate(step)
	e.engine.Propagate()
}

func (e *Eliminator) inLongClause(v logic.Var) bool {
	long := func(c formula.Ref) bool { return e.f.Size(c) > maxParent }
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
		s.clauses, s.gate = append(s.clauses[:0], f.Occurrences(l)...), 0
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
	f, pos, neg := e.f, e.sides[0], e.sides[1]
	e.resolvents, e.count = e.resolvents[:0], 0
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
	f, start := e.f, len(e.resolvents)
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
	return size <= max(maxResolvent, f.Size(c), f.Size(d))
}
