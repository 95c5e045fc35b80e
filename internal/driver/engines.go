package driver

import (
	"slices"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/driver/schedule"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/expansion"
	"qprep/internal/engine/game"
	"qprep/internal/engine/guess"
	"qprep/internal/engine/instantiation"
	"qprep/internal/engine/search"
	"qprep/internal/engine/selection"
	"qprep/internal/engine/strategy"
	"qprep/internal/formula/evidence"
)

// Engine is the name of a solving method.
type Engine string

// The names of the engines. Package solve describes them.
const (
	Auto          Engine = "auto"
	Abstraction   Engine = "abstraction"
	Selection     Engine = "selection"
	Strategy      Engine = "strategy"
	Search        Engine = "search"
	Expansion     Engine = "expansion"
	Instantiation Engine = "instantiation"
	Relaxation    Engine = "relaxation"
	Parts         Engine = "parts"
	Guessing      Engine = "guess"
	Negation      Engine = "negate"
	Cofactoring   Engine = "cofactor"
	// clauseSearch is the QCDCL engine that works on clauses. Its learnt cubes need not satisfy
	// blocked clauses. Users cannot choose this engine, and results report it under the name
	// Search.
	clauseSearch Engine = "clause search"
)

// Engines returns the names of the engines that can be chosen, with Auto first.
func Engines() []Engine {
	return []Engine{
		Auto, Abstraction, Selection, Strategy, Search, Expansion, Instantiation, Relaxation, Parts,
		Guessing, Negation, Cofactoring,
	}
}

// Certifies reports whether the engine gives certificates and proofs.
func (e Engine) Certifies() bool {
	row, found := rowOf(e)
	return e == Auto || e == "" || found && row.gives.Has(evidence.Skolem)
}

// weight is a worker's share of the work, relative to the weights of the other workers.
type weight int64

// weights gives an engine's initial share of the work. It is indexed by the form of the formula
// (such as input or simplified) and by the class of the prefix. Few alternations suit expansion,
// and many alternations suit search. An engine with weight zero waits until late in the run, when
// every engine is guaranteed a minimum share.
type weights [roles][shapes]weight

// engineRow describes one solving engine: how to start it, when it is used, and what share of the
// work it gets.
type engineRow struct {
	name Engine
	// reportedAs, if set, is the name under which results and statistics report the engine.
	reportedAs Engine
	// technique, if set, is the name under which users switch this engine on and off. If it is
	// empty, the engine is always available for solving, and is available during a simplification
	// if the technique "search" is switched on.
	technique schedule.Technique
	start     func(d *driver, w *worker) game.Engine

	// applies reports whether the engine is able to work on a formula in the given situation.
	applies func(situation) bool
	// pays reports whether the engine is worth starting when the user has not chosen it.
	pays func(engineRow, situation) bool
	// gives lists the kinds of proof and certificate that the engine can produce, besides a winning
	// assignment of the outermost block.
	gives evidence.Kinds
	// incremental is true if the engine implements game.Incremental.
	incremental bool
	// onlyRefutes is true if the engine never finds a formula true.
	onlyRefutes bool
	// mayGiveUp is true if the engine can end without a verdict although it has memory left.
	mayGiveUp bool
	// cooperates is true if several workers run this engine and share state. The result of one
	// worker's time slice then depends on the other workers.
	cooperates bool
	// readsClauses is true if the engine may need the formula as clauses, and not only as a
	// circuit.
	readsClauses bool

	weights weights
	// leastPercent is the percentage of the work that the engine is guaranteed late in a run. The
	// guarantee holds only while the engine works on the newest copy of the formula.
	leastPercent weight
	// delay is the number of ticks that the run spends before the engine starts. An engine that the
	// user has chosen starts at once.
	delay work.Ticks
	// slow is true for engines whose ticks take about twice as long, because their many small SAT
	// solvers compete for the cache.
	slow bool
	// reportsAdvance is true if the engine reports its progress in game.Status.Advance.
	reportsAdvance bool
	// droppedFirst is true if this engine is the first to be stopped when memory runs out, even if
	// other engines use more memory.
	droppedFirst bool
}

// engines returns the descriptions of all solving engines, in the order in which they are added to
// a run.
func engines() []engineRow {
	return []engineRow{
		{
			name:        Search,
			start:       startSearch,
			applies:     situation.isQBF,
			pays:        paysByWeight,
			gives:       evidence.Functions | evidence.Proof,
			incremental: true,
			weights: weights{
				inputRole:      {fewBlocks: 9, someBlocks: 9, manyBlocks: 9},
				simplifiedRole: {fewBlocks: 3, someBlocks: 48, manyBlocks: 24},
				expandedRole:   {fewBlocks: 3, someBlocks: 12, manyBlocks: 12},
				briefRole:      {noUniversal: 1, fewBlocks: 1, someBlocks: 6, manyBlocks: 6},
			},
			leastPercent:   15,
			reportsAdvance: true,
		},
		{
			name:        Expansion,
			start:       startExpansion,
			applies:     situation.isQBF,
			pays:        paysByWeight,
			gives:       evidence.Functions | evidence.Proof,
			incremental: true,
			weights: weights{
				inputRole:      {noUniversal: 18, fewBlocks: 18, someBlocks: 3, manyBlocks: 3},
				simplifiedRole: {fewBlocks: 5, someBlocks: 1},
				definedRole:    {fewBlocks: 5},
				expandedRole:   {noUniversal: 5, fewBlocks: 5},
				briefRole:      {noUniversal: 3, fewBlocks: 3, someBlocks: 1, manyBlocks: 1},
			},
			leastPercent: 5,
		},
		{
			name:         clauseSearch,
			reportedAs:   Search,
			start:        startClauseSearch,
			applies:      situation.isQBF,
			pays:         paysByWeight,
			readsClauses: true,
			weights: weights{
				simplifiedRole: {someBlocks: 3, manyBlocks: 12},
				expandedRole:   {someBlocks: 1, manyBlocks: 3},
			},
			leastPercent:   5,
			reportsAdvance: true,
		},
		{
			name:         Abstraction,
			start:        startAbstraction,
			applies:      situation.isQBF,
			pays:         paysByWeight,
			gives:        evidence.Functions | evidence.Proof,
			readsClauses: true,
			weights: weights{
				simplifiedRole: {noUniversal: 24, fewBlocks: 8, someBlocks: 6, manyBlocks: 10},
			},
			leastPercent:   15,
			slow:           true,
			reportsAdvance: true,
		},
		{
			name:         Selection,
			start:        startSelection,
			applies:      situation.isQBF,
			pays:         paysByWeight,
			gives:        evidence.Functions | evidence.Proof,
			readsClauses: true,
			weights: weights{
				inputRole:      {fewBlocks: 9},
				simplifiedRole: {fewBlocks: 1, someBlocks: 1, manyBlocks: 1},
			},
			leastPercent: 2,
			slow:         true,
		},
		{
			name:         Strategy,
			start:        startStrategy,
			applies:      situation.isQBF,
			pays:         paysByWeight,
			readsClauses: true,
			leastPercent: 1,
			slow:         true,
		},
		{
			name:         Parts,
			start:        startParts,
			applies:      func(s situation) bool { return s.isQBF() && s.allowsSubproblems },
			pays:         func(e engineRow, s situation) bool { return s.preprocesses && paysByWeight(e, s) },
			mayGiveUp:    true,
			readsClauses: true,
			leastPercent: 5,
			cooperates:   true,
			delay:        tuning.CutAfterTicks,
			droppedFirst: true,
		},
		{
			name:         Relaxation,
			start:        startRelaxation,
			applies:      func(s situation) bool { return !s.linear && s.allowsSubproblems },
			pays:         func(_ engineRow, s situation) bool { return s.role == inputRole },
			onlyRefutes:  true,
			mayGiveUp:    true,
			readsClauses: true,
			weights: weights{
				inputRole: {noUniversal: 5, fewBlocks: 5, someBlocks: 5, manyBlocks: 5},
			},
		},
		{
			name:        Instantiation,
			start:       startInstantiation,
			applies:     func(s situation) bool { return !s.needs.Has(evidence.Herbrand) },
			pays:        instantiationPays,
			gives:       evidence.Skolem | evidence.Proof | evidence.DQRAT,
			incremental: true,
			weights: weights{
				inputRole:      {noUniversal: 27, fewBlocks: 27, someBlocks: 27, manyBlocks: 27},
				simplifiedRole: {noUniversal: 9, fewBlocks: 9, someBlocks: 9, manyBlocks: 9},
				briefRole:      {noUniversal: 1, fewBlocks: 1, someBlocks: 1, manyBlocks: 1},
			},
			leastPercent: 20,
		},
		{
			name:      Guessing,
			technique: "guess",
			start:     startGuessing,
			applies:   situation.isQBF,
			pays:      paysByOwnWeight,
			gives:     evidence.Functions | evidence.Proof,
			mayGiveUp: true,
			weights: weights{
				inputRole: {fewBlocks: 36, someBlocks: 36, manyBlocks: 36},
				briefRole: {fewBlocks: 8, someBlocks: 8, manyBlocks: 8},
			},
		},
		{
			name:      Negation,
			technique: "negate",
			start:     startNegation,
			applies:   func(s situation) bool { return s.isQBF() && s.allowsSubproblems },
			pays: func(e engineRow, s situation) bool {
				return s.endsUniversal && paysByOwnWeight(e, s)
			},
			gives:     evidence.Functions,
			mayGiveUp: true,
			weights: weights{
				inputRole: {fewBlocks: 27},
				briefRole: {fewBlocks: 1},
			},
			droppedFirst: true,
		},
		{
			name:         Cofactoring,
			technique:    CofactorTechnique,
			start:        startCofactoring,
			applies:      situation.isQBF,
			pays:         cofactoringPays,
			gives:        evidence.Functions | evidence.Proof,
			mayGiveUp:    true,
			readsClauses: true,
			weights: weights{
				inputRole: {fewBlocks: 3, someBlocks: 1, manyBlocks: 1},
				briefRole: {fewBlocks: 1},
			},
			delay:        tuning.CofactorAfterTicks,
			droppedFirst: true,
		},
	}
}

// EngineTechniques returns the names of the techniques that work by running a solving engine.
func EngineTechniques() (techniques []schedule.Technique) {
	for _, row := range engines() {
		techniques = append(techniques, row.switchedBy())
	}
	return techniques
}

func rowOf(name Engine) (row engineRow, found bool) {
	for _, row := range engines() {
		if row.name == name {
			return row, true
		}
	}
	return engineRow{}, false
}

// situation has the facts that decide which engines are started on a copy of the formula. The facts
// describe the copy and the options of the run.
type situation struct {
	role  snapshotRole
	shape shape
	// literals is the number of literals in the formula that the engines would get.
	literals int
	// linear is true for a QBF. It is false if the formula has dependency sets that no QBF prefix
	// can express.
	linear bool
	// endsUniversal is true if the innermost block of the circuit is universal.
	endsUniversal bool
	needs         evidence.Kinds
	// wantsFunctions is true if a verdict must come with Skolem or Herbrand functions.
	wantsFunctions bool
	incremental    bool
	preprocesses   bool
	// allowsSubproblems is true if an engine may solve subproblems by nested solver runs. It is
	// false if a proof is written, because nested runs write no proof. It is also false inside a
	// nested run.
	allowsSubproblems bool
}

func (d *driver) situationOf(s *snapshot) situation {
	return situation{
		role:              s.role,
		shape:             s.shape,
		literals:          s.literals,
		linear:            s.Sets == nil,
		endsUniversal:     s.Level(s.Output).Universal(),
		needs:             d.needs,
		wantsFunctions:    d.options.wantFunctions(),
		incremental:       d.goal == answered,
		preprocesses:      !d.options.NoPreprocess,
		allowsSubproblems: !d.options.nested && d.proof == nil,
	}
}

// isQBF reports whether the engines can treat the formula as a QBF. That requires a linear prefix,
// and a run that writes no DQRAT proof.
func (s situation) isQBF() bool { return s.linear && !s.needs.Has(evidence.DQRAT) }

// paysByWeight is the default test of whether an engine is worth starting. It returns true if the
// engine has a positive weight (an initial share of the work) for this kind of formula. It also
// returns true for every simplified formula that needs more than a single SAT call.
func paysByWeight(e engineRow, s situation) bool {
	isOneSATCall := s.shape == noUniversal && !s.incremental
	return s.role == simplifiedRole && !isOneSATCall || e.weights[s.role][s.shape] > 0
}

// paysByOwnWeight reports whether the engine e is worth starting on the formula that s describes.
// It is true if e has a positive weight (an initial share of the work) for this kind of formula.
func paysByOwnWeight(e engineRow, s situation) bool { return e.weights[s.role][s.shape] > 0 }

// instantiationPays reports whether the instantiation engine is worth starting. The result is true
// for every DQBF. For a QBF, it can be true only if the prefix has few blocks and a proof is
// wanted.
func instantiationPays(e engineRow, s situation) bool {
	if !s.isQBF() {
		return true
	}
	return s.needs.Has(evidence.Proof) && s.shape == fewBlocks && paysByWeight(e, s)
}

// fits reports whether the engine can work on the formula that s describes, and supports the
// certificates and incremental queries that the run asks for.
func (e engineRow) fits(s situation) bool {
	// An engine that can only refute a DQBF never needs to produce Skolem or Herbrand functions,
	// because a false DQBF has no certificate.
	lacksFunctions := s.wantsFunctions && !e.gives.Has(evidence.Skolem) && !e.onlyRefutes
	lacksAssumptions := s.incremental && !e.incremental
	return e.applies(s) && !lacksFunctions && !lacksAssumptions
}

// switchedBy returns the name of the technique that must be switched on for a simplification to use
// this engine.
func (e engineRow) switchedBy() schedule.Technique {
	if e.technique == "" {
		return searchTechnique
	}
	return e.technique
}

// isSwitchedOn reports whether the user's choice of techniques allows the engine e to run.
func (d *driver) isSwitchedOn(e engineRow) bool {
	if d.goal == simplified {
		return d.run.TakesVerdictsOf(e.switchedBy())
	}
	return e.technique == "" || d.run.Enables(e.technique)
}

// enginesFor returns the engines to start on a copy of the formula. By default these are all
// engines that suit the formula. If the user has chosen an engine that can handle the formula, that
// engine starts at once and works alone. If the chosen engine may give up, the default engines are
// returned too, but wait until it has given up.
func (d *driver) enginesFor(snapshot *snapshot) []engineRow {
	s := d.situationOf(snapshot)
	usual := slices.DeleteFunc(engines(), func(e engineRow) bool {
		return !d.isSwitchedOn(e) || !e.fits(s) || !e.pays(e, s)
	})
	chosen, found := rowOf(d.options.Engine)
	if !found || !chosen.fits(s) {
		return usual
	}
	chosen.delay = 0
	rows := []engineRow{chosen}
	isIncomplete := chosen.onlyRefutes || chosen.technique != ""
	for _, fallback := range usual {
		if isIncomplete && fallback.name != chosen.name {
			fallback.delay = work.Unlimited
			rows = append(rows, fallback)
		}
	}
	return rows
}

func startSearch(d *driver, w *worker) game.Engine {
	return search.NewOnCircuit(w.snapshot.Circuit, w.meter, d.options.wantFunctions())
}

func startExpansion(d *driver, w *worker) game.Engine {
	return expansion.New(w.snapshot.Circuit, w.meter, expansion.Options{
		MaxBytes:    d.room(),
		Certify:     d.options.wantFunctions(),
		Plays:       d.proof != nil,
		Incremental: d.goal == answered,
		MatchGates:  d.run.Enables("guess"),
	})
}

func startGuessing(d *driver, w *worker) game.Engine {
	options := expansion.Options{MaxBytes: d.room(), Certify: d.options.wantFunctions()}
	return guess.New(w.snapshot.Circuit, w.meter, options)
}

func startClauseSearch(_ *driver, w *worker) game.Engine {
	return search.NewOnClauses(w.ownClauses(), w.meter)
}

func startAbstraction(d *driver, w *worker) game.Engine {
	if d.options.wantFunctions() || d.options.CAP != nil {
		w.derivation = &abstraction.CAP{Expands: d.options.CAP == nil && d.proof == nil}
	}
	return abstraction.New(w.ownClauses(), w.meter, w.derivation)
}

func startSelection(d *driver, w *worker) game.Engine {
	// A certificate or proof must refer to the formula's clauses. So if either is wanted, the
	// engine solves these clauses. Otherwise the engine solves a new clause encoding of the
	// formula's circuit.
	if d.options.wantFunctions() {
		return selection.New(w.ownClauses(), w.meter, d.needs)
	}
	return selection.New(w.gateClauses(), w.meter, 0)
}

func startStrategy(_ *driver, w *worker) game.Engine {
	return strategy.New(w.ownClauses(), w.meter)
}

func startInstantiation(_ *driver, w *worker) game.Engine {
	return instantiation.New(w.snapshot.Circuit, w.snapshot.Sets, w.meter)
}
