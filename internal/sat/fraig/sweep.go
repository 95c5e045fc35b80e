// Package fraig finds the nodes of a circuit that compute the same function: simulation
// proposes classes, and a SAT solver proves each member equal to the oldest or finds an
// assignment that splits the class. Such nodes may be merged whatever the prefix is.
//
// See Mishchenko, Chatterjee, Jiang and Brayton, "FRAIGs: A Unifying Representation for Logic
// Synthesis and Verification" (2005).
package fraig

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/sat"
	"qprep/internal/sat/tseitin"
)

type sweeper struct {
	graph  *circuit.Graph
	meter  *work.Meter
	random *rand.Rand
	// patterns has each node's value in 64 assignments.
	patterns []uint64
	// classes hold literals that agreed so far, oldest first; leaders has by node the
	// first of its class, with the node's sign.
	classes [][]circuit.Lit
	leaders circuit.Image

	// merged is the graph with the proved pairs merged, and what the solver sees.
	merged  *circuit.Graph
	image   circuit.Image
	solver  *sat.Solver
	encoder *tseitin.Encoder
}

// Sweep returns for each node an equal literal: an older one if it found any before the
// meter was spent, and else the node itself. It looks only at the wanted nodes.
func Sweep(g *circuit.Graph, wanted func(circuit.Node) bool, meter *work.Meter) circuit.Image {
	s := &sweeper{
		graph: g, meter: meter, random: rand.New(rand.NewPCG(1, 1)), patterns: make([]uint64, g.Len()), leaders: make(circuit.Image, g.Len()),
		merged: circuit.NewGraph(), image: make(circuit.Image, g.Len()), solver: sat.New(meter),
	}
	s.encoder = tseitin.New(s.merged, s.solver)
	s.simulate(func(circuit.Node) uint64 { return s.random.Uint64() })
	equal := make(circuit.Image, g.Len())
	all := []circuit.Lit{circuit.False}
	for n := range g.Nodes() {
		equal[n] = n.Pos()
		s.leaders[n] = n.Pos()
		if wanted(n) {
			all = append(all, n.Pos().NotIf(s.patterns[n]&1 == 1))
		}
	}
	s.classes = append(s.classes, all)
	for round := 0; round < tuning.SweepRounds && !meter.Spent(); round++ {
		s.split()
		s.simulate(func(circuit.Node) uint64 { return s.biased(round) })
	}
	var inputs []circuit.Lit
	share := meter.Left()/tuning.SweepShares + 1
	for n := range g.Nodes() {
		if meter.Spent() {
			break
		}
		if !g.IsGate(n) {
			s.image[n] = s.merged.Variable(0)
			continue
		}
		inputs = s.image.Append(inputs[:0], g.Inputs(n))
		s.image[n] = s.merged.And(inputs...)
		if s.prove(n, share) {
			equal[n], s.image[n] = s.leaders[n], s.image.Of(s.leaders[n])
		}
	}
	return equal
}

// biased returns random values, mostly false or mostly true in some rounds, so that wide
// gates show both of theirs.
func (s *sweeper) biased(round int) uint64 {
	word := s.random.Uint64()
	for range round / 2 {
		word &= s.random.Uint64()
	}
	return word ^ -uint64(round&1)
}

func (s *sweeper) pattern(l circuit.Lit) uint64 { return s.patterns[l.Node()] ^ -uint64(l&1) }

func (s *sweeper) simulate(variable func(circuit.Node) uint64) {
	s.meter.Add(s.graph.Len() + s.graph.Edges()/2)
	for n := range s.graph.Nodes() {
		word := ^uint64(0)
		if !s.graph.IsGate(n) {
			word = variable(n)
		}
		for _, l := range s.graph.Inputs(n) {
			word &= s.pattern(l)
		}
		s.patterns[n] = word
	}
}

// split parts the classes by the current patterns.
func (s *sweeper) split() {
	var classes [][]circuit.Lit
	for _, class := range s.classes {
		s.meter.Add(len(class))
		if !slices.ContainsFunc(class, func(l circuit.Lit) bool { return s.pattern(l) != s.pattern(class[0]) }) && s.leaders.Of(class[len(class)-1]) == class[0] {
			classes = append(classes, class)
			continue
		}
		s.meter.Add(6 * len(class))
		slices.SortFunc(class, func(a, b circuit.Lit) int { return cmp.Or(cmp.Compare(s.pattern(a), s.pattern(b)), cmp.Compare(a, b)) })
		for len(class) > 0 {
			size := 0
			for ; size < len(class) && s.pattern(class[size]) == s.pattern(class[0]); size++ {
				s.leaders[class[size].Node()] = class[0].NotIf(class[size].Negative())
			}
			if size > 1 {
				classes = append(classes, class[:size])
			}
			class = class[size:]
		}
	}
	s.classes = classes
}

// prove reports whether a gate equals the leader of the class that it ends up in.
func (s *sweeper) prove(n circuit.Node, share work.Ticks) bool {
	for s.leaders[n].Node() != n {
		a := s.image[n]
		b := s.image.Of(s.leaders[n])
		if a == b {
			return true
		}
		x := s.encoder.Lit(a, circuit.Both)
		y := s.encoder.Lit(b, circuit.Both)
		result := logic.Open
		s.meter.Within(share, func() {
			result = s.solver.Solve(x, y.Not())
			if result == logic.False {
				result = s.solver.Solve(x.Not(), y)
			}
		})
		if result != logic.True {
			return result == logic.False
		}
		// The first assignment is the solver's, and the others differ from it a little.
		s.simulate(func(v circuit.Node) uint64 {
			if v > n || !s.encoder.Has(s.image[v].Node()) {
				return s.random.Uint64()
			}
			flips := s.biased(8) &^ 1
			if s.encoder.Value(s.image[v]) {
				return ^flips
			}
			return flips
		})
		s.split()
	}
	return false
}
