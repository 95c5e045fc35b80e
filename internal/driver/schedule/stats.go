package schedule

import (
	"context"
	"errors"
	"time"

	"qprep/qdimacs"
)

// Stats holds the statistics of a run. Package preprocess declares a type with the same fields, and
// documents them.
//
// The types of the fields are aliases of unnamed struct types, so they are identical in both
// packages. A Stats can therefore be converted to a preprocess.Stats, and the conversion fails to
// compile if the two declarations differ.
type Stats struct {
	Status     qdimacs.Truth                `json:"status"`
	Stopped    Stop                         `json:"stopped"`
	DecidedBy  string                       `json:"decided_by"`
	Seconds    float64                      `json:"seconds"`
	Rounds     int                          `json:"rounds"`
	Before     Size                         `json:"before"`
	After      Size                         `json:"after"`
	Fixed      []Fixed                      `json:"fixed"`
	Removed    []Removed                    `json:"removed"`
	Techniques map[Technique]TechniqueStats `json:"techniques"`
	Names      map[qdimacs.Var]string       `json:"-"`
}

// Size holds the counts of a formula's variables, blocks, clauses and literals. preprocess.Size
// documents the fields.
type Size = struct {
	Variables  int `json:"variables"`
	Universals int `json:"universals"`
	Blocks     int `json:"blocks"`
	Clauses    int `json:"clauses"`
	Literals   int `json:"literals"`
}

// Fixed describes a literal that simplification has assigned. preprocess.Fixed documents the
// fields.
type Fixed = struct {
	Literal    qdimacs.Lit `json:"literal"`
	By         Technique   `json:"by"`
	Block      int         `json:"block"`
	Seconds    float64     `json:"seconds"`
	Propagated bool        `json:"propagated"`
}

// Removed describes a variable that left the formula without being assigned. preprocess.Removed
// documents the fields.
type Removed = struct {
	Variable qdimacs.Var `json:"variable"`
	How      Removal     `json:"how"`
	By       Technique   `json:"by"`
}

// TechniqueStats holds the statistics of one technique. preprocess.TechniqueStats documents the
// fields.
type TechniqueStats = struct {
	Seconds          float64 `json:"seconds"`
	Fixed            int64   `json:"fixed"`
	ClausesRemoved   int64   `json:"clauses_removed"`
	Probes           int64   `json:"probes"`
	Propagations     int64   `json:"propagations"`
	ClausesAdded     int64   `json:"clauses_added"`
	LiteralsRemoved  int64   `json:"literals_removed"`
	VariablesRemoved int64   `json:"variables_removed"`
	VariablesMoved   int64   `json:"variables_moved"`
	LiteralGrowth    int64   `json:"literal_growth"`
}

// Stop says why a run ended.
type Stop string

// The reasons to stop, which package preprocess explains.
const (
	StopFixpoint Stop = "fixpoint"
	StopDecided  Stop = "decided"
	StopBudget   Stop = "budget"
	StopTimeout  Stop = "timeout"
	StopMemory   Stop = "memory"
	StopSignal   Stop = "signal"
)

// Removal says how a variable left the formula without being fixed.
type Removal string

// The kinds of removal, which package preprocess explains.
const (
	Substituted Removal = "substituted"
	Eliminated  Removal = "eliminated"
	Expanded    Removal = "expanded"
	Unused      Removal = "unused"
)

// The statistics normally name the technique that caused a change. These two names stand for the
// other causes: the input itself, and the user's assumptions. Package preprocess explains them.
const (
	ByInput      = "input"
	ByAssumption = "assume"
)

// Stats returns the statistics of the run. ctx is the context that the run had. Stats must be
// called before the formula is exported.
func (r *Run) Stats(ctx context.Context) Stats {
	stats := Stats{
		Status:     r.F.Truth(),
		Stopped:    r.whyStopped(ctx),
		DecidedBy:  r.decider(),
		Seconds:    time.Since(r.start).Seconds(),
		Rounds:     r.Rounds,
		Before:     Size(r.Before),
		After:      Size(r.F.Counts()),
		Fixed:      []Fixed{},
		Removed:    []Removed{},
		Techniques: map[Technique]TechniqueStats{},
	}
	if !r.options.OmitFixed {
		r.listVariables(&stats)
	}
	for _, account := range r.Accounts {
		stats.Techniques[account.Name] = TechniqueStats{
			Seconds:          account.Time.Seconds(),
			Fixed:            account.Fixed,
			ClausesRemoved:   account.ClausesRemoved,
			Probes:           account.Probes,
			Propagations:     account.Propagations,
			ClausesAdded:     account.ClausesAdded,
			LiteralsRemoved:  account.LiteralsRemoved,
			VariablesRemoved: account.VariablesRemoved,
			VariablesMoved:   account.VariablesMoved,
			LiteralGrowth:    account.LiteralGrowth,
		}
	}
	return stats
}

// decider returns the name of the technique or engine that decided the formula. It returns ByInput
// if loading alone decided the formula, and "" if the formula is undecided.
func (r *Run) decider() string {
	switch {
	case !r.F.Decided():
		return ""
	case r.foldedBy != "":
		return string(r.foldedBy)
	case r.decidedBy != "":
		return r.decidedBy
	default:
		return ByInput
	}
}

// Interruption returns why ctx ended.
func Interruption(ctx context.Context) Stop {
	if errors.Is(context.Cause(ctx), context.DeadlineExceeded) {
		return StopTimeout
	}
	return StopSignal
}

func (r *Run) whyStopped(ctx context.Context) Stop {
	switch {
	case r.F.Decided():
		return StopDecided
	case ctx.Err() != nil:
		return Interruption(ctx)
	case r.F.Memory.Starved():
		return StopMemory
	case r.atFixpoint:
		return StopFixpoint
	default:
		return StopBudget
	}
}
