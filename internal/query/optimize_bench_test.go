package query_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"qprep/internal/driver"
	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/qcir"
	"qprep/qdimacs"
)

// sketch builds an optimisation problem of the form ∃∀: the fewest true literals among costly.
type sketch struct {
	name    string
	problem problem.Problem
	last    qdimacs.Var
	costly  []qdimacs.Lit
	demands []qdimacs.Lit
}

func newSketch(format string, args ...any) *sketch {
	s := &sketch{name: fmt.Sprintf(format, args...)}
	s.problem.Prefix = []qdimacs.Block{{Quantifier: qdimacs.Exists}, {Quantifier: qdimacs.ForAll}}
	return s
}

func (s *sketch) declare(block, n int) (lits []qdimacs.Lit) {
	for range n {
		s.last++
		s.problem.Prefix[block].Vars = append(s.problem.Prefix[block].Vars, s.last)
		lits = append(lits, qdimacs.Lit(s.last))
	}
	return lits
}

func (s *sketch) exists(n int) []qdimacs.Lit { return s.declare(0, n) }
func (s *sketch) forAll(n int) []qdimacs.Lit { return s.declare(1, n) }

func (s *sketch) gate(kind qcir.Kind, inputs ...qdimacs.Lit) qdimacs.Lit {
	s.last++
	s.problem.Gates = append(s.problem.Gates, qcir.Gate{Output: s.last, Kind: kind, Inputs: inputs})
	return qdimacs.Lit(s.last)
}

func (s *sketch) and(inputs ...qdimacs.Lit) qdimacs.Lit { return s.gate(qcir.And, inputs...) }
func (s *sketch) or(inputs ...qdimacs.Lit) qdimacs.Lit  { return s.gate(qcir.Or, inputs...) }
func (s *sketch) xor(inputs ...qdimacs.Lit) qdimacs.Lit { return s.gate(qcir.Xor, inputs...) }
func (s *sketch) ite(c, a, b qdimacs.Lit) qdimacs.Lit   { return s.gate(qcir.Ite, c, a, b) }
func (s *sketch) demand(l qdimacs.Lit)                  { s.demands = append(s.demands, l) }

// table returns a function of two inputs whose truth table is chosen in the outermost block.
func (s *sketch) table(x, y qdimacs.Lit) qdimacs.Lit {
	rows := s.exists(4)
	return s.ite(x, s.ite(y, rows[3], rows[2]), s.ite(y, rows[1], rows[0]))
}

// oneOf returns a signal that is chosen in the outermost block.
func (s *sketch) oneOf(signals []qdimacs.Lit) qdimacs.Lit {
	chosen := signals[0]
	for _, signal := range signals[1:] {
		chosen = s.ite(s.exists(1)[0], signal, chosen)
	}
	return chosen
}

func (s *sketch) finished() *sketch {
	s.problem.Output = s.and(s.demands...)
	return s
}

// testSet asks for the fewest tests that catch every bad input. A test is a random cube, and the
// bad inputs are those that some test of the first half catches.
func testSet(inputs, tests int) *sketch {
	s := newSketch("tests-%d-%d", inputs, tests)
	random := rand.New(rand.NewPCG(uint64(inputs), uint64(tests)))
	s.costly = s.exists(tests)
	x := s.forAll(inputs)
	var fires, catches []qdimacs.Lit
	for _, chosen := range s.costly {
		var cube []qdimacs.Lit
		for _, i := range random.Perm(inputs)[:3] {
			cube = append(cube, problem.Signed(x[i].Var(), random.IntN(2) == 0))
		}
		fires = append(fires, s.and(cube...))
		catches = append(catches, s.and(chosen, fires[len(fires)-1]))
	}
	s.demand(s.or(-s.or(fires[:tests/2]...), s.or(catches...)))
	return s.finished()
}

// smallestCircuit asks for the fewest NAND gates, of at most slots, that compute a function of three
// inputs. An unused gate passes on the signal before it.
func smallestCircuit(truthTable uint8, slots int) *sketch {
	s := newSketch("circuit-%02x", truthTable)
	s.costly = s.exists(slots)
	x := s.forAll(3)
	signals := x
	for i, used := range s.costly {
		nand := -s.and(s.oneOf(signals), s.oneOf(signals))
		signals = append(signals, s.ite(used, nand, signals[len(signals)-1]))
		if i > 0 {
			s.demand(s.or(-used, s.costly[i-1]))
		}
	}
	var minterms []qdimacs.Lit
	for row := range 8 {
		if truthTable>>row&1 == 1 {
			bit := func(i int) qdimacs.Lit { return problem.Signed(x[i].Var(), row>>i&1 == 1) }
			minterms = append(minterms, s.and(bit(0), bit(1), bit(2)))
		}
	}
	s.demand(-s.xor(signals[len(signals)-1], s.or(minterms...)))
	return s.finished()
}

// sortingPlan asks for the fewest comparators that sort four wires. Each step offers a comparator
// for each two wires that are at most reach apart.
func sortingPlan(steps, reach int) *sketch {
	s := newSketch("sort-%d-%d", steps, reach)
	wires := s.forAll(4)
	for range steps {
		for i := range wires {
			for j := i + 1; j < len(wires) && j <= i+reach; j++ {
				used := s.exists(1)[0]
				s.costly = append(s.costly, used)
				low := s.ite(used, s.and(wires[i], wires[j]), wires[i])
				wires[j] = s.ite(used, s.or(wires[i], wires[j]), wires[j])
				wires[i] = low
			}
		}
	}
	for i := range len(wires) - 1 {
		s.demand(s.or(-wires[i], wires[i+1]))
	}
	return s.finished()
}

// adderRepair asks for the fewest gates to replace in a ripple-carry adder with two wrong gates.
func adderRepair(bits int) *sketch {
	s := newSketch("repair-%d", bits)
	replaceable := func(kind qcir.Kind, x, y qdimacs.Lit) qdimacs.Lit {
		replaced := s.exists(1)[0]
		s.costly = append(s.costly, replaced)
		return s.ite(replaced, s.table(x, y), s.gate(kind, x, y))
	}
	a := s.forAll(bits)
	b := s.forAll(bits)
	carry := s.forAll(1)[0]
	rightCarry := carry
	for i := range bits {
		propagateKind := qcir.Xor
		carryKind := qcir.Or
		switch i {
		case 2:
			propagateKind = qcir.Or
		case 4:
			carryKind = qcir.And
		}
		propagate := replaceable(propagateKind, a[i], b[i])
		generate := replaceable(qcir.And, a[i], b[i])
		s.demand(-s.xor(replaceable(qcir.Xor, propagate, carry), a[i], b[i], rightCarry))
		carry = replaceable(carryKind, generate, replaceable(qcir.And, propagate, carry))
		rightCarry = s.or(s.and(a[i], b[i]), s.and(rightCarry, s.xor(a[i], b[i])))
	}
	s.demand(-s.xor(carry, rightCarry))
	return s.finished()
}

// minimum finds the optimum with one query.
func (s *sketch) minimum(tb testing.TB) int {
	tb.Helper()
	objective := &query.Objective{}
	for _, l := range s.costly {
		objective.Terms = append(objective.Terms, problem.Term{Lit: l, Weight: 1})
	}
	q := query.Query{Objective: objective}
	result, err := query.Run(tb.Context(), &s.problem, q, oneThread, query.Watcher{})
	must(tb, err)
	if !result.Optimum.Proved {
		tb.Fatalf("%s has no optimum", s.name)
	}
	return int(result.Optimum.Cost)
}

// bisect finds the optimum by a binary search with fresh runs. A sequential counter bounds the cost.
func (s *sketch) bisect(tb testing.TB) int {
	tb.Helper()
	lower := 0
	upper := len(s.costly) + 1
	for lower < upper {
		bound := (lower + upper - 1) / 2
		result, err := driver.Solve(tb.Context(), s.withAtMost(bound), oneThread)
		must(tb, err)
		if result.Answer.Truth != qdimacs.True {
			lower = bound + 1
			continue
		}
		objective := &query.Objective{}
		for _, l := range s.costly {
			objective.Terms = append(objective.Terms, problem.Term{Lit: l, Weight: 1})
		}
		upper = int(costOf(result.Answer.Assignment, objective))
	}
	return upper
}

func (s *sketch) withAtMost(bound int) *problem.Problem {
	return s.problem.Extended(func(gate problem.GateMaker, _ *problem.Fresh, output qdimacs.Lit) qdimacs.Lit {
		// atLeast[k] is true if at least k of the literals so far are true.
		atLeast := []qdimacs.Lit{gate(qcir.And)}
		for range bound + 1 {
			atLeast = append(atLeast, gate(qcir.Or))
		}
		for _, l := range s.costly {
			for k := bound + 1; k > 0; k-- {
				atLeast[k] = gate(qcir.Or, atLeast[k], gate(qcir.And, atLeast[k-1], l))
			}
		}
		return gate(qcir.And, output, -atLeast[bound+1])
	})
}

// BenchmarkOptimum compares the optimiser with a binary search, on the eight problems of the
// benchmarks page and on the repair of an adder.
func BenchmarkOptimum(b *testing.B) {
	sketches := []*sketch{
		testSet(10, 40), testSet(11, 50), testSet(12, 60),
		smallestCircuit(0xe8, 8), smallestCircuit(0x78, 8), smallestCircuit(0xca, 8),
		sortingPlan(4, 3), sortingPlan(8, 1),
		adderRepair(32),
	}
	methods := []struct {
		name string
		find func(*sketch, testing.TB) int
	}{
		{name: "optimize", find: (*sketch).minimum},
		{name: "bisect", find: (*sketch).bisect},
	}
	for _, method := range methods {
		for _, s := range sketches {
			b.Run(method.name+"/"+s.name, func(b *testing.B) {
				for b.Loop() {
					b.ReportMetric(float64(method.find(s, b)), "optimum")
				}
			})
		}
	}
}
