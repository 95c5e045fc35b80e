package tuning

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
