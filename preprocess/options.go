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

// These constants are the named levels of Effort. An empty Effort means Default.
const (
	// Fast takes nearly linear time. It leaves out the techniques that take longer, unless
	// Options.Only names them.
	Fast = schedule.Fast
	// Default suits a solver that will run for seconds or minutes.
	Default = schedule.Default
	// Thorough allows 30 times the work of Default. Preprocessing may then take minutes.
	Thorough = schedule.Thorough
	// Unlimited sets no work budget. The run behaves like package solve on one thread, and
	// continues until the formula is decided or the time or memory limit is reached.
	Unlimited = schedule.Unlimited
)

// Options adjusts a run. The zero value runs every technique at default effort.
type Options struct {
	// Only, unless nil, lists the techniques to use.
	Only []Technique
	// Skip lists techniques to leave out.
	Skip   []Technique
	Effort Effort
	// Memory is a soft limit in bytes, and zero means no limit. A technique that grows or copies
	// the formula is skipped if it would exceed the limit. Only memory that this run allocates
	// counts towards the limit.
	Memory int64
	// Threads is the maximum number of CPU cores to use, and zero means all cores. The simplified
	// formula, the Map and the proof do not depend on the number of threads.
	Threads int
	// Renumber, if true, renumbers the variables of the result without gaps. It has no effect if
	// KeepOuter is set.
	Renumber bool
	// Map asks for Result.Map.
	Map bool
	// KeepOuter, if true, preserves winning assignments of the outermost block. Every assignment
	// that wins in the simplified formula then also wins in the input. If the block is existential,
	// the converse holds too.
	KeepOuter bool
	// Assume lists literals that are set to true before simplification starts. They may belong to
	// any quantifier block. The result, the Map and the proof then refer to the formula with these
	// values substituted.
	Assume []qdimacs.Lit
	// Proof, if set, receives a QRAT proof, or a DQRAT proof for a DQBF. The run then leaves out
	// the steps that it cannot prove.
	Proof io.Writer
	// ToCircuit asks for Result.Circuit in place of Result.Formula. It excludes Proof.
	ToCircuit bool
	// ToQBF requests a QBF in Result.Formula even if the input is a DQBF. Setting ToCircuit implies
	// ToQBF.
	ToQBF bool
	// MaxLiterals limits the number of literals that may result from prenexing a circuit, or from
	// converting a DQBF into a QBF under ToQBF. Zero means qdimacs.DefaultMaxLiterals.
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

// Validate returns an error if a technique or the effort is unknown, or if two options conflict.
func (o Options) Validate() error { return schedule.Options(o).Validate() }
