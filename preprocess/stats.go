package preprocess

import (
	"qprep/internal/driver/schedule"
	"qprep/qdimacs"
)

// Stats holds the statistics of a preprocessing run. `qprep --stats` writes them as JSON.
//
// Each variable of the input appears in exactly one of three places: the output formula,
// Stats.Fixed or Stats.Removed. There is one exception. If Options.KeepOuter is set, a fixed
// outermost variable also stays in the output formula, as a unit clause.
type Stats struct {
	// Status is the truth value, if it was decided.
	Status qdimacs.Truth `json:"status"`
	// Stopped says why the run ended.
	Stopped Stop `json:"stopped"`
	// DecidedBy names the technique or the engine that decided the formula, or is ByInput. If the
	// propagation after a technique's changes decides the formula, that technique is named. For an
	// undecided formula DecidedBy is empty, and null in JSON.
	DecidedBy string `json:"decided_by"`
	// Seconds is the duration of the run.
	Seconds float64 `json:"seconds"`
	// Rounds counts the rounds in which the techniques took turns.
	Rounds int `json:"rounds"`
	// Before and After are the sizes of the input and of the output.
	Before Size `json:"before"`
	After  Size `json:"after"`
	// Fixed lists the assignments to the input's variables, in the order in which they were made.
	// It is empty under Options.OmitFixed.
	Fixed []Fixed `json:"fixed"`
	// Removed lists the input's variables that are neither in the output nor in Stats.Fixed, in the
	// order of the prefix. It is empty if Options.OmitFixed is set.
	Removed []Removed `json:"removed"`
	// Techniques has an entry for each technique that was switched on.
	Techniques map[Technique]TechniqueStats `json:"techniques"`
	// Names has the names of the fixed and the removed variables, if the input is a circuit. In
	// JSON each name stands beside its literal or variable, under the key "name".
	Names map[qdimacs.Var]string `json:"-"`
}

// MarshalJSON writes the statistics as `qprep --stats` does.
func (s Stats) MarshalJSON() ([]byte, error) { return schedule.Stats(s).MarshalJSON() }

// UnmarshalJSON reads what MarshalJSON wrote, in this release or an earlier one.
func (s *Stats) UnmarshalJSON(text []byte) error { return (*schedule.Stats)(s).UnmarshalJSON(text) }

// Size is the size of a formula. A circuit's clauses and literals are those of its encoding.
type Size = struct {
	// Variables counts all variables, and Universals counts the universal ones among them.
	Variables  int `json:"variables"`
	Universals int `json:"universals"`
	// Blocks counts the quantifier blocks.
	Blocks int `json:"blocks"`
	// Clauses counts the clauses, and Literals is the sum of their lengths.
	Clauses  int `json:"clauses"`
	Literals int `json:"literals"`
}

// Fixed is an assignment to a variable of the input.
type Fixed = struct {
	// Literal is the literal that was made true, in the input's numbering.
	Literal qdimacs.Lit `json:"literal"`
	// By is the technique that made the assignment.
	By Technique `json:"by"`
	// Block is the variable's quantifier block in the input, counted from 1.
	Block int `json:"block"`
	// Seconds is the time from the start of the run to the assignment.
	Seconds float64 `json:"seconds"`
	// Propagated is true if the assignment is a unit or pure literal that arose from another
	// technique's change to the formula. Fixed.By is then "unit" or "pure". Propagated is false if
	// a technique such as probing found the literal directly. It is also false for the unit and
	// pure literals that are fixed before any other technique runs.
	Propagated bool `json:"propagated"`
}

// Removed is a variable of the input that is neither in the output nor fixed.
type Removed = struct {
	// Variable is the variable's number in the input.
	Variable qdimacs.Var `json:"variable"`
	// How is Substituted, Eliminated, Expanded or Unused.
	How Removal `json:"how"`
	// By is the technique that removed the variable or its last clause. It can also be ByInput or
	// ByAssumption.
	By Technique `json:"by"`
}

// TechniqueStats records what a technique did and what it cost. If the preprocessor undid a change,
// the change is not counted. The time, probes and propagations that were spent on the change are
// still counted.
type TechniqueStats = struct {
	// Seconds is the time that the technique took. It includes the time to propagate unit and pure
	// literals after the technique's changes.
	Seconds float64 `json:"seconds"`
	// Fixed counts the variables that the technique assigned. This includes gate variables, and the
	// copies of variables that universal expansion made.
	Fixed int64 `json:"fixed"`
	// ClausesRemoved counts the clauses that were removed.
	ClausesRemoved int64 `json:"clauses_removed"`
	// Probes counts trial propagations and SAT calls.
	Probes int64 `json:"probes"`
	// Propagations counts the literals that were implied within probes.
	Propagations int64 `json:"propagations"`
	// ClausesAdded counts the clauses that were added.
	ClausesAdded int64 `json:"clauses_added"`
	// LiteralsRemoved counts the literals that were taken out of clauses that stayed.
	LiteralsRemoved int64 `json:"literals_removed"`
	// VariablesRemoved counts substitutions, eliminations and expansions.
	VariablesRemoved int64 `json:"variables_removed"`
	// VariablesMoved counts the variables that were moved to a block further out, or whose
	// dependency set was reduced.
	VariablesMoved int64 `json:"variables_moved"`
	// LiteralGrowth is the net number of literals that the technique added to the clauses,
	// including the propagation after its changes. It is negative if the technique shrank the
	// formula. If the output is larger than the input, the positive entries say why.
	LiteralGrowth int64 `json:"literal_growth"`
}

// Removal says how a variable left the formula without being fixed.
type Removal = schedule.Removal

// The kinds of removal.
const (
	// Substituted means that the variable was replaced by an equivalent literal, a gate or an
	// assumed value.
	Substituted = schedule.Substituted
	// Eliminated means that the variable's clauses were replaced by their resolvents.
	Eliminated = schedule.Eliminated
	// Expanded means that the variable was removed by universal expansion. The variable is either
	// the expanded universal, or an existential that was replaced by one copy for each value of
	// that universal.
	Expanded = schedule.Expanded
	// Unused means that the variable no longer occurs in any clause, or that the formula was
	// decided without it.
	Unused = schedule.Unused
)

// These constants can appear in the statistics in place of a technique's name, when no technique
// was responsible.
const (
	// ByInput means that the cause was the clean-up that is done while the input is read: universal
	// reduction and the removal of tautologies. The clean-up decides a formula if it leaves no
	// clause or an empty clause. It removes a variable if it leaves no clause with that variable.
	ByInput = schedule.ByInput
	// ByAssumption means that Options.Assume gave the variable a value.
	ByAssumption = schedule.ByAssumption
)

// Stop says why a run ended.
type Stop = schedule.Stop

// The reasons to stop.
const (
	// StopFixpoint means that no technique can change the formula any further.
	StopFixpoint = schedule.StopFixpoint
	// StopDecided means that the run found the formula's truth value.
	StopDecided = schedule.StopDecided
	// StopBudget means that at least one technique used up its work budget, which Options.Effort
	// scales.
	StopBudget = schedule.StopBudget
	// StopTimeout means that the context's deadline passed.
	StopTimeout = schedule.StopTimeout
	// StopMemory means that at least one technique was skipped because of the memory limit.
	StopMemory = schedule.StopMemory
	// StopSignal means that the context was cancelled.
	StopSignal = schedule.StopSignal
)
