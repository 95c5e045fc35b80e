// Package tuning is the table of the numbers that steer a run. None affects soundness.
//
// Each comment ends with the range in which the value makes sense. Budgets are in ticks (see
// package work), at default effort. A formula's size is the number of its literals and clauses. The
// budget of each pass is in driver/schedule/passes.go, and the weight of each engine is in
// driver/engines.go.
package tuning

// Credits of the passes. A pass's credit is the work that it may do, in proportion to the formula's
// size.
const (
	// BaseSize is added to a formula's size when the budget of a pass is computed, so that small
	// formulas reach their fixed point. [0, 1e6]
	BaseSize = 30_000
	// AmpleSize is the size from which a formula counts as large. Above this size, the budgets of
	// the passes that take more than linear time grow more slowly. [1e4, 1e7]
	AmpleSize = 100_000
	// AmpleDivisor is the factor by which the budgets of the superlinear passes grow more slowly
	// once the formula's size exceeds AmpleSize. [1, 100]
	AmpleDivisor = 10
	// Portions is the number of calls over which a pass's budget is spread, so that each pass
	// profits from what the other passes did. [1, 10]
	Portions = 3
	// Refund is the extra budget that a pass earns for each literal that it removes, as a multiple
	// of the pass's initial budget per literal. [0, 50]
	Refund = 6
	// FrugalRefundDivisor divides the extra budget that a global pass earns by removing literals,
	// if the formula is larger than AmpleSize. [1, 10]
	FrugalRefundDivisor = 3
	// SettleAfter defines a notable gain as more than 1/SettleAfter of the formula. After such a
	// gain the incremental passes run again, and circuit rewriting takes another round. [2, 1000]
	SettleAfter = 50
	// StallBelow defines a stalled round as one that changes less than 1/StallBelow of the formula.
	// [10, 1e5]
	StallBelow = 1000
	// WakeAfter is the change after which a global pass that found nothing is called again:
	// 1/WakeAfter of the formula. [1, 1000]
	WakeAfter = 8
	// TinySize is the number of literals up to which the global passes never skip small gains.
	// [0, 1e5]
	TinySize = 10_000
	// PayingShare sets the gain that a global pass needs to be called again: 1/PayingShare of the
	// formula. Above AmpleSize, a whole round needs that gain too. [10, 1e4]
	PayingShare = 200
	// FinalTicks is the budget of the SAT call once no universal is left. [0, 1e10]
	FinalTicks = 300_000_000
	// InputSearchTicks is the budget of the engines' short search on the input. [0, 1e9]
	InputSearchTicks = 30_000_000
	// FirstSearchTicks is the part of InputSearchTicks that the engines spend on a small formula
	// before the rounds of simplification. [0, 5e6]
	FirstSearchTicks = 2_000_000
	// ResultSearchTicks is the budget of the engines' short search on the simplified formula.
	// [0, 1e9]
	ResultSearchTicks = 25_000_000
	// ProofTimesSearch is the extra budget for proving a short search's verdict, as a multiple of
	// the search's budget. [0, 100]
	ProofTimesSearch = 10
	// MaxSearchedResult is the size of the largest simplified formula that gets a short search.
	// [0, 1e7]
	MaxSearchedResult = 100_000
	// UniqueTicks is the budget for finding semantic definitions by interpolation, before a circuit
	// goes to the engines. [0, 1e10]
	UniqueTicks = 20_000_000
	// GuessTicksPerEdge and GuessBaseTicks make up the budget of each stage in checking a guessed
	// strategy: so many ticks for each input of a gate, and a fixed amount. [0, 1e4] and [0, 1e8]
	GuessTicksPerEdge = 150
	GuessBaseTicks    = 500_000
	// LoadTicks estimates the work, per literal, of loading a formula into an engine. A search with
	// a smaller budget is not started. [1, 200]
	LoadTicks = 35
	// MaxRewritings bounds the rounds of circuit rewriting. Each round copies the circuit several
	// times. [1, 50]
	MaxRewritings = 6
	// ShrunkEdges bounds the work of shrinking a certificate. No further round starts once the
	// rounds have read this many gate inputs. [1e4, 1e9]
	ShrunkEdges = 2_000_000
	// RewriteTicks is the budget of a circuit technique for each gate input. [1, 1e4]
	RewriteTicks = 200
)

// Universal expansion. Moderate expansion keeps the intermediate formula that looks easiest.
// Complete expansion tries to remove all universals.
const (
	// CheapGrowth is the number of literals that an expansion may add in the incremental pass,
	// where it is never undone. [0, 1e4]
	CheapGrowth = 100
	// ModerateTicks is the budget of moderate expansion, including the passes between the
	// expansions. [0, 1e10]
	ModerateTicks = 50_000_000
	// CompleteTicks is the budget of complete expansion. [0, 1e10]
	CompleteTicks = 400_000_000
	// ExpandedLiterals is the size that expansions may reach at default effort. [1e5, 1e8]
	ExpandedLiterals = 1_200_000
	// ExpandedLiteralsPerEffort is added to ExpandedLiterals for each further multiple of the
	// default effort. [0, 1e7]
	ExpandedLiteralsPerEffort = 300_000
	// MaxExpandedLiterals bounds the size that expansions may reach at any effort. Four times the
	// input's size is always allowed. [1e6, 4e8]
	MaxExpandedLiterals = 40_000_000
	// LinearizedLiterals is the number of literals that turning a DQBF into a QBF may add at
	// default effort. [0, 1e7]
	LinearizedLiterals = 150_000
	// MaxBound is the number of clauses by which eliminating a variable may grow the formula in the
	// last rounds. Higher values leave long clauses. [0, 64]
	MaxBound = 4
	// BetweenBound replaces MaxBound between moderate expansions. There an eliminated variable is
	// worth more, since it need not be copied again. [0, 256]
	BetweenBound = 40
	// AfterBound replaces MaxBound in the rounds after moderate expansion. [0, 256]
	AfterBound = 64
	// LookBeyond ends moderate expansion when the estimated hardness exceeds the best so far by
	// this much. [0, 1000]
	LookBeyond = 150
	// MaxDoublings is the most universals for which complete expansion is tried if each expansion
	// about doubles the formula. [0, 64]
	MaxDoublings = 24
	// Optimism is the factor by which the formula's growth is assumed to slow down, when the final
	// size of complete expansion is predicted. [1, 10]
	Optimism = 2
	// BetweenShare is the percentage of their initial budget that the incremental passes get after
	// each expansion. [0, 100]
	BetweenShare = 30
	// AfterShare is the percentage of their initial budget that the passes get after moderate
	// expansion, unless all expansions were undone. [0, 100]
	AfterShare = 30
	// TurnsBetween is how often each incremental pass runs after an expansion. [0, 10]
	TurnsBetween = 2
	// LastBlockUniversals is the size of the largest innermost universal block that is expanded
	// whole, for the engines only. [0, 20]
	LastBlockUniversals = 10
	// LastBlockLiterals is the size that the formula may reach at default effort when its innermost
	// universal block is expanded for the engines. [1e4, 1e7]
	LastBlockLiterals = 300_000
	// LastBlockTicks is the budget for expanding the innermost universal block for the engines. [0,
	// 1e10]
	LastBlockTicks = 100_000_000
	// MaxGrowth bounds an undecided output at this many times the input's literals, or at AnySize
	// if that is more. [1, 100]
	MaxGrowth = 10
	// AnySize is the number of literals that an output may have, however small the input is.
	// [0, 1e7]
	AnySize = 100_000
)

// The estimate of a formula's hardness. A difference of 100 stands for twice a solver's running
// time.
const (
	// HardnessPerUniversal is the hardness that a universal variable adds. It is below 100, because
	// clause and cube learning keep a universal from doubling the time. [0, 100]
	HardnessPerUniversal = 50
	// HardnessPerBlock is the hardness that a quantifier block adds. More blocks keep cubes from
	// being reduced. [0, 300]
	HardnessPerBlock = 50
	// HardnessPerDoubling is the hardness that doubling the number of literals adds. [100, 300]
	HardnessPerDoubling = 150
	// HardnessOfDQBF is the hardness that a non-linear prefix adds, because most engines cannot run
	// on a DQBF. [0, 1e5]
	HardnessOfDQBF = 2000
	// SmallSize is added to the number of literals in the estimate, so that the size of a small
	// formula hardly counts. [1, 1e6]
	SmallSize = 10_000
	// ManyUniversals is the number of universals above which the estimate is not trusted. Removing
	// a few of so many universals does not justify any growth. [100, 1e5]
	ManyUniversals = 2000
	// FewerChoicesPercent decides whether the engines also start on a circuit with the definitions
	// that SAT calls find. They start if that circuit has at most this percentage of the undefined
	// inner existentials of the last circuit that they got. [10, 100]
	FewerChoicesPercent = 85
	// ClearlyEasier is the hardness that simplification must remove before the engines start on the
	// new formula. They then lose most of their work so far. [1, 1000]
	ClearlyEasier = 300
)

// The driver. It divides the work between the simplification and the engines, in epochs of doubling
// length. A worker's share follows its weight.
const (
	// FirstEpoch is the length of the first epoch, in ticks. [1e4, 1e9]
	FirstEpoch = 1 << 20
	// TurnsPerEpoch is the number of turns into which an epoch is cut. More turns keep the shares
	// more even, but each switch costs cache misses. [1, 1000]
	TurnsPerEpoch = 16
	// LongestTurn is the most ticks that a worker runs before memory use and shares are checked
	// again. [1e5, 1e8]
	LongestTurn = 1 << 22
	// ShortestTurn is the length of an engine's first turn in a simplification, in ticks. Each
	// later turn is longer by 1/TurnGrowth of the engine's ticks so far. [1e3, 1e6] and [4, 256]
	ShortestTurn = 1 << 14
	TurnGrowth   = 32
	// AheadTicks limits the engine turns that spare threads compute in advance during a
	// simplification: a turn must be due within this many ticks of the run. Such work is lost if a
	// verdict comes first. [1e6, 1e8]
	AheadTicks = 1 << 24
	// MaxHelpers is the most spare threads on which the engines of one run work ahead. [1, 64]
	MaxHelpers = 15
	// LevelFrom is the epoch from which each engine is guaranteed a growing minimum share of the
	// work, whatever its weight is. [0, 20]
	LevelFrom = 9
	// LevelEpochs is the number of epochs until the guaranteed minimum shares hold in full. [1, 10]
	LevelEpochs = 6
	// LeastSpeedPercent is a floor for an engine's measured speed, as a percentage of the fastest
	// engine's. Faster engines get larger shares. [1, 100]
	LeastSpeedPercent = 12
	// LeastFreedomPercent replaces LeastSpeedPercent on prefixes with few blocks, where the measure
	// of progress is less reliable. [1, 100]
	LeastFreedomPercent = 50
	// OlderSharePercent is the guaranteed share of an engine that still works on an older snapshot
	// of the formula. [0, 5]
	OlderSharePercent = 1
	// OlderDivisor divides the weights of the engines on a snapshot once there is a simpler
	// snapshot. [1, 100]
	OlderDivisor = 9
	// SimplifierWeight is the weight of the first simplification, on the scale of the weights in
	// the table of engines. [1, 1000]
	SimplifierWeight = 36
	// FirstDeepeningPercent is the share of the simplification once it has spent the requested
	// effort and goes on beside the engines. [1, 90]
	FirstDeepeningPercent = 6
	// DeepeningPercent replaces FirstDeepeningPercent once the guaranteed minimum shares hold in
	// full. [1, 90]
	DeepeningPercent = 20
	// FewUniversals is the number of universals up to which a prefix is treated as having few
	// blocks, however many blocks it has. The expansion engine is then the first choice. [0, 20]
	FewUniversals = 4
	// DeepPrefix is the number of blocks from which a prefix counts as deep. With a deep prefix,
	// assigning the outer blocks decides most of the formula, which favours the engines that work
	// on clauses. [4, 100]
	DeepPrefix = 12
	// QueryTicks is the work after which an incremental query also starts a separate run, which
	// simplifies under the query's assumptions. [0, 1e10]
	QueryTicks = 1 << 23
	// OwnRunPercent is the share of the work for the separate run that an incremental query starts
	// after QueryTicks. [1, 90]
	OwnRunPercent = 50
	// ProofPercent is the share of the first engine that has a verdict, while it builds the proof.
	// [1, 75]
	ProofPercent = 60
	// KeptSessions is the number of simplified formulas that an incremental solver keeps. Each
	// formula was simplified with a different set of frozen variables. [1, 100]
	KeptSessions = 3
	// MaxUnarySum is the greatest total weight of an objective that is counted in unary. Greater
	// sums are added in binary. [0, 1e5]
	MaxUnarySum = 1000
	// SnapshotBytes estimates the memory of a snapshot of the formula, per literal. [10, 200]
	SnapshotBytes = 40
	// EngineBytes estimates the memory that an engine needs to start, per literal. [10, 500]
	EngineBytes = 60
	// PartBytes estimates the memory of a subproblem that waits to be solved, per literal. [4, 20]
	PartBytes = 6
	// AccountPercent is the percentage of the memory limit that can be reserved. The rest is for
	// the garbage collector, the input and the output. [10, 90]
	AccountPercent = 50
	// SearchBytesPerTick bounds the growth of a short search's memory with its work. [1, 16]
	SearchBytesPerTick = 2
	// AmpleMemory is a safety factor. A short search runs beside the techniques only if the free
	// memory is this many times the search's estimated need. [1, 16]
	AmpleMemory = 4
	// UsualRoom is the number of bytes that all engines together may use if no memory limit is
	// given. [1e8, 1e12]
	UsualRoom = 8 << 30
)

// Giving up a short search.
const (
	// FewBlocksSearchTicks is the work after which the search engine gives up on a prefix with few
	// blocks. [0, 1e8]
	FewBlocksSearchTicks = 1_500_000
	// LeastConflicts is the number of conflicts from which the search engine's speed is trusted.
	// [0, 1e5]
	LeastConflicts = 500
	// LeastRefinements is the number of refinements from which the expansion engine's speed is
	// trusted. [0, 1e4]
	LeastRefinements = 32
	// TrialDivisor lets the expansion engine give up only within the first 1/TrialDivisor of the
	// budget. [1, 100]
	TrialDivisor = 4
	// SmallFreedom applies to prefixes with few blocks. The expansion engine never gives up if its
	// candidate for the outermost block needed at most this many decisions, because a few general
	// refinements can then decide the formula. [0, 1000]
	SmallFreedom = 32
)

// Simplification techniques.
const (
	// MaxPairs is the most pairs of clauses that are resolved to eliminate one variable. [100, 1e6]
	MaxPairs = 20_000
	// MaxResolvent is the greatest length of a resolvent that is longer than both its parents.
	// [2, 1000]
	MaxResolvent = 40
	// MaxParent is the length of the longest clause whose variables may be eliminated. Trying to
	// eliminate every variable of a clause takes time quadratic in the clause's length. [10, 1e5]
	MaxParent = 1000
	// MaxInheritance postpones a variable's elimination if its cost has grown by more than this
	// factor since it was queued. [1, 100]
	MaxInheritance = 4
	// MaxOneSided is the most clauses of a one-sided definition for which an equal definition is
	// looked up. [1, 1000]
	MaxOneSided = 16
	// ProjectionSlack limits the clauses that result when the inner variables are eliminated from
	// one branch of a universal expansion. These clauses may have twice the branch's size, plus
	// this many literals. [0, 1e5]
	ProjectionSlack = 500
	// MaxDefinition is the most gates of a definition that is built by interpolation. [1, 1e6]
	MaxDefinition = 2000
	// ExactSets is the most dependency sets whose cheapest linear order is found exactly. [1, 16]
	ExactSets = 8
	// MaxSpeltSet is the size of the largest dependency set to which a variable of an "e" line is
	// moved. The output must then list that set in a "d" line. [16, 1e6]
	MaxSpeltSet = 256
	// PadoaShares limits each SAT call of Padoa's test to 1/PadoaShares of the budget. [1, 1000]
	PadoaShares = 20
	// FalsityTries is the number of universal assignments that the test for trivial falsity tries.
	// [1, 1000]
	FalsityTries = 16
	// ParityShares limits Gaussian elimination to 1/ParityShares of the budget of the last SAT
	// call. [1, 1000]
	ParityShares = 32
	// BackboneShares limits each SAT call of fl-sat to 1/BackboneShares of the budget. [1, 1000]
	BackboneShares = 4
	// MaxCovered is the most covered literals that are added to one clause. A higher limit finds
	// rare long chains of additions, but enlarges the reconstruction stack. [0, 1000]
	MaxCovered = 64
	// EagerClauses limits the pivots that blocked clause elimination tests again directly after it
	// has removed a clause. A pivot that is in more clauses than this waits for the next scan. [0,
	// 1000]
	EagerClauses = 16
	// EagerPartners limits the pivots that blocked clause elimination tests again directly after it
	// has removed a clause. Such a pivot may have at most this many resolution partners. [0, 1000]
	EagerPartners = 64
	// MaxLookInto limits two-level rewriting of circuits. When a gate is rewritten, an input gate
	// is inspected only if it has at most this many inputs. [2, 1000]
	MaxLookInto = 32
	// MaxTernaries is the most ternary clauses of a variable among which an if-then-else gate is
	// searched. The search is quadratic. [4, 1000]
	MaxTernaries = 48
	// MaxXorSearch is the most clauses of a variable among which an XOR gate is searched. The
	// search is quadratic. [8, 1000]
	MaxXorSearch = 64
	// MaxUses limits the recovery of one-sided definitions. A literal of a new definition is tested
	// as the output of a further definition only if it is in at most this many clauses. [1, 1000]
	MaxUses = 64
	// MaxDefiningClauses is the most clauses of a variable among which a SAT call looks for a
	// definition. [4, 1e4]
	MaxDefiningClauses = 200
	// DefinitionTicks is the budget of one SAT call that looks for a definition. [100, 1e7]
	DefinitionTicks = 20_000
	// SweepRounds is the number of simulation rounds, each of 64 random assignments, before SAT
	// sweeping. More rounds save SAT calls. [1, 100]
	SweepRounds = 8
	// SweepShares limits each SAT call of sweeping to 1/SweepShares of the budget. [1, 1e4]
	SweepShares = 50
)

// Symmetry breaking.
const (
	// SymmetryTicks is the whole budget of symmetry breaking. [0, 1e10]
	SymmetryTicks = 20_000_000
	// SymmetryTicksPerLiteral is the initial budget of the search for symmetries, per literal. [1,
	// 1e4]
	SymmetryTicksPerLiteral = 30
	// SymmetriesPerCredit is the number of symmetries that the search must find to have its budget
	// extended by the initial amount. [1, 100]
	SymmetriesPerCredit = 2
	// SymmetryLeastTicks is the budget per literal below which the search does not start. [1, 1000]
	SymmetryLeastTicks = 50
	// SymmetryFailures is the number of failed attempts to map one variable to another variable
	// that the search for symmetries tolerates for each variable. [0, 1000]
	SymmetryFailures = 3
	// MaxGenerators is the most symmetries that are collected for one block. [1, 1e6]
	MaxGenerators = 1000
	// MaxComparison is the most pairs of literals in one lex-leader constraint. Constraints that
	// sort rows have no such limit. [1, 1e4]
	MaxComparison = 50
	// LiteralsPerPair limits the total size of the lex-leader constraints. They may compare one
	// pair of literals for every LiteralsPerPair literals of the formula. [1, 1000]
	LiteralsPerPair = 20
	// LeastPairs is the number of pairs of literals that the lex-leader constraints may compare in
	// total, however small the formula is. [0, 1e6]
	LeastPairs = 2000
)

// The SAT solver. It alternates between a focused mode with frequent restarts and a stable mode.
// Intervals count conflicts.
const (
	// SATReduceInterval scales the interval between deletions of learnt clauses. A longer interval
	// keeps more clauses, and slows propagation. [10, 1e5]
	SATReduceInterval = 400
	// SATRephaseInterval scales the interval between resets of the saved phases. [10, 1e6]
	SATRephaseInterval = 1000
	// SATFirstMode is the length of the first focused phase. The ticks that it took set the lengths
	// of the later phases. [10, 1e6]
	SATFirstMode = 1000
	// SATStableRestart is the unit of the Luby sequence of restarts in stable mode. [1, 1e6]
	SATStableRestart = 1024
	// SATFocusedRestart is the least interval between restarts in focused mode. [1, 1000]
	SATFocusedRestart = 2
	// SATRestartMargin triggers a restart in focused mode when the recent average glue exceeds the
	// long-run average by this factor. [1, 2]
	SATRestartMargin = 1.1
	// SATFastWindow is the window of the recent average glue. [2, 1000]
	SATFastWindow = 32
	// SATSlowWindow is the window of the long-run average glue. [100, 1e6]
	SATSlowWindow = 16_384
	// SATCoreGlue is the greatest glue of learnt clauses that are never deleted. [1, 10]
	SATCoreGlue = 2
	// SATTierGlue is the greatest glue of learnt clauses that survive two deletion rounds without
	// being used. [2, 30]
	SATTierGlue = 6
	// SATDecay is the factor by which variable activities decay at each conflict. [0.5, 0.999]
	SATDecay = 0.95
	// SATMinimizeDepth bounds the recursion depth of learnt-clause minimisation. [0, 1e4]
	SATMinimizeDepth = 500
	// SATVivifyDivisor divides the propagation ticks of the search to give the budget for vivifying
	// learnt clauses. [2, 100]
	SATVivifyDivisor = 10
)

// The engines. A constraint is a learnt clause or cube.
const (
	// SearchFirstReduction is the number of conflicts before the search engine first deletes
	// constraints. [10, 1e6]
	SearchFirstReduction = 2000
	// SearchReductionGrowth is added to the interval between deletions of constraints, after each
	// deletion. [0, 1e4]
	SearchReductionGrowth = 100
	// SearchKeptGlue is the greatest glue of constraints that are never deleted. [0, 10]
	SearchKeptGlue = 2
	// SearchRestartUnit is the unit of the search engine's Luby sequence of restarts, in conflicts.
	// [1, 1e5]
	SearchRestartUnit = 100
	// SearchMinimizeDepth bounds the recursion depth of constraint minimisation. [0, 1000]
	SearchMinimizeDepth = 20
	// MaxBlockingPartners is the most resolution partners of a pivot for blocked clause detection
	// during the search. Pivots with more rarely block a clause. [0, 1000]
	MaxBlockingPartners = 50
	// MaxBlockingPivots is the length of the longest clause that is tested for being blocked during
	// the search. The lists for the test take quadratic memory. [0, 1000]
	MaxBlockingPivots = 50
	// MaxSubstituteSearch limits strong refinement in clausal abstraction, which looks for clauses
	// whose inner literals are a subset of a given clause's inner literals. It reads at most this
	// many clauses for each literal. [0, 1e5]
	MaxSubstituteSearch = 2000
	// RefinementShare limits refinement by expansion to 1/RefinementShare of an engine's work.
	// [1, 100]
	RefinementShare = 2
	// RefinementBytes is the size of a SAT solver from which it gets no more refinements by
	// expansion. [1e6, 1e10]
	RefinementBytes = 100 << 20
	// FirstKeptCopies is the number of refinements by expansion after which a SAT solver first
	// drops half of the copies that they added. [2, 1e4]
	FirstKeptCopies = 32
	// CopiesGrowthDivisor sets the growth of the threshold that starts at FirstKeptCopies. The
	// threshold rises by 1/CopiesGrowthDivisor each time a SAT solver drops copies. [1, 100]
	CopiesGrowthDivisor = 10
	// RefutationTicks is the budget of the search that finds the Herbrand functions of expanded
	// universals. [0, 1e10]
	RefutationTicks = 64_000_000
	// LeastHints is the number of hints that an engine's lemma must have to be included in a
	// certificate. Fewer hints do not help a checker. [0, 1e6]
	LeastHints = 64
	// HintTicksPerVariable is the budget, per variable of the SAT solver, for checking one guessed
	// hint of a certificate. [1, 1000]
	HintTicksPerVariable = 5
	// CounterexampleDivisor makes the instantiation engine collect one more counterexample per
	// round, after each CounterexampleDivisor steps. [1, 1000]
	CounterexampleDivisor = 16
	// RelaxedOrders is the number of linear orders of a DQBF's dependency sets that are tried as
	// QBF relaxations. [1, 100]
	RelaxedOrders = 6
	// FirstRelaxedTicks is the budget of the first run on each relaxation. Each later run gets
	// twice as much. [1e5, 1e10]
	FirstRelaxedTicks = 1 << 22
	// StrategyRatio is the number of ticks that the strategy engine may spend on expansion, for
	// each tick of its search. [0, 100]
	StrategyRatio = 8
	// StrategyFreeTicks is the work that the strategy engine may spend on expansion before
	// StrategyRatio applies. [0, 1e9]
	StrategyFreeTicks = 1 << 22
	// StrategyBytes is the memory use at which the strategy engine stops expanding. [1e6, 1e10]
	StrategyBytes = 400 << 20
	// StrategyGates bounds the gates of all strategies together. More gates let more strategies be
	// reused. [1e3, 1e8]
	StrategyGates = 1 << 19
	// StrategyChoices bounds the total number of functions in the strategies that are stored with
	// constraints. [1e3, 1e9]
	StrategyChoices = 1 << 22
)

// Splitting a formula into parts. A cut splits one part on a variable.
const (
	// CutsPerPart is the number of cuts allowed for each requested part. It is above 1, because
	// cuts often give parts that are decided at once. [1, 100]
	CutsPerPart = 3
	// CutAfterTicks is the work of a run before an idle thread starts to split the formula.
	// [0, 1e10]
	CutAfterTicks = 1 << 25
	// EnginesBeforeParts is the number of threads that are kept for the engines that work on the
	// whole formula. Only threads beyond this number become extra workers for solving parts. [1,
	// 64]
	EnginesBeforeParts = 7
	// FirstPartTicks is the budget of the first run on a part. Each later run gets twice as much.
	// [1e6, 1e10]
	FirstPartTicks = 1 << 26
	// LeastParts is the number of parts that a run aims for, or two for each spare thread if that
	// is more. [2, 1e4]
	LeastParts = 64
	// LiteralsInParts bounds the literals of all parts together. A large formula therefore gets
	// fewer parts. [1e5, 1e9]
	LiteralsInParts = 12_000_000
	// LookAheadTicks is the budget, per literal, of the look-ahead that chooses the variable for a
	// cut. [1, 1000]
	LookAheadTicks = 10
)
