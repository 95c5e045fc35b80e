package tuning

// These constants steer the driver, which divides the work between the simplification and the
// solving engines. A run consists of periods called epochs, each twice as long as the one before.
// Each engine's share of an epoch depends on the engine's weight.
const (
	// FirstEpoch is the length, in ticks, of the first period for which the work is divided among
	// the engines. Each later period, or epoch, is twice as long. Sensible range: 1e4 to 1e9.
	FirstEpoch = 1 << 20
	// TurnsPerEpoch is the number of time slices into which a scheduling period (an epoch) is cut.
	// With more slices each engine gets its share more evenly, but each switch between engines
	// costs cache misses. Sensible range: 1 to 1000.
	TurnsPerEpoch = 16
	// LongestTurn is the length, in ticks, of the longest time slice that the driver gives to a
	// solving engine. Between slices, the driver checks the memory use and the division of the
	// work. Sensible range: 1e5 to 1e8.
	LongestTurn = 1 << 22
	// ShortestTurn and TurnGrowth give the length of a solving engine's time slices during
	// simplification. An engine that has used t ticks so far gets a slice of ShortestTurn +
	// t/TurnGrowth ticks, up to LongestTurn. Sensible ranges: 1e3 to 1e6 for ShortestTurn, and 4 to
	// 256 for TurnGrowth.
	ShortestTurn = 1 << 14
	TurnGrowth   = 32
	// AheadTicks applies when spare threads run the solving engines ahead of schedule during
	// simplification. A spare thread runs an engine's next time slice early only if that slice is
	// due within this many ticks. The early work is wasted if the formula is decided before the
	// slice is due. Sensible range: 1e6 to 1e8.
	AheadTicks = 1 << 24
	// MaxHelpers is the largest number of spare threads that compute the engines' time slices in
	// advance during one run. Sensible range: 1 to 64.
	MaxHelpers = 15
	// LevelFrom is the number of the scheduling period (epoch) from which each engine is guaranteed
	// a growing minimum share of the work, whatever the engine's weight is. Sensible range: 0 to
	// 20.
	LevelFrom = 9
	// LevelEpochs is the number of scheduling periods (epochs) over which each engine's guaranteed
	// share of the work grows from zero to its final value. Sensible range: 1 to 10.
	LevelEpochs = 6
	// LeastSpeedPercent keeps slow solving engines from starving. The driver gives more work to
	// faster engines, but treats each engine as having at least this percentage of the fastest
	// engine's speed. Sensible range: 1 to 100.
	LeastSpeedPercent = 12
	// LeastFreedomPercent applies to prefixes with few blocks, where an engine's progress is hard
	// to measure. When the work is divided, each engine's progress counts as at least this
	// percentage of the best engine's progress. Sensible range: 1 to 100.
	LeastFreedomPercent = 50
	// OlderSharePercent is the percentage of the work that is guaranteed to an engine that still
	// works on an older, less simplified copy of the formula. Sensible range: 0 to 5.
	OlderSharePercent = 1
	// OlderDivisor lowers the share of the work for engines that run on an old copy of the formula.
	// Their weights are divided by this number once a simpler copy exists. Sensible range: 1 to
	// 100.
	OlderDivisor = 9
	// SimplifierWeight is the weight of the simplifier when a run divides its work between the
	// simplifier and the solving engines. The engines' weights are in driver/engines.go. The weight
	// applies until the simplifier has spent the effort that the user requested. Sensible range: 1
	// to 1000.
	SimplifierWeight = 36
	// FirstDeepeningPercent applies once the simplifier has spent the effort that the user
	// requested. The simplifier then continues with this percentage of the work, and the solving
	// engines get the rest. Sensible range: 1 to 90.
	FirstDeepeningPercent = 6
	// DeepeningPercent is the percentage of the work that the simplifier gets late in a long run.
	// Earlier in the run, the simplifier gets FirstDeepeningPercent. Sensible range: 1 to 90.
	DeepeningPercent = 20
	// FewUniversals is the number of universals up to which a prefix is treated as having few
	// blocks, however many blocks it has. The expansion engine is then the first choice. Sensible
	// range: 0 to 20.
	FewUniversals = 4
	// DeepPrefix is the smallest number of quantifier blocks for which a prefix counts as deep. On
	// a deep prefix, the driver favours the engines that work on clauses. Sensible range: 4 to 100.
	DeepPrefix = 12
	// QueryTicks is the work after which an unanswered incremental query also starts a separate
	// solver run. The separate run simplifies the formula under the query's assumptions. Sensible
	// range: 0 to 1e10.
	QueryTicks = 1 << 23
	// OwnRunPercent applies to an incremental query that is still unanswered after QueryTicks. Such
	// a query starts a separate solver run, which gets this percentage of the work. Sensible range:
	// 1 to 90.
	OwnRunPercent = 50
	// ProofPercent is the percentage of the work that the first engine with a verdict gets while
	// that engine builds its proof. Sensible range: 1 to 75.
	ProofPercent = 60
	// KeptSessions is the number of simplified formulas that an incremental solver keeps. Each
	// formula was simplified with a different set of frozen variables. Sensible range: 1 to 100.
	KeptSessions = 3
	// MaxUnarySum chooses the encoding of a weighted sum of literals. The sum is encoded in unary
	// if its weights total at most this number, and by binary adders otherwise. Sensible range: 0
	// to 1e5.
	MaxUnarySum = 1000
	// SnapshotBytes estimates the memory of a snapshot of the formula, per literal. Sensible range:
	// 10 to 200.
	SnapshotBytes = 40
	// EngineBytes estimates the memory that an engine needs to start, per literal. Sensible range:
	// 10 to 500.
	EngineBytes = 60
	// PartBytes estimates the memory of a subproblem that waits to be solved, per literal. Sensible
	// range: 4 to 20.
	PartBytes = 6
	// AccountPercent is the percentage of the memory limit that the formula, the techniques and the
	// engines may reserve. The rest is for the garbage collector, the input and the output.
	// Sensible range: 10 to 90.
	AccountPercent = 50
	// SearchBytesPerTick estimates the most bytes by which a solving engine's memory grows for each
	// tick of its work. Sensible range: 1 to 16.
	SearchBytesPerTick = 2
	// AmpleMemory is a safety factor. Solving engines run on spare threads during a simplification
	// only if the free memory is this many times their estimated need. Sensible range: 1 to 16.
	AmpleMemory = 4
	// UsualRoom is the number of bytes that all engines together may use if no memory limit is
	// given. Sensible range: 1e8 to 1e12.
	UsualRoom = 8 << 30
)

// These constants decide when an engine gives up its short attempt to solve the formula during
// simplification.
const (
	// FewBlocksSearchTicks is the work after which the search engine gives up on a prefix with few
	// blocks. Sensible range: 0 to 1e8.
	FewBlocksSearchTicks = 1_500_000
	// LeastConflicts is the number of conflicts that the search engine must have had before it may
	// give up for being too slow. Sensible range: 0 to 1e5.
	LeastConflicts = 500
	// LeastRefinements is the number of refinements that the expansion engine must have made before
	// it may give up for being too slow. Sensible range: 0 to 1e4.
	LeastRefinements = 32
	// TrialDivisor applies to the short attempts to solve the formula during simplification. The
	// expansion engine quits such an attempt if it makes too little progress, but only during the
	// first 1/TrialDivisor of the attempt's budget. Sensible range: 1 to 100.
	TrialDivisor = 4
	// SmallFreedom applies to prefixes with few blocks. The expansion engine does not give up if
	// its SAT solver needs at most this many decisions to propose an assignment of the outermost
	// block. Few assignments are then left, so a few refinements may decide the formula. Sensible
	// range: 0 to 1000.
	SmallFreedom = 32
)
