package sat

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/sat/resolution"
)

// Part is the caller's label for some of the given clauses.
type Part int32

// Antecedents is the record of how a solver came by its clauses.
type Antecedents struct {
	resolution.Trace
	// Part labels the clauses that are added from now on.
	Part Part
	// Refutation is the empty clause, after Solve returned False. Each assumption counts as a unit
	// clause of the part that AssumedIn gives.
	Refutation resolution.ID
	AssumedIn  func(logic.Lit) Part
	// Spelled keeps the literals of derived clauses too, which Given then returns.
	Spelled bool

	last resolution.ID
	ids  clauseIDs
	// units is by variable, and is known for that much of the trail before the first decision.
	units []resolution.ID
	known int

	visited []bool // by variable
	order   []logic.Lit
}

// A given clause needs no identity but its part, so its ID is that with this bit set.
const givenBit resolution.ID = 1 << 31

// PartOf returns the part of a clause, if it is a given one.
func PartOf(id resolution.ID) (part Part, given bool) { return Part(id &^ givenBit), id&givenBit != 0 }

// KeepAntecedents starts the record, before the first clause is added.
func (s *Solver) KeepAntecedents() *Antecedents {
	s.antecedents = &Antecedents{}
	return s.antecedents
}

// traceUnits derives the literals that are implied before any decision.
func (s *Solver) traceUnits() {
	a := s.antecedents
	end := len(s.trail)
	if s.depth() > 0 {
		end = s.starts[0]
	}
	a.units = logic.Extend(a.units, s.Vars())
	for ; a.known < end; a.known++ {
		if v := s.trail[a.known].Var(); s.origins[v].reason != noReason {
			a.units[v] = s.withoutFixed(a.ids.of(s.origins[v].reason), s.lits(s.origins[v].reason))
		}
	}
}

// withoutFixed returns the clause that is left of one without the literals that are false for good.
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

func (a *Antecedents) derive(lits []logic.Lit) resolution.ID {
	a.last++
	if a.Spelled {
		a.Give(a.last, lits)
	}
	a.Derive(a.last)
	return a.last
}

// traceGiven returns the clause that Add makes of the literals.
func (s *Solver) traceGiven(lits []logic.Lit) resolution.ID {
	s.traceUnits()
	return s.withoutFixed(givenBit|resolution.ID(s.antecedents.Part), lits)
}

// traceConflict derives from a false clause the one with only the literals kept.
func (s *Solver) traceConflict(id resolution.ID, lits, kept []logic.Lit) resolution.ID {
	s.traceUnits()
	a := s.antecedents
	a.visited = logic.Extend(a.visited, s.Vars())
	a.order = a.order[:0]
	for _, l := range kept {
		a.visited[l.Var()] = true
	}
	open := 0 // visited, beyond the root, and not yet resolved
	visit := func(lits []logic.Lit) {
		s.meter.Add(len(lits))
		for _, l := range lits {
			if !a.visited[l.Var()] {
				a.visited[l.Var()] = true
				a.order = append(a.order, l)
				open += min(int(s.depthOf(l)), 1)
			}
		}
	}
	a.Resolve(id, logic.NoLit)
	visit(lits)
	for at := len(s.trail) - 1; open > 0; at-- {
		if l := s.trail[at]; a.visited[l.Var()] && !slices.Contains(kept, l.Not()) {
			open--
			if reason := s.origins[l.Var()].reason; reason == noReason {
				a.Resolve(givenBit|resolution.ID(a.AssumedIn(l)), l)
			} else {
				a.Resolve(a.ids.of(reason), l)
				visit(s.lits(reason))
			}
		}
	}
	for _, l := range a.order {
		if s.depthOf(l) == 0 {
			a.Resolve(a.units[l.Var()], l.Not())
		}
		a.visited[l.Var()] = false
	}
	for _, l := range kept {
		a.visited[l.Var()] = false
	}
	return a.derive(kept)
}

// note gives a new clause its ID. A unit has noReason, and its literal must be assigned.
func (a *Antecedents) note(c ref, first logic.Lit, id resolution.ID) {
	switch {
	case a == nil:
	case c == noReason:
		a.units = logic.Extend(a.units, int(first.Var())+1)
		a.units[first.Var()] = id
	default:
		a.ids.set(c, id)
	}
}

func (a *Antecedents) live() []resolution.ID {
	return slices.Concat(a.units, a.ids)
}

// clauseIDs has the ID of each clause of the arena. No clause is as short as its header, so that gives each a place.
type clauseIDs []resolution.ID

func (ids clauseIDs) of(c ref) resolution.ID { return ids[c/headerWords] }

func (ids *clauseIDs) set(c ref, id resolution.ID) {
	*ids = logic.Extend(*ids, int(c/headerWords)+1)
	(*ids)[c/headerWords] = id
}
