package tuning

// Symmetry breaking.
const (
	// SymmetryTicks is the whole budget of symmetry breaking. Sensible range: 0 to 1e10.
	SymmetryTicks = 20_000_000
	// SymmetryTicksPerLiteral is the initial budget of the search for symmetries, per literal.
	// Sensible range: 1 to 1e4.
	SymmetryTicksPerLiteral = 30
	// SymmetriesPerCredit rewards a successful search for symmetries. Each time the search has
	// found this many symmetries, its budget grows by the size of its initial budget. Sensible
	// range: 1 to 100.
	SymmetriesPerCredit = 2
	// SymmetryLeastTicks is the smallest useful budget, per literal, of the search for symmetries.
	// With a smaller budget the search does not start. Sensible range: 1 to 1000.
	SymmetryLeastTicks = 50
	// SymmetryFailures limits the search for symmetries, which tries to map each variable to other
	// variables. The search tolerates this many failed attempts per variable. Sensible range: 0 to
	// 1000.
	SymmetryFailures = 3
	// MaxGenerators is the most symmetries that are collected for one block. Sensible range: 1 to
	// 1e6.
	MaxGenerators = 1000
	// MaxComparison is the most pairs of literals in one lex-leader constraint. Constraints that
	// sort rows have no such limit. Sensible range: 1 to 1e4.
	MaxComparison = 50
	// LiteralsPerPair limits the total size of the lex-leader constraints. They may compare one
	// pair of literals for every LiteralsPerPair literals of the formula. Sensible range: 1 to
	// 1000.
	LiteralsPerPair = 20
	// LeastPairs is the number of pairs of literals that the lex-leader constraints may compare in
	// total, however small the formula is. Sensible range: 0 to 1e6.
	LeastPairs = 2000
)
