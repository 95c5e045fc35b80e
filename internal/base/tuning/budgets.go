package tuning

// These constants set the work budgets of the simplification passes. A pass's budget starts in
// proportion to the formula's size.
const (
	// BaseSize is added to a formula's size when the budget of a pass is computed, so that small
	// formulas reach their fixed point. Sensible range: 0 to 1e6.
	BaseSize = 30_000
	// AmpleSize is the size from which a formula counts as large. Above this size, the budgets of
	// the passes that take more than linear time grow more slowly. Sensible range: 1e4 to 1e7.
	AmpleSize = 100_000
	// AmpleDivisor limits the budgets of passes that take more than linear time. Such a budget is
	// proportional to the formula's size, but the part of the size above AmpleSize is first divided
	// by AmpleDivisor. Sensible range: 1 to 100.
	AmpleDivisor = 10
	// Portions is the number of calls over which a pass's budget is spread, so that each pass
	// profits from what the other passes did. Sensible range: 1 to 10.
	Portions = 3
	// Refund rewards a simplification pass with extra budget for removing literals. If the pass
	// starts with t ticks for each literal of the formula, each removed literal earns Refund * t
	// ticks. Sensible range: 0 to 50.
	Refund = 6
	// FrugalRefundDivisor applies to formulas that are larger than AmpleSize. A pass over all
	// clauses earns extra budget by removing literals, and on such formulas the extra budget is
	// divided by this number. Sensible range: 1 to 10.
	FrugalRefundDivisor = 3
	// SettleAfter says when simplification is repeated. If a step shrinks the formula by more than
	// 1/SettleAfter of its size, the passes that revisit changed clauses run again. By the same
	// rule, circuit rewriting takes another round. Sensible range: 2 to 1000.
	SettleAfter = 50
	// StallBelow says when a round of simplification counts as making no progress: the round
	// changes the number of literals by less than 1/StallBelow of that number. Sensible range: 10
	// to 1e5.
	StallBelow = 1000
	// WakeAfter applies to a pass over all clauses that found nothing in its last call. The pass is
	// called again only after the formula's size has changed by 1/WakeAfter of that size. Sensible
	// range: 1 to 1000.
	WakeAfter = 8
	// TinySize is the number of literals up to which a formula counts as tiny. On a tiny formula, a
	// pass over all clauses is repeated even if its last call gained little. Sensible range: 0 to
	// 1e5.
	TinySize = 10_000
	// PayingShare applies to a pass over all clauses that runs out of budget or works on a large
	// formula. The pass is called again only if it has removed at least 1/PayingShare of the
	// literals. On a formula larger than AmpleSize, a round of all passes must also change that
	// many literals to count as progress. Sensible range: 10 to 1e4.
	PayingShare = 200
	// FinalTicks is the budget of the SAT call once no universal is left. Sensible range: 0 to
	// 1e10.
	FinalTicks = 300_000_000
	// InputSearchTicks is the budget of the engines' short search on the input. Sensible range: 0
	// to 1e9.
	InputSearchTicks = 30_000_000
	// FirstSearchTicks applies to the short attempt to solve a small input formula. The engines
	// spend this many ticks before the rounds of simplification, and the rest of InputSearchTicks
	// afterwards. Sensible range: 0 to 5e6.
	FirstSearchTicks = 2_000_000
	// ResultSearchTicks is the budget of the engines' short search on the simplified formula.
	// Sensible range: 0 to 1e9.
	ResultSearchTicks = 25_000_000
	// ProofTimesSearch applies when a short search during simplification has decided the formula
	// and must write a proof. Building the proof may take this multiple of the search's budget.
	// Sensible range: 0 to 100.
	ProofTimesSearch = 10
	// MaxSearchedResult is a number of literals. After simplification, the engines briefly try to
	// solve the result only if the result has at most this many literals. Sensible range: 0 to 1e7.
	MaxSearchedResult = 100_000
	// UniqueTicks is the budget for finding semantic definitions by interpolation, before a circuit
	// goes to the engines. Sensible range: 0 to 1e10.
	UniqueTicks = 20_000_000
	// GuessTicksPerEdge and GuessBaseTicks give the budget for each step in checking whether a
	// guessed strategy wins. The budget is GuessBaseTicks, plus GuessTicksPerEdge for each gate
	// input of the circuit. Sensible ranges: 0 to 1e4 for GuessTicksPerEdge, and 0 to 1e8 for
	// GuessBaseTicks.
	GuessTicksPerEdge = 150
	GuessBaseTicks    = 500_000
	// LoadTicks estimates the work, per literal, of loading a formula into an engine. A search is
	// not started if its budget does not even cover the loading. Sensible range: 1 to 200.
	LoadTicks = 35
	// MaxRewritings bounds the rounds of circuit rewriting. Each round copies the circuit several
	// times. Sensible range: 1 to 50.
	MaxRewritings = 6
	// ShrunkEdges bounds the work of shrinking a certificate by rounds of circuit rewriting. No
	// further round starts once all rounds together have read this many gate inputs. Sensible
	// range: 1e4 to 1e9.
	ShrunkEdges = 2_000_000
	// RewriteTicks is the budget of one pass of circuit rewriting, per gate input of the circuit.
	// Sensible range: 1 to 1e4.
	RewriteTicks = 200
)
