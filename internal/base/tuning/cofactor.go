package tuning

// Quantifier elimination by cofactoring. A circuit's size is the number of its gates' inputs.
const (
	// CofactorMaxGrowth and CofactorAnySize limit the growth of a circuit during cofactoring. The
	// circuit may reach CofactorMaxGrowth times its initial size, plus CofactorAnySize. At that
	// limit the cofactoring engine gives up, and quantifier elimination switches to enumerating
	// assignments. [1, 100] and [0, 1e6]
	CofactorMaxGrowth = 2
	CofactorAnySize   = 10_000
	// The cofactoring engine's budget is CofactorBaseTicks, plus CofactorTicksPerInput for each
	// gate input. [0, 1e9] and [0, 1e4]
	CofactorBaseTicks     = 8_000_000
	CofactorTicksPerInput = 400
	// BriefCofactorTicks is the cofactoring engine's budget in a short search during
	// simplification. [0, 1e8]
	BriefCofactorTicks = 1_000_000
	// BriefCofactorLiterals applies to the short attempts to solve the formula during
	// simplification. The cofactoring engine takes part only if the formula has at most this many
	// literals. [0, 1e6]
	BriefCofactorLiterals = 12_000
	// CofactorAfterTicks is the work that a run does before the cofactoring engine starts, so that
	// the engine does not slow down easy formulas. [0, 1e9]
	CofactorAfterTicks = 1 << 23
	// CofactorGrowthPercent and CofactorSlack say when a circuit that grows by cofactoring is
	// simplified again. That happens when the circuit has grown by CofactorGrowthPercent percent
	// plus CofactorSlack gate inputs. [5, 200] and [0, 1e4]
	CofactorGrowthPercent = 30
	CofactorSlack         = 200
	// CofactorGarbage triggers garbage collection in a circuit. Unused gates are dropped when the
	// number of all gates exceeds this multiple of the number of gates in use. [2, 20]
	CofactorGarbage = 6
	// CofactorSweepTicks is the budget, per gate input, for SAT sweeping of a circuit during
	// cofactoring. [10, 1e4]
	CofactorSweepTicks = 300
	// CofactorMeasurements limits the work of choosing the next variable to cofactor. The choice
	// may cost this many times as much as cofactoring the cheapest variable found so far. [1, 100]
	CofactorMeasurements = 8
	// CofactorMaxCases limits case splits for the one-point rule. The rule is applied separately to
	// each case of a disjunction only if the disjunction has at most this many cases. [2, 1000]
	CofactorMaxCases = 16
	// CofactorVariablesPerCase says when a case split for the one-point rule is worthwhile. The
	// split copies the circuit once for each case, and must eliminate at least this many variables
	// per copy. [1, 100]
	CofactorVariablesPerCase = 2
	// CofactorBytes estimates the memory of a gate or of a gate input. [20, 200]
	CofactorBytes = 60
	// FirstEliminationTicks is the length of each method's first turn in a quantifier elimination,
	// in which cofactoring and enumeration take turns. Each later turn is twice as long. [1e5, 1e9]
	FirstEliminationTicks = 1 << 24
	// FewListedVariables applies to quantifier elimination. If the outermost block has at most this
	// many variables, enumerating the block's assignments is preferred to cofactoring. [0, 30]
	FewListedVariables = 12
	// CofactorTurnDivisor applies to quantifier elimination, in which cofactoring and enumeration
	// take turns. If the outermost block has at most FewListedVariables variables, the turns of
	// cofactoring are shortened by this factor. [1, 100]
	CofactorTurnDivisor = 6
	// BestStrategyDivisor limits the attempt to eliminate a quantifier block by substituting a best
	// strategy for the block's variables. The attempt may use 1/BestStrategyDivisor of the
	// remaining budget of cofactoring. [2, 100]
	BestStrategyDivisor = 3
)
