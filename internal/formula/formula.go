// Package formula is the working formula: a prefix, an arena of clauses and
// their occurrence lists. It knows no technique.
//
// Techniques change it only through the methods in door.go, assign.go,
// eliminate.go, expand.go and prefix.go. Each takes the formula from one state
// with the input's truth value to the next, and feeds the statistics, the witness
// stack, the proof and the marks that say what is worth another look.
//
// Stored clauses are never tautological, repeat no literal, are universally
// reduced and never change, except for the order of their literals.
package formula

import (
	"qprep/internal/logic"
	"qprep/internal/proof"
	"qprep/internal/witness"
	"qprep/internal/work"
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

// Recording says which rules go on the witness stack.
type Recording uint8

// What can be recorded.
const (
	RecordNothing Recording = iota
	// RecordOuter keeps what an assignment to the outermost block needs.
	RecordOuter
	// RecordAll keeps what Skolem and Herbrand functions need.
	RecordAll
)

// Config says what must stay recoverable while the formula changes.
type Config struct {
	Recording Recording
	// KeepOuter freezes the variables of the outermost block.
	KeepOuter bool
	// OmitFixed leaves the list of assignments empty.
	OmitFixed bool
	// Proof, if set, receives a QRAT proof.
	Proof *proof.Writer
	// MaxBytes, if positive, is the memory that Affords compares with.
	MaxBytes int64
	// Cache, if positive, replaces the assumed size of the processor's caches.
	Cache Words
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

	state
	config Config
	names  names
	outer  Level         // of the input's outermost block
	input  qdimacs.Block // that block
	rules  witness.Stack
	fixed  []Fixed

	occurrences occurrences
	touched     []Topic // by literal
	units       []Ref
	maybePure   []Var
	unsettled   unsettled
	epoch       Epoch
	version     Version
	starved     bool

	marks           Marks
	clause, guard   []Lit
	rewritten, line []Lit
	refs            []Ref
	twins           []Var // by variable, zero between calls
	external        []qdimacs.Lit
	prefetcher      prefetcher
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
	refuted  bool
	// losing holds the universal literals of the clause that was reduced to the
	// empty one.
	losing []Lit
}

// Version grows with every change.
type Version uint64

// Epoch grows whenever references or levels lose their meaning.
type Epoch uint32

// Version returns the current version.
func (f *Formula) Version() Version { return f.version }

// Epoch returns the current epoch.
func (f *Formula) Epoch() Epoch { return f.epoch }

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

// Interrupted reports whether the time is up, for inner loops that have no budget. Unlike
// the meter's own method, it is inlined in packages that do not import work.
func (f *Formula) Interrupted() bool { return f.Meter.Interrupted() }

// StoppedAt is the same for loops that count no work as they go.
func (f *Formula) StoppedAt(step int) bool { return f.Meter.StoppedAt(step) }

// Vars returns the number of variables, those no longer in use included.
func (f *Formula) Vars() int { return len(f.levels) }

// NumClauses returns the number of clauses.
func (f *Formula) NumClauses() int { return f.clauses }

// NumLiterals returns the number of literals in all clauses.
func (f *Formula) NumLiterals() int { return f.literals }

// Justified reports whether every step must be one of plain QRAT, because a
// proof or functions are being recorded.
func (f *Formula) Justified() bool {
	return f.config.Proof != nil || f.config.Recording == RecordAll
}

// Rules returns the witness stack.
func (f *Formula) Rules() *witness.Stack { return &f.rules }

// Bytes estimates the memory of the store.
func (f *Formula) Bytes() int64 {
	const perWord, perVar = 4, 48
	return int64(cap(f.arena)+cap(f.occurrences.pool))*perWord + int64(f.Vars())*perVar
}

// Room returns the memory that a technique may take beyond the store's own.
// Half of the limit is left to the garbage collector and to the output.
func (f *Formula) Room() int64 {
	if f.config.MaxBytes <= 0 {
		return 1 << 62
	}
	return f.config.MaxBytes/2 - f.Bytes()
}

// Affords reports whether there is room for that many more bytes.
func (f *Formula) Affords(bytes int64) bool {
	fits := bytes <= f.Room()
	f.starved = f.starved || !fits
	return fits
}

// Starved reports whether Affords ever said no.
func (f *Formula) Starved() bool { return f.starved }
