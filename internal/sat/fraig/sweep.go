// Package fraig finds the nodes of a circuit that compute the same function, by SAT sweeping.
//
// Random simulation puts nodes with equal values into classes. A SAT solver then compares each gate
// with the oldest node of its class, the leader. The solver either proves the two equal, or finds
// an assignment that splits the class. For example, a ∧ (a ∨ b) is proved equal to a.
//
// Equal nodes agree on all assignments, so they may be merged under any prefix. A proof costs two
// SAT calls, and each pair of nodes gets a fixed share of the budget. The sweep technique and the
// circuit rewriter use this package.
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
	// patterns maps each node to its values under 64 assignments, one in each bit.
	patterns []uint64
	// classes groups the literals that have had equal values in all simulations so far. Each class
	// is sorted by node index.
	classes [][]circuit.Lit
	// leaders maps each node n to a literal that may be equivalent to n. Simulation has so far
	// given this literal the same values as n. If there are several such literals, the entry is the
	// literal with the smallest node index.
	leaders circuit.Image

	// merged is a copy of the input graph in which nodes that were proved equal are one node. The
	// SAT solver works on this copy, so that each proof makes later proofs easier. `image` maps
	// each node of the input graph to a literal of the copy.
	merged  *circuit.Graph
	image   circuit.Image
	solver  *sat.Solver
	encoder *tseitin.Encoder
}

// Sweep maps each node to an equivalent literal. If Sweep proves a node equal to an earlier node
// within the meter's budget, the literal belongs to that earlier node. Otherwise the node maps to
// itself. Sweep compares only the nodes for which `wanted` returns true.
func Sweep(g *circuit.Graph, wanted func(circuit.Node) bool, meter *work.Meter) circuit.Image {
	s := &sweeper{
		graph:    g,
		meter:    meter,
		random:   rand.New(rand.NewPCG(1, 1)),
		patterns: make([]uint64, g.Len()),
		leaders:  make(circuit.Image, g.Len()),
		merged:   circuit.NewGraph(),
		image:    make(circuit.Image, g.Len()),
		solver:   sat.New(meter),
	}
	s.encoder = tseitin.New(s.merged, s.solver)
	s.guessClasses(wanted)
	return s.proveClasses()
}

// guessClasses groups nodes into classes of candidate equivalences by random simulation. It
// considers the constant node and the nodes for which `wanted` returns true.
func (s *sweeper) guessClasses(wanted func(circuit.Node) bool) {
	s.simulate(func(circuit.Node) uint64 { return s.random.Uint64() })
	all := []circuit.Lit{circuit.False}
	for n := range s.graph.Nodes() {
		s.leaders[n] = n.Pos()
		if wanted(n) {
			// Each node is represented by its literal that is false under the first simulated
			// assignment. Two nodes that are each other's complement then fall into the same class.
			all = append(all, n.Pos().NotIf(s.patterns[n]&1 == 1))
		}
	}
	s.classes = append(s.classes, all)
	for round := 0; round < tuning.SweepRounds && !s.meter.Spent(); round++ {
		s.split()
		s.simulate(func(circuit.Node) uint64 { return s.biased(round) })
	}
}

// proveClasses visits the gates in topological order, and tries to prove each gate equal to the
// first node of its class of candidate equivalences. It returns a map from each node to an
// equivalent literal.
func (s *sweeper) proveClasses() circuit.Image {
	g := s.graph
	equal := make(circuit.Image, g.Len())
	for n := range g.Nodes() {
		equal[n] = n.Pos()
	}
	var inputs []circuit.Lit
	share := s.meter.Left()/tuning.SweepShares + 1
	for n := range g.Nodes() {
		if s.meter.Spent() {
			break
		}
		if !g.IsGate(n) {
			s.image[n] = s.merged.Variable(0)
			continue
		}
		inputs = s.image.Append(inputs[:0], g.Inputs(n))
		s.image[n] = s.merged.And(inputs...)
		if s.prove(n, share) {
			equal[n] = s.leaders[n]
			s.image[n] = s.image.Of(s.leaders[n])
		}
	}
	return equal
}

// biased returns 64 random bits for a round of simulation. The bits lean towards false in even
// rounds and towards true in odd rounds, and the bias grows with the round's number. The bias is
// needed because uniform values would almost never make a wide conjunction true.
func (s *sweeper) biased(round int) uint64 {
	word := s.random.Uint64()
	for range round / 2 {
		word &= s.random.Uint64()
	}
	return word ^ -uint64(round&1)
}

// pattern returns the values of a literal under the 64 assignments that were simulated last, one in
// each bit.
func (s *sweeper) pattern(l circuit.Lit) uint64 { return s.patterns[l.Node()] ^ -uint64(l&1) }

// simulate evaluates all nodes under 64 assignments at once, and stores the results in s.patterns.
// It calls `variable` to get the 64 values of each variable.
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

// isSettled reports whether a class of candidate equivalences needs no update: all members have the
// same simulated values, and s.leaders already names the class's oldest member.
func (s *sweeper) isSettled(class []circuit.Lit) bool {
	differs := func(l circuit.Lit) bool { return s.pattern(l) != s.pattern(class[0]) }
	return !slices.ContainsFunc(class, differs) && s.leaders.Of(class[len(class)-1]) == class[0]
}

// split refines the classes of candidate equivalences: two literals stay in one class only if they
// had equal values in the latest simulation. It drops the classes that have only one member.
func (s *sweeper) split() {
	var classes [][]circuit.Lit
	for _, class := range s.classes {
		s.meter.Add(len(class))
		if s.isSettled(class) {
			classes = append(classes, class)
			continue
		}
		s.meter.Add(6 * len(class))
		slices.SortFunc(class, func(a, b circuit.Lit) int {
			return cmp.Or(cmp.Compare(s.pattern(a), s.pattern(b)), cmp.Compare(a, b))
		})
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

// prove tries to prove gate n equal to its leader, the oldest node that simulation has not told
// apart from n. It reports whether it succeeded. A counterexample gives n a new leader, and prove
// then tries again. `share` limits the ticks of each attempt.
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
		s.simulateModel(n)
		s.split()
	}
	return false
}

// simulateModel simulates 64 assignments at once. The first assignment is the SAT solver's model.
// The other 63 are copies of the model in which a few variables are flipped at random. A variable
// gets random values if the solver does not know it, or if its index is greater than `last`.
func (s *sweeper) simulateModel(last circuit.Node) {
	const sparseRound = 8 // with this round number, `biased` sets one bit in 32
	s.simulate(func(v circuit.Node) uint64 {
		if v > last || !s.encoder.Has(s.image[v].Node()) {
			return s.random.Uint64()
		}
		flips := s.biased(sparseRound) &^ 1
		if s.encoder.Value(s.image[v]) {
			return ^flips
		}
		return flips
	})
}
