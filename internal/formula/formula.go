// Package formula is the working formula: a prefix, an arena of clauses and their occurrence lists.
// The simplification techniques are in other packages.
//
// Techniques change the formula only through methods that are named for the rule that justifies
// the change, such as RemoveBlocked or Eliminate. Each such step keeps the truth value. It also
// updates the statistics, the reconstruction stack, the proof, and the marks that tell incremental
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

// These aliases give short names to the most used types of package logic.
type (
	// Lit is a variable of the working formula or its negation.
	Lit = logic.Lit
	// Var is a variable of the working formula. These are numbered densely from 0.
	Var = logic.Var
	// Level is the depth of a quantifier block. In a DQBF it names a dependency set instead.
	Level = logic.Level
)

// Config holds the options for loading a formula. Most options say which answers, proofs and
// certificates must still be obtainable after the formula has been simplified.
type Config struct {
	// Needs lists the kinds of proof and certificate that the run must produce. It determines what
	// is recorded for solution reconstruction, and which simplification steps are allowed.
	Needs evidence.Kinds
	// Frozen lists variables of the outermost block that simplification must preserve. A frozen
	// variable is assigned only if the formula implies its value. If the frozen variables are
	// existential, simplification keeps the formula's truth value under every assignment of these
	// variables.
	Frozen []qdimacs.Var
	// Outer, if set, lists the variables of the outermost block whose values an answer must give.
	Outer *qdimacs.Block
	// Gates is set only if the input was a circuit. It yields the variable of each AND gate, with
	// the gate's input literals. The literal 0 stands for the constant false. A certificate's
	// functions must not read the gates' variables.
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
	// Rules is the reconstruction stack. Only this package writes to it.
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
	// touched is indexed by literal. Each entry has one bit for each incremental technique. The bit
	// is set if the literal's clauses have changed, so that the technique must look at the literal
	// again; see Topic.
	touched   []topics
	listeners listeners
	// units lists the unit clauses whose literals have yet to be assigned. maybePure lists the
	// variables that have yet to be tested for purity.
	units     []Ref
	maybePure []Var
	unsettled unsettled
	layout    Layout
	version   Version

	scratch
}

// state is the part of a Formula that is copied when the formula is saved for a later undo. The
// occurrence lists and the queues for propagation can be rebuilt from this part.
type state struct {
	// arena holds all clauses, one after the other: see Ref.
	arena []Lit
	// garbage counts the words of the arena that removed clauses occupy.
	garbage int
	// clauses is the number of clauses that are not removed, and `literals` is the sum of their
	// lengths.
	clauses  int
	literals int

	// The next four tables are indexed by variable.
	levels []Level
	flags  []varFlags
	values []logic.Value
	fates  []Fate
	// conjunctions is indexed by variable, but may lack entries for the last variables. If the
	// input was a circuit, each entry locates the clauses of the AND gate that defines the
	// variable.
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
	// clause is a buffer for a clause that is about to be stored. `rewritten` is a second buffer,
	// for a modified copy of an existing clause.
	clause    []Lit
	rewritten []Lit
	// guard holds one clause of the condition of a reconstruction rule, while the clause
	// is being built.
	guard []Lit
	// lemma holds a clause for the proof. proofLine holds a proof line in the DIMACS numbering.
	lemma     []Lit
	proofLine []qdimacs.Lit
	// refs holds a copy of an occurrence list, so that a loop can iterate over the list's clauses
	// while it adds and removes clauses.
	refs []Ref
	// copies is used during a universal expansion: copies[v] is the new copy of the existential v.
	// All entries are zero when no expansion is in progress.
	copies []Var
}

// varFlags is a set of properties of a variable.
type varFlags uint8

const (
	// frozen marks the variables of Config.Frozen.
	frozen varFlags = 1 << iota
	// split marks an existential that a universal expansion has duplicated, and also marks the
	// duplicate. Each of the two variables stands for the input's variable under only one value of
	// the expanded universal.
	split
	// awaitsPurity keeps a variable from being added to Formula.maybePure. The variable is either
	// on that list already, or is being removed from the formula.
	awaitsPurity
)

// Version is a number that grows with every change to the formula.
type Version uint64

// Layout is a counter that grows whenever clauses move in memory or variables change their levels.
// Clause references and levels that were stored under an older Layout are invalid.
type Layout uint32

// Version returns a counter that grows with every change to the formula.
func (f *Formula) Version() Version { return f.version }

// Layout returns a counter that grows whenever clauses move in memory or variables change their
// levels.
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

// Needs reports whether the run must produce at least one of the given kinds of proof or
// certificate.
func (f *Formula) Needs(kinds evidence.Kinds) bool { return f.config.Needs.Has(kinds) }

// Justified reports whether the run writes a proof or Herbrand functions. In such a run, each added
// clause must follow by unit propagation, and each universal literal must be removed by a separate
// reduction step.
func (f *Formula) Justified() bool { return f.Needs(evidence.Proof | evidence.Herbrand) }
