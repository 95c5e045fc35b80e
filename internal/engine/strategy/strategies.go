package strategy

import (
	"qprep/internal/base/logic"
	"qprep/internal/evidence/aiger"
)

// choice is the function that a partial strategy plays for one variable.
type choice struct {
	variable logic.Var
	function aiger.Lit
}

// Limits on what strategies may hold, trading their reuse against memory.
const (
	maxGates   = 1 << 19
	maxChoices = 1 << 22
)

// strategies builds the winner's partial strategy beside each derivation.
type strategies struct {
	// graph has variable v as its node v+1.
	graph *aiger.Graph
	// current is by variable, NoLit where any value will do.
	current []aiger.Lit
	chosen  []logic.Var
	// habits has, by variable, the last function that was a single literal.
	habits []aiger.Lit
	// holders have a strategy, oldest first.
	holders []*constraint
	choices int
}

func nodeOf(l logic.Lit) aiger.Lit { return l + 2 }

func literalOf(node aiger.Lit) logic.Lit { return node - 2 }

func constant(value bool) aiger.Lit { return aiger.True.NotIf(!value) }

func (e *engine) resetStrategies() {
	n := len(e.game.Levels)
	e.graph, e.current, e.habits, e.chosen = aiger.New(), make([]aiger.Lit, n), make([]aiger.Lit, n), nil
	for v := range n {
		e.graph.Input()
		e.current[v], e.habits[v] = logic.NoLit, logic.NoLit
	}
	e.forgetStrategies(0)
	for _, a := range e.abstractions {
		if a != nil {
			a.last = nil
		}
	}
}

func (e *engine) forgetStrategies(keep int) {
	for e.choices > keep {
		e.choices -= len(e.holders[0].strategy)
		e.holders[0].strategy, e.holders[0], e.holders = nil, nil, e.holders[1:]
	}
}

func (e *engine) beginStrategy() {
	for _, v := range e.chosen {
		e.current[v] = logic.NoLit
	}
	e.chosen = e.chosen[:0]
}

// mergeStrategy joins the strategy of c, the reason of the true literal pivot,
// with the resolvent's.
func (e *engine) mergeStrategy(c *constraint, pivot logic.Lit) {
	e.meter.Add(len(c.strategy))
	for _, choice := range c.strategy {
		e.choose(choice, pivot)
	}
	for _, l := range c.lits {
		if e.owner(l) != c.loser && (c.strategy == nil || e.current[l.Var()] == logic.NoLit) {
			e.choose(choice{l.Var(), constant(l.Negative())}, pivot)
		}
	}
}

// choose plays the resolvent's function where the pivot is true and the reason's
// where it is false. A variable outer to the pivot cannot know, and stays as it is.
func (e *engine) choose(c choice, pivot logic.Lit) {
	switch function := &e.current[c.variable]; {
	case *function == logic.NoLit:
		*function, e.chosen = c.function, append(e.chosen, c.variable)
	case pivot.Var() < c.variable && e.expansion == ByStrategies:
		*function = e.graph.Ite(nodeOf(pivot), *function, c.function)
	}
}

// noteAnswer reads a habit off a learnt constraint that asserts one literal in
// answer to one of the opponent's: the other answer is likely the opposite.
func (e *engine) noteAnswer(c *constraint) {
	if len(c.lits) == 2 && e.owner(c.lits[1]) != c.loser && e.expansion == ByStrategies {
		e.habits[c.lits[0].Var()] = nodeOf(c.lits[1]).NotIf(!c.lits[0].Negative())
	}
}

// keepStrategy gives a learnt constraint the current strategy. One conflict shows
// only one side of most choices, so a constant gives way to the variable's habit
// if that makes the same move in this play.
func (e *engine) keepStrategy(c *constraint) {
	if e.graph.Len() > len(e.current)+maxGates {
		e.resetStrategies()
	}
	for _, v := range e.chosen {
		function, habit := &e.current[v], e.habits[v]
		switch _, _, isGate := e.graph.Gate(function.Var()); {
		case isGate:
		case function.Var() != aiger.False.Var():
			e.habits[v] = *function
		case habit != logic.NoLit && constant(e.saved.Holds(literalOf(habit))) == *function:
			*function = habit
		}
		c.strategy = append(c.strategy, choice{v, *function})
	}
	e.meter.Add(len(e.chosen))
	if len(c.strategy) > 0 {
		e.holders, e.choices = append(e.holders, c), e.choices+len(c.strategy)
		e.forgetStrategies(maxChoices)
	}
}
