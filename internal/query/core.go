package query

// A core is found by deletion. Each part of the formula gets a selector: a new outermost
// existential that switches the part on. The search switches off one part after the other, and
// switches it on again if the formula becomes true. Each false answer also drops all parts whose
// selectors are not among its losing assumptions.

import (
	"context"
	"slices"
	"sync/atomic"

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

// Places returns the places of the parts in the smallest core so far, in ascending order. Before
// Run has found a core, it returns all places. Places may be called while Run is at work.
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

// guardRequirements returns the formula with a selector for each named requirement, and with the
// assumed gates conjoined. names is parallel to selectors, except for one last selector that
// guards nothing and keeps their block from being empty.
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
	// The named conjuncts of the first formula become guarded clauses, and leave its output.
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

// shrink finds a core of a problem that has a selector for each part, and one more that guards
// nothing. smaller is called with each core on the way.
func shrink(
	ctx context.Context, guarded *problem.Problem, selectors []qdimacs.Var, options driver.Options,
	smaller func(Core),
) (Core, error) {
	solver, err := NewSolver(guarded, options)
	if err != nil {
		return Core{}, err
	}
	defer solver.Close()
	sh := &shrinker{solver: solver, smaller: smaller}
	for _, v := range selectors[:len(selectors)-1] {
		sh.switches = append(sh.switches, qdimacs.Lit(v))
	}
	truth, err := sh.try(ctx)
	if err != nil || truth != qdimacs.False {
		return Core{Truth: truth}, err
	}
	for i := range sh.switches {
		on := sh.switches[i]
		if on < 0 {
			continue
		}
		sh.switches[i] = -on
		truth, err := sh.try(ctx)
		if err != nil || truth == qdimacs.Unknown {
			return sh.core, err
		}
		if truth == qdimacs.True {
			sh.switches[i] = on
		}
	}
	sh.core.Minimal = true
	return sh.core, nil
}

// shrinker is the state of shrink.
type shrinker struct {
	solver *Solver
	// switches has a literal of each part's selector. It is positive while the part is switched on.
	switches []qdimacs.Lit
	core     Core
	smaller  func(Core)
}

// try decides the parts that are switched on. If they are false, it records them as the core, less
// the parts that the refutation did not need.
func (sh *shrinker) try(ctx context.Context) (qdimacs.Truth, error) {
	reply, err := sh.solver.Solve(ctx, sh.switches...)
	if err != nil || reply.Truth != qdimacs.False {
		return reply.Truth, err
	}
	sh.core = Core{Truth: qdimacs.False}
	for i, l := range sh.switches {
		needed := l > 0 && reply.restsOn(l)
		sh.switches[i] = problem.Signed(l.Var(), needed)
		if needed {
			sh.core.Places = append(sh.core.Places, i)
		}
	}
	sh.smaller(sh.core)
	return qdimacs.False, nil
}
