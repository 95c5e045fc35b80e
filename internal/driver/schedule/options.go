package schedule

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"qprep/internal/base/work"
	"qprep/qdimacs"
)

// Options adjusts the simplification. Package preprocess has the same fields, and describes them. Here ToCircuit
// does not imply ToQBF, so that a DQBF can become a circuit with dependency sets.
type Options struct {
	Only, Skip               []Technique
	Effort                   Effort
	Memory                   int64
	Renumber, Map, KeepOuter bool
	Assume                   []qdimacs.Lit
	Proof                    io.Writer
	ToCircuit, ToQBF         bool
	MaxLiterals              int
	OmitFixed                bool
	Progress                 func(Progress)
}

// Progress is the round that a run is in, the technique at work, and the number of clauses.
type Progress struct {
	Round     int
	Technique Technique
	Clauses   int
}

// Effort is one of the names below, or a multiple of the default effort as a decimal number.
type Effort string

// The named efforts. The empty string means Default.
const (
	Fast      Effort = "fast"
	Default   Effort = "default"
	Thorough  Effort = "thorough"
	Unlimited Effort = "unlimited"
)

// scale returns the size of the budgets that the effort asks for, or zero if it is no effort. Unlimited asks for
// the default, and the driver then goes on as it does when it solves.
func (e Effort) scale() percent {
	if named := map[Effort]percent{"": whole, Fast: whole / 10, Default: whole, Thorough: 30 * whole, Unlimited: whole}[e]; named > 0 {
		return named
	}
	multiple, err := strconv.ParseFloat(string(e), 64)
	if err != nil || multiple <= 0 || strings.Trim(string(e), "0123456789.") != "" {
		return 0
	}
	return max(percent(min(multiple*float64(whole), float64(largestScale))), 1)
}

// AboveDefault reports whether the effort asks for more than the default.
func (e Effort) AboveDefault() bool { return e == Unlimited || e.scale() > whole }

// Of returns a budget of the default effort as it is at this one.
func (e Effort) Of(ticks work.Ticks) work.Ticks { return e.scale().of(ticks) }

// Validate reports an unknown technique or effort, or options that exclude each other.
func (o Options) Validate() error {
	if o.ToCircuit && o.Proof != nil {
		return errors.New("a QRAT proof ends with clauses, so it cannot go with a circuit as the output")
	}
	known := Techniques()
	for _, name := range slices.Concat(o.Only, o.Skip) {
		if !slices.Contains(known, name) {
			return fmt.Errorf("unknown technique %q; the valid ones are %s", name, strings.ReplaceAll(strings.Trim(fmt.Sprint(known), "[]"), " ", ", "))
		}
	}
	if o.Effort.scale() == 0 {
		return fmt.Errorf("unknown effort %q; want a positive number or one of %s, %s, %s and %s", o.Effort, Fast, Default, Thorough, Unlimited)
	}
	return nil
}

func (o Options) enables(name Technique) bool {
	return (o.Only == nil || slices.Contains(o.Only, name)) && !slices.Contains(o.Skip, name)
}

func (o Options) maxLiterals() int { return cmp.Or(o.MaxLiterals, qdimacs.DefaultMaxLiterals) }
