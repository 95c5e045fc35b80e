// Package tuning is the table of the numbers that steer a run. None affects soundness.
//
// Each line has a value, the range in which it makes sense, and its meaning. Budgets are in
// ticks, at default effort. The credit of each pass is in the table of techniques, and the
// weight of each engine in the table of engines.
package tuning

// Credits of the passes.
const (
	BaseSize          = 30_000      // [0, 1e6] literals added to a formula's size, so that small ones reach their fixed point
	AmpleSize         = 100_000     // [1e4, 1e7] size from which the credit of superlinear passes grows slower
	AmpleDivisor      = 10          // [1, 100] how many times slower it then grows
	Portions          = 3           // [1, 10] calls that a credit is spread over, so that a pass sees what the others did
	Refund            = 6           // [0, 50] times its own rate that a pass earns for a removed literal
	SettleAfter       = 50          // [2, 1000] a global pass that removes one part in this many is followed by the incremental ones
	StallBelow        = 1000        // [10, 1e5] a round that changes less than one part in this many has stalled
	PayingShare       = 200         // [10, 1e4] above AmpleSize, a global pass or a round goes on only if it removes one part in this many
	FinalTicks        = 300_000_000 // [0, 1e10] budget of the SAT call once no universal is left
	InputSearchTicks  = 30_000_000  // [0, 1e9] budget of the short search on the input
	ResultSearchTicks = 25_000_000  // [0, 1e9] budget of the short search on the simplified formula
	ProofTimesSearch  = 10          // [0, 100] times its budget that a short search gets on top for the proof of its verdict
	MaxSearchedResult = 100_000     // [0, 1e7] most literals of a simplified formula that gets a short search
	UniqueTicks       = 20_000_000  // [0, 1e10] budget of the search for definitions by interpolation
	LoadTicks         = 35          // [1, 200] least work for each literal with which a search gets anywhere
	MaxRewritings     = 6           // [1, 50] rounds of circuit rewriting, each of which copies the circuit several times
	ShrunkEdges       = 2_000_000   // [1e4, 1e9] inputs of gates that the rounds on a certificate go through; the round that passes this is the last
	RewriteTicks      = 200         // [1, 1e4] credit of a circuit technique for each input of a gate
)

// Expansion in the schedule.
const (
	CheapGrowth               = 100         // [0, 1e4] literals that an expansion may add without a way back
	ModerateTicks             = 50_000_000  // [0, 1e10] budget of moderate expansion, with the passes between
	CompleteTicks             = 400_000_000 // [0, 1e10] budget of the attempt at complete expansion
	ExpandedLiterals          = 1_200_000   // [1e5, 1e8] size that expansions may reach at default effort
	ExpandedLiteralsPerEffort = 300_000     // [0, 1e7] what each further multiple of the effort adds to that
	MaxExpandedLiterals       = 40_000_000  // [1e6, 4e8] where that ends, unless the input is more than a quarter as large
	LinearizedLiterals        = 150_000     // [0, 1e7] what eliminating dependencies may add at default effort
	MaxBound                  = 4           // [0, 64] clauses that an elimination may add in the last rounds; more leaves long clauses
	BetweenBound              = 40          // [0, 256] the same between moderate expansions, where each copy that goes is worth more
	AfterBound                = 64          // [0, 256] the same after them
	LookBeyond                = 150         // [0, 1000] how much harder than the best so far a formula may get on the way to an easier one
	MaxDoublings              = 24          // [0, 64] most universals with which an expansion that about doubles the formula is tried
	Optimism                  = 2           // [1, 10] how many times slower the formula is hoped to grow through the remaining expansions
	BetweenShare              = 30          // [0, 100] percent of a full credit that the passes get after each expansion
	AfterShare                = 30          // [0, 100] percent that they get at the end, if some expansions were kept
	TurnsBetween              = 2           // [0, 10] turns of the incremental passes after each expansion
	LastBlockUniversals       = 10          // [0, 20] most universals of a last block that is expanded for the engines alone
	LastBlockLiterals         = 300_000     // [1e4, 1e7] size that this may reach at default effort
	LastBlockTicks            = 100_000_000 // [0, 1e10] its budget
	MaxGrowth                 = 10          // [1, 100] an undecided result has at most this many times the input's literals, or AnySize
	AnySize                   = 100_000     // [0, 1e7] literals that a result may always have
)

// The estimate of hardness, in hundredths of a doubling of a solver's time.
const (
	HardnessPerUniversal = 50     // [0, 100] under 100, since learning keeps a universal from doubling the time
	HardnessPerBlock     = 50     // [0, 300] for a block of either kind, whose variables keep cubes from being reduced
	HardnessPerDoubling  = 150    // [100, 300] for twice the literals
	HardnessOfDQBF       = 2000   // [0, 1e5] for a prefix that is not linear, on which most engines cannot run
	SmallSize            = 10_000 // [1, 1e6] literals below which size hardly counts
	ManyUniversals       = 2000   // [100, 1e5] where the estimate ends: a few universals less then make up for no growth
	FewerChoicesPercent  = 85     // [10, 100] of the existentials that definitions may leave, for the engines to start on these too
	ClearlyEasier        = 300    // [1, 1000] what a formula must gain before the engines start on it too, and so give up most of their work
)

// The driver.
const (
	FirstEpoch            = 1 << 20 // [1e4, 1e9] ticks of the first epoch; each later one has twice as many
	TurnsPerEpoch         = 16      // [1, 1000] trades the cost of switching, cold caches above all, against even shares
	LongestTurn           = 1 << 22 // [1e5, 1e8] ticks after which memory accounts and shares are looked at
	LevelFrom             = 9       // [0, 20] epoch after which the shares start to level out
	LevelEpochs           = 6       // [1, 10] epochs that this takes
	LeastSpeedPercent     = 12      // [1, 100] of the fastest engine's speed, that any other counts as having
	LeastFreedomPercent   = 50      // [1, 100] the same with few blocks, where the measure is less sure
	OlderSharePercent     = 1       // [0, 5] what an engine then has of the work on an older formula
	OlderDivisor          = 9       // [1, 100] by which the weights on a formula fall once there is a simpler one
	SimplifierWeight      = 36      // [1, 1000] weight of the first simplification, beside those in the table of engines
	FirstDeepeningPercent = 6       // [1, 90] share of the techniques after the effort that was asked for
	DeepeningPercent      = 20      // [1, 90] their share once the shares have levelled out
	FewUniversals         = 4       // [0, 20] universals up to which expansion is the first choice, however many the blocks
	DeepPrefix            = 12      // [4, 100] blocks from which early moves settle most of a formula, as engines on clauses see
	QuestionTicks         = 1 << 23 // [0, 1e10] work after which a question also gets a simplification of its own
	OwnRunPercent         = 50      // [1, 90] share of that run
	ProofPercent          = 60      // [1, 75] share of the first engine that has a verdict, while it builds the proof
	KeptSessions          = 3       // [1, 100] simplifications that an incremental solver keeps, each for other frozen variables
	MaxUnarySum           = 1000    // [0, 1e5] total weight of an objective up to which it is counted in unary
	PositionBytes         = 40      // [10, 200] memory of a position, for each literal of the formula
	EngineBytes           = 60      // [10, 500] what an engine takes to start, likewise
	PartBytes             = 6       // [4, 20] what a part takes while it waits, for each of its numbers
	AccountPercent        = 50      // [10, 90] of a memory limit that can be drawn; the rest is for the collector, the input and the output
	UsualRoom             = 8 << 30 // [1e8, 1e12] bytes that the engines may take together without a memory limit
)

// Techniques.
const (
	MaxPairs           = 20_000 // [100, 1e6] resolutions that are tried to eliminate one variable
	MaxResolvent       = 40     // [2, 1000] longest resolvent that is longer than its parents
	MaxParent          = 1000   // [10, 1e5] longest clause that is resolved on; trying its variables takes quadratic time
	MaxInheritance     = 4      // [1, 100] times that a variable's cost may have grown while it was queued
	MaxOneSided        = 16     // [1, 1000] clauses of a one-sided definition that is hashed
	ProjectionSlack    = 500    // [0, 1e5] literals that the projection of a branch may have beyond twice its size
	MaxDefinition      = 2000   // [1, 1e6] most gates of a definition that interpolation finds
	ExactSets          = 8      // [1, 16] dependency sets among which the best order is found exactly
	MaxSpeltSet        = 256    // [16, 1e6] largest dependency set that a variable leaves an "e" line for
	PadoaShares        = 20     // [1, 1000] hard candidates that it takes to use up a budget of Padoa's test
	FalsityTries       = 16     // [1, 1000] constant plays of the universal player that trivial tries
	ParityShares       = 32     // [1, 1000] Gaussian elimination takes one part in this many of the last SAT call's budget
	BackboneShares     = 4      // [1, 1000] hard candidates that it takes to use up a budget of fl-sat
	MaxCovered         = 64     // [0, 1000] covered literals for one clause; trades rare long chains against the witness's size
	EagerClauses       = 16     // [0, 1000] a pivot with at most this many clauses is checked again at once
	EagerPartners      = 64     // [0, 1000] the same for its partners; other pivots wait for the scan
	MaxLookInto        = 32     // [2, 1000] widest gate whose inputs each of its readers goes through
	MaxTernaries       = 48     // [4, 1000] clauses in the quadratic search for an if-then-else
	MaxXorSearch       = 64     // [8, 1000] clauses in the quadratic search for a parity
	MaxUses            = 64     // [1, 1000] clauses looked through each time that a one-sided definition takes one
	MaxDefiningClauses = 200    // [4, 1e4] clauses of a variable among which SAT looks for a definition
	DefinitionTicks    = 20_000 // [100, 1e7] budget of that call
	SweepRounds        = 8      // [1, 100] rounds of 64 random assignments; trades simulation against SAT calls
	SweepShares        = 50     // [1, 1e4] hard pairs that it takes to use up a budget of sweeping
)

// Symmetries.
const (
	SymmetryTicks           = 20_000_000 // [0, 1e10] budget of the search for them
	SymmetryTicksPerLiteral = 30         // [1, 1e4] credit with which the search starts
	SymmetriesPerCredit     = 2          // [1, 100] symmetries that earn as much again
	SymmetryLeastTicks      = 50         // [1, 1000] work for each literal without which the search does not start
	SymmetryFailures        = 3          // [0, 1000] images that may turn out wrong for one variable
	MaxGenerators           = 1000       // [1, 1e6] symmetries that are collected for one block
	MaxComparison           = 50         // [1, 1e4] variables that one symmetry compares, unless it exchanges rows
	LiteralsPerPair         = 20         // [1, 1000] size of the formula for each pair of variables that may be compared
	LeastPairs              = 2000       // [0, 1e6] pairs that may always be compared
)

// The SAT solver; intervals are in conflicts.
const (
	SATReduceInterval  = 400    // [10, 1e5] trades propagation speed against what is remembered
	SATRephaseInterval = 1000   // [10, 1e6] trades trying new regions against finishing one
	SATFirstMode       = 1000   // [10, 1e6] the first focused phase, whose ticks size the later phases
	SATStableRestart   = 1024   // [1, 1e6] unit of the Luby sequence in stable mode
	SATFocusedRestart  = 2      // [1, 1000] least interval between restarts in focused mode
	SATRestartMargin   = 1.1    // [1, 2] a focused restart is due when recent glue is this many times the long-run average
	SATFastWindow      = 32     // [2, 1000] conflicts that count as recent
	SATSlowWindow      = 16_384 // [100, 1e6] conflicts in the long-run average
	SATCoreGlue        = 2      // [1, 10] learnt clauses up to this glue stay for good
	SATTierGlue        = 6      // [2, 30] those up to this glue survive two reductions without use
	SATDecay           = 0.95   // [0.5, 0.999] trades following the latest conflicts against remembering old ones
	SATMinimizeDepth   = 500    // [0, 1e4] recursion of clause minimisation
)

// Engines.
const (
	SearchFirstReduction  = 2000       // [10, 1e6] conflicts before the search first forgets constraints
	SearchReductionGrowth = 100        // [0, 1e4] what each reduction adds to that interval
	SearchKeptGlue        = 2          // [0, 10] constraints up to this glue stay for good
	SearchRestartUnit     = 100        // [1, 1e5] conflicts; trades trying other outer moves against finishing one
	SearchMinimizeDepth   = 20         // [0, 1000] recursion of constraint minimisation
	MaxBlockingPartners   = 50         // [0, 1000] occurrences beyond which blocking during the search is rare
	MaxBlockingPivots     = 50         // [0, 1000] longest clause that it is tried on; the lists take quadratic room
	MaxSubstituteSearch   = 2000       // [0, 1e5] clauses looked at for each literal of a strong refinement
	RefinementShare       = 2          // [1, 100] refinement by expansion takes one part in this many of an engine's work
	RefinementBytes       = 100 << 20  // [1e6, 1e10] size of a solver from which it gets no such refinement
	FirstKeptCopies       = 32         // [2, 1e4] refinements by expansion after which a solver first forgets half of their copies
	CopiesGrowthDivisor   = 10         // [1, 100] each time that a solver forgets copies, it may have one part in this many more
	RefutationTicks       = 64_000_000 // [0, 1e10] what the search may take to find the functions of expanded universals
	LeastHints            = 64         // [0, 1e6] hints from which a certificate has them
	HintTicksPerVariable  = 5          // [1, 1000] what the SAT solver may take for one hint of a refutation, for each of its variables
	CounterexampleDivisor = 16         // [1, 1000] instantiation takes one more counterexample a round for this many so far
	RelaxedOrders         = 6          // [1, 100] orders of the dependency sets that are tried as a QBF
	FirstRelaxedTicks     = 1 << 22    // [1e5, 1e10] budget of the first run on each
	StrategyRatio         = 8          // [0, 100] ticks that expansion by strategies may take for each of the search
	StrategyFreeTicks     = 1 << 22    // [0, 1e9] what it may take before that counts
	StrategyBytes         = 400 << 20  // [1e6, 1e10] size at which it stops expanding
	StrategyGates         = 1 << 19    // [1e3, 1e8] gates of all strategies; trades their reuse against memory
	StrategyChoices       = 1 << 22    // [1e3, 1e9] functions that the constraints' strategies hold
)

// Splitting.
const (
	CutsPerPart        = 3          // [1, 100] cuts that may be made for each part, where many turn out decided
	CutAfterTicks      = 1 << 25    // [0, 1e10] work of a run before an idle thread cuts the formula
	EnginesBeforeParts = 7          // [1, 64] threads that the other engines keep, before there is more than one cutter
	FirstPartTicks     = 1 << 26    // [1e6, 1e10] budget of the first run on a part; each later one has twice that
	LeastParts         = 64         // [2, 1e4] parts that a run makes, or two for each thread
	LiteralsInParts    = 12_000_000 // [1e5, 1e9] a run makes fewer parts if as many copies of the formula would have more literals
	LookAheadTicks     = 10         // [1, 1000] work of the look-ahead for each literal of the formula
)
