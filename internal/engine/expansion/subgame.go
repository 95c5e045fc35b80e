package expansion

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
)

// newSubgame finds the cone of a goal, and which of its variables the blocks bind.
func newSubgame(b *matrix, blocks [][]circuit.Node, goal circuit.Lit) *subgame {
	s := &subgame{blocks: blocks, goal: goal}
	b.marks = logic.Extend(b.marks, b.graph.Len())
	visit := func(n circuit.Node) {
		if n != 0 && !b.marks[n] {
			b.marks[n] = true
			s.cone = append(s.cone, n)
		}
	}
	visit(goal.Node())
	for i := 0; i < len(s.cone); i++ {
		for _, l := range b.graph.Inputs(s.cone[i]) {
			visit(l.Node())
		}
	}
	slices.Sort(s.cone)
	b.meter.Add(12 * len(s.cone))
	for i, block := range blocks {
		blocks[i] = slices.DeleteFunc(block, func(n circuit.Node) bool { return !b.marks[n] })
		for _, n := range blocks[i] {
			b.marks[n] = false
		}
	}
	for _, n := range s.cone {
		if b.marks[n] && b.graph.IsVariable(n) {
			s.free = append(s.free, n)
		}
		b.marks[n] = false
	}
	return s
}

// join gives the player a subgame from another matrix to win, in which it has the first
// move. free gives the images of the free variables, in order. It returns the images of
// the first block.
func (p *player) join(from *matrix, s *subgame, free func(circuit.Node) circuit.Lit, negate bool) []circuit.Lit {
	from.image = logic.Extend(from.image, from.graph.Len())
	for _, n := range s.free {
		from.image[n] = free(n)
	}
	return p.add(from, s, s.blocks, negate)
}

// refine gives the abstraction a subgame in which the opponent's first move follows a
// strategy, a function for each variable.
func (p *player) refine(s *subgame, strategy []circuit.Lit) {
	p.image = logic.Extend(p.image, p.graph.Len())
	for _, n := range s.free {
		p.image[n] = n.Pos()
	}
	for i, n := range s.blocks[0] {
		p.image[n] = strategy[i]
	}
	p.record.begin(s, strategy)
	p.add(p.matrix, s, s.blocks[1:], false)
	if r := p.record; r != nil {
		r.refinements[r.current].goal = p.image.Of(s.goal)
	}
}

// add copies a goal with new variables for the blocks, of which the first is the
// player's. The other variables must have their images.
func (p *player) add(from *matrix, s *subgame, blocks [][]circuit.Node, negate bool) (move []circuit.Lit) {
	image := from.image
	copies := make([][]circuit.Node, len(blocks))
	for i, block := range blocks {
		for _, n := range block {
			image[n] = p.graph.Variable(0)
			p.record.noteCopy(n, image[n].Node())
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
	inner := newSubgame(p.matrix, copies[1:], goal)
	inner.closeUp()
	if p.record != nil {
		inner.part = p.record.current
	}
	if len(inner.blocks) == 0 {
		p.require(goal)
	} else {
		p.subgames = append(p.subgames, inner)
	}
	return move
}

// closeUp drops the blocks that lost all their variables. Where that is the first, the
// player's next block joins the free variables.
func (s *subgame) closeUp() {
	blocks := [][]circuit.Node{s.free}
	for i, block := range s.blocks {
		if len(block) > 0 && i%2 == (len(blocks)-1)%2 {
			blocks = append(blocks, nil)
		}
		blocks[len(blocks)-1] = append(blocks[len(blocks)-1], block...)
	}
	s.free = blocks[0]
	s.blocks = blocks[1:]
}

func (p *player) require(goal circuit.Lit) {
	p.goals = append(p.goals, goal)
	p.encoder.Require(goal, circuit.Both)
}
