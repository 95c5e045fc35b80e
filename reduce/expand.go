package reduce

// Universal expansion (expand) replaces ∀u F by F[u=1] ∧ F[u=0]. The second half gets its own copy
// of each inner existential that is connected to u through clauses.
//
// Example: ∀u ∃e (u ∨ e)(¬u ∨ ¬e) becomes ∃e ∃e' (¬e)(e').
//
// Soundness: every connected inner existential is copied, with every clause that it occurs in. The
// two halves share the inner universals, since ∀ distributes over ∧.
//
// Cost: linear in the copied clauses, and one expansion can double the formula. The incremental
// pass Run makes only expansions that add few literals. The schedule makes larger ones through
// Choices and Expand, and undoes them if the formula stays too large.
//
// See Bubeck and Kleine Büning, "Bounded Universal Expansion for Preprocessing QBF" (SAT 2007).

import (
	"cmp"
	"slices"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/formula/evidence"
	"qprep/qbcp"
)

// Expander applies universal expansion to a formula.
type Expander struct {
	// CheapGrowth is the largest number of literals that Run lets one expansion add.
	CheapGrowth int

	propagator *qbcp.Propagator
	f          *formula.Formula

	// connected has the positive literal of each existential that the current expansion must copy.
	// `copied` lists the same variables in ascending order.
	connected formula.Marks
	copied    []logic.Var
	// clauses lists the clauses that the current expansion changes or copies. Each contains the
	// expanded universal, or an existential that must be copied.
	clauses []formula.Ref

	// components partitions the innermost existentials by the clauses that connect them.
	components flat.UnionFind[logic.Var]
	// componentSize is indexed by variable. If v is the root of a set in e.components,
	// componentSize[v] is the total number of literals in the clauses of that connected component.
	componentSize []int
}

// NewExpander returns a value whose Run method applies universal expansion to the propagator's
// formula.
func NewExpander(propagator *qbcp.Propagator) *Expander {
	return &Expander{propagator: propagator, f: propagator.F}
}

// Run expands the universals that add at most CheapGrowth literals, innermost first. It returns
// true if it left the formula unchanged.
func (e *Expander) Run() bool {
	f := e.f
	version := f.Version()
	universals := f.Universals()
	slices.SortStableFunc(universals, func(a, b logic.Var) int {
		return cmp.Compare(f.Level(b.Pos()), f.Level(a.Pos()))
	})
	var innermostKept logic.Level
	for _, u := range universals {
		if f.Halted() {
			return false
		}
		level := f.Level(u.Pos())
		// Stop if a universal inner to u was left unexpanded, and Herbrand functions are needed.
		// The inner universal's function may read an existential that expanding u would duplicate,
		// and the function would not know which of the two copies to read.
		if level < innermostKept && !f.May(evidence.ExpandAnyBlock) {
			break
		}
		if f.Occurs(u) && !e.Expand(u, e.CheapGrowth) {
			innermostKept = max(innermostKept, level)
		}
	}
	return f.Version() == version
}

// Expand expands u if that adds at most maxGrowth literals, and reports whether it did. If Herbrand
// functions are needed, u must be in the innermost universal block.
func (e *Expander) Expand(u logic.Var, maxGrowth int) bool {
	const bytesPerLiteral = 48 // including its share of clauses, variables and occurrence lists
	f := e.f
	if f.Spared(u.Pos()) {
		return false
	}
	limit := min(maxGrowth, f.Ceiling-f.NumLiterals())
	growth := e.collect(u, limit)
	if growth > limit || !f.Memory.Affords(int64(growth)*bytesPerLiteral) {
		return false
	}
	if !f.May(evidence.ShareUniversals) && e.sharesInnerUniversal(u) {
		return false
	}
	e.copied = e.copied[:0]
	for _, l := range e.connected.Lits() {
		e.copied = append(e.copied, l.Var())
	}
	slices.Sort(e.copied)
	slices.Sort(e.clauses)
	projection := e.projection(u)
	if projection == nil && !e.mayExpandWithoutProjection(maxGrowth) {
		return false
	}
	if !f.Expand(u, e.copied, e.clauses, projection) {
		return false
	}
	e.propagator.Propagate()
	return true
}

// sharesInnerUniversal reports whether a clause in e.clauses, which the expansion of u would change
// or copy, has a universal that is inner to u.
func (e *Expander) sharesInnerUniversal(u logic.Var) bool {
	f := e.f
	for _, c := range e.clauses {
		for _, l := range f.Lits(c) {
			if f.Universal(l) && f.Level(l) > f.Level(u.Pos()) {
				return true
			}
		}
	}
	return false
}

// projection returns the clauses from which the Herbrand function of u is built: the formula under
// one value of u, with the inner variables eliminated (see project.go). It tries both values of u.
// It returns nil if no Herbrand function is needed, or if the result is too large for both values.
func (e *Expander) projection(u logic.Var) *formula.Projection {
	if !e.f.Needs(evidence.Herbrand) {
		return nil
	}
	for _, value := range u.Lits() {
		if projection := project(e.f, value, e.copied, e.clauses); projection != nil {
			return projection
		}
	}
	return nil
}

// mayExpandWithoutProjection reports whether a universal may be expanded although no short Herbrand
// function was found for it. The result is true if no Herbrand functions are needed. Otherwise the
// expansion has to store a copy of the whole formula, from which the function is computed later.
// That is too costly for the frequent small expansions. So the result is then true only if
// maxGrowth exceeds e.CheapGrowth, and there is memory for the copy.
func (e *Expander) mayExpandWithoutProjection(maxGrowth int) bool {
	const bytesPerLiteral = 16
	f := e.f
	if f.May(evidence.CheapExpansion) {
		return true
	}
	return maxGrowth > e.CheapGrowth && f.Memory.Affords(bytesPerLiteral*int64(f.NumLiterals()))
}

// collect finds the existentials that an expansion of u must copy, and the clauses that it must
// change or copy. It stores them in e.connected and e.clauses. It returns how many literals the
// expansion would add, and stops early once that number exceeds the limit.
func (e *Expander) collect(u logic.Var, limit int) (growth int) {
	f := e.f
	e.connected.Fit(f)
	e.connected.Reset()
	e.clauses = e.clauses[:0]
	// A clause with a literal of u is not copied. It belongs to only one of the two cofactors, and
	// loses the literal of u there.
	for _, l := range u.Lits() {
		f.Meter.Add(f.Count(l))
		for _, c := range f.Occurrences(l) {
			f.Set(c, formula.Visited)
			e.clauses = append(e.clauses, c)
		}
	}
	ownClauses := len(e.clauses)
	growth = -ownClauses
	// Find the existentials to copy by following shared variables, starting from one clause of u at
	// a time. The loop ends as soon as the growth exceeds the limit. This usually happens at the
	// first clause of u, so the other clauses need not be read.
	for at, followed := 0, 0; at < ownClauses && growth <= limit; at++ {
		e.connectVariablesOf(e.clauses[at], u)
		for ; followed < len(e.connected.Lits()) && growth <= limit; followed++ {
			growth = e.collectClausesOf(e.connected.Lits()[followed].Var(), u, growth, limit)
		}
	}
	for _, c := range e.clauses {
		f.Clear(c, formula.Visited)
	}
	return growth
}

// collectClausesOf handles an existential v that the expansion of u must copy. It appends to
// e.clauses the clauses of v that are not yet there. It returns `growth` plus the lengths of these
// clauses, and stops early once that sum exceeds `limit`.
func (e *Expander) collectClausesOf(v, u logic.Var, growth, limit int) int {
	f := e.f
	for _, l := range v.Lits() {
		f.Meter.Add(f.Count(l))
		for _, c := range f.Occurrences(l) {
			if f.Has(c, formula.Visited) {
				continue
			}
			f.Set(c, formula.Visited)
			e.clauses = append(e.clauses, c)
			e.connectVariablesOf(c, u)
			growth += f.Size(c)
			if growth > limit {
				return growth
			}
		}
	}
	return growth
}

// connectVariablesOf adds to e.connected the existentials of a clause that depend on u.
func (e *Expander) connectVariablesOf(c formula.Ref, u logic.Var) {
	f := e.f
	f.Meter.Add(f.Size(c))
	for _, l := range f.Lits(c) {
		if !f.Universal(l) && f.LevelMayDependOn(f.Level(l), u.Pos()) {
			e.connected.Add(l.Var().Pos())
		}
	}
}
