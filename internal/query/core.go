package query

import (
	"context"
	"maps"
	"slices"

	"qprep/internal/driver"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Core is some parts of a formula that are false together.
type Core struct {
	// Truth is that of the formula. Unless it is False, the other fields are empty.
	Truth qdimacs.Truth
	// Places has those of the parts, from 0.
	Places []int
	// Minimal tells that no part can be dropped. It is false if a limit cut the search short.
	Minimal bool
}

// FindCore returns a core of a problem under the assumptions of the options. smaller, if set, is called with each
// core on the way.
func FindCore(ctx context.Context, parts *problem.Parts, options driver.Options, smaller func(Core)) (Core, error) {
	guarded, selectors := parts.Guarded()
	return shrink(ctx, guarded, selectors, options, smaller)
}

// Explain returns the names of requirements that cannot hold together under the assumptions, with all that has no
// name. None of them can be dropped if the core is Minimal.
func (s *Solver) Explain(ctx context.Context, assumptions []qdimacs.Lit) (names []string, core Core, err error) {
	q, err := s.question(assumptions)
	if err != nil {
		return nil, core, err
	}
	all := slices.SortedFunc(maps.Keys(s.requirements), func(a, b string) int { return s.requirements[a] - s.requirements[b] })
	clauses := slices.Concat(s.clauses, slices.Collect(slices.Chunk(q.assumedGates, 1)))
	var given []requirement
	var conjuncts []qdimacs.Lit
	if len(s.givenRequirements) > 0 && s.given.Matrix.Len() == 0 {
		var unnamed []qdimacs.Lit
		given, unnamed = conjunctsOf(s.given)
		conjuncts = append([]qdimacs.Lit{}, unnamed...)
	}
	selectors := make([]qdimacs.Var, len(all)+len(given)+1)
	for i := range selectors {
		selectors[i] = s.largest + 1 + qdimacs.Var(i)
	}
	for i, name := range all {
		at := s.requirements[name]
		clauses[at] = []qdimacs.Lit{clauses[at][0], -qdimacs.Lit(selectors[i])}
	}
	for _, r := range given {
		clauses = append(clauses, []qdimacs.Lit{r.lit, -qdimacs.Lit(selectors[len(all)])})
		all = append(all, r.name)
	}
	// The selectors are variables only for as long as it takes to build the problem.
	before := s.scope()
	version := s.version
	largest := s.largest
	if err = s.AddVariables(0, selectors...); err != nil {
		return nil, core, err
	}
	guarded := s.problemWith(clauses, nil, conjuncts)
	s.backTo(before)
	s.version = version
	s.largest = largest
	options := s.options
	options.Assume = q.assumptions
	core, err = shrink(ctx, guarded, selectors, options, nil)
	for _, i := range core.Places {
		names = append(names, all[i])
	}
	return names, core, err
}

// shrink takes a problem with a selector for each part, and one more. It tries to do without one part after the other,
// and the losing assumptions of each false answer drop more.
func shrink(ctx context.Context, guarded *problem.Problem, selectors []qdimacs.Var, options driver.Options, smaller func(Core)) (Core, error) {
	guarded, err := guarded.Assume(options.Assume)
	if err != nil {
		return Core{}, err
	}
	options.Assume = nil
	s, err := NewSolver(guarded, options)
	if err != nil {
		return Core{}, err
	}
	defer s.Close()
	var core Core
	assumptions := make([]qdimacs.Lit, len(selectors)-1)
	for i := range assumptions {
		assumptions[i] = qdimacs.Lit(selectors[i])
	}
	// try reports the truth value under the assumptions, and drops the parts that falsity does not need.
	try := func() (qdimacs.Truth, error) {
		reply, err := s.Solve(ctx, assumptions...)
		if reply.Truth != qdimacs.False {
			return reply.Truth, err
		}
		slices.Sort(reply.Core)
		core = Core{Truth: qdimacs.False}
		for i := range assumptions {
			_, needed := slices.BinarySearch(reply.Core, qdimacs.Lit(selectors[i]))
			assumptions[i] = problem.Signed(selectors[i], needed)
			if needed {
				core.Places = append(core.Places, i)
			}
		}
		if smaller != nil {
			smaller(core)
		}
		return reply.Truth, err
	}
	if truth, err := try(); truth != qdimacs.False {
		return Core{Truth: truth}, err
	}
	for i := range assumptions {
		if assumptions[i] < 0 {
			continue
		}
		assumptions[i] = -assumptions[i]
		truth, err := try()
		if truth == qdimacs.Unknown {
			return core, err
		}
		assumptions[i] = problem.Signed(selectors[i], truth == qdimacs.True)
	}
	core.Minimal = true
	return core, nil
}
