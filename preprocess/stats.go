package preprocess

import (
	"context"

	"qprep/internal/schedule"
	"qprep/qdimacs"
)

// Stop says why a run ended.
type Stop string

// The reasons.
const (
	// StopFixpoint: no technique has anything left to find.
	StopFixpoint Stop = "fixpoint"
	// StopDecided: the truth value is known.
	StopDecided Stop = "decided"
	// StopBudget: some technique has used up its share of work.
	StopBudget Stop = "budget"
	// StopTimeout: the context's deadline passed.
	StopTimeout Stop = "timeout"
	// StopMemory: some technique stood down for the memory limit.
	StopMemory Stop = "memory"
	// StopSignal: the context was cancelled.
	StopSignal Stop = "signal"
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

func statsOf(ctx context.Context, run *schedule.Run) Stats {
	f := run.F
	stats := Stats{
		Status: f.Truth(), Stopped: stopOf(ctx, run), Rounds: run.Rounds,
		Before: Size(run.Before), After: Size(f.Counts()),
		Fixed: make([]Fixed, len(f.Fixed())), Techniques: map[Technique]TechniqueStats{},
	}
	for i, fixed := range f.Fixed() {
		stats.Fixed[i] = Fixed{fixed.Lit, Technique(run.Accounts[fixed.By].Name)}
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
