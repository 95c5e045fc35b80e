package reduce

import (
	"math"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/formula"
)

// implicationGraph has the edges ¬a → b and ¬b → a for each binary clause (a ∨ b). It also holds a
// search for its strongly connected components, which are the classes of equivalent literals. The
// search is Tarjan's algorithm in Pearce's form, without recursion. The search removes each edge
// that it follows.
type implicationGraph struct {
	nodes []node // by literal
	cells []edgeCell

	// visits is the number of literals that the search has reached.
	visits visitNumber
	// path is the stack of the depth-first search.
	path []pathEntry
	// pending has the literals whose depth-first visit has ended, but whose strongly connected
	// component is not complete yet.
	pending []logic.Lit
	// classes has the components of more than one literal, each ended by NoLit.
	classes []logic.Lit
}

// implicationGraphBytes estimates the memory that the implication graph of the binary clauses of f
// would need.
func implicationGraphBytes(f *formula.Formula) int64 {
	const bytesPerVariable = 40
	const bytesPerClause = 16
	return int64(f.Vars())*bytesPerVariable + int64(f.NumClauses())*bytesPerClause
}

type node struct {
	// lowLink is this literal's low-link value in Tarjan's algorithm: the least visit number of any
	// literal that this literal is known to reach. Literals whose strongly connected component is
	// already complete do not count.
	lowLink visitNumber
	// edges has the edges that the search has not followed yet.
	edges edgeList
}

// visitNumber numbers the literals from 1, in the order in which the search reaches them.
type visitNumber int32

// These constants are special values of node.lowLink. `unvisited` marks a literal that the
// depth-first search has not reached. `finished` marks a literal whose strongly connected component
// is complete.
const (
	unvisited visitNumber = 0
	finished  visitNumber = math.MaxInt32
)

// edgeList is a linked list of the literals that one literal implies. A list of one literal is
// encoded as that literal with the bit singleEdge set. A longer list is encoded as 1 plus the index
// of its first element in implicationGraph.cells.
type edgeList uint32

const (
	noEdges    edgeList = 0
	singleEdge edgeList = 1 << 31
)

type edgeCell struct {
	target logic.Lit
	rest   edgeList
}

// pathEntry is a literal on the search's path. The bit reachesBack is set once the literal is known
// to reach a literal that was visited earlier, so that it is not the root of a component.
type pathEntry uint32

const reachesBack pathEntry = 1 << 31

func (f pathEntry) lit() logic.Lit { return logic.Lit(f &^ reachesBack) }

// load builds the implication graph of the binary clauses of f, with every literal unvisited. It
// reuses the memory of the previous graph. A variable that occurs in no clause keeps its old data,
// which is harmless because no edge leads to its literals.
func (g *implicationGraph) load(f *formula.Formula) {
	*g = implicationGraph{nodes: logic.Extend(g.nodes, 2*f.Vars()), cells: g.cells[:0]}
	for v := range f.Occurring() {
		clear(g.nodes[v.Pos() : v.Neg()+1])
	}
	f.Meter.Add(f.Vars() / 2)
	for c := range f.Clauses() {
		if lits := f.Lits(c); len(lits) == 2 {
			g.addEdge(lits[0].Not(), lits[1])
			g.addEdge(lits[1].Not(), lits[0])
		}
	}
}

func (g *implicationGraph) addEdge(from, to logic.Lit) {
	n := &g.nodes[from]
	if n.edges == noEdges {
		n.edges = singleEdge | edgeList(to)
		return
	}
	g.cells = append(flat.Reserve(g.cells, 1), edgeCell{target: to, rest: n.edges})
	n.edges = edgeList(len(g.cells))
}

// firstEdge splits a non-empty edge list into its first literal and the remaining list.
func (g *implicationGraph) firstEdge(list edgeList) edgeCell {
	if list&singleEdge != 0 {
		return edgeCell{target: logic.Lit(list &^ singleEdge), rest: noEdges}
	}
	return g.cells[list-1]
}

// search finds the strongly connected components that are reachable from the literal root, and
// appends them to g.classes. It returns false if the budget ran out.
func (g *implicationGraph) search(root logic.Lit, meter *work.Meter) bool {
	g.path = g.path[:0]
	if g.nodes[root].lowLink == unvisited {
		g.enter(root)
	}
	for len(g.path) > 0 {
		meter.Add(1)
		if meter.Spent() {
			return false
		}
		top := &g.path[len(g.path)-1]
		n := &g.nodes[top.lit()]
		if n.edges == noEdges {
			g.path = g.path[:len(g.path)-1]
			g.leave(*top)
			continue
		}
		edge := g.firstEdge(n.edges)
		targetLink := g.nodes[edge.target].lowLink
		if targetLink == unvisited {
			// The edge stays in its list for now. When the depth-first search returns from the
			// edge's target, this loop therefore sees the edge again, and can update the low-link
			// value of the edge's source.
			g.enter(edge.target)
			continue
		}
		n.edges = edge.rest
		if targetLink < n.lowLink {
			n.lowLink = targetLink
			*top |= reachesBack
		}
	}
	return true
}

func (g *implicationGraph) enter(l logic.Lit) {
	g.visits++
	g.nodes[l].lowLink = g.visits
	g.path = append(g.path, pathEntry(l))
}

// leave ends the depth-first visit of a literal. If the literal is the root of a strongly connected
// component, the component is now complete, and leave may record it in g.classes.
func (g *implicationGraph) leave(left pathEntry) {
	root := left.lit()
	g.pending = append(g.pending, root)
	if left&reachesBack != 0 {
		return
	}
	start := len(g.pending) - 1
	for start > 0 && g.nodes[g.pending[start-1]].lowLink >= g.nodes[root].lowLink {
		start--
	}
	class := g.pending[start:]
	// Negating all literals of a class of equivalent literals gives another such class. Of these
	// two classes, only the class that is found first is recorded.
	negationRecorded := g.nodes[root.Not()].lowLink == finished
	if len(class) > 1 && !negationRecorded {
		g.classes = append(flat.Reserve(g.classes, len(class)+1), class...)
		g.classes = append(g.classes, logic.NoLit)
	}
	for _, l := range class {
		g.nodes[l].lowLink = finished
	}
	g.pending = g.pending[:start]
}
