package formula

import (
	"math"
	"time"

	"qprep/qdimacs"
)

// Tally counts what one technique did.
type Tally struct {
	// ID tells the tallies of a run apart.
	ID TallyID
	Effect
	// Probes counts the trials that a technique has made, such as probed literals and SAT calls.
	// Propagations counts the propagations. Both keep their values when changes to the formula are
	// undone.
	Probes       int64
	Propagations int64
}

// TallyID is the index of a tally in the list that the run keeps.
type TallyID uint8

// NoTally is the ID of a tally that belongs to no technique.
const NoTally TallyID = math.MaxUint8

// Effect is the part of a tally that counts changes. preprocess.TechniqueStats documents the fields.
type Effect struct {
	Fixed            int64
	ClausesRemoved   int64
	ClausesAdded     int64
	LiteralsRemoved  int64
	VariablesRemoved int64
	VariablesMoved   int64
	// LiteralGrowth is counted by the caller of a technique, and not by the formula.
	LiteralGrowth int64
}

// Fixed is an assignment to a variable of the input.
type Fixed struct {
	Lit qdimacs.Lit
	By  TallyID
	// At is the time since Config.Start.
	At time.Duration
}

// Fixed returns the assignments so far, in order. It leaves out new variables, and variables that
// an expansion has split, because their values are not values of the input's variables.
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
			// Each dependency set counts as a block, and all universals together as one more.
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
