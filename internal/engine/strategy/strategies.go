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

// strategies holds the partial strategies that are built alongside the Q-resolution derivations.
// Each derived clause gets a strategy for the universal player, and each derived cube gets a
// strategy for the existential player.
type strategies struct {
	// graph holds the gates of the strategies' functions. The formula's variable v is the node v+1
	// of this graph.
	graph *circuit.Graph
	// current is the winning player's partial strategy for the current resolvent. It maps each
	// variable to a function, or to NoLit if the variable's value does not matter. `chosen` lists
	// the variables that have a function.
	current game.ByVariable
	chosen  []game.Var
	// defaults gives each variable a fallback function: the last function found for the variable
	// that was a single literal. The entry is NoLit if no such function has been found.
	defaults game.ByVariable
	// kept maps a learnt constraint to the partial strategy that was built while the constraint was
	// derived. keptIDs lists the keys of this map, oldest first. For a constraint without an entry,
	// the strategy is simply to make the constraint's literals false.
	kept    map[search.ID][]chosenFunction
	keptIDs []search.ID
	// keptChoices is the total number of functions in all strategies in `kept`.
	keptChoices int
	// ofLoss is set when the SAT problem of a level (its abstraction) has just shown that the
	// level's player has no move. It holds the opponent's strategy that was last added to that
	// problem.
	ofLoss []chosenFunction
}

// nodeOf translates a literal of the clauses into a literal of the graph that holds the strategies'
// functions.
func nodeOf(l game.Lit) circuit.Lit { return circuit.Node(l.Var() + 1).Pos().NotIf(l.Negative()) }

// literalOf is the inverse of nodeOf.
func literalOf(l circuit.Lit) game.Lit { return game.Var(l.Node() - 1).Pos().NotIf(l.Negative()) }

// resetStrategies forgets all partial strategies, and replaces the graph that held their functions
// by a new graph without gates.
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

// forgetOldestStrategies drops the strategies stored for learnt constraints, oldest first. It stops
// when the remaining strategies have at most tuning.StrategyChoices functions in total.
func (e *engine) forgetOldestStrategies() {
	for e.keptChoices > tuning.StrategyChoices {
		oldest := e.keptIDs[0]
		e.keptChoices -= len(e.kept[oldest])
		delete(e.kept, oldest)
		e.keptIDs = e.keptIDs[1:]
	}
}

// Resolve implements search.Observer. It merges the partial strategy that is stored for the
// antecedent `id` into the partial strategy of the current resolvent.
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

// Learn implements search.Observer. It stores the partial strategy that was built while the
// constraint was derived. It then uses the strategy to refine the SAT problem (the abstraction) at
// the level of the asserted literal.
func (e *engine) Learn(id search.ID, lits []game.Lit) {
	e.keepStrategy(id)
	e.noteAnswer(lits)
	e.refine(e.game.Level(lits[0]))
}

// Keep implements search.Observer. It ignores the deletion of constraints, because the strategies
// stored for constraints are dropped oldest first, by forgetOldestStrategies.
func (*engine) Keep(func() []search.ID) {}

// merge updates one variable's function in the resolvent's partial strategy during a resolution
// step. c holds the variable and its function in the strategy of the pivot's reason. If the
// resolvent has no function for the variable yet, it gets c.function. If it has a function f, the
// new function is "if pivot then f else c.function". A variable that is outer to the pivot may not
// read the pivot, and so keeps f.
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

// keepStrategy stores the current partial strategy under the ID of a learnt constraint. It first
// tries to generalise each constant in the strategy. For example, suppose that the strategy plays u
// = true, that e.defaults holds the earlier function u = x, and that x is now true. Then
// keepStrategy stores u = x.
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
