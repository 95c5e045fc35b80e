package tuning

// Quantifier elimination by cofactoring. A circuit's size is the number of its gates' inputs.
const (
	// CofactorMaxGrowth and CofactorAnySize limit the circuit to CofactorMaxGrowth times its
	// initial size, plus CofactorAnySize. At that limit the cofactoring engine gives up, and a
	// quantifier elimination switches to enumeration. [1, 100] and [0, 1e6]
	CofactorMaxGrowth = 2
	CofactorAnySize   = 10_000
	// The cofactoring engine's budget is CofactorBaseTicks, plus CofactorTicksPerInput for each
	// gate input. [0, 1e9] and [0, 1e4]
	CofactorBaseTicks     = 8_000_000
	CofactorTicksPerInput = 400
	// BriefCofactorTicks is the cofactoring engine's budget in a short search during
	// simplification. [0, 1e8]
	BriefCofactorTicks = 1_000_000
	// BriefCofactorLiterals is the size of the largest formula whose short search includes the
	// cofactoring engine. [0, 1e6]
	BriefCofactorLiterals = 12_000
	// CofactorAfterTicks is the work that a run does before the cofactoring engine starts, so that
	// the engine does not slow down easy formulas. [0, 1e9]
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
	// CofactorMeasurements limits the work of choosing the next variable to cofactor. The choice
	// may cost this many times as much as cofactoring the cheapest variable found so far. [1, 100]
	CofactorMeasurements = 8
	// CofactorMaxCases is the largest number of disjuncts for which the one-point rule is applied
	// to each disjunct of a conjunct separately. [2, 1000]
	CofactorMaxCases = 16
	// CofactorVariablesPerCase is the number of variables that a case split for the one-point rule
	// must eliminate for each copy of the circuit that the split makes. [1, 100]
	CofactorVariablesPerCase = 2
	// CofactorBytes estimates the memory of a gate or of a gate input. [20, 200]
	CofactorBytes = 60
	// FirstEliminationTicks is the length of each method's first turn in a quantifier elimination,
	// in which cofactoring and enumeration take turns. Each later turn is twice as long. [1e5, 1e9]
	FirstEliminationTicks = 1 << 24
	// FewListedVariables is the size of the largest outermost block for which quantifier
	// elimination prefers enumerating the block's assignments to cofactoring. [0, 30]
	FewListedVariables = 12
	// CofactorTurnDivisor divides the length of cofactoring's turns if the outermost block has at
	// most FewListedVariables variables. [1, 100]
	CofactorTurnDivisor = 6
	// BestStrategyDivisor divides what is left of a turn of cofactoring, to give the budget of the
	// search for a best strategy. [2, 100]
	BestStrategyDivisor = 3
)
