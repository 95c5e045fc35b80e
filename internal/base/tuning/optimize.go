package tuning

// Optimisation.
const (
	// FirstBoundTicks is the length of the first turn of the search that raises the lower bound on
	// the optimum. Each later turn is twice as long. [1e4, 1e10]
	FirstBoundTicks = 1 << 25
	// FromAbovePercent is the length of a turn of the search that lowers the upper bound, as a
	// percentage of the preceding turn of the search that raises the lower bound. [1, 400]
	FromAbovePercent = 50
	// ShrinkTicks and ShrinkPercent make up the budget for shrinking a core: a fixed amount, and a
	// percentage of the work that found the core. [0, 1e8] and [0, 1000]
	ShrinkTicks   = 1_000_000
	ShrinkPercent = 100
	// An optimisation reserves SpareVariables unused variables, plus SparePerTerm for each term of
	// the objective, for the gates of the counters that it adds later. The incremental solver
	// starts anew if these variables run out. [0, 1e4] and [0, 50]
	SpareVariables = 64
	SparePerTerm   = 4
	// AskTicks is a fixed cost that each incremental query with a budget is charged, in addition to
	// the work of the engines. [0, 1e5]
	AskTicks = 2000
)

// SettledSelectors applies to the minimisation of an unsatisfiable core. The formula is reloaded,
// with the selector variables substituted whose values are final, only if there are more than this
// many such selectors. [0, 1e5]
const SettledSelectors = 64
