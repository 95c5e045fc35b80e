package portfolio

import (
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/expansion"
	"qprep/internal/engine/game"
	"qprep/internal/engine/instantiation"
	"qprep/internal/engine/search"
	"qprep/internal/engine/selection"
	"qprep/internal/engine/strategy"
	"slices"
)

// Name is the name of an engine.
type Name string

// The engines.
const (
	Abstraction   Name = "abstraction"
	Selection     Name = "selection"
	Strategy      Name = "strategy"
	Search        Name = "search"
	Expansion     Name = "expansion"
	Instantiation Name = "instantiation"
	// ClauseSearch leaves blocked clauses out of its cubes.
	ClauseSearch Name = "clause search"
)

// weight is a share of the work, relative to the other workers'.
type weight int64

// weights has an engine's first weight for each shape of a prefix. Few alternations suit expansion,
// and many suit search. With zero it waits until the shares level out.
type weights [shapes]weight

// engine is a row of the table of engines.
type engine struct {
	name Name
	// weights is by the role of the position.
	weights [roles]weights
	// least is its share of the work on the newest formula, in percent, once the shares have levelled out.
	least weight
	// slow tells that its ticks take about twice the time, since many small SAT solvers share the cache.
	slow bool
	// advances tells that its status has an Advance.
	advances bool
	// onSets tells that it runs on the positions whose prefix is not linear. The others do not.
	onSets bool
	// onClauses tells that it may need the position's own clauses.
	onClauses bool
	// certifies tells that it gives functions, and questions that it is a game.Incremental.
	certifies, questions bool
	start                func(w *worker) game.Engine
}

func engines() []engine {
	return []engine{{
		name: Search, least: 15, advances: true, certifies: true, questions: true,
		weights: [roles]weights{Input: {0, 9, 9, 9}, Simplified: {0, 3, 48, 24}, Expanded: {0, 3, 12, 12}, Brief: {1, 1, 6, 6}},
		start: func(w *worker) game.Engine {
			return search.NewOnCircuit(w.position.Circuit, w.meter, w.options.Certify)
		},
	}, {
		name: Expansion, least: 5, certifies: true, questions: true,
		weights: [roles]weights{Input: {18, 18, 3, 3}, Simplified: {0, 5, 1, 0}, Defined: {0, 5, 0, 0}, Expanded: {5, 5, 0, 0}, Brief: {3, 3, 1, 1}},
		start: func(w *worker) game.Engine {
			return expansion.New(w.position.Circuit, w.meter, expansion.Options{MaxBytes: w.options.MaxBytes, Certify: w.options.Certify, Questions: w.options.Questions})
		},
	}, {
		name: ClauseSearch, least: 5, advances: true, onClauses: true,
		weights: [roles]weights{Simplified: {0, 0, 3, 12}, Expanded: {0, 0, 1, 3}},
		start:   func(w *worker) game.Engine { return search.NewOnClauses(w.ownClauses(), w.meter) },
	}, {
		name: Abstraction, least: 15, advances: true, slow: true, onClauses: true, certifies: true,
		weights: [roles]weights{Simplified: {24, 8, 6, 10}},
		start: func(w *worker) game.Engine {
			if w.options.Certify || w.options.CAP {
				w.proof = &abstraction.Proof{Expands: !w.options.CAP}
			}
			return abstraction.New(w.ownClauses(), w.meter, w.proof)
		},
	}, {
		name: Selection, least: 2, slow: true, onClauses: true, certifies: true,
		weights: [roles]weights{Input: {0, 9, 0, 0}, Simplified: {0, 1, 1, 1}},
		start:   func(w *worker) game.Engine { return selection.New(w.gateClauses(), w.meter, w.options.Certify) },
	}, {
		name: Strategy, least: 1, slow: true, onClauses: true,
		start: func(w *worker) game.Engine { return strategy.New(w.ownClauses(), w.meter, strategy.ByStrategies) },
	}, {
		name: Instantiation, least: 20, onSets: true, certifies: true, questions: true,
		weights: [roles]weights{Input: {27, 27, 27, 27}, Simplified: {9, 9, 9, 9}, Brief: {1, 1, 1, 1}},
		start:   func(w *worker) game.Engine { return instantiation.New(w.position.Circuit, w.position.Sets, w.meter) },
	}}
}

// Engines returns the number of engines.
func Engines() int { return len(engines()) }

// Certifies reports whether the engine of that name gives functions.
func Certifies(name Name) bool {
	return slices.ContainsFunc(engines(), func(e engine) bool { return e.name == name && e.certifies })
}

// admits reports whether an engine runs on a position. Every engine gets a simplified formula, unless that is
// a matter for one SAT solver. The other positions go to those that have a weight for them.
func (o *Options) admits(e engine, p *Position) bool {
	switch {
	case e.onSets || p.Sets != nil:
		return e.onSets == (p.Sets != nil)
	case o.Certify && !e.certifies, o.Questions && !e.questions:
		return false
	case e.onClauses && p.withoutClauses:
		return false
	case o.Only != "" && (!o.Questions || slices.ContainsFunc(engines(), func(e engine) bool { return e.name == o.Only && e.questions })):
		return e.name == o.Only
	}
	return p.Role == Simplified && (p.shape != noUniversal || o.Questions) || e.weights[p.Role][p.shape] > 0
}
