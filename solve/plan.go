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

// clauseSearch is the search on clauses that leaves blocked ones out of its cubes. Only Auto
// runs it, and it is reported as Search.
const clauseSearch Engine = "search on clauses"

// deepPrefix is the number of blocks from which early moves settle most of a formula. The
// engines that see that in its clauses then catch up with the search on gates.
const deepPrefix = 12

// attemptWeight returns the share of the attempt to expand all universals. It can be large,
// since the attempt has a budget and mostly gives up early.
func attemptWeight(beside []entry) int {
	total := 0
	for _, e := range beside {
		total += e.weight
	}
	return total/4 + 1
}

// laterWeight returns the share of an engine on the input once there is a simplified formula.
// The input has then had its best chance, unless a certificate is wanted: the steps that
// remain for one blur gates, and gain less than those that are held back.
func (o Options) laterWeight(e entry, c circuit.Circuit) int {
	if !o.Certify {
		return max(e.weight/3, 1)
	}
	for _, simplified := range o.entries(plan{simplify: true}, c) {
		if simplified.engine == e.engine {
			return max(e.weight, simplified.weight*2/3)
		}
	}
	return e.weight
}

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
	case len(c.Blocks()) < deepPrefix:
		entries = []entry{{Search, 64}, {clauseSearch, 3}, {Abstraction, 1}, {Selection, 1}, {Expansion, 1}}
	default:
		entries = []entry{{Search, 16}, {clauseSearch, 12}, {Abstraction, 3}, {Selection, 1}}
	}
	return slices.DeleteFunc(entries, func(e entry) bool {
		return o.Certify && (e.engine == clauseSearch || e.engine == Expansion && !expansion.Certifies(c))
	})
}
