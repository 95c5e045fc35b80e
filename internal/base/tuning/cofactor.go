package tuning

// Quantifier elimination by cofactoring. A circuit's size is the number of its gates' inputs.
const (
	// CofactorMaxGrowth and CofactorAnySize limit the growth of a circuit during cofactoring. The
	// circuit may reach CofactorMaxGrowth times its initial size, plus CofactorAnySize. At that
	// limit the cofactoring engine gives up, and quantifier elimination switches to enumerating
	// assignments. Sensible ranges: 1 to 100 for CofactorMaxGrowth, and 0 to 1e6 for
	// CofactorAnySize.
	CofactorMaxGrowth = 2
	CofactorAnySize   = 10_000
	// CofactorBaseTicks and CofactorTicksPerInput give the budget of the cofactoring engine. For a
	// circuit with n gate inputs, the budget is CofactorBaseTicks + n * CofactorTicksPerInput.
	// Sensible ranges: 0 to 1e9 for CofactorBaseTicks, and 0 to 1e4 for CofactorTicksPerInput.
	CofactorBaseTicks     = 8_000_000
	CofactorTicksPerInput = 400
	// BriefCofactorTicks is the cofactoring engine's budget in a short search during
	// simplification. Sensible range: 0 to 1e8.
	BriefCofactorTicks = 1_000_000
	// BriefCofactorLiterals applies to the short attempts to solve the formula during
	// simplification. The cofactoring engine takes part only if the formula has at most this many
	// literals. Sensible range: 0 to 1e6.
	BriefCofactorLiterals = 12_000
	// CofactorAfterTicks is the work that a run does before the cofactoring engine starts, so that
	// the engine does not slow down easy formulas. Sensible range: 0 to 1e9.
	CofactorAfterTicks = 1 << 23
	// CofactorGrowthPercent and CofactorSlack say when a circuit that grows by cofactoring is
	// simplified again. That happens when the circuit has grown by CofactorGrowthPercent percent
	// plus CofactorSlack gate inputs. Sensible ranges: 5 to 200 for CofactorGrowthPercent, and 0 to
	// 1e4 for CofactorSlack.
	CofactorGrowthPercent = 30
	CofactorSlack         = 200
	// CofactorGarbage triggers garbage collection in a circuit. Unused gates are dropped when the
	// number of all gates exceeds this multiple of the number of gates in use. Sensible range: 2 to
	// 20.
	CofactorGarbage = 6
	// CofactorSweepTicks is the budget, per gate input, for SAT sweeping of a circuit during
	// cofactoring. Sensible range: 10 to 1e4.
	CofactorSweepTicks = 300
	// CofactorMeasurements limits the work of choosing the next variable to cofactor. The choice
	// may cost this many times as much as cofactoring the cheapest variable found so far. Sensible
	// range: 1 to 100.
	CofactorMeasurements = 8
	// CofactorMaxCases limits case splits for the one-point rule. The rule is applied separately to
	// each case of a disjunction only if the disjunction has at most this many cases. Sensible
	// range: 2 to 1000.
	CofactorMaxCases = 16
	// CofactorVariablesPerCase says when a case split for the one-point rule is worthwhile. The
	// split copies the circuit once for each case, and must eliminate at least this many variables
	// per copy. Sensible range: 1 to 100.
	CofactorVariablesPerCase = 2
	// CofactorBytes estimates the memory of a gate or of a gate input. Sensible range: 20 to 200.
	CofactorBytes = 60
	// FirstEliminationTicks is the length of each method's first turn in a quantifier elimination,
	// in which cofactoring and enumeration take turns. Each later turn is twice as long. Sensible
	// range: 1e5 to 1e9.
	FirstEliminationTicks = 1 << 24
	// FewListedVariables applies to quantifier elimination. If the outermost block has at most this
	// many variables, enumerating the block's assignments is preferred to cofactoring. Sensible
	// range: 0 to 30.
	FewListedVariables = 12
	// CofactorTurnDivisor applies to quantifier elimination, in which cofactoring and enumeration
	// take turns. If the outermost block has at most FewListedVariables variables, the turns of
	// cofactoring are shortened by this factor. Sensible range: 1 to 100.
	CofactorTurnDivisor = 6
	// BestStrategyDivisor applies to quantifier elimination by cofactoring. The elimination may try
	// to remove a whole block at once, by replacing each of its variables with a Skolem or Herbrand
	// function. The search for these functions may use 1/BestStrategyDivisor of the remaining
	// budget. Sensible range: 2 to 100.
	BestStrategyDivisor = 3
)
