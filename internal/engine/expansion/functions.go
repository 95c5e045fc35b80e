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

// record is the tree of the first player's expansion. Each refinement is a part of it, with its own copies
// of that player's later variables.
type record struct {
	// proof is nil with two blocks, where a goal's value shows whether its refinement wins.
	proof *sat.Antecedents
	// refinements is by part, and current is the one being added.
	refinements []refinement
	current     sat.Part
	// origins is by node, for the variables.
	origins []origin
	// needed has, with two blocks, the refinements that the loss rests on.
	needed []sat.Part
}

// refinement is a strategy for a block, and the goal that the other player has against it.
type refinement struct {
	interpolate.Branch
	block    []circuit.Node
	strategy []circuit.Lit
	goal     circuit.Lit
}

// origin is the given variable that a node is a copy of, and the part that it was made for.
type origin struct {
	given circuit.Node
	interpolate.Variable
}

// begin starts the part of a refinement.
func (r *record) begin(s *subgame, strategy []circuit.Lit) {
	if r == nil {
		return
	}
	branch := interpolate.Branch{Parent: s.part, Level: logic.Innermost}
	for _, n := range s.blocks[0] {
		branch.Level = min(branch.Level, r.origins[n].Level)
	}
	r.current = sat.Part(len(r.refinements))
	r.refinements = append(r.refinements, refinement{Branch: branch, block: s.blocks[0], strategy: strategy})
	if r.proof != nil {
		r.proof.Part = r.current
	}
}

// noteCopy records that a variable is a copy of one in the same matrix.
func (r *record) noteCopy(of, n circuit.Node) {
	if r != nil && r.current != interpolate.Root {
		r.origins = logic.Extend(r.origins, int(n)+1)
		r.origins[n] = r.origins[of]
		r.origins[n].Owner = r.current
	}
}

// counterFunctions gives the opponent its functions, after the first player has lost.
func (e *Engine) counterFunctions(g *circuit.Graph, functions []circuit.Lit) bool {
	r := e.record
	image := slices.Repeat(circuit.Image{circuit.NoLit}, e.graph.Len())
	r.origins = logic.Extend(r.origins, e.graph.Len())
	image[0] = circuit.False
	// The opponent's copies are not read, so their images do not matter.
	for n := range e.graph.Nodes() {
		if e.graph.IsVariable(n) {
			image[n] = functions[r.origins[n].given]
		}
	}
	value := func(l circuit.Lit) circuit.Lit {
		return g.Substitute(e.graph, l.Node(), image, nil).NotIf(l.Negative())
	}
	var chosen []circuit.Lit
	if r.proof == nil {
		if !e.findNeeded() {
			return false
		}
		chosen = r.chooseByGoals(g, value)
	} else if chosen = e.tree(value).Choose(r.proof, g, e.meter); chosen == nil {
		return false
	}
	cases := map[circuit.Node][]circuit.Lit{}
	for part, refined := range r.refinements {
		for i := 0; i < len(refined.block) && chosen[part] != circuit.False; i++ {
			given := r.origins[refined.block[i]].given
			cases[given] = append(cases[given], g.And(chosen[part], value(refined.strategy[i])))
		}
	}
	for _, given := range slices.Sorted(maps.Keys(cases)) {
		functions[given] = g.Or(cases[given]...)
	}
	return true
}

// chooseByGoals picks, of two blocks, the first refinement in the core whose goal is missed. No move
// reaches them all.
func (r *record) chooseByGoals(g *circuit.Graph, value func(circuit.Lit) circuit.Lit) []circuit.Lit {
	chosen := make([]circuit.Lit, len(r.refinements))
	open := circuit.True
	for i, part := range r.needed {
		missed := circuit.True
		if i < len(r.needed)-1 {
			missed = value(r.refinements[part].goal).Not()
		}
		chosen[part], open = g.And(open, missed), g.And(open, missed.Not())
	}
	return chosen
}

// findNeeded finds, of two blocks, refinements whose goals are out of reach together. Later ones tend to
// be more general, so they are tried first.
func (e *Engine) findNeeded() bool {
	r := e.record
	solver := sat.New(e.meter)
	r.needed = nil
	encoder := tseitin.New(e.graph, solver)
	var goals []logic.Lit
	for _, refined := range slices.Backward(r.refinements[1:]) {
		goals = append(goals, encoder.Lit(refined.goal, circuit.Positive))
	}
	result := logic.Open
	e.meter.Within(e.meter.Used()/2+tuning.DefinitionTicks, func() { result = solver.Solve(goals...) })
	for i, goal := range goals {
		if _, failed := slices.BinarySearch(solver.Core(), goal); failed || result != logic.False {
			r.needed = append(r.needed, sat.Part(len(goals)-i))
		}
	}
	return !e.meter.Stopped()
}

// tree describes the expansion. A gate belongs to the deepest part among its inputs, which is the youngest.
func (e *Engine) tree(value func(circuit.Lit) circuit.Lit) interpolate.Tree {
	r := e.record
	nodes := e.encoder.Nodes()
	for n := range e.graph.Nodes() {
		for _, l := range e.graph.Inputs(n) {
			gate := &r.origins[n]
			input := r.origins[l.Node()]
			gate.Owner = max(gate.Owner, input.Owner)
			gate.Level = max(gate.Level, input.Level)
		}
	}
	tree := interpolate.Tree{
		Variable: func(v logic.Var) interpolate.Variable { return r.origins[nodes[v].Node()].Variable },
		Value:    func(v logic.Var) circuit.Lit { return value(nodes[v]) },
	}
	for _, refined := range r.refinements {
		tree.Branches = append(tree.Branches, refined.Branch)
	}
	return tree
}

// winnerFunctions gives the first player its functions: its move, and then those that beat the opponent
// in the rest of the game.
func (e *Engine) winnerFunctions(move circuit.Values, g *circuit.Graph, functions []circuit.Lit) bool {
	for _, n := range e.blocks[0] {
		functions[n] = constant(move[n])
	}
	if len(e.blocks) <= 2 {
		return true
	}
	rest := circuit.NewGraph()
	fixed := map[circuit.Node]bool{}
	for _, n := range e.blocks[0] {
		fixed[n] = true
	}
	image := e.given.Copy(func(n circuit.Node) circuit.Lit {
		if fixed[n] {
			return functions[n]
		}
		return rest.Variable(e.given.Level(n.Pos()))
	}, func(_ circuit.Node, inputs []circuit.Lit) circuit.Lit { return rest.And(inputs...) })
	outcome := New(circuit.Circuit{Graph: rest, Output: image.Of(e.given.Output)}, e.meter, Options{MaxBytes: e.maxBytes, Certify: true}).Solve()
	source := make([]circuit.Node, rest.Len())
	for n := range e.given.Nodes() {
		if e.given.IsVariable(n) && !fixed[n] {
			source[image[n].Node()] = n
		}
	}
	return outcome.Truth == game.Winner(e.first) && game.OnCircuit(outcome.Functions, rest, source, g, functions) != nil
}

// plays returns the opponent's values on the way to each refinement. Its answers must be constant.
func (r *record) plays() (plays [][]circuit.Lit) {
	for part := range sat.Part(len(r.refinements)) {
		var play []circuit.Lit
		for ; part != interpolate.Root; part = r.refinements[part].Parent {
			for i, l := range r.refinements[part].strategy {
				given := r.origins[r.refinements[part].block[i]].given
				play = append(play, given.Pos().NotIf(l != circuit.True))
			}
		}
		plays = append(plays, play)
	}
	return plays[1:]
}
