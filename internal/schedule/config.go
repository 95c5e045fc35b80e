package schedule

import (
	"math"
	"slices"

	"qprep/internal/core/formula"
)

// Effort scales the budgets.
type Effort struct {
	scale percent
	// linear leaves out what does not take time close to linear.
	linear bool
	// patience is how many stalled rounds in a row end the run.
	patience int
	// maxLiterals is the size that costly expansions may take a formula to.
	maxLiterals int
}

// EffortNamed returns the effort of that name; the empty name is the default.
func EffortNamed(name string) (effort Effort, known bool) {
	switch name {
	case "fast":
		return Effort{scale: 10, linear: true, patience: 1}, true
	case "thorough":
		return Effort{scale: 3000, patience: math.MaxInt, maxLiterals: 10_000_000}, true
	default:
		return Effort{scale: whole, patience: 3, maxLiterals: 1_200_000}, name == "" || name == "default"
	}
}

// Config says what to run.
type Config struct {
	formula.Config
	// Enabled reports whether a technique is wanted.
	Enabled func(name string) bool
	// Named reports whether it was asked for by name, which no effort overrides.
	Named  func(name string) bool
	Effort Effort
	// ToCircuit tells that the run ends with SimplifyToCircuit.
	ToCircuit bool
	// MaxLiterals bounds the prenexing of a circuit; zero is the readers' default.
	MaxLiterals int
	// Progress, if set, is called before each pass.
	Progress func(round int, technique string, clauses int)
}

// NewConfig returns the configuration for the techniques in only, or all if that
// is nil, less those in skip.
func NewConfig[Name ~string](only, skip []Name, effort string) Config {
	config := Config{Named: func(name string) bool { return slices.Contains(only, Name(name)) }}
	config.Enabled = func(name string) bool {
		return (only == nil || slices.Contains(only, Name(name))) && !slices.Contains(skip, Name(name))
	}
	config.Effort, _ = EffortNamed(effort)
	return config
}
