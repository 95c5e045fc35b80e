package query

// A core is found by deletion. Each part of the formula gets a selector: a new outermost
// existential that switches the part on. The search switches off one part after the other, and
// switches it on again if the formula becomes true. Each false answer also drops all parts whose
// selectors are not among its losing assumptions.
//
// A query takes time in proportion to the selectors that it assumes. So whenever most parts are
// known to be needed or dropped, the values of their selectors are substituted. The formula then
// loses the dropped parts, and the techniques can simplify the parts that stay.

import (
	"context"
	"slices"
	"sync/atomic"

	"qprep/internal/base/tuning"
	"qprep/internal/driver"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Core is a set of parts of a formula that are false together.
type Core struct {
	// Truth is the truth value of the formula. Unless it is False, the other fields are empty.
	Truth qdimacs.Truth
	// Places has the indices of the parts, ascending from 0.
	Places []int
	// Minimal is true if no part can be dropped. It is false if a limit cut the search short.
	Minimal bool
}

// CoreSearch is the search for a core among the clauses or the requirements of a problem.
type CoreSearch struct {
	problem     *problem.Problem
	parts       *problem.Parts
	assumptions []qdimacs.Lit
	options     driver.Options
	// smallest is the last core that Run has found, or nil.
	smallest atomic.Pointer[Core]
}

// NewCoreSearch prepares a search. The options must be valid for NewSolver.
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

// Explain returns the names of requirements that cannot hold together with the assumptions and with
// all unnamed requirements. No name can be dropped if the core is Minimal.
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

// guardRequirements returns the formula with a selector variable for each named requirement, and
// with the assumed gates conjoined. names[i] is the requirement that selectors[i] switches on.
// selectors has one extra variable at the end, which guards nothing and keeps the selectors' block
// from being empty.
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
	// Each named conjunct of the solver's initial circuit is removed from the circuit's output, and
	// becomes a clause with a selector.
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

	// The selectors are variables of the solver only while the problem is built.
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

// shrink finds a core of the problem guarded. selectors has one variable for each clause or
// requirement, and a last variable that guards nothing. The callback smaller is called with each
// core that is found on the way.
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
	// Some engines report all assumptions as the reason for a false answer, so no extra parts are
	// dropped. In that case the number of parts that are switched off at once, chunk, doubles.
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

// guardedPart is a part's index, with its selector.
type guardedPart struct {
	place    int
	selector qdimacs.Var
}

// shrinker is the state of shrink.
type shrinker struct {
	// problem is the formula with selectors. It still has the selectors of the fields open and
	// settled, and all other selectors have been substituted.
	problem *problem.Problem
	options driver.Options
	smaller func(Core)
	// solver answers the queries on problem, and is nil before the first query. frame lists the
	// selectors as the variables that simplification must keep.
	solver *Solver
	frame  frame

	// needed has the indices of the parts that cannot be dropped. These indices are smaller than
	// the indices of all untried parts.
	needed []int
	// open has the parts of the core that have not been tried yet.
	open []guardedPart
	// settled has the selector literals whose values are final but not yet substituted. The literal
	// is positive for a needed part, and negative for a dropped part.
	settled []qdimacs.Lit
	core    Core
}

func (sh *shrinker) close() {
	if sh.solver != nil {
		sh.solver.Close()
	}
}

// keepFirst records that the first untried part of the core cannot be dropped.
func (sh *shrinker) keepFirst() {
	sh.needed = append(sh.needed, sh.open[0].place)
	sh.settled = append(sh.settled, qdimacs.Lit(sh.open[0].selector))
	sh.open = sh.open[1:]
}

// reload substitutes the selectors whose values are final into the problem, and starts a new solver
// on the result.
func (sh *shrinker) reload() (err error) {
	sh.close()
	if sh.problem, err = sh.problem.Assume(sh.settled); err != nil {
		return err
	}
	sh.settled = nil
	// No query needs a move, so the other outermost variables are not frozen.
	sh.frame = frame{mover: qdimacs.Exists}
	for _, part := range sh.open {
		sh.frame.frozen = append(sh.frame.frozen, part.selector)
	}
	slices.Sort(sh.frame.frozen)
	sh.solver, err = NewSolver(sh.problem, sh.options)
	return err
}

// tryWithout decides the current core without its first n untried parts. If the result is false,
// the parts that the refutation needed become the new core.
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
