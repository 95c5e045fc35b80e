package preprocess

import "qprep/internal/driver/schedule"

type (
	// Stats reports a run; as JSON it is what `qprep --stats` writes. Its fields
	// are Status (a qdimacs.Truth), Stopped, Seconds, Rounds, the Sizes Before and
	// After, Fixed, and Techniques, a map of TechniqueStats by Technique.
	Stats = schedule.Stats
	// Size has the counts Variables, Universals, Blocks, Clauses and Literals.
	Size = schedule.Size
	// Fixed is a Literal of the input that was made true By a technique, with its Block and the Seconds until then.
	Fixed = schedule.Fixed
	// TechniqueStats has Seconds and the counts Fixed, ClausesRemoved,
	// ClausesAdded, LiteralsRemoved, VariablesRemoved, VariablesMoved, Probes and
	// Propagations.
	TechniqueStats = schedule.TechniqueStats
	// Stop says why a run ended.
	Stop = schedule.Stop
)

// The reasons to stop.
const (
	// StopFixpoint: no technique has anything left to find.
	StopFixpoint = schedule.StopFixpoint
	// StopDecided: the truth value is known.
	StopDecided = schedule.StopDecided
	// StopBudget: some technique has used up its share of work.
	StopBudget = schedule.StopBudget
	// StopTimeout: the context's deadline passed.
	StopTimeout = schedule.StopTimeout
	// StopMemory: some technique was left out for the memory limit.
	StopMemory = schedule.StopMemory
	// StopSignal: the context was cancelled.
	StopSignal = schedule.StopSignal
)
