package guess

import (
	"qprep/internal/base/work"
	"qprep/internal/circuit"
)

// rounds is the number of rounds of colour refinement. If two nodes have the same colour after the
// last round, their neighbourhoods look alike up to this distance, in both the fanin and the
// fanout.
const rounds = 12

// kind says whether a node is a variable, an AND gate or an XOR gate.
type kind uint8

const (
	variable kind = iota + 1
	conjunction
	parity
)

// view is a circuit in which the three gates of each two-input parity count as one node. The parity
// can be encoded in two ways, and the view makes both look the same.
type view struct {
	circuit.Circuit
	// nodes lists the nodes that the output reads in the view, each after its operands.
	nodes []circuit.Node
	// kinds says, for each node, whether the node is a variable, an AND gate or an XOR gate. The
	// entry is zero for a node that the output does not read, or that is only an inner gate of an
	// XOR.
	kinds []kind
	// shapes has a hash of the structure of each node's fanin cone. The hash ignores negations, and
	// treats all variables as equal.
	shapes []uint64
	// colours[r][n] is the colour of node n after round r of colour refinement. The colours do not
	// depend on the quantifier prefix.
	colours [rounds][]uint32
}

func newView(c circuit.Circuit, meter *work.Meter) *view {
	v := &view{Circuit: c, kinds: make([]kind, c.Len()), shapes: make([]uint64, c.Len())}
	isRead := make([]bool, c.Len())
	isRead[c.Output.Node()] = true
	for n := c.Output.Node(); n > 0; n-- {
		if isRead[n] {
			v.kinds[n] = kindOf(c.Graph, n)
			for _, l := range v.operands(n) {
				isRead[l.Node()] = true
			}
		}
	}
	for n := range c.Nodes() {
		if !isRead[n] {
			continue
		}
		v.nodes = append(v.nodes, n)
		shape := uint64(v.kinds[n])
		for _, l := range v.operands(n) {
			shape += mix(v.shapes[l.Node()])
		}
		v.shapes[n] = mix(shape)
	}
	meter.Add(3 * c.Edges())
	v.refineColours(meter)
	return v
}

func kindOf(g *circuit.Graph, n circuit.Node) kind {
	if !g.IsGate(n) {
		return variable
	}
	if _, _, isParity := g.Parity(n); isParity {
		return parity
	}
	return conjunction
}

// operands returns the inputs of n if n is an AND gate. If n computes a ⊕ b, it returns a and b.
func (v *view) operands(n circuit.Node) []circuit.Lit {
	if v.kinds[n] == parity {
		return v.Inputs(v.Inputs(n)[0].Node())
	}
	return v.Inputs(n)
}

// refineColours runs colour refinement on the circuit. In each round, a node's new colour is a hash
// of its old colour and of the old colours of its fanins and fanouts.
func (v *view) refineColours(meter *work.Meter) {
	const asOperand, asReader = 1 << 40, 1 << 41
	previous := make([]uint32, v.Len())
	for _, n := range v.nodes {
		previous[n] = uint32(v.kinds[n])
	}
	sums := make([]uint64, v.Len())
	for round := range rounds {
		clear(sums)
		for _, n := range v.nodes {
			fromReader := mix(asReader | uint64(previous[n]))
			for _, l := range v.operands(n) {
				sums[n] += mix(asOperand | uint64(previous[l.Node()]))
				sums[l.Node()] += fromReader
			}
		}
		v.colours[round] = make([]uint32, v.Len())
		for _, n := range v.nodes {
			v.colours[round][n] = uint32(mix(sums[n] + uint64(previous[n])))
		}
		previous = v.colours[round]
		meter.Add(v.Edges())
	}
}

// likeness scores how similar two nodes of the same kind are. The nodes get one point for each
// round of colour refinement in which their colours still agree. If their fanin cones have the same
// shape, they get a bonus that outweighs all these points.
func (v *view) likeness(a, b circuit.Node) int {
	score := 0
	for score < rounds && v.colours[score][a] == v.colours[score][b] {
		score++
	}
	if v.shapes[a] == v.shapes[b] {
		score += rounds + 1
	}
	return score
}

// mix scrambles the bits of a number, so that sums of its results hash multisets.
func mix(x uint64) uint64 {
	const odd = 0x9e3779b97f4a7c15
	x = (x ^ x>>32) * odd
	x = (x ^ x>>29) * odd
	return x ^ x>>32
}
