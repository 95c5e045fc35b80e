package tuning

// Quantifier elimination by cofactoring. A circuit's size is the number of its gates' inputs.
const (
	// CofactorMaxGrowth and CofactorAnySize bound the circuit at so many times its first size, plus a
	// fixed size. There the engine gives up, and an elimination turns to enumeration. [1, 100] and
	// [0, 1e6]
	CofactorMaxGrowth = 2
	CofactorAnySize   = 10_000
	// CofactorBaseTicks and CofactorTicksPerInput make up the engine's budget: a fixed amount, and so
	// many ticks for each gate input. [0, 1e9] and [0, 1e4]
	CofactorBaseTicks     = 8_000_000
	CofactorTicksPerInput = 400
	// BriefCofactorTicks replaces that budget in a short search. [0, 1e8]
	BriefCofactorTicks = 1_000_000
	// BriefCofactorLiterals is the size of the largest formula whose short search includes the engine.
	// [0, 1e6]
	BriefCofactorLiterals = 12_000
	// CofactorAfterTicks is the work of a run before the engine starts, so that easy formulas do not
	// pay for it. [0, 1e9]
	CofactorAfterTicks = 1 << 23
	// CofactorGrowthPercent and CofactorSlack give the growth after which the circuit is rewritten
	// and swept: a percentage of its size, plus a fixed size. [5, 200] and [0, 1e4]
	CofactorGrowthPercent = 30
	CofactorSlack         = 200
	// CofactorGarbage is the factor by which all gates may outnumber the live gates, before the dead
	// gates are dropped. [2, 20]
	CofactorGarbage = 6
	// CofactorSweepTicks is the budget of a sweep for each gate input. [10, 1e4]
	CofactorSweepTicks = 300
	// CofactorMeasurements bounds the search for a cheaper variable, at so many times the cost of the
	// cheapest variable found. [1, 100]
	CofactorMeasurements = 8
	// CofactorMaxCases is the most disjuncts of a conjunct to which the one-point rule is applied case
	// by case. [2, 1000]
	CofactorMaxCases = 16
	// CofactorVariablesPerCase is the number of variables that this rule must eliminate for each copy
	// of the circuit. [1, 100]
	CofactorVariablesPerCase = 2
	// CofactorBytes estimates the memory of a gate or of a gate input. [20, 200]
	CofactorBytes = 60
	// FirstEliminationTicks is the first turn of each method in a quantifier elimination. Each later
	// turn is twice as long. [1e5, 1e9]
	FirstEliminationTicks = 1 << 24
	// FewListedVariables is the size of the largest outermost block for which a listing of the moves
	// is the favourite method. [0, 30]
	FewListedVariables = 12
	// CofactorTurnDivisor shortens the turns of cofactoring on such a block. [1, 100]
	CofactorTurnDivisor = 6
)
