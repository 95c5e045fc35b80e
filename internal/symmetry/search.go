package symmetry

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
)

// permutation has the image of the positive literal of each variable that it moves.
type permutation map[logic.Var]logic.Lit

func (p permutation) of(l logic.Lit) logic.Lit {
	if image, moved := p[l.Var()]; moved {
		return image.NotIf(l.Negative())
	}
	return l
}

// search looks for automorphisms by refining two partitions side by side, as saucy does (Darga, Sakallah and Markov,
// DAC 2008). It never backtracks, so it can miss some; each that it returns is checked.
type search struct {
	left, right *partition
	meter       *work.Meter
	// limit is the meter reading at which the search ends. Each symmetry that it finds adds reward to that.
	limit, reward work.Ticks
	// block is sorted.
	block []logic.Var
	// image is by vertex, and the identity between attempts.
	image []Vertex
	near  []bool
	// moved has the vertices whose cells differ.
	moved        []Vertex
	mapped, seen []arc
}

func (s *search) spent() bool { return s.meter.Spent() || s.meter.Used() > s.limit }

// generators returns symmetries as permutations of the block. Each variable in turn gets a cell of its own, so the
// symmetries that are found later leave it alone.
func (s *search) generators() (found []permutation) {
	for _, v := range s.block {
		c := s.left.cellOf[v.Pos()]
		if s.left.size[c] == 1 || s.spent() {
			continue
		}
		first := len(found)
		orbit := []logic.Lit{v.Pos()}
		failures := 0
		reached := map[logic.Lit]bool{v.Pos(): true}
		s.meter.Add(4 * int(s.left.size[c]))
		for _, w := range slices.Sorted(slices.Values(s.left.cell(c))) {
			if reached[w] || s.spent() || failures > tuning.SymmetryFailures || len(found) >= tuning.MaxGenerators {
				continue
			}
			if p := s.attempt(v.Pos(), w); p != nil {
				found = append(found, p)
				s.limit = s.limit + s.reward
				orbit = closure(orbit, reached, found[first:], s.meter)
			} else {
				failures++
			}
		}
		s.left.single(v.Pos())
		s.right.single(v.Pos())
	}
	return found
}

// closure extends some literals to their orbit, which is also marked as reached.
func closure(orbit []logic.Lit, reached map[logic.Lit]bool, generators []permutation, meter *work.Meter) []logic.Lit {
	for i := 0; i < len(orbit) && !meter.Spent(); i++ {
		meter.Add(2 * len(generators))
		for _, p := range generators {
			if l := p.of(orbit[i]); !reached[l] {
				reached[l] = true
				orbit = append(orbit, l)
			}
		}
	}
	return orbit
}

// attempt looks for an automorphism that maps one vertex to another and moves little else. It returns nil or the
// part of it that moves the block.
func (s *search) attempt(from, to Vertex) permutation {
	l := s.left
	r := s.right
	leftSplits := len(l.splits)
	rightSplits := len(r.splits)
	defer l.undo(leftSplits)
	defer r.undo(rightSplits)
	for l.trace, r.trace = 0, 0; from != logic.NoLit; from, to = s.nextPair(l.splits[leftSplits:]) {
		l.single(from)
		r.single(to)
		if l.trace != r.trace || !slices.Equal(l.splits[leftSplits:], r.splits[rightSplits:]) || s.spent() {
			return nil
		}
	}
	for _, v := range s.moved {
		s.image[v] = r.order[l.cellOf[v]]
	}
	p := permutation{}
	valid := !slices.ContainsFunc(s.moved, s.breaksArcs)
	for _, v := range s.moved {
		if _, inBlock := slices.BinarySearch(s.block, v.Var()); inBlock && !v.Negative() {
			p[v.Var()] = s.image[v]
		}
		s.image[v] = v
	}
	if !valid {
		return nil
	}
	return p
}

// nextPair collects the vertices whose cells differ, which all lie in new cells on one side or the other. If one of
// them still shares its cell, it returns that with a likely image; otherwise NoLit.
func (s *search) nextPair(cells []cell) (from, to Vertex) {
	l := s.left
	r := s.right
	s.moved = s.moved[:0]
	for _, c := range cells {
		s.meter.Add(2 * int(l.size[c]))
		for i, v := range l.cell(c) {
			if r.cellOf[v] != c {
				s.moved = append(s.moved, v)
			}
			if w := r.order[int(c)+i]; l.cellOf[w] != c {
				s.moved = append(s.moved, w)
			}
		}
	}
	slices.Sort(s.moved)
	s.moved = slices.Compact(s.moved)
	from = logic.NoLit
	for _, v := range s.moved {
		c := l.cellOf[v]
		if l.size[c] == 1 {
			continue
		}
		// Mapping v back to the vertex that maps to it makes an exchange of the two.
		if back := l.order[r.cellOf[v]]; r.size[r.cellOf[v]] == 1 && r.cellOf[back] == c {
			return v, back
		}
		from = min(from, v)
	}
	if from == logic.NoLit {
		return from, from
	}
	return from, s.closestImage(from)
}

// closestImage returns the possible image of a vertex that has most neighbours in common with it, counting those of
// the negations too. That keeps the symmetry from moving more than it must.
func (s *search) closestImage(from Vertex) (closest Vertex) {
	g := s.left.Graph
	most := -1
	around := func(v Vertex, visit func(Vertex)) {
		for _, end := range [...]Vertex{v, min(v.Not(), Vertex(len(g.colours)-1))} {
			s.meter.Add(1 + len(g.arcsOf(end)))
			for _, a := range g.arcsOf(end) {
				visit(a.to())
			}
		}
	}
	around(from, func(v Vertex) { s.near[v] = true })
	for _, w := range s.moved {
		if s.right.cellOf[w] != s.left.cellOf[from] {
			continue
		}
		common := 0
		around(w, func(v Vertex) {
			if s.near[v] {
				common++
			}
		})
		if common > most {
			closest = w
			most = common
		}
	}
	around(from, func(v Vertex) { s.near[v] = false })
	return closest
}

// breaksArcs reports whether the image of a vertex lacks its colour or the images of its arcs.
func (s *search) breaksArcs(v Vertex) bool {
	g := s.left.Graph
	s.mapped, s.seen = s.mapped[:0], append(s.seen[:0], g.arcsOf(s.image[v])...)
	for _, a := range g.arcsOf(v) {
		s.mapped = append(s.mapped, arc(s.image[a.to()])<<labelBits|a.label())
	}
	slices.Sort(s.mapped)
	slices.Sort(s.seen)
	s.meter.Add(4 + 4*len(s.seen))
	return g.colours[v] != g.colours[s.image[v]] || !slices.Equal(s.mapped, s.seen)
}
