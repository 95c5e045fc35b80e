package symmetry

import (
	"cmp"
	"math/bits"
	"slices"

	"qprep/internal/base/work"
)

// cell is a class of a partition of the vertices. A cell is identified by the index, in the slice
// partition.order, of the cell's first vertex.
type cell = uint32

// partition is an ordered partition of the vertices, with colour refinement. Refinement splits a
// cell whose vertices have different numbers of neighbours in another cell. The result depends only
// on the graph's shape and not on the vertices' numbers. So if an automorphism maps one partition to
// another, it still does after both were refined.
type partition struct {
	*Graph
	meter *work.Meter
	// order lists the vertices, cell by cell.
	order []Vertex
	// position gives each vertex's index in `order`.
	position []uint32
	cellOf   []cell   // by vertex
	size     []uint32 // by cell
	// splits lists the cells that were created by splitting, oldest first. Each such cell was split
	// off from the cell that directly precedes it in `order`.
	splits []cell
	// trace is a hash of the cell splits that were made since the hash was last reset. If two
	// partitions have different traces, no automorphism maps one partition to the other.
	trace uint64

	// queue lists the cells that refinement still has to use as splitters. A splitter divides other
	// cells by how many neighbours their vertices have in the splitter.
	queue  []cell
	queued []bool // by cell
	// splitter is a copy of the vertices of the cell that colour refinement is currently using to
	// split other cells.
	splitter []Vertex
	// weight gives, for each vertex, a hash of the vertex's edges into the splitter, which is the
	// cell that is currently used to split other cells. The entry is 0 if there is no such edge.
	weight []uint32
	// weighted gives, for each cell, the number of its vertices that have a neighbour in the
	// splitter. The splitter is the cell that is currently used to split other cells.
	weighted []uint32
	// touched lists the cells that have a vertex with a neighbour in the splitter. The splitter is
	// the cell that is currently used to split other cells.
	touched []cell
}

// labelWeights has an arbitrary large number for each kind of edge. Colour refinement sums these
// numbers to hash a vertex's edges.
var labelWeights = [...]uint32{
	toNegation:  0x2545f491,
	toPartner:   0x9e3779b1,
	toMember:    0x85ebca6b,
	toContainer: 0xc2b2ae35,
}

// newPartition returns a partition of the vertices with one cell for each colour. Every cell is
// queued as a splitter for colour refinement.
func newPartition(g *Graph, meter *work.Meter) *partition {
	n := g.vertices()
	p := &partition{
		Graph:    g,
		meter:    meter,
		order:    make([]Vertex, n),
		position: make([]uint32, n),
		cellOf:   make([]cell, n),
		size:     make([]uint32, n),
		queued:   make([]bool, n),
		weight:   make([]uint32, n),
		weighted: make([]uint32, n),
	}
	classOf := p.cellOf // holds the numbers of the colour classes until the cells are known
	classSizes := numberColours(g.colours, classOf)
	cellOfClass := make([]cell, len(classSizes))
	next := cell(0)
	for class, size := range classSizes {
		cellOfClass[class] = next
		p.enqueue(next)
		next += size
	}
	for v := range Vertex(n) {
		c := cellOfClass[classOf[v]]
		p.cellOf[v] = c
		p.position[v] = c + p.size[c]
		p.order[p.position[v]] = v
		p.size[c]++
	}
	meter.Add(2 * n)
	return p
}

// numberColours numbers the colours in the order of their first appearance. It stores each vertex's
// number in classOf, and returns how many vertices have each number.
func numberColours(colours []Colour, classOf []uint32) (sizes []uint32) {
	numbers := map[Colour]uint32{}
	var class uint32
	for v, colour := range colours {
		// Consecutive vertices usually have the same colour, and then the map lookup is skipped.
		if v == 0 || colour != colours[v-1] {
			if _, known := numbers[colour]; !known {
				numbers[colour] = uint32(len(sizes))
				sizes = append(sizes, 0)
			}
			class = numbers[colour]
		}
		classOf[v] = class
		sizes[class]++
	}
	return sizes
}

// clone returns a copy of the partition. The copy has an empty list of splits, so it cannot undo
// earlier splits. The copy and p share the temporary slices that `refine` uses.
func (p *partition) clone() *partition {
	q := *p
	q.order = slices.Clone(p.order)
	q.position = slices.Clone(p.position)
	q.cellOf = slices.Clone(p.cellOf)
	q.size = slices.Clone(p.size)
	q.splits = nil
	return &q
}

func (p *partition) verticesOf(c cell) []Vertex { return p.order[c : c+p.size[c]] }

// isAlone reports whether v is the only vertex of its cell.
func (p *partition) isAlone(v Vertex) bool { return p.size[p.cellOf[v]] == 1 }

func (p *partition) enqueue(c cell) {
	if !p.queued[c] {
		p.queued[c] = true
		p.queue = append(p.queue, c)
	}
}

// moveTo puts v at the given index of p.order, by swapping v with the vertex that is there.
func (p *partition) moveTo(v Vertex, position uint32) {
	other := p.order[position]
	p.order[p.position[v]] = other
	p.position[other] = p.position[v]
	p.order[position] = v
	p.position[v] = position
}

// splitOff turns the last count vertices of a cell into a new cell, and returns the new cell.
func (p *partition) splitOff(from cell, count uint32) cell {
	const multiplier = 0x9e3779b97f4a7c15
	p.size[from] -= count
	c := from + p.size[from]
	p.size[c] = count
	p.splits = append(p.splits, c)
	p.trace = (p.trace + uint64(c)) * multiplier
	for _, v := range p.verticesOf(c) {
		p.cellOf[v] = c
	}
	return c
}

// individualise gives a vertex a cell of its own, and refines the partition.
func (p *partition) individualise(v Vertex) {
	c := p.cellOf[v]
	p.moveTo(v, c+p.size[c]-1)
	p.enqueue(p.splitOff(c, 1))
	p.refine()
}

// undo takes back the latest splits, until only the given number of splits is left.
func (p *partition) undo(splits int) {
	for _, c := range slices.Backward(p.splits[splits:]) {
		from := p.cellOf[p.order[c-1]]
		for _, v := range p.verticesOf(c) {
			p.cellOf[v] = from
		}
		p.size[from] += p.size[c]
		p.meter.Add(int(p.size[c]))
	}
	p.splits = p.splits[:splits]
	p.trace = 0
}

// refine splits cells until the partition is equitable: the vertices of a cell have equally many
// neighbours in each cell. If the budget runs out, it only empties the queue.
func (p *partition) refine() {
	for len(p.queue) > 0 {
		c := p.queue[len(p.queue)-1]
		p.queue = p.queue[:len(p.queue)-1]
		p.queued[c] = false
		if p.meter.Spent() {
			continue
		}
		p.weighNeighbours(c)
		slices.Sort(p.touched)
		for _, d := range p.touched {
			p.splitByWeight(d)
		}
	}
}

// weighNeighbours is the first half of a step of colour refinement. For each vertex v that has
// edges into `splitter`, it stores a hash of these edges in p.weight[v], and moves v to the end of
// v's own cell.
func (p *partition) weighNeighbours(splitter cell) {
	p.splitter = append(p.splitter[:0], p.verticesOf(splitter)...)
	p.touched = p.touched[:0]
	for _, v := range p.splitter {
		arcs := p.arcsOf(v)
		p.meter.Add(2 + len(arcs))
		for _, a := range arcs {
			neighbour := a.to()
			c := p.cellOf[neighbour]
			if p.size[c] == 1 {
				continue
			}
			if p.weight[neighbour] == 0 {
				p.weighted[c]++
				if p.weighted[c] == 1 {
					p.touched = append(p.touched, c)
				}
				p.moveTo(neighbour, c+p.size[c]-p.weighted[c])
			}
			// A weight of zero means that the vertex has not been reached yet. Setting the lowest
			// bit keeps the sum from overflowing to zero.
			p.weight[neighbour] = (p.weight[neighbour] + labelWeights[a.label()]<<1) | 1
		}
	}
}

// splitByWeight splits the cell c so that two vertices stay together only if they have the same
// entry in p.weight, a hash of their edges. It then resets these entries to zero.
func (p *partition) splitByWeight(c cell) {
	oldSplits := len(p.splits)
	weighted := p.sortWeighted(c)
	p.weighted[c] = 0
	p.meter.Add(4 + 2*len(weighted))
	count := uint32(0)
	for i, v := range slices.Backward(weighted) {
		count++
		startsPiece := i == 0 || p.weight[weighted[i-1]] != p.weight[v]
		if startsPiece && count < p.size[c] {
			p.splitOff(c, count)
			count = 0
		}
		p.weight[v] = 0
	}
	p.enqueuePieces(c, p.splits[oldSplits:])
}

// sortWeighted returns the vertices of the cell c that have a nonzero entry in p.weight, sorted by
// that entry. It expects that weighNeighbours has moved these vertices to the end of c.
func (p *partition) sortWeighted(c cell) []Vertex {
	end := c + p.size[c]
	start := end - p.weighted[c]
	weighted := p.order[start:end]
	differsFromFirst := func(v Vertex) bool { return p.weight[v] != p.weight[weighted[0]] }
	if !slices.ContainsFunc(weighted, differsFromFirst) {
		return weighted
	}
	slices.SortFunc(weighted, func(a, b Vertex) int { return cmp.Compare(p.weight[a], p.weight[b]) })
	for i, v := range weighted {
		p.position[v] = start + uint32(i)
	}
	p.meter.Add(len(weighted) * bits.Len(uint(len(weighted))))
	return weighted
}

// enqueuePieces is called after `pieces` were split off the cell c. It queues c and the pieces as
// splitters for colour refinement. If c has already served as a splitter, the largest of these
// cells is left out, as in Hopcroft's algorithm.
func (p *partition) enqueuePieces(c cell, pieces []cell) {
	largest := c
	for _, piece := range pieces {
		if p.size[piece] > p.size[largest] {
			largest = piece
		}
	}
	for _, piece := range pieces {
		if p.queued[c] || piece != largest {
			p.enqueue(piece)
		}
	}
	if largest != c {
		p.enqueue(c)
	}
}
