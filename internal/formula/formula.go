// Package formula is the working formula: a prefix, an arena of clauses and their occurrence
// lists. It knows no technique.
//
// Techniques change the formula only through methods that are named for the rule that justifies
// the change, such as RemoveBlocked or Eliminate. Each such step keeps the truth value. It also
// updates the statistics, the witness stack, the proof, and the marks that tell incremental
// techniques what to revisit. The steps are in steps.go, assign.go, eliminate.go, expand.go,
// move.go and sets.go.
//
// A stored clause is not a tautology, repeats no literal and is universally reduced. It never
// changes, except for the order of its literals. Check verifies these invariants.
//
// The comments use two terms of their own:
//
//   - A move is an assignment of the outermost block.
//   - A run is justified if it writes a proof or Herbrand functions: see Formula.Justified.
package formula

import (
	"iter"
	"time"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/formula/dependency"
	"qprep/internal/formula/evidence"
	"qprep/internal/formula/proof"
	"qprep/internal/formula/witness"
	"qprep/qdimacs"
)

// The types that every technique needs.
type (
	// Lit is a variable of the working formula or its negation.
	Lit = logic.Lit
	// Var is a variable of the working formula. These are numbered densely from 0.
	Var = logic.Var
	// Level is the depth of a quantifier block. In a DQBF it names a dependency set instead.
	Level = logic.Level
)

// Config says what must stay recoverable while the formula changes.
type Config struct {
	// Needs is the kinds of evidence that the run must give. They determine what goes on the
	// witness stack, and which steps are allowed.
	Needs evidence.Kinds
	// Frozen lists variables of the outermost block that may get only implied values. If they are
	// existential, the formula keeps its truth value under each of their assignments.
	Frozen []qdimacs.Var
	// Outer, if set, lists the variables of the outermost block whose values an answer must give.
	Outer *qdimacs.Block
	// Gates, if set, yields the AND gates of a circuit input with their inputs, where 0 is a false
	// input. A certificate's functions must not read the gates' variables.
	Gates iter.Seq2[qdimacs.Var, []qdimacs.Lit]
	// OmitFixed turns off the recording of assignments, so that Formula.Fixed returns an empty
	// list.
	OmitFixed bool
	// Start is the time from which the timestamps of the assignments in Formula.Fixed are measured.
	Start time.Time
	// Proof receives the QRAT or DQRAT proof, if one is needed.
	Proof *proof.Writer
	// Memory, if set, is the account in which the formula and its techniques reserve memory.
	Memory *work.Memory
}

// Formula is the working formula. Create it with Load.
type Formula struct {
	// Meter counts the work of the formula and of the technique that uses it.
	Meter *work.Meter
	// Tally counts the changes to the formula, for the statistics of the technique that is running.
	Tally *Tally
	// Ceiling is the largest number of literals to which a step may grow the formula.
	Ceiling int
	// Proof takes the lemmas that a technique needs to justify a step.
	Proof Proof
	// Memory says how much a technique may allocate under the memory limit.
	Memory Memory
	// Names translates between variables and their numbers in files.
	Names Names
	// Rules is the witness stack. Only this package writes to it.
	Rules witness.Stack

	state
	config Config
	// outer is the level of the input's outermost block.
	outer Level
	// fixed lists the assignments to the input's variables.
	fixed []Fixed
	// assumedTrue is set while AssumingTruth runs.
	assumedTrue bool

	occurrences occurrences
	// touched is indexed by literal. Each entry has a bit for each incremental technique that must
	// revisit the literal; see Topic.
	touched   []topics
	listeners listeners
	// units lists the unit clauses that propagation has yet to assign. maybePure lists the
	// variables that propagation has yet to test for purity.
	units     []Ref
	maybePure []Var
	unsettled unsettled
	layout    Layout
	version   Version

	scratch
}

// state is the part of a formula that a snapshot copies. The rest can be rebuilt from it.
type state struct {
	// arena holds all clauses, one after the other: see Ref.
	arena []Lit
	// garbage counts the words of the arena that removed clauses occupy.
	garbage int
	// clauses and literals are the totals of the clauses that are not removed.
	clauses  int
	literals int

	// The next four tables are indexed by variable.
	levels []Level
	flags  []varFlags
	values []logic.Value
	fates  []Fate
	// conjunctions is indexed by variable too, but may be shorter. It locates the clauses of the
	// gates of a circuit input.
	conjunctions []conjunction

	// sets has the dependency sets of a DQBF, and is nil for a linear prefix.
	sets *dependency.Sets
	// holdsWidest is true if the existentials of a DQBF that depend on all universals must keep
	// that dependency set; see HoldWidest.
	holdsWidest bool
	// expanded is true once a universal has been expanded.
	expanded bool
	// refuted is true once the empty clause has been derived.
	refuted bool
	// refutation has the literals of the clause that universal reduction turned into the empty
	// clause. The universal player wins by making these literals false.
	refutation []Lit
}

// scratch is temporary space that saves allocations. No value in it outlives a step.
type scratch struct {
	marks Marks
	// clause holds the clause that is about to be stored. rewritten holds the literals from which
	// that clause is built.
	clause    []Lit
	rewritten []Lit
	// guard is a clause for the witness stack.
	guard []Lit
	// lemma holds a clause for the proof. proofLine holds a proof line in the DIMACS numbering.
	lemma     []Lit
	proofLine []qdimacs.Lit
	// refs is a copy of an occurrence list that the step changes.
	refs []Ref
	// copies maps each variable to its copy during an expansion. Otherwise it is all zero.
	copies []Var
}

// varFlags is a set of properties of a variable.
type varFlags uint8

const (
	// frozen marks the variables of Config.Frozen.
	frozen varFlags = 1 << iota
	// split marks an existential that an expansion has copied, and the copy. Each of the two
	// stands for the input's variable under only one value of the expanded universal.
	split
	// awaitsPurity keeps a variable from being added to Formula.maybePure. The variable is either
	// on that list already, or is being removed from the formula.
	awaitsPurity
)

// Version is a number that grows with every change to the formula.
type Version uint64

// Layout is a number that grows whenever clause references or levels lose their meaning.
type Layout uint32

// Version returns the current version.
func (f *Formula) Version() Version { return f.version }

// Layout returns the current layout.
func (f *Formula) Layout() Layout { return f.layout }

// Truth returns True if no clause is left, False if the empty clause was derived, and otherwise
// Unknown.
func (f *Formula) Truth() qdimacs.Truth {
	switch {
	case f.refuted:
		return qdimacs.False
	case f.clauses == 0:
		return qdimacs.True
	default:
		return qdimacs.Unknown
	}
}

// Decided reports whether the truth value is known.
func (f *Formula) Decided() bool { return f.refuted || f.clauses == 0 }

// Halted reports whether a technique should return, because the formula is decided, the budget is
// spent or the run is stopped.
func (f *Formula) Halted() bool { return f.Meter.Spent() || f.Decided() }

// Vars returns the number of variables, including the ones that no longer occur.
func (f *Formula) Vars() int { return len(f.levels) }

// NumClauses returns the number of clauses.
func (f *Formula) NumClauses() int { return f.clauses }

// NumLiterals returns the sum of the lengths of all clauses.
func (f *Formula) NumLiterals() int { return f.literals }

// Expanded reports whether a universal was expanded.
func (f *Formula) Expanded() bool { return f.expanded }

// May reports whether a step is allowed, which is so if all requested proofs and certificates can
// still be produced after the step.
func (f *Formula) May(step evidence.Step) bool { return f.config.Needs.Allows(step) }

// Needs reports whether the run must give at least one of these kinds of evidence.
func (f *Formula) Needs(kinds evidence.Kinds) bool { return f.config.Needs.Has(kinds) }

// Justified reports whether the run writes a proof or Herbrand functions. Both need each added
// clause to follow by unit propagation, and each universal literal to leave by a step of its own.
func (f *Formula) Justified() bool { return f.Needs(evidence.Proof | evidence.Herbrand) }
