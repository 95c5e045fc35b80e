package symmetry

// The search for automorphisms keeps two partitions of the vertices, called left and right, as
// saucy does (Darga, Sakallah and Markov, DAC 2008). To map a vertex v to w, it individualises v on
// the left and w on the right, and refines both partitions. A cell on the left must then map to the
// same cell on the right. A vertex that is in different cells on the two sides is called moved. The
// mapping is determined once every moved vertex is alone in its cell.
//
// The search never backtracks, so it can miss symmetries. Every symmetry that it returns has been
// checked against the graph.

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// search looks for automorphisms of a graph that move variables of one block.
type search struct {
	graph *Graph
	// block lists the variables of the quantifier block, in ascending order.
	block       []logic.Var
	left, right *partition

	meter *work.Meter
	// The search ends when the meter's tick count reaches `limit`. Each symmetry that is found
	// raises `limit` by `reward` ticks.
	limit, reward work.Ticks

	// moved lists the vertices that are in different cells in the two partitions s.left and
	// s.right.
	moved []Vertex
	// image maps each vertex to its image while a mapping is checked, and is the identity otherwise.
	image []Vertex
	// isMoved is indexed by vertex. collectMoved uses it to avoid listing a vertex twice.
	isMoved []bool
	// isNeighbour is indexed by vertex. closestImage uses it to mark the neighbours of one vertex.
	isNeighbour []bool
	// mappedArcs and imageArcs are temporary lists, in which `violates` compares the edges of a
	// vertex with the edges of the vertex's image.
	mappedArcs, imageArcs []arc
}

// newSearch returns a search that starts from a refined partition, with an initial budget.
func newSearch(refined *partition, block []logic.Var, budget work.Ticks) *search {
	n := refined.vertices()
	s := &search{
		graph:       refined.Graph,
		block:       block,
		left:        refined,
		right:       refined.clone(),
		meter:       refined.meter,
		limit:       refined.meter.Used() + budget,
		reward:      budget / tuning.SymmetriesPerCredit,
		image:       make([]Vertex, n),
		isMoved:     make([]bool, n),
		isNeighbour: make([]bool, n),
	}
	for v := range s.image {
		s.image[v] = Vertex(v)
	}
	return s
}

func (s *search) spent() bool { return s.meter.Spent() || s.meter.Used() > s.limit }

// generators returns symmetries of the formula, each restricted to the variables in s.block. For
// each variable in turn, it looks for symmetries that move the variable. It then individualises the
// variable, so that the symmetries found later fix the variable.
func (s *search) generators() (found []permutation) {
	for _, v := range s.block {
		if s.left.isAlone(v.Pos()) || s.spent() {
			continue
		}
		found = append(found, s.symmetriesMoving(v.Pos(), tuning.MaxGenerators-len(found))...)
		s.left.individualise(v.Pos())
		s.right.individualise(v.Pos())
	}
	return found
}

// symmetriesMoving returns up to `most` symmetries, each of which maps l to another literal. It
// tries as images the literals that share a cell with l in the vertex partition. It skips a literal
// that is already in the orbit of l under the symmetries that it has found.
func (s *search) symmetriesMoving(l logic.Lit, most int) (found []permutation) {
	images := slices.Sorted(slices.Values(s.left.verticesOf(s.left.cellOf[l])))
	s.meter.Add(4 * len(images))
	reached := newOrbit(l)
	failures := 0
	for _, image := range images {
		if reached.has[image] || s.spent() || failures > tuning.SymmetryFailures || len(found) >= most {
			continue
		}
		p := s.attempt(l, image)
		if p == nil {
			failures++
			continue
		}
		found = append(found, p)
		s.limit += s.reward
		reached.extend(found, len(found)-1, s.meter)
	}
	return found
}

// attempt looks for an automorphism that maps the vertex `from` to the vertex `to`, and moves few
// other vertices. It returns the automorphism, restricted to the variables in s.block. It returns
// nil if it finds no automorphism.
func (s *search) attempt(from, to Vertex) permutation {
	left := s.left
	right := s.right
	leftSplits := len(left.splits)
	rightSplits := len(right.splits)
	defer left.undo(leftSplits)
	defer right.undo(rightSplits)
	left.trace = 0
	right.trace = 0
	for from != logic.NoLit {
		left.individualise(from)
		right.individualise(to)
		newCells := left.splits[leftSplits:]
		splitAlike := left.trace == right.trace && slices.Equal(newCells, right.splits[rightSplits:])
		if !splitAlike || s.spent() {
			return nil
		}
		s.collectMoved(newCells)
		from, to = s.nextPair()
	}
	return s.checkedMapping()
}

// collectMoved stores in s.moved the vertices that are in different cells in the left and the right
// partition. It looks only at newCells, because each such vertex is in one of these cells in at
// least one partition.
func (s *search) collectMoved(newCells []cell) {
	left := s.left
	right := s.right
	s.moved = s.moved[:0]
	for _, c := range newCells {
		s.meter.Add(2 * int(left.size[c]))
		for i, onLeft := range left.verticesOf(c) {
			if right.cellOf[onLeft] != c {
				s.addMoved(onLeft)
			}
			onRight := right.order[int(c)+i]
			if left.cellOf[onRight] != c {
				s.addMoved(onRight)
			}
		}
	}
	for _, v := range s.moved {
		s.isMoved[v] = false
	}
}

func (s *search) addMoved(v Vertex) {
	if !s.isMoved[v] {
		s.isMoved[v] = true
		s.moved = append(s.moved, v)
	}
}

// nextPair chooses the next vertex to map, and its image. The first result is a vertex of s.moved
// whose image is not determined yet. The second result is a likely image for that vertex. Both
// results are NoLit if the images of all vertices in s.moved are determined.
func (s *search) nextPair() (from, to Vertex) {
	left := s.left
	right := s.right
	from = logic.NoLit
	swapped := logic.NoLit
	for _, v := range s.moved {
		if v > swapped || left.isAlone(v) {
			continue
		}
		// If some vertex is already known to map to v, prefer mapping v back to that vertex, so
		// that the symmetry swaps the two vertices.
		preimage := left.order[right.cellOf[v]]
		if right.isAlone(v) && right.cellOf[preimage] == left.cellOf[v] {
			swapped = v
			to = preimage
		}
		from = min(from, v)
	}
	if swapped != logic.NoLit {
		return swapped, to
	}
	if from == logic.NoLit {
		return logic.NoLit, logic.NoLit
	}
	return from, s.closestImage(from)
}

// closestImage chooses an image for the given vertex. Among the possible images, it returns the
// vertex that shares the most neighbours with the given vertex. This choice favours symmetries that
// move few vertices.
func (s *search) closestImage(from Vertex) (closest Vertex) {
	s.visitNeighbours(from, func(v Vertex) { s.isNeighbour[v] = true })
	mostShared := -1
	for _, candidate := range s.moved {
		if s.right.cellOf[candidate] != s.left.cellOf[from] {
			continue
		}
		shared := 0
		s.visitNeighbours(candidate, func(v Vertex) {
			if s.isNeighbour[v] {
				shared++
			}
		})
		if shared > mostShared || shared == mostShared && candidate < closest {
			closest = candidate
			mostShared = shared
		}
	}
	s.visitNeighbours(from, func(v Vertex) { s.isNeighbour[v] = false })
	return closest
}

// visitNeighbours calls visit for the neighbours of v and for the neighbours of v's negation. If v
// is a clause, it has no negation, and v.Not() is an unrelated vertex. Visiting that vertex's
// neighbours is harmless, because the visits only guide the heuristic in closestImage.
func (s *search) visitNeighbours(v Vertex, visit func(Vertex)) {
	negation := min(v.Not(), Vertex(s.graph.vertices()-1))
	for _, end := range [...]Vertex{v, negation} {
		arcs := s.graph.arcsOf(end)
		s.meter.Add(1 + len(arcs))
		for _, a := range arcs {
			visit(a.to())
		}
	}
}

// checkedMapping builds the mapping that the two partitions determine: a vertex in a cell of the
// left partition maps to the vertex in the same cell of the right partition. If the mapping is an
// automorphism, checkedMapping returns its restriction to the block. Otherwise it returns nil.
func (s *search) checkedMapping() permutation {
	for _, v := range s.moved {
		s.image[v] = s.right.order[s.left.cellOf[v]]
	}
	isAutomorphism := !slices.ContainsFunc(s.moved, s.violates)
	p := permutation{}
	for _, v := range s.moved {
		_, inBlock := slices.BinarySearch(s.block, v.Var())
		if inBlock && !v.Negative() {
			p.set(v, s.image[v])
		}
		s.image[v] = v
	}
	if !isAutomorphism {
		return nil
	}
	return p
}

// violates reports whether the mapping s.image fails to be an automorphism at the vertex v. It
// fails if v and its image have different colours, or if the edges of v do not map exactly to the
// edges of the image.
func (s *search) violates(v Vertex) bool {
	g := s.graph
	s.imageArcs = append(s.imageArcs[:0], g.arcsOf(s.image[v])...)
	s.mappedArcs = s.mappedArcs[:0]
	for _, a := range g.arcsOf(v) {
		s.mappedArcs = append(s.mappedArcs, newArc(s.image[a.to()], a.label()))
	}
	slices.Sort(s.mappedArcs)
	slices.Sort(s.imageArcs)
	s.meter.Add(4 + 4*len(s.imageArcs))
	return g.colours[v] != g.colours[s.image[v]] || !slices.Equal(s.mappedArcs, s.imageArcs)
}
