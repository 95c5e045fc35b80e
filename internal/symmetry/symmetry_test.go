package symmetry

import (
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
)

// cnf is a formula over the variables below vars, which form one block.
type cnf struct {
	vars    int
	clauses [][]logic.Lit
}

// move has the value of variable v in bit v.
type move uint

func (m move) holds(l logic.Lit) bool { return (m>>l.Var()&1 == 1) != l.Negative() }

func (m move) satisfies(f cnf) bool {
	for _, clause := range f.clauses {
		if !slices.ContainsFunc(clause, m.holds) {
			return false
		}
	}
	return true
}

func (m move) obeys(all []Comparison) bool {
	for _, c := range all {
		differs := func(pair [2]logic.Lit) bool { return m.holds(pair[0]) != m.holds(pair[1]) }
		at := slices.IndexFunc(c, differs)
		if at >= 0 && m.holds(c[at][0]) {
			return false
		}
	}
	return true
}

// under returns the move that gives each literal the value that m gives its image.
func (m move) under(p permutation, vars int) (image move) {
	for v := range logic.Var(vars) {
		if m.holds(p.of(v.Pos())) {
			image |= 1 << v
		}
	}
	return image
}

func (f cnf) block() (block []logic.Var) {
	for v := range logic.Var(f.vars) {
		block = append(block, v)
	}
	return block
}

// graph returns the formula's graph, in which no symmetry may move the fixed variables.
func (f cnf) graph(fixed ...logic.Var) *Graph {
	const clauseColour = 1
	colours := make([]Colour, 2*f.vars)
	for _, v := range fixed {
		colours[v.Pos()] = Fixed(v.Pos())
		colours[v.Neg()] = Fixed(v.Neg())
	}
	colours = append(colours, slices.Repeat([]Colour{clauseColour}, len(f.clauses))...)
	return NewGraph(colours, func(g *Graph) {
		for _, v := range f.block() {
			g.Variable(v)
		}
		for i, clause := range f.clauses {
			g.Members(Vertex(2*f.vars+i), clause)
		}
	})
}

func (f cnf) comparisons(fixed ...logic.Var) []Comparison {
	return Break(f.graph(fixed...), f.block(), 0, work.NewMeter(context.Background()))
}

// keptModels returns the models that obey the comparisons.
func (f cnf) keptModels(all []Comparison) (kept []move) {
	for m := range move(1 << f.vars) {
		if m.satisfies(f) && m.obeys(all) {
			kept = append(kept, m)
		}
	}
	return kept
}

// randomSymmetric returns random clauses, closed under a random permutation of the literals.
func randomSymmetric(seed uint64) cnf {
	r := rand.New(rand.NewPCG(seed, 0))
	f := cnf{vars: 3 + r.IntN(5)}
	planted := permutation{}
	for v, image := range r.Perm(f.vars) {
		planted[logic.Var(v)] = logic.Var(image).Pos().NotIf(r.IntN(5) == 0)
	}
	known := map[string]bool{}
	for range 1 + r.IntN(3) {
		var clause []logic.Lit
		for _, v := range r.Perm(f.vars)[:2+r.IntN(2)] {
			clause = append(clause, logic.Var(v).Pos().NotIf(r.IntN(2) == 0))
		}
		slices.Sort(clause)
		for !known[fmt.Sprint(clause)] {
			known[fmt.Sprint(clause)] = true
			f.clauses = append(f.clauses, slices.Clone(clause))
			for i, l := range clause {
				clause[i] = planted.of(l)
			}
			slices.Sort(clause)
		}
	}
	return f
}

func ExampleBreak() {
	a := logic.Var(0)
	b := logic.Var(1)
	c := logic.Var(2)
	atLeastOne := cnf{vars: 3, clauses: [][]logic.Lit{{a.Pos(), b.Pos(), c.Pos()}}}
	// Of the seven models, one is kept for each number of true variables.
	fmt.Printf("%03b\n", atLeastOne.keptModels(atLeastOne.comparisons()))
	// Output: [100 110 111]
}

// The generators must map models to models, and each model must be symmetric to one that is kept.
func TestEveryClassOfModelsKeepsAMember(t *testing.T) {
	const rounds = 500
	reduced := 0
	for seed := range uint64(rounds) {
		f := randomSymmetric(seed)
		refined := newPartition(f.graph(), work.NewMeter(t.Context()))
		refined.refine()
		generators := newSearch(refined, f.block(), 1e6).generators()

		models := f.keptModels(nil)
		reached := f.keptModels(f.comparisons())
		if len(reached) < len(models) {
			reduced++
		}
		for i := 0; i < len(reached); i++ {
			for _, p := range generators {
				image := reached[i].under(p, f.vars)
				if !slices.Contains(reached, image) {
					reached = append(reached, image)
				}
			}
		}
		slices.Sort(reached)
		if !slices.Equal(reached, models) {
			t.Fatalf("seed %d: the kept models lead to %b, want %b", seed, reached, models)
		}
	}
	if reduced < rounds/2 {
		t.Errorf("only %d of %d formulas lost a model", reduced, rounds)
	}
}

func TestFixedVariablesAreNeverCompared(t *testing.T) {
	for seed := range uint64(200) {
		for _, pair := range slices.Concat(randomSymmetric(seed).comparisons(0)...) {
			if pair[0].Var() == 0 || pair[1].Var() == 0 {
				t.Fatalf("seed %d: the pair %v has the fixed variable", seed, pair)
			}
		}
	}
}

// Each row is a clause of two literals with opposite roles, so only whole rows are interchangeable.
// A row has three models, and the classes of models are the multisets of those.
func TestInterchangeableRowsAreSortedCompletely(t *testing.T) {
	const rows = 4
	f := cnf{vars: 2 * rows}
	var firstColumn []logic.Lit
	for row := range logic.Var(rows) {
		f.clauses = append(f.clauses, []logic.Lit{(2 * row).Pos(), (2*row + 1).Pos()})
		firstColumn = append(firstColumn, (2 * row).Pos())
	}
	f.clauses = append(f.clauses, firstColumn)
	type class struct{ trueInFirstColumn, trueInSecondColumn int }
	members := map[class]int{}
	for _, m := range f.keptModels(f.comparisons()) {
		members[class{bits.OnesCount(uint(m & 0x55)), bits.OnesCount(uint(m & 0xaa))}]++
	}
	// Of the 15 multisets, the last clause rules out the one whose first column is all false.
	if len(members) != 14 {
		t.Errorf("%d classes are left, want 14", len(members))
	}
	for c, count := range members {
		if count != 1 {
			t.Errorf("%d models of the class %+v are left", count, c)
		}
	}
}

// Refinement cannot tell a triangle's vertices from a square's, so the search must.
func TestVerticesThatOnlyLookAlikeAreNotMapped(t *testing.T) {
	f := cnf{vars: 7}
	for _, edge := range [][2]logic.Var{{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 6}, {6, 3}} {
		f.clauses = append(f.clauses, []logic.Lit{edge[0].Pos(), edge[1].Pos()})
	}
	pairs := slices.Concat(f.comparisons()...)
	if len(pairs) == 0 {
		t.Error("no symmetry was found")
	}
	inTriangle := func(l logic.Lit) bool { return l.Var() < 3 }
	for _, pair := range pairs {
		if inTriangle(pair[0]) != inTriangle(pair[1]) {
			t.Errorf("the pair %v compares the triangle with the square", pair)
		}
	}
}
