// Package tuning is the table of the numbers that steer a run. No number affects soundness.
//
// Each constant's comment ends with a sensible range for its value. Budgets are in ticks (see
// package work), at default effort. A formula's size is the number of its literals and clauses. The
// budget of each pass is in driver/schedule/passes.go, and the weight of each engine is in
// driver/engines.go.
package tuning

// These constants set the work budgets of the simplification passes. A pass's budget starts in
// proportion to the formula's size.
const (
	// BaseSize is added to a formula's size when the budget of a pass is computed, so that small
	// formulas reach their fixed point. Sensible range: 0 to 1e6.
	BaseSize = 30_000
	// AmpleSize is the size from which a formula counts as large. Above this size, the budgets of
	// the passes that take more than linear time grow more slowly. Sensible range: 1e4 to 1e7.
	AmpleSize = 100_000
	// AmpleDivisor limits the budgets of passes that take more than linear time. Such a budget is
	// proportional to the formula's size, but the part of the size above AmpleSize is first divided
	// by AmpleDivisor. Sensible range: 1 to 100.
	AmpleDivisor = 10
	// Portions is the number of calls over which a pass's budget is spread, so that each pass
	// profits from what the other passes did. Sensible range: 1 to 10.
	Portions = 3
	// Refund rewards a simplification pass with extra budget for removing literals. If the pass
	// starts with t ticks for each literal of the formula, each removed literal earns Refund * t
	// ticks. Sensible range: 0 to 50.
	Refund = 6
	// FrugalRefundDivisor applies to formulas that are larger than AmpleSize. A pass over all
	// clauses earns extra budget by removing literals, and on such formulas the extra budget is
	// divided by this number. Sensible range: 1 to 10.
	FrugalRefundDivisor = 3
	// SettleAfter says when simplification is repeated. If a step shrinks the formula by more than
	// 1/SettleAfter of its size, the passes that revisit changed clauses run again. By the same
	// rule, circuit rewriting takes another round. Sensible range: 2 to 1000.
	SettleAfter = 50
	// StallBelow says when a round of simplification counts as making no progress: the round
	// changes the number of literals by less than 1/StallBelow of that number. Sensible range: 10
	// to 1e5.
	StallBelow = 1000
	// WakeAfter applies to a pass over all clauses that found nothing in its last call. The pass is
	// called again only after the formula's size has changed by 1/WakeAfter of that size. Sensible
	// range: 1 to 1000.
	WakeAfter = 8
	// TinySize is the number of literals up to which a formula counts as tiny. On a tiny formula, a
	// pass over all clauses is repeated even if its last call gained little. Sensible range: 0 to
	// 1e5.
	TinySize = 10_000
	// PayingShare applies to a pass over all clauses that runs out of budget or works on a large
	// formula. The pass is called again only if it has removed at least 1/PayingShare of the
	// literals. On a formula larger than AmpleSize, a round of all passes must also change that
	// many literals to count as progress. Sensible range: 10 to 1e4.
	PayingShare = 200
	// FinalTicks is the budget of the SAT call once no universal is left. Sensible range: 0 to
	// 1e10.
	FinalTicks = 300_000_000
	// InputSearchTicks is the budget of the engines' short search on the input. Sensible range: 0
	// to 1e9.
	InputSearchTicks = 30_000_000
	// FirstSearchTicks applies to the short attempt to solve a small input formula. The engines
	// spend this many ticks before the rounds of simplification, and the rest of InputSearchTicks
	// afterwards. Sensible range: 0 to 5e6.
	FirstSearchTicks = 2_000_000
	// ResultSearchTicks is the budget of the engines' short search on the simplified formula.
	// Sensible range: 0 to 1e9.
	ResultSearchTicks = 25_000_000
	// ProofTimesSearch applies when a short search during simplification has decided the formula
	// and must write a proof. Building the proof may take this multiple of the search's budget.
	// Sensible range: 0 to 100.
	ProofTimesSearch = 10
	// MaxSearchedResult is a number of literals. After simplification, the engines briefly try to
	// solve the result only if the result has at most this many literals. Sensible range: 0 to 1e7.
	MaxSearchedResult = 100_000
	// UniqueTicks is the budget for finding semantic definitions by interpolation, before a circuit
	// goes to the engines. Sensible range: 0 to 1e10.
	UniqueTicks = 20_000_000
	// GuessTicksPerEdge and GuessBaseTicks give the budget for each step in checking whether a
	// guessed strategy wins. The budget is GuessBaseTicks, plus GuessTicksPerEdge for each gate
	// input of the circuit. Sensible ranges: 0 to 1e4 for GuessTicksPerEdge, and 0 to 1e8 for
	// GuessBaseTicks.
	GuessTicksPerEdge = 150
	GuessBaseTicks    = 500_000
	// LoadTicks estimates the work, per literal, of loading a formula into an engine. A search is
	// not started if its budget does not even cover the loading. Sensible range: 1 to 200.
	LoadTicks = 35
	// MaxRewritings bounds the rounds of circuit rewriting. Each round copies the circuit several
	// times. Sensible range: 1 to 50.
	MaxRewritings = 6
	// ShrunkEdges bounds the work of shrinking a certificate by rounds of circuit rewriting. No
	// further round starts once all rounds together have read this many gate inputs. Sensible
	// range: 1e4 to 1e9.
	ShrunkEdges = 2_000_000
	// RewriteTicks is the budget of one pass of circuit rewriting, per gate input of the circuit.
	// Sensible range: 1 to 1e4.
	RewriteTicks = 200
)

// Universal expansion. Moderate expansion keeps the intermediate formula that looks easiest.
// Complete expansion tries to remove all universals.
const (
	// CheapGrowth is the number of literals that a cheap universal expansion may add. Cheap
	// expansions are made during the regular rounds of simplification, and are never undone.
	// Sensible range: 0 to 1e4.
	CheapGrowth = 100
	// ModerateTicks is the budget of moderate expansion, which expands universals as long as the
	// formula seems to get easier. The budget includes the simplification between the expansions.
	// Sensible range: 0 to 1e10.
	ModerateTicks = 50_000_000
	// CompleteTicks is the budget of the attempt to expand all universal variables. Sensible range:
	// 0 to 1e10.
	CompleteTicks = 400_000_000
	// ExpandedLiterals is the number of literals to which universal expansion may grow the formula
	// at default effort. Sensible range: 1e5 to 1e8.
	ExpandedLiterals = 1_200_000
	// ExpandedLiteralsPerEffort raises the size limit of universal expansion at higher effort. At k
	// times the default effort, the limit is ExpandedLiterals + (k-1) * ExpandedLiteralsPerEffort
	// literals. Sensible range: 0 to 1e7.
	ExpandedLiteralsPerEffort = 300_000
	// MaxExpandedLiterals limits universal expansion, however high the effort is. The formula may
	// grow to at most max(MaxExpandedLiterals, 4 * n) literals, where n is the number of literals
	// in the input. Sensible range: 1e6 to 4e8.
	MaxExpandedLiterals = 40_000_000
	// LinearizedLiterals is the number of literals that turning a DQBF into a QBF may add at
	// default effort. Sensible range: 0 to 1e7.
	LinearizedLiterals = 150_000
	// MaxBound is the number of clauses that eliminating one variable may add to the formula in the
	// last rounds of simplification. Higher values leave long clauses. Sensible range: 0 to 64.
	MaxBound = 4
	// BetweenBound applies to variable elimination between two universal expansions. Eliminating
	// one variable may then add this many clauses. The value is higher than the usual limit,
	// MaxBound, because each eliminated variable is one variable fewer for the next expansion to
	// copy. Sensible range: 0 to 256.
	BetweenBound = 40
	// AfterBound applies to variable elimination after a successful series of universal expansions.
	// Eliminating one variable may then add this many clauses. Sensible range: 0 to 256.
	AfterBound = 64
	// LookBeyond ends a series of universal expansions. The series stops when the formula's
	// estimated hardness exceeds the lowest hardness of the series by more than this amount.
	// Sensible range: 0 to 1000.
	LookBeyond = 150
	// MaxDoublings applies if each universal expansion about doubles the formula. Expanding all
	// universals is then tried only if there are at most this many universals. Sensible range: 0 to
	// 64.
	MaxDoublings = 24
	// Optimism is used to predict the formula's size after all universals are expanded. If each
	// recent expansion multiplied the size by g, and n universals are left, the predicted size is
	// the current size times g^(n/Optimism). Sensible range: 1 to 10.
	Optimism = 2
	// BetweenShare applies to the passes that revisit only changed clauses. After each universal
	// expansion, these passes get this percentage of their initial budget. Sensible range: 0 to
	// 100.
	BetweenShare = 30
	// AfterShare is the percentage of its initial budget that each pass gets after a series of
	// universal expansions has made the formula easier. Sensible range: 0 to 100.
	AfterShare = 30
	// TurnsBetween applies to the passes that revisit only changed clauses. Each such pass runs
	// this many times after a universal expansion. Sensible range: 0 to 10.
	TurnsBetween = 2
	// LastBlockUniversals applies to an extra copy of the formula that the solving engines get, in
	// which the innermost universal block is expanded. The copy is made only if that block has at
	// most this many variables. Sensible range: 0 to 20.
	LastBlockUniversals = 10
	// LastBlockLiterals applies to an extra copy of the formula that the solving engines get, in
	// which the innermost universal block is expanded. At default effort the copy may have this
	// many literals. Sensible range: 1e4 to 1e7.
	LastBlockLiterals = 300_000
	// LastBlockTicks is the budget for expanding the innermost universal block, in order to give
	// the solving engines an extra form of the formula. Sensible range: 0 to 1e10.
	LastBlockTicks = 100_000_000
	// MaxGrowth limits the size of the simplified formula. The formula may have MaxGrowth times as
	// many literals as the input, or AnySize literals if that is more. Sensible range: 1 to 100.
	MaxGrowth = 10
	// AnySize is the number of literals that an output may have, however small the input is.
	// Sensible range: 0 to 1e7.
	AnySize = 100_000
)

// These constants define the hardness of a formula, which estimates the logarithm of a solver's
// running time. A difference of 100 stands for twice the running time.
const (
	// HardnessPerUniversal is the amount that each universal variable adds to a formula's estimated
	// hardness. An amount of 100 would mean that each universal doubles the solving time, but
	// clause and cube learning do better than that. Sensible range: 0 to 100.
	HardnessPerUniversal = 50
	// HardnessPerBlock is the amount that each quantifier block adds to a formula's estimated
	// hardness. With more blocks, a solver can remove fewer literals from its learnt cubes.
	// Sensible range: 0 to 300.
	HardnessPerBlock = 50
	// HardnessPerDoubling is the amount by which a formula's estimated hardness rises when its
	// number of literals doubles. Sensible range: 100 to 300.
	HardnessPerDoubling = 150
	// HardnessOfDQBF is the hardness that a non-linear prefix adds, because most engines cannot run
	// on a DQBF. Sensible range: 0 to 1e5.
	HardnessOfDQBF = 2000
	// SmallSize is added to the number of literals when a formula's hardness is estimated. So
	// differences in size between small formulas hardly affect the estimate. Sensible range: 1 to
	// 1e6.
	SmallSize = 10_000
	// ManyUniversals is the number of universals above which costly universal expansion is normally
	// not tried. Removing a few of so many universals does not justify a larger formula, whatever
	// the estimate of hardness says. Sensible range: 100 to 1e5.
	ManyUniversals = 2000
	// FewerChoicesPercent decides whether the solving engines get a new circuit form of the
	// formula, after SAT calls have found definitions for more variables. Let n be the number of
	// inner existentials that have no definition. The engines get the new circuit if n has fallen
	// to this percentage of its value in their previous circuit. Sensible range: 10 to 100.
	FewerChoicesPercent = 85
	// ClearlyEasier is the amount by which simplification must lower the estimated hardness before
	// the engines start on the new formula. A smaller gain is not worthwhile, because the engines
	// start from scratch. Sensible range: 1 to 1000.
	ClearlyEasier = 300
)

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

// Simplification techniques.
const (
	// MaxPairs is the most pairs of clauses that are resolved to eliminate one variable. Sensible
	// range: 100 to 1e6.
	MaxPairs = 20_000
	// MaxResolvent limits the length of resolvents in variable elimination. The limit applies only
	// to a resolvent that is longer than both its parent clauses. Sensible range: 2 to 1000.
	MaxResolvent = 40
	// MaxParent is the length of the longest clause whose variables may be eliminated. Trying to
	// eliminate every variable of a clause takes time quadratic in the clause's length. Sensible
	// range: 10 to 1e5.
	MaxParent = 1000
	// MaxInheritance applies to variable elimination, in which a variable gains clauses when its
	// neighbours are eliminated. A variable is postponed if the cost of eliminating it has grown by
	// more than this factor since it was queued. Sensible range: 1 to 100.
	MaxInheritance = 4
	// MaxOneSided limits the search for two variables with the same one-sided (Plaisted-Greenbaum)
	// definition. Only definitions with at most this many clauses are compared. Sensible range: 1
	// to 1000.
	MaxOneSided = 16
	// ProjectionSlack limits the work of finding the Herbrand function of an expanded universal u.
	// The function is found by assigning u, and eliminating the inner variables by resolution. If
	// the clauses have size n before the elimination, they may grow to size 2*n + ProjectionSlack.
	// Sensible range: 0 to 1e5.
	ProjectionSlack = 500
	// MaxDefinition is the most gates of a definition that is built by interpolation. Sensible
	// range: 1 to 1e6.
	MaxDefinition = 2000
	// ExactSets applies when a DQBF is turned into a QBF. The cheapest linear order of the
	// dependency sets is found exactly only if there are at most this many sets. Sensible range: 1
	// to 16.
	ExactSets = 8
	// MaxSpeltSet keeps DQDIMACS output small. An existential that is declared in an "e" line needs
	// no list of dependencies. If its dependency set shrinks, the existential may need a "d" line
	// that lists the whole set. In that case the set is shrunk only if the list has at most this
	// many universals. Sensible range: 16 to 1e6.
	MaxSpeltSet = 256
	// PadoaShares limits each SAT call of Padoa's test to 1/PadoaShares of the budget. Sensible
	// range: 1 to 1000.
	PadoaShares = 20
	// FalsityTries is the number of universal assignments that the test for trivial falsity tries.
	// Sensible range: 1 to 1000.
	FalsityTries = 16
	// ParityShares limits the Gaussian elimination that looks for contradictory XOR constraints. It
	// may use 1/ParityShares of the remaining budget of the technique "trivial". Sensible range: 1
	// to 1000.
	ParityShares = 32
	// BackboneShares applies to the technique fl-sat, which finds implied literals by SAT calls.
	// Each call may use 1/BackboneShares of the technique's budget. Sensible range: 1 to 1000.
	BackboneShares = 4
	// MaxCovered is the most covered literals that are added to one clause. A higher limit finds
	// rare long chains of additions, but enlarges the reconstruction stack. Sensible range: 0 to
	// 1000.
	MaxCovered = 64
	// EagerClauses applies to blocked clause elimination. After a clause with the literal l is
	// removed, the clauses with ¬l may have become blocked. They are tested again at once only if
	// there are at most this many of them. Sensible range: 0 to 1000.
	EagerClauses = 16
	// EagerPartners applies to blocked clause elimination. After a clause with the literal l is
	// removed, the clauses with ¬l may have become blocked. They are tested again at once only if l
	// still occurs in at most this many clauses. Sensible range: 0 to 1000.
	EagerPartners = 64
	// MaxLookInto limits two-level rewriting of circuits. When a gate is rewritten, an input gate
	// is inspected only if it has at most this many inputs. Sensible range: 2 to 1000.
	MaxLookInto = 32
	// MaxTernaries limits the detection of if-then-else gates, which takes quadratic time. The
	// detection looks at no more than this many ternary clauses of a variable. Sensible range: 4 to
	// 1000.
	MaxTernaries = 48
	// MaxXorSearch limits the detection of XOR gates, which takes quadratic time. A variable that
	// occurs in more than this many clauses is skipped. Sensible range: 8 to 1000.
	MaxXorSearch = 64
	// MaxUses limits the search for one-sided (Plaisted-Greenbaum) definitions. When a definition
	// is found, the search goes on to look for definitions of its input literals. It skips an input
	// literal that occurs in more than this many clauses. Sensible range: 1 to 1000.
	MaxUses = 64
	// MaxDefiningClauses limits the search for a variable's definition by a SAT call. A variable
	// that occurs in more than this many clauses is skipped. Sensible range: 4 to 1e4.
	MaxDefiningClauses = 200
	// DefinitionTicks is the budget of one SAT call that looks for a definition. Sensible range:
	// 100 to 1e7.
	DefinitionTicks = 20_000
	// SweepRounds is the number of simulation rounds, each of 64 random assignments, before SAT
	// sweeping. More rounds save SAT calls. Sensible range: 1 to 100.
	SweepRounds = 8
	// SweepShares limits each SAT call of sweeping to 1/SweepShares of the budget. Sensible range:
	// 1 to 1e4.
	SweepShares = 50
)

// Symmetry breaking.
const (
	// SymmetryTicks is the whole budget of symmetry breaking. Sensible range: 0 to 1e10.
	SymmetryTicks = 20_000_000
	// SymmetryTicksPerLiteral is the initial budget of the search for symmetries, per literal.
	// Sensible range: 1 to 1e4.
	SymmetryTicksPerLiteral = 30
	// SymmetriesPerCredit rewards a successful search for symmetries. Each time the search has
	// found this many symmetries, its budget grows by the size of its initial budget. Sensible
	// range: 1 to 100.
	SymmetriesPerCredit = 2
	// SymmetryLeastTicks is the smallest useful budget, per literal, of the search for symmetries.
	// With a smaller budget the search does not start. Sensible range: 1 to 1000.
	SymmetryLeastTicks = 50
	// SymmetryFailures limits the search for symmetries, which tries to map each variable to other
	// variables. The search tolerates this many failed attempts per variable. Sensible range: 0 to
	// 1000.
	SymmetryFailures = 3
	// MaxGenerators is the most symmetries that are collected for one block. Sensible range: 1 to
	// 1e6.
	MaxGenerators = 1000
	// MaxComparison is the most pairs of literals in one lex-leader constraint. Constraints that
	// sort rows have no such limit. Sensible range: 1 to 1e4.
	MaxComparison = 50
	// LiteralsPerPair limits the total size of the lex-leader constraints. They may compare one
	// pair of literals for every LiteralsPerPair literals of the formula. Sensible range: 1 to
	// 1000.
	LiteralsPerPair = 20
	// LeastPairs is the number of pairs of literals that the lex-leader constraints may compare in
	// total, however small the formula is. Sensible range: 0 to 1e6.
	LeastPairs = 2000
)

// These constants steer the SAT solver. The solver alternates between a focused mode, with frequent
// restarts, and a stable mode. All intervals are measured in conflicts.
const (
	// SATReduceInterval scales the interval between deletions of learnt clauses. A longer interval
	// keeps more clauses, and slows propagation. Sensible range: 10 to 1e5.
	SATReduceInterval = 400
	// SATRephaseInterval scales the interval between resets of the saved phases. Sensible range: 10
	// to 1e6.
	SATRephaseInterval = 1000
	// SATFirstMode is the number of conflicts that the SAT solver spends in focused mode before it
	// first switches to stable mode. The ticks spent until then determine how long the solver stays
	// in each mode later. Sensible range: 10 to 1e6.
	SATFirstMode = 1000
	// SATStableRestart is the unit of the Luby sequence of restarts in stable mode. Sensible range:
	// 1 to 1e6.
	SATStableRestart = 1024
	// SATFocusedRestart is the least interval between restarts in focused mode. Sensible range: 1
	// to 1000.
	SATFocusedRestart = 2
	// SATRestartMargin triggers a restart in focused mode when the recent average glue exceeds the
	// long-run average by this factor. Sensible range: 1 to 2.
	SATRestartMargin = 1.1
	// SATFastWindow is the number of conflicts over which the fast moving average of the learnt
	// clauses' glue (LBD) is taken. Sensible range: 2 to 1000.
	SATFastWindow = 32
	// SATSlowWindow is the number of conflicts over which the slow moving average of the learnt
	// clauses' glue (LBD) is taken. Sensible range: 100 to 1e6.
	SATSlowWindow = 16_384
	// SATCoreGlue is the greatest glue of learnt clauses that are never deleted. Sensible range: 1
	// to 10.
	SATCoreGlue = 2
	// SATTierGlue is the greatest glue of learnt clauses that survive two deletion rounds without
	// being used. Sensible range: 2 to 30.
	SATTierGlue = 6
	// SATDecay is the factor by which variable activities decay at each conflict. Sensible range:
	// 0.5 to 0.999.
	SATDecay = 0.95
	// SATMinimizeDepth bounds the recursion depth of learnt-clause minimisation. Sensible range: 0
	// to 1e4.
	SATMinimizeDepth = 500
	// SATVivifyDivisor limits the vivification of learnt clauses. Vivification may use
	// 1/SATVivifyDivisor of the ticks that the SAT search has spent on propagation. Sensible range:
	// 2 to 100.
	SATVivifyDivisor = 10
)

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

// These constants steer cube-and-conquer, which splits a formula into subproblems called parts. A
// cut splits one part in two by assigning a variable.
const (
	// CutsPerPart limits the splitting of a formula into subproblems. This many case splits are
	// allowed for each requested subproblem. The value is above 1, because a split often gives
	// subproblems that are decided at once. Sensible range: 1 to 100.
	CutsPerPart = 3
	// CutAfterTicks is the number of ticks that a run must have spent before an idle thread starts
	// to split the formula for cube-and-conquer. Sensible range: 0 to 1e10.
	CutAfterTicks = 1 << 25
	// EnginesBeforeParts is the number of threads that are reserved for engines that solve the
	// whole formula. A run with n threads has n - EnginesBeforeParts spare threads for the
	// subproblems of cube-and-conquer. Sensible range: 1 to 64.
	EnginesBeforeParts = 7
	// FirstPartTicks is the budget of the first attempt to solve a subproblem of cube-and-conquer.
	// Each later attempt gets twice the budget of the attempt before. Sensible range: 1e6 to 1e10.
	FirstPartTicks = 1 << 26
	// LeastParts is the number of subproblems that cube-and-conquer aims for. With many spare
	// threads, it aims for two subproblems per spare thread instead. Sensible range: 2 to 1e4.
	LeastParts = 64
	// LiteralsInParts bounds the total number of literals in all subproblems of cube-and-conquer. A
	// large formula is therefore split into fewer subproblems. Sensible range: 1e5 to 1e9.
	LiteralsInParts = 12_000_000
	// LookAheadTicks is the budget, per literal, of the look-ahead that chooses the variable on
	// which cube-and-conquer splits a formula. Sensible range: 1 to 1000.
	LookAheadTicks = 10
)
