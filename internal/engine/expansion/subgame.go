package expansion

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/sat"
)

// subgame is a goal that the player must make true, with the quantifier blocks that are still to be
// played. The first block is the opponent's.
type subgame struct {
	blocks [][]circuit.Node
	goal   circuit.Lit
	// cone lists the nodes that the goal depends on, each after its inputs.
	cone []circuit.Node
	// free lists the variables of the cone that no block binds. The player's move assigns them.
	free []circuit.Node

	// opponent holds the opponent's SAT solver if the subgame has only one block; see answerBySAT.
	// freeInOpponent has the opponent's copies of the free variables, and moveInOpponent has its
	// copies of the block's variables.
	opponent       *workspace
	freeInOpponent []circuit.Lit
	moveInOpponent []circuit.Lit

	learner learner
	// guess, if set, has a guessed function or NoLit for each variable of the first block.
	guess strategy
	// answers counts the candidates that the opponent has defeated in this subgame.
	answers int
	// part is the number of the refinement that created the subgame.
	part sat.Part
}

// strategy gives a function for each variable of a subgame's first block, in the block's order.
type strategy []circuit.Lit

// newSubgame finds the cone and the free variables of a goal. It takes over the slices in blocks,
// and removes from them the variables that the goal does not depend on.
func newSubgame(w *workspace, blocks [][]circuit.Node, goal circuit.Lit) *subgame {
	s := &subgame{blocks: blocks, goal: goal}
	w.marks = logic.Extend(w.marks, w.graph.Len())
	visit := func(n circuit.Node) {
		if n != 0 && !w.marks[n] {
			w.marks[n] = true
			s.cone = append(s.cone, n)
		}
	}
	visit(goal.Node())
	for i := 0; i < len(s.cone); i++ {
		for _, l := range w.graph.Inputs(s.cone[i]) {
			visit(l.Node())
		}
	}
	slices.Sort(s.cone)
	w.meter.Add(12 * len(s.cone))

	for i, block := range blocks {
		blocks[i] = slices.DeleteFunc(block, func(n circuit.Node) bool { return !w.marks[n] })
		for _, n := range blocks[i] {
			w.marks[n] = false
		}
	}
	for _, n := range s.cone {
		if w.marks[n] && w.graph.IsVariable(n) {
			s.free = append(s.free, n)
		}
		w.marks[n] = false
	}
	return s
}

// join copies the subgame s from the workspace from, and requires p to win the copy. In the copy, p
// plays the first block of s. The callback free is called for each free variable in order, and
// returns the variable's replacement. If negate is set, p must make the goal false. join returns
// p's copies of the first block's variables.
func (p *player) join(
	from *workspace, s *subgame, free func(circuit.Node) circuit.Lit, negate bool,
) []circuit.Lit {
	from.image = logic.Extend(from.image, from.graph.Len())
	for _, n := range s.free {
		from.image[n] = free(n)
	}
	return p.addCopy(from, s, s.blocks, negate)
}

// refine adds a copy of the subgame s to the abstraction p. In the copy, the variables of the
// opponent's first block are replaced by the functions of the strategy opponent.
func (p *player) refine(s *subgame, opponent strategy) {
	p.image = logic.Extend(p.image, p.graph.Len())
	for _, n := range s.free {
		p.image[n] = n.Pos()
	}
	for i, n := range s.blocks[0] {
		p.image[n] = opponent[i]
	}
	p.tree.beginRefinement(s, opponent)
	p.addCopy(p.workspace, s, s.blocks[1:], false)
	if p.tree != nil {
		p.tree.refinements[p.tree.current].goal = p.image.Of(s.goal)
	}
}

// addCopy copies a subgame's goal into the player's workspace, with new variables for the blocks.
// The first block is the player's, and its copies are returned. All other variables of the goal
// must already have their replacements in from.image.
func (p *player) addCopy(
	from *workspace, s *subgame, blocks [][]circuit.Node, negate bool,
) (move []circuit.Lit) {
	image := from.image
	copies := make([][]circuit.Node, len(blocks))
	for i, block := range blocks {
		for _, n := range block {
			image[n] = p.graph.Variable(0)
			p.tree.noteCopy(n, image[n].Node())
			copies[i] = append(copies[i], image[n].Node())
			if i == 0 {
				move = append(move, image[n])
			}
		}
	}
	var inputs []circuit.Lit
	for _, n := range s.cone {
		if from.graph.IsGate(n) {
			inputs = image.Append(inputs[:0], from.graph.Inputs(n))
			image[n] = p.graph.And(inputs...)
			p.meter.Add(6 + 2*len(inputs))
		}
	}
	goal := image.Of(s.goal).NotIf(negate)
	if len(blocks) <= 1 {
		p.require(goal)
		return move
	}
	inner := newSubgame(p.workspace, copies[1:], goal)
	inner.dropEmptyBlocks()
	if p.tree != nil {
		inner.part = p.tree.current
	}
	if len(inner.blocks) == 0 {
		p.require(goal)
	} else {
		p.subgames = append(p.subgames, inner)
	}
	return move
}

// dropEmptyBlocks removes the blocks without variables, and merges the blocks around them. If the
// opponent's first block is empty, the player's next block joins the free variables.
func (s *subgame) dropEmptyBlocks() {
	merged := [][]circuit.Node{s.free}
	for i, block := range s.blocks {
		// The opponent owns the blocks at even indices of s.blocks, but at odd indices of merged.
		changesPlayer := i%2 == (len(merged)-1)%2
		if len(block) > 0 && changesPlayer {
			merged = append(merged, nil)
		}
		merged[len(merged)-1] = append(merged[len(merged)-1], block...)
	}
	s.free = merged[0]
	s.blocks = merged[1:]
}

func (p *player) require(goal circuit.Lit) {
	p.goals = append(p.goals, goal)
	p.encoder.Require(goal, circuit.Both)
}
