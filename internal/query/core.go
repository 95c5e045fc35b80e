package query

// This file finds an unsatisfiable core by deletion. Each part of the formula (a clause or a named
// requirement) gets a selector: a new outermost existential that switches the part on. The search
// switches off one part after the other, and switches a part on again if the formula becomes true.
// If the formula stays false, all parts whose selectors are not among the failed assumptions are
// dropped too.
//
// A query takes time in proportion to the number of selectors that it assumes. So whenever most
// parts are known to be needed or dropped, the values of their selectors are substituted. The
// dropped parts then vanish from the formula, and preprocessing can simplify the remaining parts.

import (
	"context"
	"slices"
	"sync/atomic"

	"qprep/internal/base/tuning"
	"qprep/internal/driver"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Core is an unsatisfiable core: a subset of a formula's clauses or requirements that is false on
// its own.
type Core struct {
	// Truth is the truth value of the formula. Unless it is False, the other fields are empty.
	Truth qdimacs.Truth
	// Places holds the indices of the clauses or requirements in the core, in ascending order.
	// Indices count from 0.
	Places []int
	// Minimal is true if removing any clause or requirement from the core would make the formula
	// true. It is false if a time or memory limit ended the search early.
	Minimal bool
}

// CoreSearch is the search for a core among the clauses or the requirements of a problem.
type CoreSearch struct {
	problem     *problem.Problem
	parts       *problem.Parts
	assumptions []qdimacs.Lit
	options     driver.Options
	// smallest is the smallest core that Run has found so far. It is nil until Run finds a core.
	smallest atomic.Pointer[Core]
}

// NewCoreSearch prepares a search for an unsatisfiable core of p. The options must be valid for
// NewSolver.
func NewCoreSearch(p *problem.Problem, assumptions []qdimacs.Lit, options driver.Options) *CoreSearch {
	return &CoreSearch{problem: p, parts: p.Parts(), assumptions: assumptions, options: options}
}

// Run shrinks the core until it is minimal or a limit is reached.
func (c *CoreSearch) Run(ctx context.Context) (Core, error) {
	guarded, selectors := c.parts.Guarded()
	guarded, err := guarded.Assume(c.assumptions)
	if err != nil {
		return Core{}, err
	}
	return shrink(ctx, guarded, selectors, c.options, func(core Core) { c.smallest.Store(&core) })
}

// Places returns the indices of the clauses or requirements in the smallest core so far, in
// ascending order. Before Run has found a core, it returns all indices. Places may be called while
// Run is at work.
func (c *CoreSearch) Places() []int {
	if core := c.smallest.Load(); core != nil {
		return core.Places
	}
	all := make([]int, c.parts.Len())
	for place := range all {
		all[place] = place
	}
	return all
}

// Smallest returns the smallest core so far as a problem, with the assumptions substituted. An
// assumed gate keeps its original definition. Before Run has found a core, the result is the whole
// problem. Smallest may be called while Run is at work.
func (c *CoreSearch) Smallest() (*problem.Problem, error) {
	p := c.problem
	if core := c.smallest.Load(); core != nil {
		p = c.parts.Only(core.Places, c.assumptions...)
	}
	return p.Assume(c.assumptions)
}

// Explain says why the formula is false. It returns the names of requirements (see Require) that
// cannot hold together with the assumptions and all unnamed requirements. If the returned Core is
// Minimal, no requirement can be dropped from the list.
func (s *Solver) Explain(ctx context.Context, assumptions []qdimacs.Lit) ([]string, Core, error) {
	q, err := s.checkAssumptions(assumptions)
	if err != nil {
		return nil, Core{}, err
	}
	guarded, selectors, names, err := s.guardRequirements(q.assumedGates)
	if err != nil {
		return nil, Core{}, err
	}
	guarded, err = guarded.Assume(q.assumptions)
	if err != nil {
		return nil, Core{}, err
	}
	core, err := shrink(ctx, guarded, selectors, s.options, func(Core) {})
	var conflicting []string
	for _, i := range core.Places {
		conflicting = append(conflicting, names[i])
	}
	return conflicting, core, err
}

// guardRequirements returns the formula in which each named requirement is switched on by a new
// selector variable. The assumed gates are conjoined with the formula. names[i] is the requirement
// that selectors[i] switches on. The slice selectors ends with one unused variable, so that the
// selectors' quantifier block is never empty.
func (s *Solver) guardRequirements(
	assumedGates []qdimacs.Lit,
) (guarded *problem.Problem, selectors []qdimacs.Var, names []string, err error) {
	newSelector := func() qdimacs.Lit {
		v := s.largest + 1 + qdimacs.Var(len(selectors))
		selectors = append(selectors, v)
		return qdimacs.Lit(v)
	}
	clauses := s.clausesWith(assumedGates)
	names = slices.Clone(s.requirementNames)
	for _, name := range names {
		at := s.requirements[name]
		clauses[at] = []qdimacs.Lit{clauses[at][0], -newSelector()}
	}
	// The circuit that the solver started with can have requirements too: the named conjuncts of
	// its output. Each such conjunct c is removed from the output, and is replaced by the clause c
	// ∨ ¬s for a new selector s.
	var conjuncts []qdimacs.Lit
	if len(s.givenRequirements) > 0 && s.given.Matrix.Len() == 0 {
		named, unnamed := conjunctsOf(s.given)
		conjuncts = append([]qdimacs.Lit{}, unnamed...)
		for _, r := range named {
			clauses = append(clauses, []qdimacs.Lit{r.lit, -newSelector()})
			names = append(names, r.name)
		}
	}
	newSelector()

	// The selector variables are added to the solver only temporarily, to build the formula that
	// contains them. The solver's state is saved here and restored afterwards.
	before := s.scope()
	version := s.version
	largest := s.largest
	if err := s.AddVariables(0, selectors...); err != nil {
		return nil, nil, nil, err
	}
	guarded = s.problemWith(clauses, nil, conjuncts)
	s.backTo(before)
	s.version = version
	s.largest = largest
	return guarded, selectors, names, nil
}

// shrink finds an unsatisfiable core by deletion. In `guarded`, each clause or requirement is
// switched on by its own selector variable. These variables are listed in `selectors`, followed by
// one unused variable. shrink calls `smaller` with each intermediate core.
func shrink(
	ctx context.Context, guarded *problem.Problem, selectors []qdimacs.Var, options driver.Options,
	smaller func(Core),
) (Core, error) {
	sh := &shrinker{problem: guarded, options: options, smaller: smaller}
	defer sh.close()
	for i, v := range selectors[:len(selectors)-1] {
		sh.open = append(sh.open, guardedPart{place: i, selector: v})
	}
	truth, err := sh.tryWithout(ctx, 0)
	if err != nil || truth != qdimacs.False {
		return Core{Truth: truth}, err
	}
	// Each query tries to drop `chunk` clauses or requirements from the core at once. If the
	// formula stays false, the failed assumptions usually allow more to be dropped. But some
	// engines report every assumption as failed, which makes progress slow. So `chunk` doubles
	// whenever a query drops exactly `chunk` items.
	for chunk := 1; len(sh.open) > 0; {
		chunk = min(chunk, len(sh.open))
		left := len(sh.open) - chunk
		truth, err := sh.tryWithout(ctx, chunk)
		switch {
		case err != nil || truth == qdimacs.Unknown:
			return sh.core, err
		case truth == qdimacs.False && len(sh.open) == left:
			chunk *= 2
		case truth == qdimacs.True && chunk == 1:
			sh.keepFirst()
		default:
			chunk = max(chunk/4, 1)
		}
	}
	sh.core.Minimal = true
	return sh.core, nil
}

// guardedPart is a clause or requirement that may belong to the core. Its index is `place`, and the
// variable that switches it on is `selector`.
type guardedPart struct {
	place    int
	selector qdimacs.Var
}

// shrinker holds the state for minimising an unsatisfiable core by deletion (see `shrink`).
type shrinker struct {
	// problem is the formula in which a selector variable switches each clause or requirement on.
	// Only the selectors that are listed in sh.open and sh.settled still occur in it. All other
	// selectors have been replaced by their values.
	problem *problem.Problem
	options driver.Options
	smaller func(Core)
	// solver answers the queries on sh.problem, and is nil before the first query. The selector
	// variables are listed in `frame`, so that simplification does not remove them.
	solver *Solver
	frame  frame

	// needed holds the indices of the clauses and requirements that are known to be necessary for
	// the core. Each of these indices is smaller than every index that has not been tried yet.
	needed []int
	// open holds the clauses and requirements of the current core that the search has not yet tried
	// to drop.
	open []guardedPart
	// settled lists the selector literals whose values are final, but have not yet been substituted
	// into the formula. A literal is positive if its clause or requirement stays in the core, and
	// negative if the clause or requirement was dropped.
	settled []qdimacs.Lit
	core    Core
}

func (sh *shrinker) close() {
	if sh.solver != nil {
		sh.solver.Close()
	}
}

// keepFirst records that sh.open[0], the next clause or requirement to be tried, is necessary for
// the core.
func (sh *shrinker) keepFirst() {
	sh.needed = append(sh.needed, sh.open[0].place)
	sh.settled = append(sh.settled, qdimacs.Lit(sh.open[0].selector))
	sh.open = sh.open[1:]
}

// reload substitutes the selector variables whose values are final (sh.settled) into the formula,
// and starts a new solver on the smaller formula.
func (sh *shrinker) reload() (err error) {
	sh.close()
	if sh.problem, err = sh.problem.Assume(sh.settled); err != nil {
		return err
	}
	sh.settled = nil
	// The core search needs only verdicts and failed assumptions, and no winning move. So only the
	// selector variables are frozen (protected from simplification), and not the rest of the
	// outermost block.
	sh.frame = frame{mover: qdimacs.Exists}
	for _, part := range sh.open {
		sh.frame.frozen = append(sh.frame.frozen, part.selector)
	}
	slices.Sort(sh.frame.frozen)
	sh.solver, err = NewSolver(sh.problem, sh.options)
	return err
}

// tryWithout solves the current core with the first n clauses or requirements of sh.open switched
// off. If the formula is still false, the core shrinks to the clauses and requirements that the
// refutation used, plus those already known to be necessary.
func (sh *shrinker) tryWithout(ctx context.Context, n int) (qdimacs.Truth, error) {
	mostAreSettled := len(sh.settled) > max(len(sh.open), tuning.SettledSelectors)
	if sh.solver == nil || mostAreSettled {
		if err := sh.reload(); err != nil {
			return qdimacs.Unknown, err
		}
	}
	q := assumptionSet{
		assumptions: slices.Clone(sh.settled),
		first:       qdimacs.Block{Quantifier: qdimacs.Exists},
		frame:       sh.frame,
	}
	for i, part := range sh.open {
		q.assumptions = append(q.assumptions, problem.Signed(part.selector, i >= n))
	}
	reply, err := sh.solver.ask(ctx, q, sh.solver.substitutingRival(q))
	if err != nil || reply.Truth != qdimacs.False {
		return reply.Truth, err
	}
	sh.core = Core{Truth: qdimacs.False, Places: slices.Clone(sh.needed)}
	var kept []guardedPart
	for i, part := range sh.open {
		if on := qdimacs.Lit(part.selector); i >= n && reply.restsOn(on) {
			kept = append(kept, part)
			sh.core.Places = append(sh.core.Places, part.place)
		} else {
			sh.settled = append(sh.settled, -on)
		}
	}
	sh.open = kept
	sh.smaller(sh.core)
	return qdimacs.False, nil
}
