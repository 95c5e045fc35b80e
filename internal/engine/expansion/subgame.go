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
	// free lists the variables that the subgame's goal reads and that are in none of the subgame's
	// blocks. They are assigned by the move that is made before the subgame starts.
	free []circuit.Node

	// The next three fields are set only if the subgame has a single block; see answerBySAT.
	// `opponent` holds the SAT solver that looks for the opponent's moves. freeInOpponent has that
	// solver's copies of the subgame's free variables. moveInOpponent has that solver's copies of
	// the block's variables.
	opponent       *workspace
	freeInOpponent []circuit.Lit
	moveInOpponent []circuit.Lit

	learner learner
	// guess, if set, has a guessed function or NoLit for each variable of the first block.
	guess strategy
	// answers counts the candidate moves that the opponent has defeated with a counter-move in this
	// subgame.
	answers int
	// part is the number of the refinement that created the subgame.
	part sat.Part
}

// strategy gives a function for each variable of a subgame's first block, in the block's order.
type strategy []circuit.Lit

// newSubgame returns the subgame in which `goal` must be made true under the given quantifier
// blocks. It computes the goal's fanin cone and free variables. It modifies the slices in `blocks`
// in place, by removing the variables that the goal does not depend on.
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

// join copies the subgame s from the workspace `from` into p's graph, and requires p to win the
// copy. Each free variable n of s is replaced by free(n), and these calls are made in the order of
// s.free. If `negate` is set, p must make the subgame's goal false. In the copy, p plays the first
// block of s, and join returns the new variables of that block.
func (p *player) join(
	from *workspace, s *subgame, free func(circuit.Node) circuit.Lit, negate bool,
) []circuit.Lit {
	from.image = logic.Extend(from.image, from.graph.Len())
	for _, n := range s.free {
		from.image[n] = free(n)
	}
	return p.addCopy(from, s, s.blocks, negate)
}

// refine adds a copy of the subgame s to p. In the copy, the variables of the first block of s are
// replaced by the functions in `opponent`. p must be an abstraction, that is, a player that
// proposes candidate moves for another player.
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

// addCopy copies the goal of the subgame s into p's graph, and requires p to win the copy. Each
// variable in `blocks` is replaced by a new variable. p plays blocks[0], and addCopy returns the
// new variables of that block. Every other variable of the goal must already have a replacement in
// from.image.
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

// dropEmptyBlocks removes the quantifier blocks that have no variables, and merges neighbouring
// blocks of the same player. If the first block is empty, the second block is merged into s.free,
// because both are assigned by the same player.
func (s *subgame) dropEmptyBlocks() {
	merged := [][]circuit.Node{s.free}
	for i, block := range s.blocks {
		// changesPlayer is true if this block and the last block of `merged` belong to different
		// players. The opponent's blocks have even indices in s.blocks. They have odd indices in
		// `merged`, which starts with an extra block for the free variables.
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
