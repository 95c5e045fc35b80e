package solve

import (
	"slices"

	"qprep/internal/core/circuit"
	"qprep/internal/engine/expansion"
)

// plan is one way of simplifying. Weights are shares of the cores.
type plan struct {
	// simplify is unset for the input as it is, or a circuit after its rewriting alone.
	simplify bool
	// noExpansion keeps Herbrand functions within reach. A plan that expanded is
	// followed by such a twin when a certificate is wanted.
	noExpansion bool
	weight      int
}

type entry struct {
	engine Engine
	weight int
}

// attemptWeight is the share of the attempt to expand all universals.
const attemptWeight = 3

// afterSimplifying divides the shares of the engines on the input.
const afterSimplifying = 3

// plans returns what to run; the first plan is the one that is reported.
func (o Options) plans() []plan {
	plans := []plan{{simplify: !o.NoPreprocess, weight: 12}}
	if o.Engine == Auto && !o.NoPreprocess {
		// The engines start on the input at once, where every gate is still intact.
		plans = append(plans, plan{weight: 4})
	}
	return plans
}

// entries returns the engines for the outcome of a plan. Few alternations suit expansion,
// and many suit search.
func (o Options) entries(p plan, c circuit.Circuit) []entry {
	var entries []entry
	switch few, beside := expansion.Suits(c), !p.simplify && !o.NoPreprocess; {
	case o.Engine != Auto:
		return []entry{{o.Engine, 8}}
	case beside && few:
		entries = []entry{{Expansion, 6}, {Search, 3}, {Selection, 3}}
	case beside:
		entries = []entry{{Search, 3}, {Expansion, 1}}
	case few:
		entries = []entry{{Expansion, 5}, {Search, 2}, {Selection, 2}, {Abstraction, 1}}
	default:
		entries = []entry{{Search, 24}, {Selection, 2}, {Expansion, 1}, {Abstraction, 1}}
	}
	return slices.DeleteFunc(entries, func(e entry) bool { return o.Certify && !e.engine.Certifies() })
}
