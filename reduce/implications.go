package reduce

import (
	"math"

	"qprep/internal/base/flat"
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/formula"
)

// implications is the graph of the binary clauses, and a search for its strongly
// connected components: Tarjan's in Pearce's form, without recursion.
type implications struct {
	nodes []node // by literal
	cells []cell
	count order
	path  []frame
	// open has the literals that the search has left, but whose class is not complete.
	open []logic.Lit
	// classes has the components of more than one literal, each ended by NoLit.
	classes []logic.Lit
}

type node struct {
	low  order // zero before the literal's visit, finished after its class
	left edges // not yet followed
}

// order numbers the literals as the search reaches them.
type order int32

const finished order = math.MaxInt32

// edges is a list of implied literals: none, a single one or a cell.
type edges uint32

const (
	noEdges edges = 0
	// single is set beside a literal. Without it, the value is one past a cell's place.
	single edges = 1 << 31
)

type cell struct {
	first logic.Lit
	rest  edges
}

// frame is a literal on the path, with a bit that says if it reaches an earlier one.
type frame uint32

const reachesBack frame = 1 << 31

func (f frame) lit() logic.Lit { return logic.Lit(f &^ reachesBack) }

// newImplications copies the binary clauses of f.
func newImplications(f *formula.Formula) *implications {
	g := &implications{nodes: make([]node, 2*f.Vars())}
	f.Meter.Add(f.Vars() / 2)
	for c := range f.Clauses() {
		if lits := f.Lits(c); len(lits) == 2 {
			g.connect(lits[0].Not(), lits[1])
			g.connect(lits[1].Not(), lits[0])
		}
	}
	return g
}

func (g *implications) connect(from, to logic.Lit) {
	n := &g.nodes[from]
	if n.left == noEdges {
		n.left = single | edges(to)
		return
	}
	g.cells = append(flat.Reserve(g.cells, 1), cell{to, n.left})
	n.left = edges(len(g.cells))
}

// split returns the first literal and the rest of a list that is not empty.
func (g *implications) split(list edges) cell {
	if list&single != 0 {
		return cell{logic.Lit(list &^ single), noEdges}
	}
	return g.cells[list-1]
}

// search finds the classes that root reaches, and reports whether it got through.
func (g *implications) search(root logic.Lit, meter *work.Meter) bool {
	g.path = g.path[:0]
	if g.nodes[root].low == 0 {
		g.enter(root)
	}
	for len(g.path) > 0 {
		meter.Add(1)
		if meter.Spent() {
			return false
		}
		top := &g.path[len(g.path)-1]
		n := &g.nodes[top.lit()]
		if n.left == noEdges {
			g.path = g.path[:len(g.path)-1]
			g.leave(*top)
			continue
		}
		// An edge stays first until the literal that it leads to has been searched.
		next := g.split(n.left)
		low := g.nodes[next.first].low
		if low == 0 {
			g.enter(next.first)
			continue
		}
		n.left = next.rest
		if low < n.low {
			n.low = low
			*top |= reachesBack
		}
	}
	return true
}

func (g *implications) enter(l logic.Lit) {
	g.count++
	g.nodes[l].low = g.count
	g.path = append(g.path, frame(l))
}

func (g *implications) leave(f frame) {
	root := f.lit()
	g.open = append(g.open, root)
	if f&reachesBack != 0 {
		return
	}
	start := len(g.open) - 1
	for start > 0 && g.nodes[g.open[start-1]].low >= g.nodes[root].low {
		start--
	}
	class := g.open[start:]
	// The negations form a class too; one of the two is enough.
	if len(class) > 1 && g.nodes[root.Not()].low != finished {
		g.classes = append(append(flat.Reserve(g.classes, len(class)+1), class...), logic.NoLit)
	}
	for _, l := range class {
		g.nodes[l].low = finished
	}
	g.open = g.open[:start]
}
