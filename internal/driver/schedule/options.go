package schedule

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"qprep/internal/base/work"
	"qprep/qdimacs"
)

// Options adjusts the simplification. Package preprocess has the same fields and documents them.
// Here ToCircuit does not imply ToQBF, so that a DQBF can become a circuit with dependency sets.
type Options struct {
	Only, Skip               []Technique
	Effort                   Effort
	Memory                   int64
	Threads                  int
	Renumber, Map, KeepOuter bool
	Assume                   []qdimacs.Lit
	Proof                    io.Writer
	ToCircuit, ToQBF         bool
	MaxLiterals              int
	OmitFixed                bool
	Progress                 func(Progress)
}

// Progress describes the current state of a simplification: the number of the round, the technique
// that is running, and the number of clauses.
type Progress = struct {
	Round     int
	Technique Technique
	Clauses   int
}

// Effort says how much work a simplification may do. It is a name such as "fast", or a decimal
// number that multiplies the default effort.
type Effort string

// The named efforts. The empty string means Default.
const (
	Fast      Effort = "fast"
	Default   Effort = "default"
	Thorough  Effort = "thorough"
	Unlimited Effort = "unlimited"
)

// scale returns the size of the budgets at this effort, as a percentage of the default budgets. It
// returns zero for an invalid effort. It returns 100 for Unlimited, because an unlimited run starts
// with the default budgets and keeps doubling them.
func (e Effort) scale() percent {
	switch e {
	case "", Default, Unlimited:
		return whole
	case Fast:
		return whole / 10
	case Thorough:
		return 30 * whole
	}
	multiple, err := strconv.ParseFloat(string(e), 64)
	isDecimal := err == nil && strings.Trim(string(e), "0123456789.") == ""
	if !isDecimal || multiple <= 0 {
		return 0
	}
	return max(percent(min(multiple*float64(whole), float64(largestScale))), 1)
}

// AboveDefault reports whether the effort asks for more than the default.
func (e Effort) AboveDefault() bool { return e == Unlimited || e.scale() > whole }

// Of scales a budget from the default effort to the effort e.
func (e Effort) Of(ticks work.Ticks) work.Ticks { return e.scale().of(ticks) }

// Validate returns an error if the options name an unknown technique or effort, or if two options
// exclude each other.
func (o Options) Validate() error {
	if o.ToCircuit && o.Proof != nil {
		return errors.New("a QRAT proof ends with clauses, so it cannot go with a circuit as the output")
	}
	if o.Threads < 0 || o.Memory < 0 {
		return errors.New("threads and memory cannot be negative")
	}
	var known []string
	for _, row := range techniques {
		known = append(known, string(row.Name))
	}
	for _, name := range slices.Concat(o.Only, o.Skip) {
		if !slices.Contains(known, string(name)) {
			return fmt.Errorf("unknown technique %q; the valid ones are %s", name, strings.Join(known, ", "))
		}
	}
	if o.Effort.scale() == 0 {
		return fmt.Errorf("unknown effort %q; want a positive number or one of %s, %s, %s and %s",
			o.Effort, Fast, Default, Thorough, Unlimited)
	}
	return nil
}

// Chooses reports whether o.Only and o.Skip leave the named technique switched on.
func (o Options) Chooses(name Technique) bool {
	chosen := o.Only == nil || slices.Contains(o.Only, name)
	return chosen && !slices.Contains(o.Skip, name)
}

func (o Options) maxLiterals() int {
	if o.MaxLiterals == 0 {
		return qdimacs.DefaultMaxLiterals
	}
	return o.MaxLiterals
}
