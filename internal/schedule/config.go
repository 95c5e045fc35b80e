package schedule

import (
	"slices"
	"strconv"
	"strings"

	"qprep/internal/core/formula"
	"qprep/qdimacs"
)

// Effort says how far the budgets grow. Each epoch has twice those of the one before.
type Effort struct {
	// last is the scale of the budgets in the last epoch.
	last percent
	// linear leaves out what does not take time close to linear.
	linear bool
}

// unlimited is a scale that no run reaches the end of.
const unlimited = whole << 24

// EffortNamed returns the effort of that name or multiple; the empty name is the default.
func EffortNamed(name string) (effort Effort, known bool) {
	switch name {
	case "fast":
		return Effort{last: whole / 10, linear: true}, true
	case "", "default":
		return Effort{last: whole}, true
	case "thorough":
		return Effort{last: 30 * whole}, true
	case "unlimited":
		return Effort{last: unlimited}, true
	}
	multiple, err := strconv.ParseFloat(name, 64)
	if err != nil || multiple <= 0 || strings.Trim(name, "0123456789.") != "" {
		return Effort{last: whole}, false
	}
	return Effort{last: max(percent(min(multiple*float64(whole), float64(unlimited))), 1)}, true
}

// Config says what to run.
type Config struct {
	formula.Config
	// Enabled reports whether a technique is wanted.
	Enabled func(name string) bool
	// Named reports whether it was asked for by name, which no effort overrides.
	Named  func(name string) bool
	Effort Effort
	// KeepOuter freezes the whole outermost block.
	KeepOuter bool
	// Assume has literals that are made true before anything else.
	Assume []qdimacs.Lit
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
