package sat

// This file records a resolution proof. Interpolation, and the conversion of SAT refutations to
// QRAT, need the resolution steps themselves, which a DRUP log does not have.

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/sat/resolution"
)

// Part is a label that the caller gives to a group of added clauses, such as the A side of an
// interpolation problem.
type Part int32

// Antecedents holds a chain of resolution steps for each clause that the solver has derived.
type Antecedents struct {
	resolution.Trace
	// Part is set by the caller. It labels the clauses that are added from then on.
	Part Part
	// Refutation is the ID of the empty clause, after Solve has returned False. In its derivation,
	// each assumption counts as an added unit clause.
	Refutation resolution.ID
	// AssumedIn is set by the caller. An assumption counts as a unit clause in the proof, and
	// AssumedIn returns the label of the group of clauses to which this unit clause belongs.
	AssumedIn func(logic.Lit) Part
	// Spelled, if true, makes the proof store the literals of each derived clause as well as its
	// derivation. Trace.Given then returns these literals.
	Spelled bool

	last resolution.ID // the ID of the latest derived clause
	ids  clauseIDs
	// units maps each variable that is assigned at decision level 0 to the proof ID of its unit
	// clause. `units` is up to date for the first tracedUnits literals of the trail.
	units       []resolution.ID
	tracedUnits int

	// visited and visitedLits are the scratch space of traceConflict.
	visited     []bool // indexed by variable
	visitedLits []logic.Lit
}

// givenBit is set in the proof ID of a clause that the caller added, as opposed to a derived
// clause. The other bits hold the clause's Part, the label of its group. So all added clauses of
// one group share an ID.
const givenBit resolution.ID = 1 << 31

func givenID(part Part) resolution.ID { return givenBit | resolution.ID(part) }

// PartOf reports whether an ID belongs to a clause that the caller added. If so, it also returns
// the label that the caller gave to the clause's group.
func PartOf(id resolution.ID) (part Part, given bool) { return Part(id &^ givenBit), id&givenBit != 0 }

// KeepAntecedents makes the solver record a resolution proof. Call it before adding any clause.
func (s *Solver) KeepAntecedents() *Antecedents {
	s.antecedents = &Antecedents{}
	return s.antecedents
}

// traceUnits derives, in the resolution proof, a unit clause for each literal that was propagated
// at decision level 0.
func (s *Solver) traceUnits() {
	a := s.antecedents
	end := len(s.trail)
	if s.level() > 0 {
		end = s.starts[0]
	}
	a.units = logic.Extend(a.units, s.Vars())
	for ; a.tracedUnits < end; a.tracedUnits++ {
		l := s.trail[a.tracedUnits]
		if reason := s.reasonOf(l); reason != noReason {
			a.units[l.Var()] = s.withoutFixed(a.ids.of(reason), s.lits(reason))
		}
	}
}

// withoutFixed resolves away the literals of a clause that are false at decision level 0, and
// returns the proof ID of the resulting clause.
func (s *Solver) withoutFixed(id resolution.ID, lits []logic.Lit) resolution.ID {
	a := s.antecedents
	isFalse := func(l logic.Lit) bool { return s.Fixed(l) == logic.False }
	if !slices.ContainsFunc(lits, isFalse) {
		return id
	}
	a.Resolve(id, logic.NoLit)
	for _, l := range lits {
		if isFalse(l) {
			a.Resolve(a.units[l.Var()], l.Not())
		}
	}
	if a.Spelled {
		lits = slices.DeleteFunc(slices.Clone(lits), isFalse)
	}
	return a.derive(lits)
}

// derive ends the current chain of resolution steps, whose resolvent is lits, and returns a new ID.
func (a *Antecedents) derive(lits []logic.Lit) resolution.ID {
	a.last++
	if a.Spelled {
		a.Give(a.last, lits)
	}
	a.Derive(a.last)
	return a.last
}

// traceGiven returns the proof ID of a clause that the caller passed to Add. If Add removes false
// literals, the ID is that of the shortened clause.
func (s *Solver) traceGiven(lits []logic.Lit) resolution.ID {
	s.traceUnits()
	return s.withoutFixed(givenID(s.antecedents.Part), lits)
}

// traceConflict records the resolution steps that derive the clause `learnt`, and returns the ID of
// that clause. The derivation starts from the clause that has the ID `id` and the literals `lits`.
// Each of these literals must be false or be in `learnt`. traceConflict walks the trail backwards,
// and resolves on every variable that is not in `learnt`.
func (s *Solver) traceConflict(id resolution.ID, lits, learnt []logic.Lit) resolution.ID {
	s.traceUnits()
	a := s.antecedents
	a.visited = logic.Extend(a.visited, s.Vars())
	a.visitedLits = a.visitedLits[:0]
	for _, l := range learnt {
		a.visited[l.Var()] = true
	}
	a.Resolve(id, logic.NoLit)
	unresolved := s.visit(lits)
	for at := len(s.trail) - 1; unresolved > 0; at-- {
		l := s.trail[at]
		if !a.visited[l.Var()] || slices.Contains(learnt, l.Not()) || slices.Contains(learnt, l) {
			continue
		}
		unresolved--
		reason := s.reasonOf(l)
		if reason == noReason {
			a.Resolve(givenID(a.AssumedIn(l)), l)
		} else {
			a.Resolve(a.ids.of(reason), l)
			unresolved += s.visit(s.lits(reason))
		}
	}
	for _, l := range a.visitedLits {
		if s.levelOf(l) == 0 {
			a.Resolve(a.units[l.Var()], l.Not())
		}
		a.visited[l.Var()] = false
	}
	for _, l := range learnt {
		a.visited[l.Var()] = false
	}
	return a.derive(learnt)
}

// visit marks the variables of a clause as visited. It returns the number of newly marked variables
// whose decision level is above 0.
func (s *Solver) visit(lits []logic.Lit) int {
	a := s.antecedents
	s.meter.Add(len(lits))
	count := 0
	for _, l := range lits {
		if a.visited[l.Var()] {
			continue
		}
		a.visited[l.Var()] = true
		a.visitedLits = append(a.visitedLits, l)
		if s.levelOf(l) > 0 {
			count++
		}
	}
	return count
}

func (a *Antecedents) setUnit(v logic.Var, id resolution.ID) {
	a.units = logic.Extend(a.units, int(v)+1)
	a.units[v] = id
}

// live returns the IDs of the clauses that the solver still has.
func (a *Antecedents) live() []resolution.ID { return slices.Concat(a.units, a.ids) }

// clauseIDs maps each clause of the arena to its ID. The index is the clause's ref divided by
// headerWords. No two clauses share an index, because each is longer than its header.
type clauseIDs []resolution.ID

func (ids clauseIDs) of(c ref) resolution.ID { return ids[c/headerWords] }

func (ids *clauseIDs) set(c ref, id resolution.ID) {
	*ids = logic.Extend(*ids, int(c/headerWords)+1)
	(*ids)[c/headerWords] = id
}
