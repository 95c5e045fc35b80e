package circuit

import (
	"slices"

	"qprep/internal/base/logic"
)

// Circuit is a prenex formula: the graph's variables in the order of their levels, and
// the output as the matrix.
type Circuit struct {
	*Graph
	Output Lit
}

// Image maps each node of one graph to a literal of another graph, or of the same graph.
type Image = logic.Translation[Lit, Lit]

// ByVariable maps each variable of the working formula to a literal of a graph.
type ByVariable = logic.Translation[logic.Lit, Lit]

// Values gives a truth value to each node of a graph.
type Values = logic.Assignment[Lit]

// Polarity says in which senses the output depends on a node.
type Polarity uint8

// The polarities; zero is a node that the output does not depend on.
const (
	// Positive tells that making the node true can help the output become true.
	Positive Polarity = 1 << iota
	Negative
	Both = Positive | Negative
)

// Through returns the polarity beyond an edge.
func (p Polarity) Through(l Lit) Polarity {
	if l.Negative() {
		return p>>1 | p&Positive<<1
	}
	return p
}

// Polarities returns the polarity of each node.
func (c Circuit) Polarities() []Polarity {
	polarities := make([]Polarity, c.Len())
	polarities[c.Output.Node()] = Positive.Through(c.Output)
	for n := c.Output.Node(); n > 0; n-- {
		if p := polarities[n]; p != 0 {
			for _, l := range c.Inputs(n) {
				polarities[l.Node()] |= p.Through(l)
			}
		}
	}
	return polarities
}

// Fanouts returns how often the output and the gates in its cone read each node.
func (c Circuit) Fanouts() []int32 { return c.FanoutsOf(c.Output) }

// FanoutsOf is Fanouts for any outputs.
func (g *Graph) FanoutsOf(outputs ...Lit) []int32 {
	fanouts := make([]int32, g.Len())
	for _, l := range outputs {
		fanouts[l.Node()]++
	}
	for n := Node(g.Len() - 1); n > 0; n-- {
		if fanouts[n] > 0 {
			for _, l := range g.Inputs(n) {
				fanouts[l.Node()]++
			}
		}
	}
	return fanouts
}

// Copy builds the cone of the output in another graph, and returns the image of each
// of its nodes. variable is asked for every variable, in order, and gate for each gate of
// the cone, with the images of its inputs, which it may overwrite.
func (c Circuit) Copy(variable func(Node) Lit, gate func(n Node, inputs []Lit) Lit) Image {
	image := make(Image, c.Len())
	fanouts := c.Fanouts()
	var inputs []Lit
	for n := range c.Nodes() {
		switch {
		case !c.IsGate(n):
			image[n] = variable(n)
		case fanouts[n] > 0:
			inputs = image.Append(inputs[:0], c.Inputs(n))
			image[n] = gate(n, inputs)
		}
	}
	return image
}

// Conjuncts takes a demand apart at its conjunctions. It returns the literals that must
// all hold, each a variable, a constant or a negated gate, and the gates that it passed.
func (g *Graph) Conjuncts(demand Lit) (conjuncts []Lit, passed []Node) {
	seen := make([]bool, 2*g.Len())
	for queue := []Lit{demand}; len(queue) > 0; queue = queue[1:] {
		switch l := queue[0]; {
		case seen[l] || l == True:
		case g.IsGate(l.Node()) && !l.Negative():
			seen[l], passed, queue = true, append(passed, l.Node()), append(queue, g.Inputs(l.Node())...)
		default:
			seen[l] = true
			conjuncts = append(conjuncts, l)
		}
	}
	return conjuncts, passed
}

// ReadBy marks, by node, the inputs of some conjuncts and all nodes below these.
func (g *Graph) ReadBy(conjuncts []Lit) []bool {
	isRead := make([]bool, g.Len())
	isClause := make([]bool, g.Len())
	for _, l := range conjuncts {
		isClause[l.Node()] = true
	}
	for n := Node(g.Len() - 1); n > 0; n-- {
		if isRead[n] || isClause[n] {
			for _, l := range g.Inputs(n) {
				isRead[l.Node()] = true
			}
		}
	}
	return isRead
}

// Clause appends the literals whose disjunction is a conjunct.
func (g *Graph) Clause(to []Lit, conjunct Lit) []Lit {
	if conjunct == False {
		return to
	}
	if !g.IsGate(conjunct.Node()) {
		return append(to, conjunct)
	}
	for _, l := range g.Inputs(conjunct.Node()) {
		to = append(to, l.Not())
	}
	return to
}

// Define calls add with the clauses that tie an output to the conjunction of the
// inputs, in the senses that a polarity needs. It overwrites the inputs.
func Define[L logic.Literal](output L, inputs []L, polarity Polarity, add func(...L)) {
	const negated = 1 // the lowest bit of a literal in every numbering
	pair := make([]L, 2)
	for i, l := range inputs {
		if polarity&Positive != 0 {
			pair[0] = output ^ negated
			pair[1] = l
			add(pair...)
		}
		inputs[i] = l ^ negated
	}
	if polarity&Negative != 0 {
		add(append(inputs, output)...)
	}
}

// Evaluate gives each gate its value, given those of the variables.
func (g *Graph) Evaluate(values []bool) {
	fails := func(l Lit) bool { return values[l.Node()] == l.Negative() }
	for n := range g.Nodes() {
		if g.IsGate(n) {
			values[n] = !slices.ContainsFunc(g.Inputs(n), fails)
		}
	}
}

// Blocks returns the variables that the output depends on, by level, without the levels
// that have none. Block 0 is existential, and the only one that may be empty.
func (c Circuit) Blocks() [][]Node {
	var byLevel [][]Node
	for n, fanout := range c.Fanouts() {
		if level := c.nodes[n].level; fanout > 0 && c.IsVariable(Node(n)) {
			byLevel = logic.Extend(byLevel, int(level)+1)
			byLevel[level] = append(byLevel[level], Node(n))
		}
	}
	blocks := make([][]Node, 1)
	for level, vars := range byLevel {
		if len(vars) > 0 && level%2 != (len(blocks)-1)%2 {
			blocks = append(blocks, nil)
		}
		blocks[len(blocks)-1] = append(blocks[len(blocks)-1], vars...)
	}
	return blocks
}

// Any builds the disjunction of the literals' images in g.
func Any[L logic.Literal](g *Graph, image logic.Translation[L, Lit], lits []L) Lit {
	return g.Or(image.Append(make([]Lit, 0, len(lits)), lits)...)
}

// Compose builds the gates of another graph in g. image has the images of its variables, and gets
// those of its gates.
func (g *Graph) Compose(other *Graph, image Image) {
	var inputs []Lit
	for n := range other.Nodes() {
		if other.IsGate(n) {
			inputs = image.Append(inputs[:0], other.Inputs(n))
			image[n] = g.And(inputs...)
		}
	}
}

// Substitute returns the image in g of a node of another graph. image has NoLit for the nodes that
// have none yet, and gets those below the node. A variable without an image stands for its definition.
func (g *Graph) Substitute(other *Graph, root Node, image Image, definition func(Node) Lit) Lit {
	var inputs []Lit
	for path := []Node{root}; len(path) > 0; {
		n := path[len(path)-1]
		height := len(path)
		if image[n] == NoLit {
			inputs = append(inputs[:0], other.Inputs(n)...)
			if !other.IsGate(n) {
				inputs = append(inputs, definition(n))
			}
			for _, l := range inputs {
				if image[l.Node()] == NoLit {
					path = append(path, l.Node())
				}
			}
			if len(path) > height {
				continue
			}
			image[n] = g.And(image.Append(inputs[:0], inputs)...)
		}
		path = path[:height-1]
	}
	return image[root]
}
