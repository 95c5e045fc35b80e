package reduce

import (
	"math"

	"qprep/internal/formula"
	"qprep/internal/logic"
	"qprep/internal/memory"
	"qprep/internal/work"
)

// implications is the graph of the binary clauses, and a search for its strongly
// connected components: Tarjan's in Pearce's form, without recursion.
//
// The search jumps about, so each step of it waits for memory. It therefore works on
// a copy in which a literal's state and its only edge lie side by side.
type implications struct {
	nodes  []node // by literal
	cells  []cell
	trails []trail
	count  order
	path   []frame
	// open has the literals that the search has left, but whose class is not complete.
	open []logic.Lit
	// classes has the components of more than one literal, each ended by NoLit.
	classes []logic.Lit
}

type node struct {
	low  order // at most zero before the literal's visit, finished after its class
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

// build copies the binary clauses of f.
func (g *implications) build(f *formula.Formula) {
	g.nodes, g.cells = logic.Extend(g.nodes[:0], 2*f.Vars()), g.cells[:0]
	g.count, g.open, g.classes = 0, g.open[:0], g.classes[:0]
	f.Meter.Add(f.Vars() / 2)
	pairs, links := make([]logic.Lit, 0, 128), 0
	for c := range f.Clauses() {
		if lits := f.Lits(c); len(lits) == 2 {
			pairs, links = append(pairs, lits[0].Not(), lits[1].Not()), links+2
		}
		if len(pairs) == cap(pairs) {
			g.exclude(pairs)
			pairs = pairs[:0]
		}
	}
	if g.exclude(pairs); f.Wide() {
		g.scout(links - len(g.cells)) // every edge but a literal's first has a cell
	}
}

// exclude adds the edges for pairs of literals that are not both true.
func (g *implications) exclude(pairs []logic.Lit) {
	memory.Fetch(g.nodes, pairs)
	for i, l := range pairs {
		g.connect(l, pairs[i^1].Not())
	}
}

func (g *implications) connect(from, to logic.Lit) {
	n := &g.nodes[from]
	if n.left == noEdges {
		n.left = single | edges(to)
		return
	}
	g.cells = append(memory.Reserve(g.cells, 1), cell{to, n.left})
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
	if g.path = g.path[:0]; g.nodes[root].low <= 0 {
		g.enter(root)
	}
	for len(g.path) > 0 {
		if meter.Add(1); meter.Spent() {
			return false
		}
		top := &g.path[len(g.path)-1]
		n := &g.nodes[top.lit()]
		if n.left == noEdges {
			g.path = g.path[:len(g.path)-1]
			g.leave(*top)
			g.retrace()
			continue
		}
		// An edge stays first until the literal that it leads to has been searched.
		next := g.split(n.left)
		low := g.nodes[next.first].low
		if low <= 0 {
			g.enter(next.first)
			continue
		}
		if n.left = next.rest; low < n.low {
			n.low = low
			*top |= reachesBack
		}
	}
	return true
}

func (g *implications) enter(l logic.Lit) {
	g.follow(l)
	g.count++
	g.nodes[l].low = g.count
	g.path = append(grown(g.path, 0, len(g.nodes)), frame(l))
}

func (g *implications) leave(f frame) {
	root := f.lit()
	// A deep stack of open literals means a long cycle, which the rest of the path is likely on.
	if g.open = append(grown(g.open, len(g.path), len(g.nodes)), root); f&reachesBack != 0 {
		return
	}
	start := len(g.open) - 1
	for start > 0 && g.nodes[g.open[start-1]].low >= g.nodes[root].low {
		start--
	}
	class := g.open[start:]
	// The negations form a class too; one of the two is enough.
	if len(class) > 1 && g.nodes[root.Not()].low != finished {
		g.classes = append(append(memory.Reserve(g.classes, len(class)+1), class...), logic.NoLit)
	}
	for _, l := range class {
		g.nodes[l].low = finished
	}
	g.open = g.open[:start]
}

// grown makes room on a stack. One that gets deep is given all it can ever need,
// of which only the part in use takes memory.
func grown[T any](stack []T, expected, most int) []T {
	const deep = 1 << 12
	if len(stack) == cap(stack) && len(stack) >= deep {
		return append(memory.Make[T](expected, most+1)[:0], stack...)
	}
	return stack
}

// release gives up the trails, and the memory of a large graph, which can be as much as
// the formula's.
func (g *implications) release() {
	const large = 1 << 22
	memory.Release(g.trails)
	if g.trails = nil; len(g.nodes)+len(g.cells) > large {
		memory.Release(g.nodes)
		memory.Release(g.cells)
		memory.Release(g.path)
		memory.Release(g.open)
		*g = implications{classes: g.classes}
	}
}
