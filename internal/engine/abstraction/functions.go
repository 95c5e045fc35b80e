package abstraction

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/qdimacs"
)

// extractor reads the winning player's functions off a proof. Each winning move becomes an entry of
// a decision list. The entry's condition is that the outer moves satisfied all clauses recorded
// with an existential move, or none of the clauses recorded with a universal move.
type extractor struct {
	game      *game.Game
	graph     *circuit.Graph
	functions game.ByVariable
	// lists holds the decision list of each scope of the quantifier tree. The map's key is the
	// first variable of the scope.
	lists map[game.Var]*game.DecisionList
	// strengthened lists, for each clause, the proof lines of kind Strengthen (strong refinements)
	// for that clause. They are ordered from the outermost level inward.
	strengthened map[game.ClauseID][]CAPLine
	// satisfiedCache holds the results of satisfiedBefore.
	satisfiedCache map[clauseAt]circuit.Lit
}

// clauseAt is a clause together with a level.
type clauseAt struct {
	id    game.ClauseID
	level logic.Level
}

// Functions returns the function that builds the winner's strategy from the proof.
func (p *CAP) Functions(g *game.Game) game.Functions {
	return func(graph *circuit.Graph, functions []circuit.Lit) bool {
		x := extractor{
			game:           g,
			graph:          graph,
			functions:      functions,
			lists:          map[game.Var]*game.DecisionList{},
			strengthened:   map[game.ClauseID][]CAPLine{},
			satisfiedCache: map[clauseAt]circuit.Lit{},
		}
		for _, s := range p.winnersSteps() {
			if s.Kind == Strengthen {
				x.strengthened[s.Clauses[0]] = append(x.strengthened[s.Clauses[0]], s)
			} else {
				x.addWin(s)
			}
		}
		return true
	}
}

// winnersSteps returns the proof lines from which the winning player's functions are built. They
// are sorted from the outermost level inward, because the condition for playing a move reads the
// functions of the outer levels.
func (p *CAP) winnersSteps() (steps []CAPLine) {
	for _, s := range p.Steps {
		isWinnersMove := s.Kind == Win && game.Winner(s.Level) == p.Truth
		if isWinnersMove || s.Kind == Strengthen && p.Truth == qdimacs.False {
			steps = append(steps, s)
		}
	}
	slices.SortStableFunc(steps, func(a, b CAPLine) int { return cmp.Compare(a.Level, b.Level) })
	return steps
}

// addWin appends a winning move to the decision list of its scope. All universal scopes of a level
// share one list: the scopes can have variables in common, and the universal player needs to win in
// only one scope.
func (x *extractor) addWin(s CAPLine) {
	key := s.Move.Vars[0]
	if s.Level.Universal() {
		key = x.game.Blocks[s.Level][0]
	}
	if x.lists[key] == nil {
		x.lists[key] = game.NewDecisionList(x.graph, x.functions)
	}
	condition := circuit.True
	for _, id := range slices.Sorted(slices.Values(s.Clauses)) {
		asNeeded := x.satisfiedBefore(id, s.Level).NotIf(s.Level.Universal())
		condition = x.graph.And(condition, asNeeded)
	}
	x.lists[key].Add(condition, s.Move)
}

// satisfiedBefore returns a literal that is true if the moves outer to `level` satisfy the clause
// `id`. A proof line of kind Strengthen at an outer level k makes the condition stricter. The moves
// up to level k then count as satisfying the clause only if they satisfy all clauses on that line.
func (x *extractor) satisfiedBefore(id game.ClauseID, level logic.Level) circuit.Lit {
	key := clauseAt{id: id, level: level}
	if cached, known := x.satisfiedCache[key]; known {
		return cached
	}
	earlier := circuit.False
	lits, _, _ := x.game.Split(x.game.Clauses[id], level)
	for _, s := range slices.Backward(x.strengthened[id]) {
		if s.Level < level {
			earlier = x.allSatisfiedBy(s.Clauses, s.Level)
			_, _, lits = x.game.Split(lits, s.Level)
			break
		}
	}
	x.satisfiedCache[key] = x.graph.Or(earlier, circuit.Any(x.graph, x.functions, lits))
	return x.satisfiedCache[key]
}

// allSatisfiedBy returns a literal that is true if each of the clauses in `ids` is satisfied by the
// moves up to and including the given level.
func (x *extractor) allSatisfiedBy(ids []game.ClauseID, level logic.Level) circuit.Lit {
	all := circuit.True
	for _, id := range ids {
		_, own, _ := x.game.Split(x.game.Clauses[id], level)
		satisfied := x.graph.Or(x.satisfiedBefore(id, level), circuit.Any(x.graph, x.functions, own))
		all = x.graph.And(all, satisfied)
	}
	return all
}
