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
	// classes are the sets of literals that have had equal values so far. Each is sorted by age.
	classes [][]circuit.Lit
	// leaders maps each node to the oldest literal whose value has equalled the node's value in all
	// simulations so far.
	leaders circuit.Image

	// merged is a copy of graph in which the nodes proved equal are merged. The SAT solver works on
	// merged, so that each proof makes later proofs easier. image maps graph to merged.
	merged  *circuit.Graph
	image   circuit.Image
	solver  *sat.Solver
	encoder *tseitin.Encoder
}

// Sweep maps each node to an equivalent literal. This is a literal of an older node if Sweep found
// one before the meter was spent, and otherwise the node itself. Only wanted nodes are compared.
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

// guessClasses partitions the wanted nodes and the constant by random simulation.
func (s *sweeper) guessClasses(wanted func(circuit.Node) bool) {
	s.simulate(func(circuit.Node) uint64 { return s.random.Uint64() })
	all := []circuit.Lit{circuit.False}
	for n := range s.graph.Nodes() {
		s.leaders[n] = n.Pos()
		if wanted(n) {
			// Taking the literal that is false under the first assignment lets a node and its
			// complement fall into one class.
			all = append(all, n.Pos().NotIf(s.patterns[n]&1 == 1))
		}
	}
	s.classes = append(s.classes, all)
	for round := 0; round < tuning.SweepRounds && !s.meter.Spent(); round++ {
		s.split()
		s.simulate(func(circuit.Node) uint64 { return s.biased(round) })
	}
}

// proveClasses compares each gate with its leader, in topological order. It returns Sweep's result.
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

// biased returns 64 random values. They lean towards false in even rounds and towards true in odd
// rounds, more so in later rounds. Uniform values would almost never make a wide conjunction true.
func (s *sweeper) biased(round int) uint64 {
	word := s.random.Uint64()
	for range round / 2 {
		word &= s.random.Uint64()
	}
	return word ^ -uint64(round&1)
}

// pattern returns the 64 current values of a literal.
func (s *sweeper) pattern(l circuit.Lit) uint64 { return s.patterns[l.Node()] ^ -uint64(l&1) }

// simulate computes the patterns of all nodes, given the pattern of each variable.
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

// split refines the classes by the current patterns, and drops the classes with one member.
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
// then tries again. The argument share limits the ticks of each attempt.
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

// simulateModel simulates the SAT solver's model in bit 0 of the patterns. In the other bits, a few
// variables are flipped at random. Variables after node last, or unknown to the solver, are random.
func (s *sweeper) simulateModel(last circuit.Node) {
	const sparseRound = 8 // makes biased set one bit in 32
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
