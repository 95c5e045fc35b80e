// Package report describes a finished run, in the shape of `qprep --stats`.
package report

import (
	"context"
	"errors"

	"qprep/internal/schedule"
	"qprep/qdimacs"
)

// Technique is the name of a technique.
type Technique string

// Stop says why a run ended.
type Stop string

// The reasons, which package preprocess explains.
const (
	StopFixpoint Stop = "fixpoint"
	StopDecided  Stop = "decided"
	StopBudget   Stop = "budget"
	StopTimeout  Stop = "timeout"
	StopMemory   Stop = "memory"
	StopSignal   Stop = "signal"
)

// Stats reports a run. As JSON it is what `qprep --stats` writes.
type Stats struct {
	Status  qdimacs.Truth `json:"status"`
	Stopped Stop          `json:"stopped"`
	Seconds float64       `json:"seconds"`
	Rounds  int           `json:"rounds"`
	Before  Size          `json:"before"`
	After   Size          `json:"after"`
	// Fixed lists the assignments to the input's variables, in order. A variable
	// that an expansion has split is no longer the input's.
	Fixed      []Fixed                      `json:"fixed"`
	Techniques map[Technique]TechniqueStats `json:"techniques"`
	// Names has the names of the fixed variables if the input is a circuit. In JSON they
	// stand beside the literals.
	Names map[qdimacs.Var]string `json:"-"`
}

// Size is the size of a formula.
type Size struct {
	Variables  int `json:"variables"`
	Universals int `json:"universals"`
	Blocks     int `json:"blocks"`
	Clauses    int `json:"clauses"`
	Literals   int `json:"literals"`
}

// Fixed is an assignment with the technique that found it.
type Fixed struct {
	Literal qdimacs.Lit `json:"literal"`
	By      Technique   `json:"by"`
}

// TechniqueStats is what a technique did and cost. Seconds include the unit and
// pure literals that followed from its changes.
type TechniqueStats struct {
	Seconds        float64 `json:"seconds"`
	Fixed          int64   `json:"fixed"`
	ClausesRemoved int64   `json:"clauses_removed"`
	Probes         int64   `json:"probes"`
	Propagations   int64   `json:"propagations"`
	ClausesAdded   int64   `json:"clauses_added"`
	// LiteralsRemoved counts literals taken out of clauses that stayed.
	LiteralsRemoved int64 `json:"literals_removed"`
	// VariablesRemoved counts substitutions, eliminations and expansions.
	VariablesRemoved int64 `json:"variables_removed"`
	VariablesMoved   int64 `json:"variables_moved"`
}

// Of returns the statistics of a run under the context it had.
func Of(ctx context.Context, run *schedule.Run) Stats {
	f := run.F
	stats := Stats{
		Status: f.Truth(), Stopped: stopOf(ctx, run), Rounds: run.Rounds,
		Before: Size(run.Before), After: Size(run.After()),
		Fixed: make([]Fixed, 0, len(f.Fixed())), Techniques: map[Technique]TechniqueStats{},
	}
	for _, fixed := range f.Fixed() {
		// The gates of a circuit are not its variables.
		if name, isVariable := run.Input.Names[fixed.Lit.Var()]; isVariable || run.Input.Names == nil {
			stats.Fixed = append(stats.Fixed, Fixed{fixed.Lit, Technique(run.Accounts[fixed.By].Name)})
			if isVariable {
				stats.Names = setName(stats.Names, fixed.Lit.Var(), name)
			}
		}
	}
	for _, a := range run.Accounts {
		stats.Techniques[Technique(a.Name)] = TechniqueStats{
			Seconds: a.Time.Seconds(), Fixed: a.Fixed, ClausesRemoved: a.ClausesRemoved,
			Probes: a.Probes, Propagations: a.Propagations, ClausesAdded: a.ClausesAdded,
			LiteralsRemoved: a.LiteralsRemoved, VariablesRemoved: a.VariablesRemoved, VariablesMoved: a.VariablesMoved,
		}
	}
	return stats
}

// Interruption returns why ctx ended.
func Interruption(ctx context.Context) Stop {
	if errors.Is(context.Cause(ctx), context.DeadlineExceeded) {
		return StopTimeout
	}
	return StopSignal
}

func stopOf(ctx context.Context, run *schedule.Run) Stop {
	switch {
	case run.F.Decided():
		return StopDecided
	case ctx.Err() != nil:
		return Interruption(ctx)
	case run.F.Memory.Starved():
		return StopMemory
	case run.Complete:
		return StopFixpoint
	default:
		return StopBudget
	}
}
