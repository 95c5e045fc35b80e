package circuit

import (
	"slices"

	"qprep/internal/base/logic"
)

// Circuit is a prenex formula. Its prefix orders the graph's variables by level, and its matrix is
// the output.
type Circuit struct {
	*Graph
	Output Lit
}

// Image maps each node of a graph to a literal. The literal may belong to another graph or to the
// same graph.
type Image = logic.Translation[Lit, Lit]

// ByVariable maps each variable of the working formula to a literal of a graph.
type ByVariable = logic.Translation[logic.Lit, Lit]

// Values gives a truth value to each node of a graph.
type Values = logic.Assignment[Lit]

// Polarity says whether the output reads a node through an even or an odd number of negations.
type Polarity uint8

// The polarities. A node that the output does not read has the polarity zero.
const (
	// Positive means that making the node true can help to make the output true.
	Positive Polarity = 1 << iota
	// Negative means that making the node false can help to make the output true.
	Negative
	Both = Positive | Negative
)

// Through returns the polarity of l's node, if the literal l has the polarity p.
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

// FanoutsOf returns how often the given outputs and the gates in their cones read each node.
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

// Copy builds the cone of the output in another graph, and returns the new literal of each node.
// Copy calls `variable` for every variable, in order. It calls `gate` for each gate of the cone,
// with a slice that holds the new literals of the gate's inputs. `gate` may overwrite the slice.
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

// Conjuncts splits `root` into conjuncts, and splits nested conjunctions too. Each conjunct is a
// literal of a variable, the constant false or a negated gate. The second result, `passed`, lists
// the conjunctions that were split.
func (g *Graph) Conjuncts(root Lit) (conjuncts []Lit, passed []Node) {
	seen := make([]bool, 2*g.Len())
	for queue := []Lit{root}; len(queue) > 0; queue = queue[1:] {
		switch l := queue[0]; {
		case seen[l] || l == True:
		case g.IsGate(l.Node()) && !l.Negative():
			seen[l] = true
			passed = append(passed, l.Node())
			queue = append(queue, g.Inputs(l.Node())...)
		default:
			seen[l] = true
			conjuncts = append(conjuncts, l)
		}
	}
	return conjuncts, passed
}

// ReadBy returns a slice indexed by node. It is true for each node that one of the conjuncts reads,
// directly or through other gates.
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

// Clause appends to `to` the literals of a clause that is equivalent to `conjunct`, and returns the
// extended slice. `conjunct` must be a result of Conjuncts.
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

// Define calls `add` with each Tseitin clause of output ↔ AND(inputs). A positive polarity gives
// only the clauses of output → AND(inputs), and a negative polarity gives only those of the
// converse. Define overwrites `inputs`.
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

// Evaluate sets the value of each gate from the values of the variables. The slice is indexed by node.
func (g *Graph) Evaluate(values []bool) {
	fails := func(l Lit) bool { return values[l.Node()] == l.Negative() }
	for n := range g.Nodes() {
		if g.IsGate(n) {
			values[n] = !slices.ContainsFunc(g.Inputs(n), fails)
		}
	}
}

// Blocks returns the variables that the output reads, in alternating blocks from the outermost
// inward. Block 0 is existential, and is the only block that may be empty.
func (c Circuit) Blocks() [][]Node {
	var byLevel [][]Node
	for n, fanout := range c.Fanouts() {
		if fanout > 0 && c.IsVariable(Node(n)) {
			level := c.nodes[n].level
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

// Any builds the disjunction of the literals in g. It first translates each literal to a literal of
// g by looking it up in `image`.
func Any[L logic.Literal](g *Graph, image logic.Translation[L, Lit], lits []L) Lit {
	return g.Or(image.Append(make([]Lit, 0, len(lits)), lits)...)
}

// Compose copies all gates of `other` into g. `image` maps the nodes of `other` to literals of g.
// The caller fills in the entries for the variables, and Compose fills in the entries for the
// gates.
func (g *Graph) Compose(other *Graph, image Image) {
	var inputs []Lit
	for n := range other.Nodes() {
		if other.IsGate(n) {
			inputs = image.Append(inputs[:0], other.Inputs(n))
			image[n] = g.And(inputs...)
		}
	}
}

// Substitute copies the cone of `root` from `other` into g, and returns the literal of the copy.
// `image` maps the nodes of `other` to literals of g, and holds NoLit for each node that is not
// copied yet. Substitute fills in the entries for the cone. A variable v whose entry is NoLit is
// replaced by `definition(v)`, which must be a literal of `other`.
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
