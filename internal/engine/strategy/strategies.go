package strategy

import (
	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/engine/search"
)

// chosenFunction is the function that a partial strategy plays for one variable.
type chosenFunction struct {
	variable game.Var
	function circuit.Lit
}

// strategies builds the winner's partial strategy alongside each derivation of the search.
type strategies struct {
	// graph holds the functions. The game's variable v is its node v+1.
	graph *circuit.Graph
	// current is the winning player's partial strategy for the current resolvent. It maps each
	// variable to a function, or to NoLit if the variable's value does not matter. chosen lists the
	// variables that have a function.
	current game.ByVariable
	chosen  []game.Var
	// defaults gives each variable a fallback function: the last function found for the variable
	// that was a single literal. The entry is NoLit if no such function has been found.
	defaults game.ByVariable
	// kept has the strategies of learnt constraints, and keptIDs lists those constraints, oldest
	// first. If a constraint has no entry, the winning player's strategy is to make the
	// constraint's literals false.
	kept    map[search.ID][]chosenFunction
	keptIDs []search.ID
	// keptChoices is the total length of the kept strategies.
	keptChoices int
	// ofLoss is the strategy for the loss that an abstraction has just found.
	ofLoss []chosenFunction
}

// nodeOf returns the graph's literal for a literal of the game.
func nodeOf(l game.Lit) circuit.Lit { return circuit.Node(l.Var() + 1).Pos().NotIf(l.Negative()) }

// literalOf is the inverse of nodeOf.
func literalOf(l circuit.Lit) game.Lit { return game.Var(l.Node() - 1).Pos().NotIf(l.Negative()) }

// resetStrategies forgets all strategies and starts a new graph.
func (e *engine) resetStrategies() {
	n := len(e.game.Levels)
	e.graph = circuit.NewGraph()
	e.current = make(game.ByVariable, n)
	e.defaults = make(game.ByVariable, n)
	e.chosen = nil
	for v := range n {
		e.graph.Variable(0)
		e.current[v] = circuit.NoLit
		e.defaults[v] = circuit.NoLit
	}
	e.kept = map[search.ID][]chosenFunction{}
	e.keptIDs = nil
	e.keptChoices = 0
	for _, a := range e.abstractions {
		if a != nil {
			a.lastStrategy = nil
		}
	}
}

// forgetOldestStrategies drops kept strategies until their total length is within its limit.
func (e *engine) forgetOldestStrategies() {
	for e.keptChoices > tuning.StrategyChoices {
		oldest := e.keptIDs[0]
		e.keptChoices -= len(e.kept[oldest])
		delete(e.kept, oldest)
		e.keptIDs = e.keptIDs[1:]
	}
}

// Resolve implements search.Observer. It merges the constraint's strategy into the resolvent's.
func (e *engine) Resolve(id search.ID, lits []game.Lit, loser search.Player, pivot game.Lit) {
	strategy := e.kept[id]
	startsDerivation := pivot == game.NoLit
	if startsDerivation {
		for _, v := range e.chosen {
			e.current[v] = circuit.NoLit
		}
		e.chosen = e.chosen[:0]
		if e.ofLoss != nil {
			strategy = e.ofLoss
		}
		e.ofLoss = nil
	}
	e.meter.Add(len(strategy))
	for _, c := range strategy {
		e.merge(c, pivot)
	}
	for _, l := range lits {
		if e.owner(l) != loser && (strategy == nil || e.current[l.Var()] == circuit.NoLit) {
			e.merge(chosenFunction{variable: l.Var(), function: circuit.Constant(l.Negative())}, pivot)
		}
	}
}

// Learn implements search.Observer. It keeps the new constraint's strategy, and refines the
// abstraction of the asserted literal's level.
func (e *engine) Learn(id search.ID, lits []game.Lit) {
	e.keepStrategy(id)
	e.noteAnswer(lits)
	e.refine(e.game.Level(lits[0]))
}

// Keep implements search.Observer. It does nothing, because strategies are forgotten by age.
func (*engine) Keep(func() []search.ID) {}

// merge adds the function c, from the strategy of the pivot's reason, to the resolvent's strategy.
// If both strategies have a function for the variable, the merged function is the resolvent's
// function when the pivot is true, and c otherwise. A variable that is outer to the pivot cannot
// read the pivot, and keeps the resolvent's function.
func (e *engine) merge(c chosenFunction, pivot game.Lit) {
	function := e.current[c.variable]
	if function == circuit.NoLit {
		e.current[c.variable] = c.function
		e.chosen = append(e.chosen, c.variable)
	} else if pivot.Var() < c.variable {
		e.current[c.variable] = e.graph.Ite(nodeOf(pivot), function, c.function)
	}
}

// noteAnswer guesses a fallback function from a learnt constraint (a ∨ b) whose two literals belong
// to different players. The constraint says that ¬b forces a. The guess is that b also forces ¬a,
// so the function a = ¬b is stored in e.defaults.
func (e *engine) noteAnswer(lits []game.Lit) {
	if len(lits) == 2 && e.owner(lits[1]) != e.owner(lits[0]) {
		e.defaults[lits[0].Var()] = nodeOf(lits[1]).NotIf(!lits[0].Negative())
	}
}

// keepStrategy stores the current strategy for a learnt constraint. A single conflict usually shows
// only one case of a variable's function, so the strategy has a constant for the variable. Such a
// constant is replaced by the variable's fallback function in e.defaults, provided that both have
// the same value in the current play.
func (e *engine) keepStrategy(id search.ID) {
	if e.graph.Len() > len(e.current)+tuning.StrategyGates {
		e.resetStrategies()
	}
	var strategy []chosenFunction
	for _, v := range e.chosen {
		function := e.current[v]
		usual := e.defaults[v]
		switch {
		case e.graph.IsGate(function.Node()):
		case e.graph.IsVariable(function.Node()):
			e.defaults[v] = function
		case usual != circuit.NoLit && circuit.Constant(e.holds(literalOf(usual))) == function:
			e.current[v] = usual
		}
		strategy = append(strategy, chosenFunction{variable: v, function: e.current[v]})
	}
	e.meter.Add(len(e.chosen))
	if len(strategy) > 0 {
		e.kept[id] = strategy
		e.keptIDs = append(e.keptIDs, id)
		e.keptChoices += len(strategy)
		e.forgetOldestStrategies()
	}
}
