package preprocess

import (
	"io"

	"qprep/internal/driver/schedule"
	"qprep/qdimacs"
)

// Technique is the name of a technique, as Techniques lists them.
type Technique = schedule.Technique

// Techniques returns the names of all techniques.
func Techniques() []Technique { return schedule.Techniques() }

// Effort scales every work budget. It is one of the names below, or a multiple of the default
// as a decimal number, such as "8" or "0.5".
type Effort = schedule.Effort

// The efforts. The empty string means Default.
const (
	// Fast takes nearly linear time. It leaves out the techniques that take longer, unless
	// Options.Only names them.
	Fast = schedule.Fast
	// Default suits a solver that will run for seconds or minutes.
	Default = schedule.Default
	// Thorough is 30 times the default, and may take minutes itself.
	Thorough = schedule.Thorough
	// Unlimited works as package solve does on one thread, until the formula is decided or a limit
	// is reached.
	Unlimited = schedule.Unlimited
)

// Options adjusts a run. The zero value runs every technique at default effort.
type Options struct {
	// Only, unless nil, lists the techniques to use.
	Only []Technique
	// Skip lists techniques to leave out.
	Skip   []Technique
	Effort Effort
	// Memory is a soft limit in bytes, or zero: a technique that grows or copies the
	// formula is left out if it would pass the limit. Only the memory of the run counts.
	Memory int64
	// Threads is the most cores to use, and zero means all. The result, the map and the proof are the
	// same for every number.
	Threads int
	// Renumber numbers the result's variables densely. KeepOuter overrides it.
	Renumber bool
	// Map asks for Result.Map.
	Map bool
	// KeepOuter makes every winning assignment of the result's outermost block
	// win in the input too. For an existential block the converse holds as well.
	KeepOuter bool
	// Assume has literals, of any block, whose variables are replaced by their values first. Results,
	// maps and proofs are then about the restricted formula.
	Assume []qdimacs.Lit
	// Proof, if set, receives a QRAT proof, or a DQRAT proof for a DQBF. The run then leaves out
	// the steps that it cannot prove.
	Proof io.Writer
	// ToCircuit asks for Result.Circuit in place of Result.Formula. It excludes Proof.
	ToCircuit bool
	// ToQBF asks for Result.Formula whatever the input is. ToCircuit implies it.
	ToQBF bool
	// MaxLiterals bounds the prenexing of a circuit, and the growth of a DQBF under ToQBF.
	// Zero means qdimacs.DefaultMaxLiterals.
	MaxLiterals int
	// OmitFixed leaves Stats.Fixed and Stats.Removed empty, which saves memory on large formulas.
	OmitFixed bool
	// Progress, if set, is called often, on the goroutine of the run.
	Progress func(Progress)
}

// Progress is the state of a run.
type Progress = struct {
	// Round counts the rounds in which the techniques take turns, from 1.
	Round int
	// Technique is the technique at work.
	Technique Technique
	// Clauses is the current number of clauses.
	Clauses int
}

// Validate reports an unknown technique or effort, or options that exclude each other.
func (o Options) Validate() error { return schedule.Options(o).Validate() }
