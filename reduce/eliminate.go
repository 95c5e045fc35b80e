package reduce

import (
	"slices"

	"qprep/internal/formula"
	"qprep/internal/logic"
	"qprep/internal/memory"
	"qprep/qbcp"
)

// Limits on a single elimination.
const (
	// maxPairs bounds the resolutions that are tried for one variable.
	maxPairs = 20000
	// maxResolvent is the longest resolvent that is longer than its parents.
	maxResolvent = 40
)

// neighbours is how many variables' clauses fit in a processor's cache.
const neighbours = 2048

// Eliminator is bounded variable elimination: an existential variable's clauses
// are replaced by their resolvents, unless that makes too many.
//
// It is sound if the variable's value can be chosen from variables that are not
// inner to it. So either a gate with such inputs defines it, and only gate
// clauses need resolving with the others, or the clauses of one of its signs
// have no inner variable.
type Eliminator struct {
	// Local has the variables tried cheapest first only among their neighbours, so that
	// a large formula passes through the processor's cache once, not once for each cost.
	Local bool

	bound     int
	deepest   logic.Level
	engine    *qbcp.Engine
	f         *formula.Formula
	gatesOnly bool
	sweep     formula.Sweep
	finder    gateFinder
	marks     formula.Marks
	queue     []candidate
	likely    []logic.Lit // to be eliminated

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
	return &Eliminator{engine: engine, f: engine.F, finder: gateFinder{f: engine.F}}
}

// NewSubstituter returns elimination of the variables that gates define only.
func NewSubstituter(engine *qbcp.Engine) *Eliminator {
	e := NewEliminator(engine)
	e.gatesOnly = true
	return e
}

// Bound returns how many clauses an elimination may add to the formula.
func (e *Eliminator) Bound() int { return e.bound }

// SetBound sets that. Under a higher bound all variables are tried again.
func (e *Eliminator) SetBound(bound int) {
	if bound > e.bound {
		e.f.TouchAll(formula.Resolution)
	}
	e.bound = bound
}

// Run tries each touched variable once, cheapest first, and reports whether
// there was nothing to eliminate.
func (e *Eliminator) Run() bool {
	f := e.f
	e.Prepare()
	if e.gatesOnly {
		return e.sweep.Vars(f, e.try)
	}
	version, vars, stretch := f.Version(), f.Vars(), f.Vars()
	if e.Local {
		stretch = neighbours
	}
	for first := 0; first < vars; first += stretch {
		for batch := range slices.Chunk(e.cheapestFirst(logic.Var(first), logic.Var(min(first+stretch, vars))), fetchedVars) {
			if !e.tryAll(batch) {
				return false
			}
		}
	}
	return f.Version() == version
}

// Prepare fits the tables to the formula, as it must before Visit.
func (e *Eliminator) Prepare() {
	e.marks.Fit(e.f)
	e.deepest = e.f.Deepest()
}

// Wants reports whether v is existential and its clauses have changed.
func (e *Eliminator) Wants(v logic.Var) bool {
	return e.f.TouchedVar(v, formula.Resolution) && !e.f.Universal(v.Pos())
}

// Visit tries some variables, in their order.
func (e *Eliminator) Visit(vars []logic.Var) {
	e.fetchLikely(vars)
	for _, v := range vars {
		if e.f.Meter.Add(1); e.Wants(v) && !e.f.Halted() {
			e.f.UntouchVar(v, formula.Resolution)
			e.try(v)
		}
	}
}

// fetchLikely fetches what eliminating the variables looks up, where that will likely succeed.
func (e *Eliminator) fetchLikely(vars []logic.Var) {
	e.likely = e.likely[:0]
	for _, v := range vars {
		if pos, neg := e.f.Count(v.Pos()), e.f.Count(v.Neg()); pos*neg <= pos+neg && e.Wants(v) {
			e.likely = append(e.likely, v.Pos())
		}
	}
	e.f.PrefetchForReplacing(e.likely)
}

// fetchedVars is how many variables have their clauses fetched at once.
const fetchedVars = 32

// tryAll reports whether the budget lasted.
func (e *Eliminator) tryAll(batch []candidate) bool {
	f := e.f
	if f.Wide() {
		vars, lits := make([]logic.Var, 0, fetchedVars), make([]logic.Lit, 0, 2*fetchedVars)
		for _, entry := range batch {
			v := entry.variable()
			vars, lits = append(vars, v), append(lits, v.Pos(), v.Neg())
		}
		f.PrefetchWithLevels(lits, e.deepest)
		e.fetchLikely(vars)
	}
	for _, entry := range batch {
		if f.Halted() {
			return false
		}
		f.UntouchVar(entry.variable(), formula.Resolution)
		e.try(entry.variable())
		f.Tidy()
	}
	return true
}

// candidate is a variable below its cost, so that candidates sort by cost.
type candidate uint64

func (c candidate) variable() logic.Var { return logic.Var(c) }

// cheapestFirst returns the touched variables from first up to end.
func (e *Eliminator) cheapestFirst(first, end logic.Var) []candidate {
	f := e.f
	e.queue = e.queue[:0]
	for v := first; v < end; v++ {
		if !f.TouchedVar(v, formula.Resolution) {
			continue
		}
		if pos, neg := f.Count(v.Pos()), f.Count(v.Neg()); pos+neg > 0 && !f.Universal(v.Pos()) {
			e.queue = append(memory.Reserve(e.queue, 1), candidate(min(pos*neg+pos+neg, maxPairs))<<32|candidate(v))
		} else {
			f.UntouchVar(v, formula.Resolution)
		}
	}
	slices.Sort(e.queue)
	f.Meter.Add(int(end-first)/4 + 4*len(e.queue))
	return e.queue
}

func (e *Eliminator) try(v logic.Var) {
	f := e.f
	pos, neg := f.Count(v.Pos()), f.Count(v.Neg())
	if pos+neg == 0 || f.Universal(v.Pos()) || f.Frozen(v.Pos()) || pos*neg > maxPairs {
		return
	}
	level := f.Level(v.Pos())
	defined := e.finder.find(v, func(g *gate) bool { return f.InnermostOf(g.inputs) <= level })
	pivot := v.Pos().NotIf(pos < neg)
	if defined == nil {
		if e.gatesOnly {
			return
		}
		if level < e.deepest && reach(f, pivot.Not()) > level {
			if pivot = pivot.Not(); reach(f, pivot.Not()) > level {
				return
			}
		}
	}
	e.gather(v, defined)
	if !e.resolveAll(v, defined != nil) || !f.Affords(16*int64(len(e.resolvents))) {
		return
	}
	f.PrefetchForAdding(e.resolvents)
	step := formula.Elimination{Pivot: pivot, Resolvents: e.resolvents}
	if defined != nil {
		pos, neg := e.sides[0], e.sides[1]
		e.implied = append(append(e.implied[:0], pos.clauses[pos.gate:]...), neg.clauses[neg.gate:]...)
		step.Implied, step.Cases = e.implied, defined.cases()
	}
	f.Eliminate(step)
	e.engine.Propagate()
}

func (e *Eliminator) gather(v logic.Var, defined *gate) {
	f := e.f
	var gateClauses []formula.Ref
	if defined != nil {
		gateClauses = defined.clauses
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
		if defined && i < pos.gate {
			partners = partners[neg.gate:]
		} else if defined {
			partners = partners[:neg.gate]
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
