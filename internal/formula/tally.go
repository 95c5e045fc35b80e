package formula

import (
	"math"
	"time"

	"qprep/qdimacs"
)

// Tally holds the statistics of one simplification technique.
type Tally struct {
	// ID identifies the technique that these statistics belong to.
	ID TallyID
	Effect
	// Probes counts the trials that a technique has made, such as probed literals and SAT calls.
	// Propagations counts the propagations. Both keep their values when changes to the formula are
	// undone.
	Probes       int64
	Propagations int64
}

// TallyID identifies the statistics of one technique. It is an index into the run's list of Tally
// values.
type TallyID uint8

// NoTally is the ID for statistics that belong to no technique, such as the changes made while a
// formula is loaded.
const NoTally TallyID = math.MaxUint8

// Effect is the part of a technique's statistics that counts changes to the formula.
// preprocess.TechniqueStats documents the fields.
type Effect struct {
	Fixed            int64
	ClausesRemoved   int64
	ClausesAdded     int64
	LiteralsRemoved  int64
	VariablesRemoved int64
	VariablesMoved   int64
	// LiteralGrowth is the net change in the formula's number of literals. Unlike the other fields,
	// it is updated by the code that runs a technique, and not by the methods of Formula.
	LiteralGrowth int64
}

// Fixed is an assignment to a variable of the input.
type Fixed struct {
	Lit qdimacs.Lit
	By  TallyID
	// At is the time of the assignment, measured from Config.Start.
	At time.Duration
}

// Fixed returns the assignments that have been made to the input's variables, in order. It leaves
// out variables that simplification has introduced. It also leaves out variables that a universal
// expansion has duplicated, because such a variable stands for the input's variable under only one
// value of the universal.
func (f *Formula) Fixed() []Fixed { return f.fixed }

// Counts is the size of a formula.
type Counts struct {
	Variables, Universals, Blocks, Clauses, Literals int
}

// Counts returns the current size. It counts only the variables that occur.
func (f *Formula) Counts() Counts {
	if f.refuted {
		return Counts{Clauses: 1}
	}
	counts := Counts{Clauses: f.clauses, Literals: f.literals}
	var previous Level
	for i, size := range f.blockSizes() {
		if size == 0 {
			continue
		}
		level := Level(i)
		startsBlock := counts.Blocks == 0 || level.Universal() != previous.Universal()
		if !f.Linear() {
			// In a DQBF, each dependency set counts as one quantifier block. All universals
			// together count as one more block.
			startsBlock = !level.Universal() || counts.Universals == 0
		}
		if startsBlock {
			counts.Blocks++
		}
		counts.Variables += size
		if level.Universal() {
			counts.Universals += size
		}
		previous = level
	}
	return counts
}
