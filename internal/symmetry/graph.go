// Package symmetry finds symmetries of a formula, and the lex-leader constraints that break them.
//
// A symmetry maps the matrix to itself, and each variable to a literal of its own block. The constraints for a block
// come only from symmetries that leave all outer blocks as they are. Whatever the earlier moves were, such a symmetry
// maps a winning move to a winning move, so the player loses nothing by playing the least of each class.
//
// See Crawford, Ginsberg, Luks and Roy, "Symmetry-Breaking Predicates for Search Problems" (KR 1996); Kauers and Seidl,
// "Symmetries of Quantified Boolean Formulas" (SAT 2018); and, for rows and orbits, Devriendt, Bogaerts, Bruynooghe and
// Denecker, "Improved Static Symmetry Breaking for SAT" (SAT 2016).
package symmetry

import "qprep/internal/base/logic"

// Vertex is a literal, a clause or a gate. The literals come first, under their own numbers.
type Vertex = logic.Lit

// Colour keeps apart the vertices that no symmetry may exchange.
type Colour uint64

// arc is an edge as one of its ends sees it: the other end, and in the lowest bits a label.
type arc uint32

const (
	negation arc = iota
	partner
	member
	container
	labelBits = 2
)

func (a arc) to() Vertex { return Vertex(a >> labelBits) }

func (a arc) label() arc { return a & (1<<labelBits - 1) }

// Graph is a formula as a coloured graph whose automorphisms are symmetries.
type Graph struct {
	colours []Colour
	// The arcs of vertex v are those from starts[v] up to starts[v+1].
	starts []uint32
	arcs   []arc
	// counting tells that the edges are only counted so far.
	counting bool
}

// NewGraph returns the graph with these colours by vertex. It calls edges twice, and that must add the same both times.
func NewGraph(colours []Colour, edges func(*Graph)) *Graph {
	g := &Graph{colours: colours, starts: make([]uint32, len(colours)+1), counting: true}
	edges(g)
	for v := range colours {
		g.starts[v+1] += g.starts[v]
	}
	g.arcs = make([]arc, g.starts[len(colours)])
	g.counting = false
	edges(g)
	return g
}

func (g *Graph) add(from, to Vertex, label arc) {
	if g.counting {
		g.starts[from]++
		return
	}
	g.starts[from]--
	g.arcs[g.starts[from]] = arc(to)<<labelBits | label
}

// Variable ties the two literals of a variable or a gate together.
func (g *Graph) Variable(v logic.Var) {
	g.add(v.Pos(), v.Neg(), negation)
	g.add(v.Neg(), v.Pos(), negation)
}

// Pair adds a binary clause, which needs no vertex.
func (g *Graph) Pair(a, b logic.Lit) {
	g.add(a, b, partner)
	g.add(b, a, partner)
}

// Members gives a clause its literals, or a gate its inputs.
func (g *Graph) Members(v Vertex, lits []logic.Lit) {
	for _, l := range lits {
		g.add(v, l, member)
		g.add(l, v, container)
	}
}

func (g *Graph) arcsOf(v Vertex) []arc { return g.arcs[g.starts[v]:g.starts[v+1]] }

// Fixed returns a colour that only one vertex has.
func Fixed(v Vertex) Colour { return 1<<32 | Colour(v) }

// Gate returns the colour of a gate that needs at least so many true inputs, or with zero all. Its negation has the next.
func Gate(least int) Colour { return 2<<32 | Colour(least)<<1 }
