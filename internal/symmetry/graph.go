package symmetry

import "qprep/internal/base/logic"

// Vertex is a vertex of the formula's graph, and stands for a literal, a clause or a gate. The
// vertex of a literal has the same number as the literal. The other vertices have larger numbers.
type Vertex = logic.Lit

// Colour is a class of vertices. A symmetry maps each vertex to a vertex of the same colour.
// Callers may choose any colours below 2^32. Larger colours are reserved for the results of Fixed
// and Gate.
type Colour uint64

const (
	fixedColours Colour = 1 << 32
	gateColours  Colour = 2 << 32
)

// Fixed returns a colour that only the vertex v has, so that no symmetry moves v.
func Fixed(v Vertex) Colour { return fixedColours | Colour(v) }

// Gate returns the colour for a threshold gate, which is true if at least the given number of its
// inputs are true. The number zero stands for a conjunction. The vertex of the gate's negation has
// the returned colour plus 1.
func Gate(least int) Colour { return gateColours | Colour(least)<<1 }

// label is the kind of an arc.
type label uint32

const (
	toNegation  label = iota // from a literal to its negation
	toPartner                // from a literal to the other literal of a binary clause
	toMember                 // from a clause to a literal, or from a gate to an input
	toContainer              // the reverse of toMember

	labelBits = 2
)

// arc is a directed edge: its target vertex, with a label in the lowest bits.
type arc uint32

func newArc(to Vertex, l label) arc { return arc(to)<<labelBits | arc(l) }

func (a arc) to() Vertex { return Vertex(a >> labelBits) }

func (a arc) label() label { return label(a & (1<<labelBits - 1)) }

// Graph is a formula as a coloured graph, whose automorphisms are symmetries of the formula.
type Graph struct {
	colours []Colour // by vertex
	// The arcs of vertex v are arcs[starts[v]:starts[v+1]].
	starts []uint32
	arcs   []arc
	// counting is true during NewGraph's first pass, which only counts each vertex's arcs.
	counting bool
}

// NewGraph returns a graph with one vertex for each colour in the list. It calls addEdges twice, to
// count the edges and to store them. Both calls must add the same edges.
func NewGraph(colours []Colour, addEdges func(*Graph)) *Graph {
	g := &Graph{colours: colours, starts: make([]uint32, len(colours)+1), counting: true}
	addEdges(g)
	// After these prefix sums, starts[v] is the end of the range of arcs of vertex v. In the second
	// pass, addArc decrements starts[v] for each arc, so that it ends up at the range's start.
	for v := range colours {
		g.starts[v+1] += g.starts[v]
	}
	g.arcs = make([]arc, g.starts[len(colours)])
	g.counting = false
	addEdges(g)
	return g
}

func (g *Graph) addArc(from, to Vertex, l label) {
	if g.counting {
		g.starts[from]++
		return
	}
	g.starts[from]--
	g.arcs[g.starts[from]] = newArc(to, l)
}

// Variable adds an edge between the positive and the negative literal of v, which is a variable or
// a gate.
func (g *Graph) Variable(v logic.Var) {
	g.addArc(v.Pos(), v.Neg(), toNegation)
	g.addArc(v.Neg(), v.Pos(), toNegation)
}

// Pair adds the binary clause (a ∨ b) to the graph, as an edge between a and b. Unlike a longer
// clause, a binary clause needs no vertex of its own.
func (g *Graph) Pair(a, b logic.Lit) {
	g.addArc(a, b, toPartner)
	g.addArc(b, a, toPartner)
}

// Members adds an edge between the vertex v and each of the literals. Either v is a clause and lits
// are its literals, or v is a gate and lits are its inputs.
func (g *Graph) Members(v Vertex, lits []logic.Lit) {
	for _, l := range lits {
		g.addArc(v, l, toMember)
		g.addArc(l, v, toContainer)
	}
}

func (g *Graph) vertices() int { return len(g.colours) }

func (g *Graph) arcsOf(v Vertex) []arc { return g.arcs[g.starts[v]:g.starts[v+1]] }
