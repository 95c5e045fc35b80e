package expansion

import (
	"cmp"
	"slices"

	"qprep/internal/circuit"
)

// copyStrategy returns a strategy read off one answer of the last player, or nil. Where the answer wins
// because a variable equals a function of the earlier moves, the strategy plays that function. This finds
// in one step what decision trees need many samples for, and what they miss if it holds only in some cases.
func (p *player) copyStrategy(s *subgame, answer []bool) []circuit.Lit {
	size := p.graph.Len()
	values := make(circuit.Values, size)
	needed := make([]bool, size)
	late := make([]bool, size)
	for _, n := range s.free {
		values[n] = p.encoder.Value(n.Pos())
	}
	for i, n := range s.blocks[0] {
		values[n] = answer[i]
		late[n] = true
	}
	for _, n := range s.cone {
		if inputs := p.graph.Inputs(n); len(inputs) > 0 {
			values[n] = !slices.ContainsFunc(inputs, func(l circuit.Lit) bool { return !values.Holds(l) })
			late[n] = slices.ContainsFunc(inputs, func(l circuit.Lit) bool { return late[l.Node()] })
		}
	}
	p.meter.Add(size/8 + 8*len(s.cone))
	// excluded has pairs of an answer's literal and an earlier literal that must not both be true for the answer to
	// win.
	excluded := map[[2]circuit.Lit]bool{}
	functions := map[circuit.Node]circuit.Lit{}
	needed[s.goal.Node()] = true
	for _, n := range slices.Backward(s.cone) {
		if !needed[n] {
			continue
		}
		inputs := p.graph.Inputs(n)
		for _, l := range justification(inputs, values, needed) {
			needed[l.Node()] = true
		}
		for i := 0; i < 2 && len(inputs) == 2 && !values[n]; i++ {
			if own, early := inputs[i], inputs[1-i]; late[own.Node()] && !late[early.Node()] && p.graph.IsVariable(own.Node()) {
				excluded[[2]circuit.Lit{own, early}] = true
				if excluded[[2]circuit.Lit{own.Not(), early.Not()}] {
					functions[own.Node()] = early.NotIf(!own.Negative())
				}
			}
		}
	}
	if len(functions) == 0 {
		return nil
	}
	strategy := make([]circuit.Lit, len(answer))
	for i, n := range s.blocks[0] {
		strategy[i] = cmp.Or(functions[n], constant(answer[i]))
	}
	return strategy
}
