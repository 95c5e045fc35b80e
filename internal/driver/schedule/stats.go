package schedule

import (
	"context"
	"errors"
	"time"

	"qprep/qdimacs"
)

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
	// Block is the variable's block in the input, from 1, and Seconds the time since the start.
	Block   int     `json:"block"`
	Seconds float64 `json:"seconds"`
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

// Stats returns the statistics of the run, under the context that it had.
func (r *Run) Stats(ctx context.Context) Stats {
	f := r.F
	blockOf := map[qdimacs.Var]int{}
	for i := 0; i < len(r.blocks) && len(f.Fixed()) > 0; i++ {
		for _, v := range r.blocks[i].Vars {
			blockOf[v] = i
		}
	}
	stats := Stats{
		Status: f.Truth(), Stopped: r.stopped(ctx), Rounds: r.Rounds,
		Before: Size(r.Before), After: Size(f.Counts()), Seconds: time.Since(r.start).Seconds(),
		Fixed: make([]Fixed, 0, len(f.Fixed())), Techniques: map[Technique]TechniqueStats{},
	}
	for _, fixed := range f.Fixed() {
		// The gates of a circuit are not its variables.
		if name, isVariable := r.Input.Names[fixed.Lit.Var()]; isVariable || r.Input.Names == nil {
			block, inPrefix := blockOf[fixed.Lit.Var()]
			if !inPrefix {
				block = len(r.blocks) // a quantifier gate binds it
			}
			stats.Fixed = append(stats.Fixed, Fixed{fixed.Lit, r.Accounts[fixed.By].Name, block + 1, fixed.At.Seconds()})
			if isVariable {
				stats.Names = setName(stats.Names, fixed.Lit.Var(), name)
			}
		}
	}
	for _, a := range r.Accounts {
		stats.Techniques[a.Name] = TechniqueStats{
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

func (r *Run) stopped(ctx context.Context) Stop {
	switch {
	case r.F.Decided():
		return StopDecided
	case ctx.Err() != nil:
		return Interruption(ctx)
	case r.F.Memory.Starved():
		return StopMemory
	case r.Complete:
		return StopFixpoint
	default:
		return StopBudget
	}
}
