// Package formula is the working formula: a prefix, an arena of clauses and
// their occurrence lists. It knows no technique.
//
// Techniques change it only through the methods in steps.go, assign.go,
// eliminate.go, expand.go and prefix.go. Each takes the formula from one state
// with the input's truth value to the next, and feeds the statistics, the witness
// stack, the proof and the marks that say what is worth another look.
//
// Stored clauses are never tautological, repeat no literal, are universally
// reduced and never change, except for the order of their literals.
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
	// Lit is a literal over the dense variables.
	Lit = logic.Lit
	// Var is a dense variable.
	Var = logic.Var
	// Level is the depth of a quantifier block.
	Level = logic.Level
)

// Config says what must stay recoverable while the formula changes.
type Config struct {
	// Needs says what goes on the witness stack, and which steps May be taken.
	Needs evidence.Kinds
	// Frozen has variables of the outermost block that get only implied values. If they are
	// existential, each of their assignments keeps its truth value.
	Frozen []qdimacs.Var
	// Outer, if set, is the part of the outermost block that answers speak of.
	Outer *qdimacs.Block
	// Gates, if set, yields the conjunctions of a circuit input, with 0 for a false input. No function may
	// read them in the end.
	Gates iter.Seq2[qdimacs.Var, []qdimacs.Lit]
	// OmitFixed leaves the list of assignments empty.
	OmitFixed bool
	// Start is what the times in that list count from.
	Start time.Time
	// Proof receives the QRAT proof, if that is needed.
	Proof *proof.Writer
	// Memory, if set, is the account that the store and its techniques draw on.
	Memory *work.Memory
}

type varFlags uint8

const (
	frozen       varFlags = 1 << iota // its value must not be chosen for it
	split                             // expanded: it stands for one branch only
	awaitsPurity                      // on the list of pure candidates, or gone for good
)

// Formula is the working formula. Create it with Load.
type Formula struct {
	// Meter counts the work of the store and of the technique using it.
	Meter *work.Meter
	// Tally is credited with the changes that are made.
	Tally *Tally
	// Ceiling is the number of literals past which no step may take the formula.
	Ceiling int
	// Proof takes the lemmas that lead up to a step.
	Proof Proof
	// Memory says what fits under the limit.
	Memory Memory
	// Names gives the variables' numbers in files.
	Names Names
	// Rules is the witness stack, which only the store writes to.
	Rules witness.Stack

	state
	config Config
	outer  Level // of the input's outermost block
	fixed  []Fixed
	// assumedTrue is set while AssumingTruth runs.
	assumedTrue bool

	occurrences occurrences
	touched     []topics // by literal
	units       []Ref
	maybePure   []Var
	unsettled   unsettled
	layout      Layout
	version     Version
	listeners   listeners

	marks           Marks
	clause, guard   []Lit
	rewritten, line []Lit
	refs            []Ref
	twins           []Var // by variable, zero between calls
	external        []qdimacs.Lit
}

// state is what a snapshot must copy; the rest can be rebuilt from it.
type state struct {
	arena    []Lit
	garbage  int // words of removed clauses
	clauses  int
	literals int
	levels   []Level       // by variable
	flags    []varFlags    // by variable
	values   []logic.Value // by variable
	fates    []Fate        // by variable
	refuted  bool
	expanded bool
	// sets is nil for a linear prefix.
	sets        *dependency.Sets
	holdsWidest bool
	// conjunctions has, by variable, the gates of a circuit input.
	conjunctions []conjunction
	// losing holds the universal literals of the clause that was reduced to the
	// empty one.
	losing []Lit
}

// Version grows with every change.
type Version uint64

// Layout numbers the arrangements of the store. It grows whenever clause references or levels lose their meaning.
type Layout uint32

// Version returns the current version.
func (f *Formula) Version() Version { return f.version }

// Layout returns the current layout.
func (f *Formula) Layout() Layout { return f.layout }

// Truth returns the truth value, once the matrix is empty or has the empty clause.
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

// Halted reports whether a technique should return: the formula is decided, or
// the budget or the time is up.
func (f *Formula) Halted() bool { return f.Meter.Spent() || f.Decided() }

// Vars returns the number of variables, those no longer in use included.
func (f *Formula) Vars() int { return len(f.levels) }

// NumClauses returns the number of clauses.
func (f *Formula) NumClauses() int { return f.clauses }

// NumLiterals returns the number of literals in all clauses.
func (f *Formula) NumLiterals() int { return f.literals }

// Expanded reports whether a universal was expanded.
func (f *Formula) Expanded() bool { return f.expanded }

// May reports whether the evidence that is needed can follow a step.
func (f *Formula) May(step evidence.Step) bool { return f.config.Needs.Allows(step) }

// Needs reports whether any of some kinds of evidence is needed.
func (f *Formula) Needs(some evidence.Kinds) bool { return f.config.Needs.Has(some) }

// Justified reports whether each universal literal must go by a step of its own, and each clause must come by
// one that shows which universal moves it rests on. A proof and Herbrand functions both need that.
func (f *Formula) Justified() bool { return f.Needs(evidence.Proof | evidence.Herbrand) }
