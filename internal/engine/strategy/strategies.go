package strategy

import (
	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/engine/search"
)

// choice is the function that a partial strategy plays for one variable.
type choice struct {
	variable game.Var
	function circuit.Lit
}

// strategies builds the winner's partial strategy beside each derivation.
type strategies struct {
	// graph has variable v as its node v+1.
	graph *circuit.Graph
	// current is by variable, NoLit where any value will do.
	current circuit.Image
	chosen  []game.Var
	// defaults has, by variable, the last function that was a single literal.
	defaults circuit.Image
	// kept has the strategies of constraints, and holders lists these, oldest first. Without
	// one, the opponent just falsifies the literals.
	kept    map[search.ID][]choice
	holders []search.ID
	// ofLoss is the strategy of the loss that an abstraction has just found.
	ofLoss  []choice
	choices int
}

func nodeOf(l game.Lit) circuit.Lit { return circuit.Lit(l) + 2 }

func literalOf(node circuit.Lit) game.Lit { return game.Lit(node - 2) }

func constant(value bool) circuit.Lit { return circuit.True.NotIf(!value) }

func (e *engine) resetStrategies() {
	n := len(e.game.Levels)
	e.graph = circuit.NewGraph()
	e.current = make(circuit.Image, n)
	e.defaults = make(circuit.Image, n)
	e.chosen = nil
	for v := range n {
		e.graph.Variable(0)
		e.current[v] = circuit.NoLit
		e.defaults[v] = circuit.NoLit
	}
	e.kept = map[search.ID][]choice{}
	e.holders = nil
	e.choices = 0
	for _, a := range e.abstractions {
		if a != nil {
			a.last = nil
		}
	}
}

func (e *engine) forgetStrategies(keep int) {
	for e.choices > keep {
		e.choices -= len(e.kept[e.holders[0]])
		delete(e.kept, e.holders[0])
		e.holders = e.holders[1:]
	}
}

// Resolve joins the strategy of a constraint, the reason of the true literal pivot,
// with the resolvent's.
func (e *engine) Resolve(id search.ID, lits []game.Lit, loser search.Player, pivot game.Lit) {
	strategy := e.kept[id]
	if pivot == game.NoLit {
		for _, v := range e.chosen {
			e.current[v] = circuit.NoLit
		}
		if e.ofLoss != nil {
			strategy = e.ofLoss
		}
		e.chosen = e.chosen[:0]
		e.ofLoss = nil
	}
	e.meter.Add(len(strategy))
	for _, choice := range strategy {
		e.choose(choice, pivot)
	}
	for _, l := range lits {
		if e.owner(l) != loser && (strategy == nil || e.current[l.Var()] == circuit.NoLit) {
			e.choose(choice{l.Var(), constant(l.Negative())}, pivot)
		}
	}
}

// Learn keeps the strategy of a new constraint, and refines the abstraction of its level.
func (e *engine) Learn(id search.ID, lits []game.Lit) {
	e.keepStrategy(id)
	e.noteAnswer(lits)
	e.refine(e.game.Level(lits[0]))
}

// choose plays the resolvent's function where the pivot is true and the reason's
// where it is false. A variable outer to the pivot cannot know, and stays as it is.
func (e *engine) choose(c choice, pivot game.Lit) {
	switch function := &e.current[c.variable]; {
	case *function == circuit.NoLit:
		*function, e.chosen = c.function, append(e.chosen, c.variable)
	case pivot.Var() < c.variable:
		*function = e.graph.Ite(nodeOf(pivot), *function, c.function)
	}
}

// noteAnswer reads a default off a learnt constraint that asserts one literal in
// answer to one of the opponent's: the other answer is likely the opposite.
func (e *engine) noteAnswer(lits []game.Lit) {
	if len(lits) == 2 && e.owner(lits[1]) != e.owner(lits[0]) {
		e.defaults[lits[0].Var()] = nodeOf(lits[1]).NotIf(!lits[0].Negative())
	}
}

// keepStrategy gives a learnt constraint the current strategy. One conflict shows
// only one side of most choices, so a constant gives way to the variable's default
// if that makes the same move in this play.
func (e *engine) keepStrategy(id search.ID) {
	if e.graph.Len() > len(e.current)+tuning.StrategyGates {
		e.resetStrategies()
	}
	var strategy []choice
	for _, v := range e.chosen {
		function := &e.current[v]
		usual := e.defaults[v]
		switch {
		case e.graph.IsGate(function.Node()):
		case function.Node() != circuit.False.Node():
			e.defaults[v] = *function
		case usual != circuit.NoLit && constant(e.holds(literalOf(usual))) == *function:
			*function = usual
		}
		strategy = append(strategy, choice{v, *function})
	}
	e.meter.Add(len(e.chosen))
	if len(strategy) > 0 {
		e.holders = append(e.holders, id)
		e.choices = e.choices + len(strategy)
		e.kept[id] = strategy
		e.forgetStrategies(tuning.StrategyChoices)
	}
}

// Keep does nothing: strategies are forgotten by age.
func (*engine) Keep(func() []search.ID) {}
