package tuning

// These constants steer the solving engines. In their comments, a constraint is a learnt clause or
// cube.
const (
	// SearchFirstReduction is the number of conflicts before the search engine first deletes
	// constraints. Sensible range: 10 to 1e6.
	SearchFirstReduction = 2000
	// SearchReductionGrowth is added to the interval between deletions of constraints, after each
	// deletion. Sensible range: 0 to 1e4.
	SearchReductionGrowth = 100
	// SearchKeptGlue is the greatest glue of constraints that are never deleted. Sensible range: 0
	// to 10.
	SearchKeptGlue = 2
	// SearchRestartUnit is the unit of the search engine's Luby sequence of restarts, in conflicts.
	// Sensible range: 1 to 1e5.
	SearchRestartUnit = 100
	// SearchMinimizeDepth bounds the recursion depth of constraint minimisation. Sensible range: 0
	// to 1000.
	SearchMinimizeDepth = 20
	// MaxBlockingPartners limits the detection of blocked clauses during QCDCL. A literal is tested
	// as the blocking literal only if it has at most this many resolution partners. Literals with
	// more partners rarely block a clause. Sensible range: 0 to 1000.
	MaxBlockingPartners = 50
	// MaxBlockingPivots is the length of the longest clause that is tested for being blocked during
	// QCDCL. The test's lists of resolution partners take quadratic memory. Sensible range: 0 to
	// 1000.
	MaxBlockingPivots = 50
	// MaxSubstituteSearch limits strong refinement in clausal abstraction, which looks for clauses
	// whose inner literals are a subset of a given clause's inner literals. It reads at most this
	// many clauses for each literal. Sensible range: 0 to 1e5.
	MaxSubstituteSearch = 2000
	// RefinementShare limits refinement by expansion to 1/RefinementShare of an engine's work.
	// Sensible range: 1 to 100.
	RefinementShare = 2
	// RefinementBytes limits the memory of a SAT solver in clausal abstraction. A solver that is
	// larger than this many bytes is no longer refined by universal expansion. Sensible range: 1e6
	// to 1e10.
	RefinementBytes = 100 << 20
	// FirstKeptCopies applies to refinement by expansion, which adds a copy of the inner clauses to
	// a SAT solver. After this many refinements, the solver drops half of the copies for the first
	// time. Sensible range: 2 to 1e4.
	FirstKeptCopies = 32
	// CopiesGrowthDivisor applies to refinement by expansion, which adds copies of the inner
	// clauses to a SAT solver. The limit on the number of copies starts at FirstKeptCopies, and
	// rises by 1/CopiesGrowthDivisor each time the solver drops copies. Sensible range: 1 to 100.
	CopiesGrowthDivisor = 10
	// RefutationTicks is the budget of the search that finds the Herbrand functions of expanded
	// universals. Sensible range: 0 to 1e10.
	RefutationTicks = 64_000_000
	// LeastHints decides whether a solving engine's lemma is included in a certificate. A lemma
	// lists intermediate proof steps, called hints, that speed up the check of the certificate. A
	// lemma with fewer than LeastHints hints would save too little time, and is left out. Sensible
	// range: 0 to 1e6.
	LeastHints = 64
	// HintTicksPerVariable applies to the check of a certificate by a SAT solver. The check first
	// tries to refute some guessed cubes, called hints, because the learnt clauses speed up the
	// rest of the check. Each attempt may use this many ticks for each variable of the SAT solver.
	// Sensible range: 1 to 1000.
	HintTicksPerVariable = 5
	// CounterexampleDivisor sets how many counterexamples the instantiation engine collects in one
	// round. The engine collects one, plus one for every CounterexampleDivisor instances of the
	// matrix that it has made so far. Sensible range: 1 to 1000.
	CounterexampleDivisor = 16
	// RelaxedOrders is the number of linear orders of a DQBF's dependency sets that are tried as
	// QBF relaxations. Sensible range: 1 to 100.
	RelaxedOrders = 6
	// FirstRelaxedTicks is the budget of the first attempt to solve each QBF relaxation of a DQBF.
	// Each later attempt gets twice the budget of the attempt before. Sensible range: 1e5 to 1e10.
	FirstRelaxedTicks = 1 << 22
	// StrategyRatio is the number of ticks that the strategy engine may spend on expansion, for
	// each tick of its search. Sensible range: 0 to 100.
	StrategyRatio = 8
	// StrategyFreeTicks is the work that the strategy engine may spend on expansion before
	// StrategyRatio applies. Sensible range: 0 to 1e9.
	StrategyFreeTicks = 1 << 22
	// StrategyBytes is the memory use at which the strategy engine stops expanding. Sensible range:
	// 1e6 to 1e10.
	StrategyBytes = 400 << 20
	// StrategyGates bounds the total number of gates in the strategies that the strategy engine
	// stores. With a higher bound, more strategies can be reused. Sensible range: 1e3 to 1e8.
	StrategyGates = 1 << 19
	// StrategyChoices bounds the memory of the strategy engine, which stores a strategy with each
	// learnt constraint. All stored strategies together may have this many functions. Sensible
	// range: 1e3 to 1e9.
	StrategyChoices = 1 << 22
)
