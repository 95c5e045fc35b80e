package tuning

// These constants steer the search for a solution that minimises an objective function.
const (
	// FirstBoundTicks applies to optimisation, in which a search for lower bounds and a search for
	// upper bounds take turns. It is the length of the first turn of the search for lower bounds.
	// Each later turn is twice as long. Sensible range: 1e4 to 1e10.
	FirstBoundTicks = 1 << 25
	// FromAbovePercent applies to optimisation, in which a search for lower bounds and a search for
	// upper bounds take turns. A turn for upper bounds lasts this percentage of the preceding turn
	// for lower bounds. Sensible range: 1 to 400.
	FromAbovePercent = 50
	// ShrinkTicks and ShrinkPercent give the budget for shrinking an unsatisfiable core. The budget
	// is ShrinkTicks, plus ShrinkPercent percent of the work that it took to find the core.
	// Sensible ranges: 0 to 1e8 for ShrinkTicks, and 0 to 1000 for ShrinkPercent.
	ShrinkTicks   = 1_000_000
	ShrinkPercent = 100
	// SpareVariables and SparePerTerm give the number of unused variables that an optimisation
	// reserves: SpareVariables, plus SparePerTerm for each term of the objective. These variables
	// later become the gates that encode bounds on the objective. The incremental solver starts
	// anew if the variables run out. Sensible ranges: 0 to 1e4 for SpareVariables, and 0 to 50 for
	// SparePerTerm.
	SpareVariables = 64
	SparePerTerm   = 4
	// AskTicks is a fixed number of ticks that each incremental query counts against its budget, in
	// addition to the work of the solving engines. Sensible range: 0 to 1e5.
	AskTicks = 2000
)

// SettledSelectors applies to the minimisation of an unsatisfiable core, in which a selector
// variable switches each clause on or off. A selector is settled once its clause is known to be
// necessary or unnecessary. The solver is rebuilt without the settled selectors only if there are
// more than this many of them. Sensible range: 0 to 1e5.
const SettledSelectors = 64
