package reduce

import (
	"math"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/partition"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/qbcp"
)

// Expander is universal expansion: ∀u F becomes F[u=1] ∧ F[u=0], where the second
// half has its own copy of every inner existential that is connected to u
// through clauses. Inner universals are shared, since ∀ distributes over ∧.
//
// See Bubeck and Kleine Büning, "Bounded Universal Expansion for Preprocessing QBF" (SAT 2007).
type Expander struct {
	// CheapGrowth is how many literals Run lets one expansion add.
	CheapGrowth int

	propagator *qbcp.Propagator
	f          *formula.Formula

	inner   formula.Marks // positive literals
	clauses []formula.Ref
	vars    []logic.Var
	parts   partition.Sets[logic.Var]
	weights []int
}

// NewExpander returns the technique for the propagator's formula.
func NewExpander(propagator *qbcp.Propagator) *Expander {
	return &Expander{propagator: propagator, f: propagator.F}
}

// Run expands the universals that are cheap, innermost first, and reports
// whether there were none.
func (e *Expander) Run() bool {
	f := e.f
	version := f.Version()
	candidates := f.Universals()
	slices.SortStableFunc(candidates, func(a, b logic.Var) int { return int(f.Level(b.Pos())) - int(f.Level(a.Pos())) })
	var kept logic.Level // of the innermost universal that stays
	for _, u := range candidates {
		if f.Halted() {
			return false
		}
		level := f.Level(u.Pos())
		// The function of an inner universal could not know which copy to read.
		if level < kept && !f.May(evidence.ExpandAnyBlock) {
			break
		}
		if f.Occurs(u) && !e.Expand(u, e.CheapGrowth) {
			kept = max(kept, level)
		}
	}
	return f.Version() == version
}

// Expand expands u if that adds no more than growth literals, and reports
// whether it did. For Herbrand functions u must be of the innermost universal block.
func (e *Expander) Expand(u logic.Var, growth int) bool {
	f := e.f
	const perLiteral = 48 // with its share of clauses, variables and lists that move
	if f.Spared(u.Pos()) {
		return false
	}
	added, within := e.connect(u, min(growth, f.Ceiling-f.NumLiterals()))
	if !within || !f.Memory.Affords(int64(added)*perLiteral) {
		return false
	}
	later := func(l logic.Lit) bool { return f.Universal(l) && f.Level(l) > f.Level(u.Pos()) }
	if !f.May(evidence.ShareUniversals) && slices.ContainsFunc(e.clauses, func(c formula.Ref) bool { return slices.ContainsFunc(f.Lits(c), later) }) {
		return false
	}
	e.vars = e.vars[:0]
	for _, l := range e.inner.Lits() {
		e.vars = append(e.vars, l.Var())
	}
	slices.Sort(e.vars)
	slices.Sort(e.clauses)
	var projection *formula.Projection
	for i := 0; i < 2 && projection == nil && f.Needs(evidence.Herbrand); i++ {
		projection = project(f, u.Lits()[i], e.vars, e.clauses)
	}
	// Without a projection, Herbrand functions take a copy of the formula and a refutation of it.
	if projection == nil && !f.May(evidence.CheapExpansion) && (growth <= e.CheapGrowth || !f.Memory.Affords(16*int64(f.NumLiterals()))) {
		return false
	}
	f.Expand(u, e.vars, e.clauses, projection)
	e.propagator.Propagate()
	return true
}

// connect collects the inner existentials connected to u and their clauses. It
// gives up when the clauses to be copied have more than limit literals.
func (e *Expander) connect(u logic.Var, limit int) (added int, within bool) {
	f := e.f
	e.inner.Fit(f)
	e.inner.Reset()
	e.clauses = e.clauses[:0]
	visit := func(v logic.Var) {
		for _, l := range v.Lits() {
			f.Meter.Add(f.Count(l))
			for _, c := range f.Occurrences(l) {
				if f.Has(c, formula.Visited) {
					continue
				}
				f.Set(c, formula.Visited)
				e.clauses = append(e.clauses, c)
				f.Meter.Add(f.Size(c))
				for _, k := range f.Lits(c) {
					if !f.Universal(k) && f.LevelSees(f.Level(k), u.Pos()) {
						e.inner.Add(k.Var().Pos())
					}
				}
				// A clause with u goes to one branch only, and loses u.
				if v == u {
					added--
				} else if added += f.Size(c); added > limit {
					return
				}
			}
		}
	}
	visit(u)
	for i := 0; i < len(e.inner.Lits()) && added <= limit; i++ {
		visit(e.inner.Lits()[i].Var())
	}
	for _, c := range e.clauses {
		f.Clear(c, formula.Visited)
	}
	return added, added <= limit
}

// Choice is a universal with the literals that its expansion would add.
type Choice struct {
	Var    logic.Var
	Growth int
}

// Choices returns the variables of the innermost universal block that may be
// expanded, cheapest first. One pass of union-find prices them all.
func (e *Expander) Choices() []Choice {
	f := e.f
	universals := f.Universals()
	if !f.Linear() {
		return e.priceEach(universals)
	}
	var level logic.Level
	for _, u := range universals {
		level = max(level, f.Level(u.Pos()))
	}
	e.parts.Reset(f.Vars())
	e.weights = logic.Extend(e.weights[:0], f.Vars())
	for c := range f.Clauses() {
		e.join(c, level)
	}
	f.Meter.Add(f.Vars()/2 + f.NumLiterals())
	e.inner.Fit(f)
	var choices []Choice
	for _, u := range universals {
		if f.Level(u.Pos()) == level && !f.Spared(u.Pos()) {
			choices = append(choices, Choice{u, e.price(u)})
		}
	}
	slices.SortStableFunc(choices, func(a, b Choice) int { return a.Growth - b.Growth })
	return choices
}

// priceEach is Choices for a DQBF, where any universal may be next.
func (e *Expander) priceEach(universals []logic.Var) (choices []Choice) {
	for i := 0; i < len(universals) && !e.f.Meter.Interrupted(); i++ {
		growth, _ := e.connect(universals[i], math.MaxInt)
		choices = append(choices, Choice{universals[i], growth})
	}
	slices.SortStableFunc(choices, func(a, b Choice) int { return a.Growth - b.Growth })
	return choices
}

// join unites the variables of c that are inner to the level, and adds c's size
// to their weight.
func (e *Expander) join(c formula.Ref, level logic.Level) {
	first := logic.NoLit
	for _, l := range e.f.Lits(c) {
		if e.f.Level(l) <= level {
			continue
		}
		r := e.parts.Root(l.Var())
		if first == logic.NoLit {
			first = r.Pos()
			e.weights[r] += e.f.Size(c)
		} else if r != first.Var() {
			e.parts.Join(r, first.Var())
			e.weights[first.Var()] += e.weights[r]
		}
	}
}

func (e *Expander) price(u logic.Var) int {
	f := e.f
	growth := 0
	e.inner.Reset()
	for _, l := range u.Lits() {
		f.Meter.Add(2 * f.Count(l))
		for _, c := range f.Occurrences(l) {
			lits := f.Lits(c)
			growth -= len(lits) + 1
			at := slices.IndexFunc(lits, func(k logic.Lit) bool { return f.Level(k) > f.Level(l) })
			if r := e.parts.Root(lits[at].Var()); !e.inner.Has(r.Pos()) {
				e.inner.Add(r.Pos())
				growth += e.weights[r]
			}
		}
	}
	return growth
}
