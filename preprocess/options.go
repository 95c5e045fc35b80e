package preprocess

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"qprep/internal/schedule"
	"qprep/internal/schedule/report"
	"qprep/qdimacs"
)

// Technique is the name of a technique, as Techniques lists them.
type Technique = report.Technique

// Techniques returns the names of all techniques.
func Techniques() []Technique {
	var names []Technique
	for _, t := range schedule.Techniques() {
		names = append(names, Technique(t.Name))
	}
	return names
}

// Effort scales every work budget. It is one of the names below, or a multiple of the default
// as a decimal number, such as "8" or "0.5".
type Effort string

// The efforts. The empty string means Default.
const (
	// Fast takes time close to linear, and leaves out the techniques that do not,
	// unless Options.Only names them.
	Fast Effort = "fast"
	// Default suits a solver that will run for seconds or minutes.
	Default Effort = "default"
	// Thorough is 30 times the default, and may take minutes itself.
	Thorough Effort = "thorough"
	// Unlimited doubles the budgets again and again, until the formula is decided, nothing is left
	// to try or a limit is reached.
	Unlimited Effort = "unlimited"
)

// Options adjusts a run. The zero value runs every technique at default effort.
type Options struct {
	// Only, unless nil, lists the techniques to use. Skip lists some to leave out.
	Only, Skip []Technique
	Effort     Effort
	// Memory is a soft limit in bytes, or zero: techniques that grow or copy the
	// formula stand down before it is reached.
	Memory int64
	// Renumber numbers the result's variables densely. KeepOuter overrides it.
	Renumber bool
	// Map asks for Result.Map.
	Map bool
	// KeepOuter makes every winning assignment of the result's outermost block
	// win in the input too. For an existential block the converse holds as well.
	KeepOuter bool
	// Assume has literals, of any block, whose variables are replaced by their values first. Results,
	// maps and proofs then speak of that formula.
	Assume []qdimacs.Lit
	// Proof, if set, receives a QRAT proof. Steps without one are not taken.
	Proof io.Writer
	// ToCircuit asks for Result.Circuit in place of Result.Formula. It excludes Proof.
	ToCircuit bool
	// ToQBF asks for Result.Formula whatever the input is. ToCircuit implies it.
	ToQBF bool
	// MaxLiterals bounds the prenexing of a circuit, and the growth of a DQBF under ToQBF. Zero means qdimacs.DefaultMaxLiterals.
	MaxLiterals int
	// OmitFixed leaves Stats.Fixed empty, which saves memory on large formulas.
	OmitFixed bool
	// Progress, if set, is called often, on the goroutine of the run.
	Progress func(Progress)
}

// Progress is where a run stands.
type Progress struct {
	Round     int
	Technique Technique
	Clauses   int
}

// Validate reports an unknown technique or effort, or options that exclude each other.
func (o Options) Validate() error {
	if o.ToCircuit && o.Proof != nil {
		return errors.New("a QRAT proof ends with clauses, so it cannot go with a circuit as the output")
	}
	known := Techniques()
	for _, name := range slices.Concat(o.Only, o.Skip) {
		if !slices.Contains(known, name) {
			return fmt.Errorf("unknown technique %q; the valid ones are %s", name,
				strings.ReplaceAll(strings.Trim(fmt.Sprint(known), "[]"), " ", ", "))
		}
	}
	if _, known := schedule.EffortNamed(string(o.Effort)); !known {
		return fmt.Errorf("unknown effort %q; want a positive number or one of %s, %s, %s and %s", o.Effort, Fast, Default, Thorough, Unlimited)
	}
	return nil
}

func (o Options) config() schedule.Config {
	config := schedule.NewConfig(o.Only, o.Skip, string(o.Effort))
	config.KeepOuter, config.MaxBytes, config.OmitFixed = o.KeepOuter, o.Memory, o.OmitFixed
	config.MaxLiterals, config.ToCircuit, config.Assume = o.MaxLiterals, o.ToCircuit, o.Assume
	if o.Progress != nil {
		config.Progress = func(round int, technique string, clauses int) {
			o.Progress(Progress{round, Technique(technique), clauses})
		}
	}
	return config
}
