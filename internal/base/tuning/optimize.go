package tuning

// Optimisation.
const (
	// FirstBoundTicks is the first turn of the search from below. Each later turn is twice as long.
	// [1e4, 1e10]
	FirstBoundTicks = 1 << 25
	// FromAbovePercent is the length of a turn of the search from above, relative to the turn from
	// below before it. [1, 400]
	FromAbovePercent = 50
	// ShrinkTicks and ShrinkPercent make up the budget for shrinking a core: a fixed amount, and a
	// percentage of the work that found the core. [0, 1e8] and [0, 1000]
	ShrinkTicks   = 1_000_000
	ShrinkPercent = 100
	// SpareVariables and SparePerTerm give the room for counting gates in a new session: a fixed
	// number, and a number for each term. A session that runs out of room starts anew. [0, 1e4] and
	// [0, 50]
	SpareVariables = 64
	SparePerTerm   = 4
	// AskTicks is the work that a limited incremental query counts besides its engines' work.
	// [0, 1e5]
	AskTicks = 2000
)

// SettledSelectors is the number of settled selectors up to which the search for a core never
// substitutes their values. [0, 1e5]
const SettledSelectors = 64
