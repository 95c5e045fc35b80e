package driver

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/expansion"
	"qprep/internal/engine/game"
	"qprep/internal/engine/instantiation"
	"qprep/internal/engine/search"
	"qprep/internal/engine/selection"
	"qprep/internal/engine/strategy"
	"qprep/internal/formula/evidence"
)

// Engine is the name of a solving method.
type Engine string

// The engines, which package solve describes.
const (
	Auto          Engine = "auto"
	Abstraction   Engine = "abstraction"
	Selection     Engine = "selection"
	Strategy      Engine = "strategy"
	Search        Engine = "search"
	Expansion     Engine = "expansion"
	Instantiation Engine = "instantiation"
	Relaxation    Engine = "relaxation"
	// clauseSearch is the search on clauses, which leaves blocked ones out of its cubes.
	clauseSearch Engine = "clause search"
	// parts cuts the formula, and gives each part a run of its own.
	parts Engine = "parts"
)

// Engines returns those that can be chosen, Auto first.
func Engines() []Engine {
	return []Engine{Auto, Abstraction, Selection, Strategy, Search, Expansion, Instantiation, Relaxation, parts}
}

// Certifies reports whether the engine can give a certificate for every formula.
func (e Engine) Certifies() bool {
	return e == Auto || e == "" || slices.ContainsFunc(engines(), func(row engine) bool { return row.name == e && row.gives.Has(evidence.Skolem) })
}

// weight is a share of the work, relative to the other workers'.
type weight int64

// weights has an engine's first weight for each shape of a prefix. Few alternations suit expansion,
// and many suit search. With zero it waits until the shares level out.
type weights [shapes]weight

// engine is a row of the table of engines.
type engine struct {
	name Engine
	// weights is by the role of the position.
	weights [roles]weights
	// least is its share of the work on the newest formula, in percent, once the shares have levelled out.
	least weight
	// slow tells that its ticks take about twice the time, since many small SAT solvers share the cache.
	slow bool
	// advances tells that its status has an Advance.
	advances bool
	// onSets tells that it runs on the positions whose prefix is not linear, which the others do not. On few blocks it also
	// runs for the sake of its proofs.
	onSets bool
	// onClauses tells that it may need the position's own clauses.
	onClauses bool
	// gives is the evidence that it can give besides a move.
	gives evidence.Kinds
	// questions tells that it is a game.Incremental.
	questions bool
	// runs tells that it works by runs of its own on other formulas, and may come to an end without a verdict.
	runs bool
	// after is the ticks of the run before which it does not start.
	after work.Ticks
	start func(d *driver, w *worker) game.Engine
}

func engines() []engine {
	return []engine{{
		name: Search, least: 15, advances: true, gives: evidence.Functions | evidence.Proof, questions: true,
		weights: [roles]weights{inputRole: {0, 9, 9, 9}, simplifiedRole: {0, 3, 48, 24}, expandedRole: {0, 3, 12, 12}, briefRole: {1, 1, 6, 6}},
		start: func(d *driver, w *worker) game.Engine {
			return search.NewOnCircuit(w.position.Circuit, w.meter, d.options.wantFunctions())
		},
	}, {
		name: Expansion, least: 5, gives: evidence.Functions | evidence.Proof, questions: true,
		weights: [roles]weights{inputRole: {18, 18, 3, 3}, simplifiedRole: {0, 5, 1, 0}, definedRole: {0, 5, 0, 0}, expandedRole: {5, 5, 0, 0}, briefRole: {3, 3, 1, 1}},
		start: func(d *driver, w *worker) game.Engine {
			return expansion.New(w.position.Circuit, w.meter, expansion.Options{MaxBytes: d.room(), Certify: d.options.wantFunctions(), Plays: d.proof != nil, Questions: d.goal == answered})
		},
	}, {
		name: clauseSearch, least: 5, advances: true, onClauses: true,
		weights: [roles]weights{simplifiedRole: {0, 0, 3, 12}, expandedRole: {0, 0, 1, 3}},
		start:   func(d *driver, w *worker) game.Engine { return search.NewOnClauses(w.ownClauses(), w.meter) },
	}, {
		name: Abstraction, least: 15, advances: true, slow: true, onClauses: true, gives: evidence.Functions | evidence.Proof,
		weights: [roles]weights{simplifiedRole: {24, 8, 6, 10}},
		start: func(d *driver, w *worker) game.Engine {
			if d.options.wantFunctions() || d.options.CAP != nil {
				w.proof = &abstraction.Proof{Expands: d.options.CAP == nil && d.proof == nil}
			}
			return abstraction.New(w.ownClauses(), w.meter, w.proof)
		},
	}, {
		name: Selection, least: 2, slow: true, onClauses: true, gives: evidence.Functions | evidence.Proof,
		weights: [roles]weights{inputRole: {0, 9, 0, 0}, simplifiedRole: {0, 1, 1, 1}},
		start: func(d *driver, w *worker) game.Engine {
			// Functions must speak of the formula's own clauses.
			if d.options.wantFunctions() {
				return selection.New(w.ownClauses(), w.meter, d.needs)
			}
			return selection.New(w.gateClauses(), w.meter, 0)
		},
	}, {
		name: Strategy, least: 1, slow: true, onClauses: true,
		start: func(d *driver, w *worker) game.Engine { return strategy.New(w.ownClauses(), w.meter) },
	}, {
		name: parts, least: 5, onClauses: true, runs: true, after: tuning.CutAfterTicks,
		start: newCutter,
	}, {
		name: Relaxation, onSets: true, onClauses: true, runs: true,
		weights: [roles]weights{inputRole: {5, 5, 5, 5}},
		start:   newRelaxer,
	}, {
		name: Instantiation, least: 20, onSets: true, gives: evidence.Skolem | evidence.Proof | evidence.DQRAT, questions: true,
		weights: [roles]weights{inputRole: {27, 27, 27, 27}, simplifiedRole: {9, 9, 9, 9}, briefRole: {1, 1, 1, 1}},
		start: func(d *driver, w *worker) game.Engine {
			return instantiation.New(w.position.Circuit, w.position.Sets, w.meter)
		},
	}}
}

// admits reports whether an engine runs on a position. Every engine gets a simplified formula, unless that is
// a matter for one SAT solver. The other positions go to those that have a weight for them.
func (d *driver) admits(e engine, p *position) bool {
	only := d.options.Engine
	questions := d.goal == answered
	if only == Instantiation || only == Relaxation || only == parts {
		applies := only == Instantiation && !d.needs.Has(evidence.Herbrand) ||
			d.proof == nil && !questions && (only == Relaxation) == (p.Sets != nil) && only != Instantiation
		if e.name == only || applies && only != Relaxation {
			return applies && e.name == only
		}
		only = Auto
	}
	switch {
	case e.runs && !d.startsRuns():
		return false
	case e.name == Relaxation:
		return p.Sets != nil && p.role == inputRole
	case p.Sets != nil || d.needs.Has(evidence.DQRAT):
		return e.onSets
	case e.onSets && (d.proof == nil || d.options.Certify || p.shape != fewBlocks):
		return false
	case d.options.wantFunctions() && !e.gives.Has(evidence.Skolem), questions && !e.questions:
		return false
	case only != Auto && (!questions || slices.ContainsFunc(engines(), func(e engine) bool { return e.name == only && e.questions })):
		return e.name == only
	}
	return p.role == simplifiedRole && (p.shape != noUniversal || questions) || e.weights[p.role][p.shape] > 0
}

// startsRuns reports whether an engine may work by runs of its own. These simplify, and give neither proofs nor reasons.
func (d *driver) startsRuns() bool {
	return !d.options.isPart && !d.options.NoPreprocess && d.proof == nil && d.goal != answered
}
