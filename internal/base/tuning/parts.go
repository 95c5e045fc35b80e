package tuning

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
