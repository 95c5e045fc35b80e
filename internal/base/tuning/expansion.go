package tuning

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
