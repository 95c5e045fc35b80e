package expansion

import (
	"maps"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
	"qprep/internal/sat"
	"qprep/internal/sat/interpolate"
	"qprep/internal/sat/tseitin"
)

// opponentFunctions builds the opponent's strategy after the outermost player has lost. Each
// refinement holds one answer of the opponent. The strategy looks at the player's moves, and plays
// the answer of a refinement that defeats these moves.
func (e *Engine) opponentFunctions(g *circuit.Graph, functions []circuit.Lit) bool {
	t := e.tree
	t.origins = logic.Extend(t.origins, e.graph.Len())
	image := slices.Repeat(circuit.Image{circuit.NoLit}, e.graph.Len())
	image[0] = circuit.False
	// The engine's graph has many copies of each variable of the input circuit. Every copy is
	// mapped to the entry of its original in `functions`. For the opponent's variables this entry
	// is not filled in yet, but their images are never read.
	for n := range e.graph.Nodes() {
		if e.graph.IsVariable(n) {
			image[n] = functions[t.origins[n].given]
		}
	}
	inGraph := func(l circuit.Lit) circuit.Lit {
		return g.Substitute(e.graph, l.Node(), image, nil).NotIf(l.Negative())
	}

	// chosen gives, for each refinement, the condition under which the opponent plays the
	// counter-move or functions that the refinement recorded.
	var chosen []circuit.Lit
	if t.proof == nil {
		chosen = e.chooseByGoals(g, inGraph)
	} else {
		chosen = e.interpolationTree(inGraph).Choose(t.proof, g, e.meter)
	}
	if chosen == nil {
		return false
	}
	cases := map[circuit.Node][]circuit.Lit{}
	for part, r := range t.refinements {
		if chosen[part] == circuit.False {
			continue
		}
		for i, n := range r.block {
			given := t.origins[n].given
			cases[given] = append(cases[given], g.And(chosen[part], inGraph(r.strategy[i])))
		}
	}
	for _, given := range slices.Sorted(maps.Keys(cases)) {
		functions[given] = g.Or(cases[given]...)
	}
	return true
}

// chooseByGoals returns, for each refinement, the condition under which the opponent plays that
// refinement's counter-move. The formula must have two blocks. The result is nil if the meter is
// stopped.
//
// Each refinement has a goal: a literal that is false when the counter-move wins. chooseByGoals
// finds a set of goals that cannot all be true. The opponent plays the counter-move of the first
// false goal in this set.
func (e *Engine) chooseByGoals(g *circuit.Graph, inGraph func(circuit.Lit) circuit.Lit) []circuit.Lit {
	core := e.unreachableGoals()
	if e.meter.Stopped() {
		return nil
	}
	chosen := make([]circuit.Lit, len(e.tree.refinements))
	noneChosen := circuit.True
	for i, part := range core {
		// The goals of the refinements in `core` cannot all be true. If all goals before the last
		// one are true, the last one must be false, and so it need not be evaluated.
		missed := circuit.True
		if i < len(core)-1 {
			missed = inGraph(e.tree.refinements[part].goal).Not()
		}
		chosen[part] = g.And(noneChosen, missed)
		noneChosen = g.And(noneChosen, missed.Not())
	}
	return chosen
}

// unreachableGoals returns an unsatisfiable core of the refinements: a subset whose constraints
// cannot all be satisfied at once. Later refinements tend to be more general, so the SAT solver
// assumes them first. If the SAT call does not finish within its budget, all refinements are
// returned.
func (e *Engine) unreachableGoals() (parts []sat.Part) {
	solver := sat.New(e.meter)
	encoder := tseitin.New(e.graph, solver)
	var goals []logic.Lit
	for _, r := range slices.Backward(e.tree.refinements[1:]) {
		goals = append(goals, encoder.Lit(r.goal, circuit.Positive))
	}
	result := logic.Open
	e.meter.Within(e.meter.Used()/2+tuning.DefinitionTicks, func() { result = solver.Solve(goals...) })
	for i, goal := range goals {
		if _, inCore := slices.BinarySearch(solver.Core(), goal); inCore || result != logic.False {
			parts = append(parts, sat.Part(len(goals)-i))
		}
	}
	return parts
}

// interpolationTree converts the recorded refinements into the tree that package interpolate works
// on. Each refinement owns the variables that it created. A gate is assigned to the latest
// refinement that owns one of the gate's inputs.
func (e *Engine) interpolationTree(inGraph func(circuit.Lit) circuit.Lit) interpolate.Tree {
	origins := e.tree.origins
	for n := range e.graph.Nodes() {
		for _, l := range e.graph.Inputs(n) {
			origins[n].Owner = max(origins[n].Owner, origins[l.Node()].Owner)
			origins[n].Level = max(origins[n].Level, origins[l.Node()].Level)
		}
	}
	nodes := e.encoder.Nodes()
	tree := interpolate.Tree{
		Variable: func(v logic.Var) interpolate.Variable { return origins[nodes[v].Node()].Variable },
		Value:    func(v logic.Var) circuit.Lit { return inGraph(nodes[v]) },
	}
	for _, r := range e.tree.refinements {
		tree.Branches = append(tree.Branches, r.Branch)
	}
	return tree
}

// ownFunctions builds the outermost player's strategy after it has won. The first block plays the
// winning move. For the inner blocks, a new engine solves the game that is left after the move.
func (e *Engine) ownFunctions(move circuit.Values, g *circuit.Graph, functions []circuit.Lit) bool {
	played := make([]bool, e.given.Len())
	for _, n := range e.blocks[0] {
		functions[n] = circuit.Constant(move[n])
		played[n] = true
	}
	if len(e.blocks) <= 2 {
		return true
	}
	rest := circuit.NewGraph()
	// source maps each variable of the new graph `rest` to the input circuit's variable of which it
	// is a copy.
	source := make([]circuit.Node, 1)
	copyVariable := func(n circuit.Node) circuit.Lit {
		if played[n] {
			return functions[n]
		}
		l := rest.Variable(e.given.Level(n.Pos()))
		source = logic.Extend(source, rest.Len())
		source[l.Node()] = n
		return l
	}
	copyGate := func(_ circuit.Node, inputs []circuit.Lit) circuit.Lit { return rest.And(inputs...) }
	output := e.given.Copy(copyVariable, copyGate).Of(e.given.Output)
	options := Options{MaxBytes: e.maxBytes, Certify: true}
	outcome := New(circuit.Circuit{Graph: rest, Output: output}, e.meter, options).Solve()
	if outcome.Truth != game.Winner(e.first) {
		return false
	}
	return game.OnCircuit(outcome.Functions, rest, source, g, functions) != nil
}
