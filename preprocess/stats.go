package preprocess

import "qprep/internal/schedule/report"

type (
	// Stats reports a run; as JSON it is what `qprep --stats` writes. Its fields
	// are Status (a qdimacs.Truth), Stopped, Seconds, Rounds, the Sizes Before and
	// After, Fixed, and Techniques, a map of TechniqueStats by Technique.
	Stats = report.Stats
	// Size has the counts Variables, Universals, Blocks, Clauses and Literals.
	Size = report.Size
	// Fixed is a Literal of the input that was made true By a technique.
	Fixed = report.Fixed
	// TechniqueStats has Seconds and the counts Fixed, ClausesRemoved,
	// ClausesAdded, LiteralsRemoved, VariablesRemoved, VariablesMoved, Probes and
	// Propagations.
	TechniqueStats = report.TechniqueStats
	// Stop says why a run ended.
	Stop = report.Stop
)

// The reasons to stop.
const (
	// StopFixpoint: no technique has anything left to find.
	StopFixpoint = report.StopFixpoint
	// StopDecided: the truth value is known.
	StopDecided = report.StopDecided
	// StopBudget: some technique has used up its share of work.
	StopBudget = report.StopBudget
	// StopTimeout: the context's deadline passed.
	StopTimeout = report.StopTimeout
	// StopMemory: some technique stood down for the memory limit.
	StopMemory = report.StopMemory
	// StopSignal: the context was cancelled.
	StopSignal = report.StopSignal
)
