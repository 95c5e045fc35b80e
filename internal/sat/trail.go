package sat

import (
	"qprep/internal/base/logic"
	"qprep/internal/sat/resolution"
)

// decisionLevel counts the decisions and assumptions on the trail. Level 0 is called the root.
type decisionLevel int32

// origin says at which decision level a variable was assigned, and which clause implied its value.
// The reason is noReason for a decision, an assumption and a unit clause.
type origin struct {
	level  decisionLevel
	reason ref
}

// assignment is the solver's partial assignment.
type assignment struct {
	values  []logic.Value // indexed by literal
	origins []origin      // indexed by variable; meaningful only for assigned variables
	trail   []logic.Lit   // the true literals, in the order in which they were assigned
	starts  []int         // starts[i] is the index in `trail` at which decision level i+1 starts
	head    int           // the index in `trail` of the first literal that is not yet propagated
}

func (a *assignment) level() decisionLevel { return decisionLevel(len(a.starts)) }

func (a *assignment) levelOf(l logic.Lit) decisionLevel { return a.origins[l.Var()].level }

func (a *assignment) reasonOf(l logic.Lit) ref { return a.origins[l.Var()].reason }

func (a *assignment) openLevel() { a.starts = append(a.starts, len(a.trail)) }

func (a *assignment) assign(l logic.Lit, reason ref) {
	a.values[l] = logic.True
	a.values[l.Not()] = logic.False
	a.origins[l.Var()] = origin{level: a.level(), reason: reason}
	a.trail = a.trail[:len(a.trail)+1] // NewVar has reserved the capacity
	a.trail[len(a.trail)-1] = l
}

// assertUnit backtracks to decision level 0 and assigns l. If the solver records a resolution
// proof, id is the ID of the unit clause in that proof.
func (s *Solver) assertUnit(l logic.Lit, id resolution.ID) {
	s.backtrack(0)
	s.assign(l, noReason)
	if s.antecedents != nil {
		s.antecedents.setUnit(l.Var(), id)
	}
}

// backtrack undoes all decision levels above the given one, and saves the phases of the variables
// that it unassigns.
func (s *Solver) backtrack(to decisionLevel) {
	if s.level() <= to {
		return
	}
	start := s.starts[to]
	s.meter.Add((len(s.trail) - start) / 2)
	for _, l := range s.trail[start:] {
		v := l.Var()
		s.saved[v] = s.values[v.Pos()]
		s.values[l] = logic.Open
		s.values[l.Not()] = logic.Open
		if s.stable {
			s.heap.push(v)
		} else {
			s.queue.Release(v)
		}
	}
	s.trail = s.trail[:start]
	s.starts = s.starts[:to]
	s.head = min(s.head, start)
}
