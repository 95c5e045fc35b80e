package symmetry

import (
	"cmp"
	"math/bits"
	"slices"

	"qprep/internal/base/work"
)

// cell is a class of vertices, named by its first place in the order of a partition.
type cell = uint32

// partition is an ordered partition of the vertices. Refinement splits its cells by their neighbours, in an order that
// depends on the graph's shape alone. So two partitions that a symmetry maps to each other stay so.
type partition struct {
	*Graph
	meter *work.Meter
	order []Vertex
	// place and cellOf are by vertex, and size by cell.
	place  []uint32
	cellOf []cell
	size   []uint32
	// splits has the cells that were split off, each from the one before it, and trace is a hash of how.
	splits []cell
	trace  uint64

	// queue has the cells whose neighbours are still to be split.
	queue  []cell
	queued []bool
	// weight is by vertex: a hash of its arcs into the current cell. hits counts, by cell, the vertices that have one.
	weight  []uint32
	hits    []uint32
	touched []cell
	members []Vertex
}

// newPartition returns the classes of the colours, with all of them queued.
func newPartition(g *Graph, meter *work.Meter) *partition {
	n := len(g.colours)
	p := &partition{
		Graph: g, meter: meter, order: make([]Vertex, n), place: make([]uint32, n), cellOf: make([]cell, n), size: make([]uint32, n),
		queued: make([]bool, n), weight: make([]uint32, n), hits: make([]uint32, n),
	}
	classes := map[Colour]int{}
	var sizes []uint32
	for v, colour := range g.colours {
		if v == 0 || colour != g.colours[v-1] {
			if _, known := classes[colour]; !known {
				classes[colour] = len(sizes)
				sizes = append(sizes, 0)
			}
			p.cellOf[v] = cell(classes[colour])
		} else {
			p.cellOf[v] = p.cellOf[v-1]
		}
		sizes[p.cellOf[v]]++
	}
	starts := make([]cell, len(sizes)+1)
	for i, size := range sizes {
		starts[i+1] = starts[i] + size
		p.enqueue(starts[i])
	}
	for v := range Vertex(n) {
		c := starts[p.cellOf[v]]
		p.cellOf[v] = c
		p.place[v] = c + p.size[c]
		p.order[p.place[v]] = v
		p.size[c] = p.size[c] + 1
	}
	meter.Add(2 * n)
	return p
}

// clone returns a copy that shares the scratch space.
func (p *partition) clone() *partition {
	q := *p
	q.order = slices.Clone(p.order)
	q.place = slices.Clone(p.place)
	q.cellOf = slices.Clone(p.cellOf)
	q.size = slices.Clone(p.size)
	q.splits = nil
	return &q
}

func (p *partition) cell(c cell) []Vertex { return p.order[c : c+p.size[c]] }

func (p *partition) enqueue(c cell) {
	if !p.queued[c] {
		p.queued[c] = true
		p.queue = append(p.queue, c)
	}
}

func (p *partition) move(v Vertex, to uint32) {
	other := p.order[to]
	p.order[p.place[v]] = other
	p.place[other] = p.place[v]
	p.order[to] = v
	p.place[v] = to
}

// splitOff makes a cell of the last vertices of another.
func (p *partition) splitOff(from cell, count uint32) cell {
	p.size[from] -= count
	c := from + p.size[from]
	p.size[c] = count
	p.splits = append(p.splits, c)
	p.trace = (p.trace + uint64(c)) * 0x9e3779b97f4a7c15
	for _, v := range p.cell(c) {
		p.cellOf[v] = c
	}
	return c
}

// single gives a vertex a cell of its own, and refines.
func (p *partition) single(v Vertex) {
	c := p.cellOf[v]
	p.move(v, c+p.size[c]-1)
	p.enqueue(p.splitOff(c, 1))
	p.refine()
}

// undo joins the cells that were split off after the first few.
func (p *partition) undo(splits int) {
	for _, c := range slices.Backward(p.splits[splits:]) {
		from := p.cellOf[p.order[c-1]]
		for _, v := range p.cell(c) {
			p.cellOf[v] = from
		}
		p.size[from] += p.size[c]
		p.meter.Add(int(p.size[c]))
	}
	p.splits = p.splits[:splits]
	p.trace = 0
}

// refine splits cells until all vertices of each have like neighbours, or the meter is spent.
func (p *partition) refine() {
	weights := [...]uint32{negation: 0x2545f491, partner: 0x9e3779b1, member: 0x85ebca6b, container: 0xc2b2ae35}
	for len(p.queue) > 0 {
		c := p.queue[len(p.queue)-1]
		p.queue = p.queue[:len(p.queue)-1]
		p.queued[c] = false
		if p.meter.Spent() {
			continue
		}
		p.members = append(p.members[:0], p.cell(c)...)
		p.touched = p.touched[:0]
		for _, v := range p.members {
			arcs := p.arcsOf(v)
			p.meter.Add(2 + len(arcs))
			for _, a := range arcs {
				w := a.to()
				d := p.cellOf[a.to()]
				if p.size[d] == 1 {
					continue
				}
				if p.weight[w] == 0 {
					p.hits[d]++
					if p.hits[d] == 1 {
						p.touched = append(p.touched, d)
					}
					p.move(w, d+p.size[d]-p.hits[d])
				}
				// The lowest bit keeps the sum from ever being zero.
				p.weight[w] = (p.weight[w] + weights[a.label()]<<1) | 1
			}
		}
		slices.Sort(p.touched)
		for _, d := range p.touched {
			p.splitByWeight(d)
		}
	}
}

// splitByWeight parts the vertices at the end of a cell, which have a weight, from the rest and from each other.
func (p *partition) splitByWeight(c cell) {
	end := c + p.size[c]
	first := len(p.splits)
	hit := p.order[end-p.hits[c] : end]
	p.hits[c] = 0
	if slices.ContainsFunc(hit, func(v Vertex) bool { return p.weight[v] != p.weight[hit[0]] }) {
		slices.SortFunc(hit, func(a, b Vertex) int { return cmp.Compare(p.weight[a], p.weight[b]) })
		for i, v := range hit {
			p.place[v] = end - uint32(len(hit)-i)
		}
		p.meter.Add(len(hit) * bits.Len(uint(len(hit))))
	}
	p.meter.Add(4 + 2*len(hit))
	count := uint32(0)
	for i, v := range slices.Backward(hit) {
		count++
		if (i == 0 || p.weight[hit[i-1]] != p.weight[v]) && count < p.size[c] {
			p.splitOff(c, count)
			count = 0
		}
		p.weight[v] = 0
	}
	// The neighbours of the largest piece follow from those of the others and of the whole.
	largest := c
	all := p.queued[c]
	for _, d := range p.splits[first:] {
		if p.size[d] > p.size[largest] {
			largest = d
		}
	}
	for _, d := range p.splits[first:] {
		if all || d != largest {
			p.enqueue(d)
		}
	}
	if largest != c {
		p.enqueue(c)
	}
}
