package formula

import (
	"time"

	"qprep/qdimacs"
)

// Tally counts what one technique did.
type Tally struct {
	// ID tells the tallies of a run apart.
	ID TallyID
	Effect
	// Probes and Propagations count work, and stand even if it is undone.
	Probes, Propagations int64
}

// TallyID is the place of a tally in the list that its owner keeps.
type TallyID uint8

// NoTally is the ID of a tally that belongs to no technique.
const NoTally TallyID = 255

// Effect is the part of a tally that describes changes.
type Effect struct {
	Fixed            int64
	ClausesRemoved   int64
	ClausesAdded     int64
	LiteralsRemoved  int64 // from clauses that stayed
	VariablesRemoved int64 // by substitution, elimination or expansion
	VariablesMoved   int64
	// LiteralGrowth is the net change in the number of literals. The owner of the tally keeps it.
	LiteralGrowth int64
}

// Fixed is an assignment to a variable of the input.
type Fixed struct {
	Lit qdimacs.Lit
	By  TallyID
	// At is the time since the formula's Start.
	At time.Duration
}

// Fixed returns the assignments so far, in order. Variables that an expansion
// has split or made are left out: they are not the input's.
func (f *Formula) Fixed() []Fixed { return f.fixed }

// Counts is the size of a formula.
type Counts struct {
	Variables, Universals, Blocks, Clauses, Literals int
}

// Counts returns the current size; variables that do not occur do not count.
func (f *Formula) Counts() Counts {
	if f.refuted {
		return Counts{Clauses: 1}
	}
	counts := Counts{Clauses: f.clauses, Literals: f.literals}
	var last Level
	for level, n := range f.population() {
		if n == 0 {
			continue
		}
		counts.Variables += n
		if Level(level).Universal() {
			counts.Universals += n
		}
		// The universals of a DQBF count as one block, and so does each dependency set.
		if f.sets != nil && (level%2 == 0 || counts.Universals == n) || f.sets == nil && (counts.Blocks == 0 || last.Universal() != Level(level).Universal()) {
			counts.Blocks++
		}
		last = Level(level)
	}
	return counts
}
