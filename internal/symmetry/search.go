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
	// limit is the tick count of the meter at which the search ends. reward is the number of ticks
	// that is added to limit for each symmetry found.
	limit, reward work.Ticks

	// moved lists the vertices whose cells differ between left and right.
	moved []Vertex
	// image maps each vertex to its image while a mapping is checked, and is the identity otherwise.
	image []Vertex
	// isMoved is scratch space of collectMoved, by vertex.
	isMoved []bool
	// isNeighbour is scratch space of closestImage, by vertex.
	isNeighbour []bool
	// mappedArcs and imageArcs are scratch space of violates.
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

// generators returns symmetries as permutations of the block. It looks for the images of each
// variable in turn, and then individualises the variable, so that later symmetries fix it.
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

// symmetriesMoving returns symmetries that map l to other literals of its cell. The argument most
// limits their number. A literal is not tried as an image if the symmetries found so far already
// put it in the orbit of l.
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

// attempt looks for an automorphism that maps one vertex to another and moves little else. It returns
// the automorphism's restriction to the block, or nil.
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

// nextPair chooses the next two vertices to map to each other. from is a vertex of s.moved whose
// image is not determined yet, and to is a likely image for it. Both results are NoLit if the
// images of all vertices in s.moved are determined.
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

// closestImage returns, among the possible images of the vertex from, the image that shares the
// most neighbours with from. This choice favours symmetries that move few vertices.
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

// visitNeighbours visits the neighbours of a vertex and of its negation. A clause's vertex has no
// negation, so a clause with an adjacent vertex number is visited in its place. That is harmless,
// because the visits only guide the heuristic in closestImage.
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

// violates reports whether the image of v has another colour than v, or other arcs than the images
// of the arcs of v.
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
