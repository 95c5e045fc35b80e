package reduce

// Bounded variable elimination (ve) replaces the clauses of an existential variable by their
// resolvents, unless there are too many resolvents. If a gate defines the variable, only the gate's
// clauses need to be resolved with the other clauses.
//
// Example: eliminating x from (a ∨ x)(b ∨ x)(¬x ∨ c) gives (a ∨ c)(b ∨ c).
//
// Soundness: the variable's value must be computable from variables that are not inner to it. So
// either a gate without inner inputs defines it, or the clauses of one of its two literals have no
// inner variable.
//
// Cost: the product of the numbers of positive and negative clauses, for each variable. ve is an
// incremental pass. Two global passes eliminate only defined variables: "gates" by known patterns of
// clauses, and "define" by definitions that a SAT solver finds.
//
// See Eén and Biere, "Effective Preprocessing in SAT through Variable and Clause Elimination"
// (SAT 2005), and Biere, "Resolve and Expand" (SAT 2004).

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

// Eliminator applies bounded variable elimination to a formula.
type Eliminator struct {
	propagator *qbcp.Propagator
	f          *formula.Formula
	// bound is how many more clauses an elimination may add than it removes.
	bound int
	// definedOnly restricts elimination to variables that have a definition.
	definedOnly bool
	// patterns finds gates by the shape of their clauses.
	patterns gate.Finder
	// semantic finds definitions by SAT. If it is set, the Eliminator skips the variables whose
	// clauses match the pattern of a gate.
	semantic *define.Local

	deepest logic.Level
	scan    formula.Scan
	topic   formula.Topic
	queue   []candidate

	// The remaining fields describe the variable that is being tried.
	positive, negative side
	// marks has the literals of the clause that is being resolved, except the literal of the
	// eliminated variable. That clause is the parent in which the variable is positive.
	marks      formula.Marks
	parents    []parents
	resolvents []logic.Lit // each ended by NoLit
	implied    []formula.Ref
}

// parents is a pair of clauses to resolve. The eliminated variable is positive in one clause and
// negative in the other.
type parents struct{ positive, negative formula.Ref }

// side holds the clauses that contain one literal of the variable being eliminated. If a gate
// defines the variable, the gate's clauses come first, and `defining` is their number.
type side struct {
	clauses  []formula.Ref
	defining int
}

func (s *side) definition() []formula.Ref { return s.clauses[:s.defining] }

func (s *side) uses() []formula.Ref { return s.clauses[s.defining:] }

// longClauses counts the clauses with more than tuning.MaxResolvent literals.
func (s *side) longClauses(f *formula.Formula) (count int) {
	for _, c := range s.clauses {
		if f.Size(c) > tuning.MaxResolvent {
			count++
		}
	}
	return count
}

// NewEliminator returns an Eliminator that applies bounded variable elimination to the propagator's
// formula.
func NewEliminator(propagator *qbcp.Propagator) *Eliminator {
	f := propagator.F
	return &Eliminator{
		propagator: propagator,
		f:          f,
		patterns:   gate.NewFinder(f),
		topic:      formula.NewTopic(f, formula.Added|formula.Removed),
	}
}

// NewSubstituter returns an Eliminator that eliminates only the variables that a gate defines.
func NewSubstituter(propagator *qbcp.Propagator) *Eliminator {
	e := NewEliminator(propagator)
	e.definedOnly = true
	return e
}

// NewSemanticEliminator returns an Eliminator that uses a SAT solver to find definitions. It
// eliminates only variables that have such a definition, and skips the variables that a gate
// pattern defines.
func NewSemanticEliminator(propagator *qbcp.Propagator) *Eliminator {
	e := NewSubstituter(propagator)
	e.semantic = define.NewLocal(propagator.F)
	return e
}

// Bound returns by how many clauses an elimination may grow the formula.
func (e *Eliminator) Bound() int { return e.bound }

// SetBound sets by how many clauses an elimination may grow the formula. If the bound rises, all
// variables are tried again.
func (e *Eliminator) SetBound(bound int) {
	if bound > e.bound {
		e.topic.TouchAll()
	}
	e.bound = bound
}

// Run tries to eliminate each variable whose clauses have changed, cheapest first, and tries each
// only once. It returns true if it left the formula unchanged.
func (e *Eliminator) Run() bool {
	f := e.f
	e.marks.Fit(f)
	e.deepest = f.Deepest()
	if e.definedOnly {
		return e.scan.Vars(f, e.try)
	}
	version := f.Version()
	for _, queued := range e.cheapestFirst() {
		if f.Halted() {
			return false
		}
		v := queued.variable()
		// A variable is left for the next run if eliminating its neighbours has given it many more
		// clauses than it had when it was queued. Otherwise each elimination along a chain of
		// variables would pass all these clauses on to the next variable, which takes quadratic
		// time.
		if e.candidate(v).cost() > tuning.MaxInheritance*queued.cost() {
			continue
		}
		e.topic.UntouchVar(v)
		e.try(v)
		f.Tidy()
	}
	return f.Version() == version
}

// candidate is a variable that is queued for elimination. The high 32 bits hold the estimated cost
// of the elimination and the low 32 bits hold the variable, so that candidates sort by cost.
type candidate uint64

func (c candidate) variable() logic.Var { return logic.Var(c) }

func (c candidate) cost() int { return int(c >> 32) }

func (e *Eliminator) candidate(v logic.Var) candidate {
	positive := e.f.Count(v.Pos())
	negative := e.f.Count(v.Neg())
	cost := min(positive*negative+positive+negative, tuning.MaxPairs)
	return candidate(cost)<<32 | candidate(v)
}

// cheapestFirst returns the existential variables whose clauses have changed since they were last
// tried. The variables are sorted by the estimated cost of eliminating them.
func (e *Eliminator) cheapestFirst() []candidate {
	f := e.f
	e.queue = e.queue[:0]
	for v := range f.Occurring() {
		if e.topic.TouchedVar(v) && !f.Universal(v.Pos()) {
			e.queue = append(flat.Reserve(e.queue, 1), e.candidate(v))
		}
	}
	slices.Sort(e.queue)
	f.Meter.Add(f.Vars()/4 + 4*len(e.queue))
	return e.queue
}

// try eliminates v if that is sound and within the bounds.
func (e *Eliminator) try(v logic.Var) {
	f := e.f
	if !e.isWorthTrying(v) {
		return
	}
	definition := e.findDefinition(v)
	pivot := v.Pos().NotIf(f.Count(v.Pos()) < f.Count(v.Neg()))
	if definition == nil {
		if e.definedOnly {
			return
		}
		pivot = e.soundPivot(pivot)
		if pivot == logic.NoLit {
			return
		}
	}
	e.gatherClauses(v, definition)
	isBounded := e.findParents(v, definition != nil)
	if isBounded {
		e.resolveParents(v)
	}
	if !isBounded || !e.resolventsFit() {
		if e.semantic != nil && !f.Linear() {
			moveToDefinition(f, v.Pos(), definition.Clauses)
		}
		return
	}
	step := formula.Elimination{Pivot: pivot, Resolvents: e.resolvents}
	if definition != nil {
		e.implied = append(e.implied[:0], e.positive.uses()...)
		e.implied = append(e.implied, e.negative.uses()...)
		step.Implied = e.implied
		step.Cases = definition.Cases()
	}
	f.Eliminate(step)
	e.propagator.Propagate()
}

// isWorthTrying reports whether v may be eliminated, and its clauses are few and short enough.
func (e *Eliminator) isWorthTrying(v logic.Var) bool {
	f := e.f
	if !f.Occurs(v) || f.Universal(v.Pos()) || f.Frozen(v.Pos()) {
		return false
	}
	if f.Count(v.Pos())*f.Count(v.Neg()) > tuning.MaxPairs {
		return false
	}
	tooLong := func(c formula.Ref) bool { return f.Size(c) > tuning.MaxParent }
	return !slices.ContainsFunc(f.Occurrences(v.Pos()), tooLong) &&
		!slices.ContainsFunc(f.Occurrences(v.Neg()), tooLong)
}

// findDefinition looks for a definition of v in which no input is inner to v. It returns nil if it
// finds no such definition.
func (e *Eliminator) findDefinition(v logic.Var) *gate.Gate {
	pattern := e.patterns.Find(v, func(g *gate.Gate) bool { return e.f.MayDependOnAll(v.Pos(), g.Inputs) })
	if e.semantic == nil {
		return pattern
	}
	if pattern != nil {
		return nil // the pass for gates has tried this variable
	}
	clauses := e.semantic.Find(v)
	if clauses == nil {
		return nil
	}
	return &gate.Gate{Clauses: clauses}
}

// soundPivot returns a literal l such that no clause with ¬l has a variable inner to l. It first
// tries l = `preferred`, and then the negation of `preferred`. It returns NoLit if neither literal
// qualifies.
func (e *Eliminator) soundPivot(preferred logic.Lit) logic.Lit {
	switch {
	case e.f.Level(preferred) >= e.deepest || hasOneSidedDefinition(e.f, preferred):
		return preferred
	case hasOneSidedDefinition(e.f, preferred.Not()):
		return preferred.Not()
	}
	return logic.NoLit
}

// moveToDefinition moves the variable of l outward, as far as its defining clauses allow.
func moveToDefinition(f *formula.Formula, l logic.Lit, clauses []formula.Ref) {
	level := f.NeededIn(l, clauses)
	if f.Before(level, f.Level(l)) && f.MayMove(l, level) {
		f.MoveDefined(l, clauses, nil, level)
	}
}

// resolventsFit reports whether the resolvents stay within the limits on size and memory.
func (e *Eliminator) resolventsFit() bool {
	const bytesPerLiteral = 16
	f := e.f
	size := len(e.resolvents)
	return size <= f.Ceiling-f.NumLiterals() && f.Memory.Affords(bytesPerLiteral*int64(size))
}

// gatherClauses stores the clauses with v in e.positive, and the clauses with ¬v in e.negative. If
// `definition` is not nil, its clauses come first in both lists.
func (e *Eliminator) gatherClauses(v logic.Var, definition *gate.Gate) {
	if definition != nil {
		for _, c := range definition.Clauses {
			e.f.Set(c, formula.Visited)
		}
	}
	e.positive.fill(e.f, v.Pos())
	e.negative.fill(e.f, v.Neg())
}

// fill stores the clauses of l in s, with the clauses of the variable's definition first. The
// caller must have set the flag Visited on the defining clauses, and fill clears the flag.
func (s *side) fill(f *formula.Formula, l logic.Lit) {
	s.clauses = append(s.clauses[:0], f.Occurrences(l)...)
	s.defining = 0
	for at, c := range s.clauses {
		if f.Has(c, formula.Visited) {
			f.Clear(c, formula.Visited)
			s.clauses[at], s.clauses[s.defining] = s.clauses[s.defining], s.clauses[at]
			s.defining++
		}
	}
}

// findParents collects the pairs of clauses whose resolvents on v are needed. It reports whether the
// resolvents are few and short enough. Most attempts fail here, so no resolvent is built yet.
func (e *Eliminator) findParents(v logic.Var, defined bool) bool {
	f := e.f
	e.parents = e.parents[:0]
	limit := len(e.positive.clauses) + len(e.negative.clauses) + e.bound
	// The elimination must not increase the number of long clauses. Several resolvents of one long
	// clause would add many literals, and would make the other variables of that clause harder to
	// eliminate.
	longParents := e.positive.longClauses(f) + e.negative.longClauses(f)
	longResolvents := 0
	for i, c := range e.positive.clauses {
		partners := e.negative.clauses
		switch {
		case defined && i >= e.positive.defining:
			// c is not part of the definition, so it is resolved only with defining clauses. The
			// resolvents of two non-defining clauses follow from the other resolvents.
			partners = e.negative.definition()
		case defined && e.semantic == nil:
			// c is one of the gate's clauses. The resolvent of two clauses of a gate is a
			// tautology, so c is resolved only with clauses outside the gate.
			partners = e.negative.uses()
		}
		e.markOthers(c, v)
		f.Meter.Add(f.Size(c))
		for _, d := range partners {
			f.Meter.Add(1 + f.Size(d)/2)
			unmarked, clashes := e.compareWithMarked(d)
			if clashes {
				continue
			}
			// Neither of the two literals of v is in the resolvent.
			size := f.Size(c) + unmarked - 2
			f.Meter.Add(size / 2)
			e.parents = append(e.parents, parents{positive: c, negative: d})
			if size > tuning.MaxResolvent {
				longResolvents++
			}
			isTooLong := size > max(tuning.MaxResolvent, f.Size(c), f.Size(d))
			if isTooLong || len(e.parents) > limit || longResolvents > longParents {
				return false
			}
		}
	}
	return true
}

// markOthers marks the literals of c, except the literal of v.
func (e *Eliminator) markOthers(c formula.Ref, v logic.Var) {
	e.marks.Reset()
	for _, l := range e.f.Lits(c) {
		if l.Var() != v {
			e.marks.Add(l)
		}
	}
}

// compareWithMarked prepares to resolve the clause d with a second clause, whose literals are in
// e.marks. It returns how many literals of d are not in e.marks. If d has the negation of a literal
// in e.marks, the resolvent is a tautology, and the results are 0 and true.
func (e *Eliminator) compareWithMarked(d formula.Ref) (unmarked int, clashes bool) {
	for _, l := range e.f.Lits(d) {
		if e.marks.Has(l.Not()) {
			return 0, true
		}
		if !e.marks.Has(l) {
			unmarked++
		}
	}
	return unmarked, false
}

// resolveParents fills e.resolvents with the resolvent on v of each pair in e.parents.
func (e *Eliminator) resolveParents(v logic.Var) {
	e.resolvents = e.resolvents[:0]
	marked := formula.NoRef
	for _, pair := range e.parents {
		if pair.positive != marked {
			marked = pair.positive
			e.markOthers(marked, v)
		}
		for _, l := range e.f.Lits(pair.negative) {
			if l.Var() != v && !e.marks.Has(l) {
				e.resolvents = append(e.resolvents, l)
			}
		}
		e.resolvents = append(e.resolvents, e.marks.Lits()...)
		e.resolvents = append(e.resolvents, logic.NoLit)
	}
}
