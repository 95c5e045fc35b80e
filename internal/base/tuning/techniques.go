package tuning

// Simplification techniques.
const (
	// MaxPairs is the most pairs of clauses that are resolved to eliminate one variable. Sensible
	// range: 100 to 1e6.
	MaxPairs = 20_000
	// MaxResolvent limits the length of resolvents in variable elimination. The limit applies only
	// to a resolvent that is longer than both its parent clauses. Sensible range: 2 to 1000.
	MaxResolvent = 40
	// MaxParent is the length of the longest clause whose variables may be eliminated. Trying to
	// eliminate every variable of a clause takes time quadratic in the clause's length. Sensible
	// range: 10 to 1e5.
	MaxParent = 1000
	// MaxInheritance applies to variable elimination, in which a variable gains clauses when its
	// neighbours are eliminated. A variable is postponed if the cost of eliminating it has grown by
	// more than this factor since it was queued. Sensible range: 1 to 100.
	MaxInheritance = 4
	// MaxOneSided limits the search for two variables with the same one-sided (Plaisted-Greenbaum)
	// definition. Only definitions with at most this many clauses are compared. Sensible range: 1
	// to 1000.
	MaxOneSided = 16
	// ProjectionSlack limits the work of finding the Herbrand function of an expanded universal u.
	// The function is found by assigning u, and eliminating the inner variables by resolution. If
	// the clauses have size n before the elimination, they may grow to size 2*n + ProjectionSlack.
	// Sensible range: 0 to 1e5.
	ProjectionSlack = 500
	// MaxDefinition is the most gates of a definition that is built by interpolation. Sensible
	// range: 1 to 1e6.
	MaxDefinition = 2000
	// ExactSets applies when a DQBF is turned into a QBF. The cheapest linear order of the
	// dependency sets is found exactly only if there are at most this many sets. Sensible range: 1
	// to 16.
	ExactSets = 8
	// MaxSpeltSet keeps DQDIMACS output small. An existential that is declared in an "e" line needs
	// no list of dependencies. If its dependency set shrinks, the existential may need a "d" line
	// that lists the whole set. In that case the set is shrunk only if the list has at most this
	// many universals. Sensible range: 16 to 1e6.
	MaxSpeltSet = 256
	// PadoaShares limits each SAT call of Padoa's test to 1/PadoaShares of the budget. Sensible
	// range: 1 to 1000.
	PadoaShares = 20
	// FalsityTries is the number of universal assignments that the test for trivial falsity tries.
	// Sensible range: 1 to 1000.
	FalsityTries = 16
	// ParityShares limits the Gaussian elimination that looks for contradictory XOR constraints. It
	// may use 1/ParityShares of the remaining budget of the technique "trivial". Sensible range: 1
	// to 1000.
	ParityShares = 32
	// BackboneShares applies to the technique fl-sat, which finds implied literals by SAT calls.
	// Each call may use 1/BackboneShares of the technique's budget. Sensible range: 1 to 1000.
	BackboneShares = 4
	// MaxCovered is the most covered literals that are added to one clause. A higher limit finds
	// rare long chains of additions, but enlarges the reconstruction stack. Sensible range: 0 to
	// 1000.
	MaxCovered = 64
	// EagerClauses applies to blocked clause elimination. After a clause with the literal l is
	// removed, the clauses with ¬l may have become blocked. They are tested again at once only if
	// there are at most this many of them. Sensible range: 0 to 1000.
	EagerClauses = 16
	// EagerPartners applies to blocked clause elimination. After a clause with the literal l is
	// removed, the clauses with ¬l may have become blocked. They are tested again at once only if l
	// still occurs in at most this many clauses. Sensible range: 0 to 1000.
	EagerPartners = 64
	// MaxLookInto limits two-level rewriting of circuits. When a gate is rewritten, an input gate
	// is inspected only if it has at most this many inputs. Sensible range: 2 to 1000.
	MaxLookInto = 32
	// MaxTernaries limits the detection of if-then-else gates, which takes quadratic time. The
	// detection looks at no more than this many ternary clauses of a variable. Sensible range: 4 to
	// 1000.
	MaxTernaries = 48
	// MaxXorSearch limits the detection of XOR gates, which takes quadratic time. A variable that
	// occurs in more than this many clauses is skipped. Sensible range: 8 to 1000.
	MaxXorSearch = 64
	// MaxUses limits the search for one-sided (Plaisted-Greenbaum) definitions. When a definition
	// is found, the search goes on to look for definitions of its input literals. It skips an input
	// literal that occurs in more than this many clauses. Sensible range: 1 to 1000.
	MaxUses = 64
	// MaxDefiningClauses limits the search for a variable's definition by a SAT call. A variable
	// that occurs in more than this many clauses is skipped. Sensible range: 4 to 1e4.
	MaxDefiningClauses = 200
	// DefinitionTicks is the budget of one SAT call that looks for a definition. Sensible range:
	// 100 to 1e7.
	DefinitionTicks = 20_000
	// SweepRounds is the number of simulation rounds, each of 64 random assignments, before SAT
	// sweeping. More rounds save SAT calls. Sensible range: 1 to 100.
	SweepRounds = 8
	// SweepShares limits each SAT call of sweeping to 1/SweepShares of the budget. Sensible range:
	// 1 to 1e4.
	SweepShares = 50
)
