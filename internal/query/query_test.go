package query_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qprep/internal/base/tuning"
	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/problem"
	"qprep/internal/query"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qcir"
	"qprep/qdimacs"
)

var oneThread = driver.Options{Options: schedule.Options{Threads: 1}}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func run(tb testing.TB, f *qdimacs.Formula, q query.Query, options driver.Options) *query.Result {
	tb.Helper()
	result, err := query.Run(tb.Context(), problem.OfClauses(f), q, options, query.Watcher{})
	must(tb, err)
	return result
}

func truthUnder(f *qdimacs.Formula, lits ...[]qdimacs.Lit) qdimacs.Truth {
	return oracle.Truth(oracle.Substitute(f, slices.Concat(lits...)...))
}

// someLiterals returns up to most literals of distinct variables.
func someLiterals(random *rand.Rand, vars []qdimacs.Var, most int) (lits []qdimacs.Lit) {
	count := min(random.IntN(most+1), len(vars))
	for _, i := range random.Perm(len(vars))[:count] {
		lits = append(lits, problem.Signed(vars[i], random.IntN(2) == 0))
	}
	return lits
}

// outerVariables returns the variables of the first two blocks.
func outerVariables(f *qdimacs.Formula) (vars []qdimacs.Var) {
	blocks := f.Blocks()
	for _, block := range blocks[:min(len(blocks), 2)] {
		vars = append(vars, block.Vars...)
	}
	return vars
}

// winningMoves tries each assignment of a block with the oracle.
func winningMoves(f *qdimacs.Formula, assumed []qdimacs.Lit, block qdimacs.Block) (moves [][]qdimacs.Lit) {
	for bits := range 1 << len(block.Vars) {
		var move []qdimacs.Lit
		for i, v := range block.Vars {
			move = append(move, problem.Signed(v, bits>>i&1 == 1))
		}
		if truthUnder(f, assumed, move).Winner() == block.Quantifier {
			moves = append(moves, move)
		}
	}
	return moves
}

func costOf(move []qdimacs.Lit, objective *query.Objective) (cost int64) {
	for _, term := range objective.Terms {
		if slices.Contains(move, term.Lit) {
			cost += term.Weight
		}
	}
	return cost
}

func TestRandomOptimaUnderAssumptions(t *testing.T) {
	improved := 0
	for seed := range uint64(oracle.Rounds(600)) {
		f := generate.Random(seed, 10)
		random := rand.New(rand.NewPCG(seed, 1))
		assumed := someLiterals(random, outerVariables(f), 3)
		q := query.Query{Assumptions: slices.Clone(assumed)}
		plain := run(t, f, q, oneThread)
		q.Statistics = seed%2 == 0
		q.Objective = &query.Objective{Maximize: seed%3 == 0}
		for _, l := range someLiterals(random, plain.Outer.Vars, 5) {
			q.Objective.Terms = append(q.Objective.Terms, problem.Term{Lit: l, Weight: random.Int64N(9) - 3})
		}
		result := run(t, f, q, oneThread)
		if !slices.Equal(q.Assumptions, assumed) {
			t.Fatalf("seed %d: the assumptions %v became %v", seed, assumed, q.Assumptions)
		}
		if q.Statistics && len(result.Stats.Techniques) == 0 {
			t.Fatalf("seed %d: the statistics have no techniques", seed)
		}
		var costs []int64
		for _, move := range winningMoves(f, assumed, plain.Outer) {
			costs = append(costs, costOf(move, q.Objective))
		}
		if result.Optimum.Proved != (len(costs) > 0) {
			t.Fatalf("seed %d: %+v, but the costs are %v", seed, result.Optimum, costs)
		}
		if len(costs) == 0 {
			continue
		}
		want := slices.Min(costs)
		if q.Objective.Maximize {
			want = slices.Max(costs)
		}
		move := result.Answer.Assignment
		wins := truthUnder(f, assumed, move) == result.Answer.Truth
		if !wins || result.Optimum.Cost != want || costOf(move, q.Objective) != want {
			t.Fatalf("seed %d: %v costs %d, want %d\n%s",
				seed, move, result.Optimum.Cost, want, oracle.Text(f))
		}
		if costOf(plain.Answer.Assignment, q.Objective) != want {
			improved++
		}
	}
	if improved == 0 {
		t.Error("no first move needed an improvement")
	}
}

func TestAnAssumptionOfTheLoserSurvivesTheOptimisation(t *testing.T) {
	f := oracle.Parse(t, "a 1 2 0/e 3 4 5 0/3 4 0/4 5 0/3 5 0")
	objective := &query.Objective{}
	for l := qdimacs.Lit(3); l <= 5; l++ {
		objective.Terms = append(objective.Terms, problem.Term{Lit: l, Weight: int64(l)})
	}
	result := run(t, f, query.Query{Assumptions: []qdimacs.Lit{1, -2}, Objective: objective}, oneThread)
	if !result.Optimum.Proved || result.Optimum.Cost != 7 {
		t.Errorf("%+v, want the cost 7", result.Optimum)
	}
}

// cubesOf reads a listing to its end.
func cubesOf(tb testing.TB, moves *query.Moves) (cubes [][]qdimacs.Lit) {
	tb.Helper()
	for !moves.Complete() {
		cube, found, err := moves.Next(tb.Context())
		must(tb, err)
		if found {
			cubes = append(cubes, cube)
		}
	}
	return cubes
}

// checkListing checks that the cubes partition the winning moves, and returns the number of cubes.
func checkListing(t *testing.T, seed uint64, options driver.Options) int {
	t.Helper()
	f := generate.Random(seed, 10)
	assumed := someLiterals(rand.New(rand.NewPCG(seed, 2)), outerVariables(f), 2)
	result := run(t, f, query.Query{Assumptions: assumed, List: true, Statistics: seed%4 == 0}, options)
	cubes := cubesOf(t, result.Moves)
	winning := winningMoves(f, assumed, result.Outer)
	for _, move := range winning {
		contradicts := func(l qdimacs.Lit) bool { return slices.Contains(move, -l) }
		covering := 0
		for _, cube := range cubes {
			if !slices.ContainsFunc(cube, contradicts) {
				covering++
			}
		}
		if covering != 1 {
			t.Fatalf("seed %d: %v is in %d of the cubes %v\n%s", seed, move, covering, cubes, oracle.Text(f))
		}
	}
	if count := result.Moves.Count(); count.Int64() != int64(len(winning)) {
		t.Fatalf("seed %d: counted %v moves, want %d\n%s", seed, count, len(winning), oracle.Text(f))
	}
	return len(cubes)
}

func TestRandomListingsPartitionTheWinningMoves(t *testing.T) {
	most := 0
	for seed := range uint64(oracle.Rounds(600)) {
		options := oneThread
		options.NoPreprocess = seed%2 == 0
		options.Engine = driver.Engines()[seed/2%uint64(len(driver.Engines()))]
		most = max(most, checkListing(t, seed, options))
	}
	if most < 3 {
		t.Errorf("no listing had more than %d cubes", most)
	}
}

// pairs returns a formula with 2^n models that all need a cube of their own: exactly one variable
// of each of n pairs is true.
func pairs(n int) *qdimacs.Formula {
	f := &qdimacs.Formula{}
	for x := qdimacs.Lit(1); x <= qdimacs.Lit(n); x++ {
		y := x + qdimacs.Lit(n)
		f.Matrix.Add(x, y)
		f.Matrix.Add(-x, -y)
	}
	return f
}

func TestTheWorkOfAListingFollowsItsCubes(t *testing.T) {
	ticksPerCube := func(n int) int64 {
		var ticks int64
		options := driver.Options{Engine: driver.Expansion, NoPreprocess: true}
		options.Threads = 1
		options.Report = func(p driver.Progress) {
			for _, w := range p.Workers {
				ticks = max(ticks, w.Ticks)
			}
		}
		cubes := cubesOf(t, run(t, pairs(n), query.Query{List: true}, options).Moves)
		if len(cubes) != 1<<n {
			t.Fatalf("%d pairs gave %d cubes", n, len(cubes))
		}
		return ticks / int64(len(cubes))
	}
	// A cube of 12 pairs is twice as long as one of 6 pairs.
	few := ticksPerCube(6)
	many := ticksPerCube(12)
	if many > 3*few {
		t.Errorf("a cube takes %d ticks among 64, and %d among 4096", few, many)
	}
}

func BenchmarkCount(b *testing.B) {
	for b.Loop() {
		cubesOf(b, run(b, pairs(12), query.Query{List: true}, oneThread).Moves)
	}
}

// crowded returns a false formula with so many clauses that the search for a core substitutes selectors.
func crowded(seed uint64) *qdimacs.Formula {
	random := rand.New(rand.NewPCG(seed, 4))
	f := &qdimacs.Formula{Prefix: []qdimacs.Block{
		{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{1, 2, 3}[:seed%2*3]},
		{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{4}},
		{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{5, 6, 7, 8, 9, 10}},
	}}
	vars := slices.Concat(f.Prefix[0].Vars, f.Prefix[1].Vars, f.Prefix[2].Vars)
	for range 5 * tuning.SettledSelectors {
		var clause []qdimacs.Lit
		for _, i := range random.Perm(len(vars))[:4] {
			clause = append(clause, problem.Signed(vars[i], random.IntN(2) == 0))
		}
		f.Matrix.Add(clause...)
	}
	return f
}

func TestCoresOfManyClausesAreMinimal(t *testing.T) {
	for seed := range uint64(oracle.Rounds(18)) {
		f := crowded(seed)
		options := oneThread
		options.Engine = []driver.Engine{driver.Auto, driver.Search, driver.Expansion}[seed%3]
		core, err := query.NewCoreSearch(problem.OfClauses(f), nil, options).Run(t.Context())
		must(t, err)
		clauses := slices.Collect(f.Matrix.All())
		truthWithout := func(dropped int) qdimacs.Truth {
			rest := &qdimacs.Formula{Prefix: f.Prefix}
			for _, place := range core.Places {
				if place != dropped {
					rest.Matrix.Add(clauses[place]...)
				}
			}
			return oracle.Truth(rest)
		}
		staysFalse := func(place int) bool { return truthWithout(place) == qdimacs.False }
		isMinimal := core.Minimal && !slices.ContainsFunc(core.Places, staysFalse)
		if !staysFalse(-1) || !isMinimal || !slices.IsSorted(core.Places) {
			t.Fatalf("seed %d: %+v is no minimal core of\n%s", seed, core, oracle.Text(f))
		}
	}
}

func TestACoreKeepsTheDefinitionsOfAssumedGates(t *testing.T) {
	const text = "exists(p, q, r)\noutput(all)\nclash = or(-p, -q)\nside = and(q, r)\n" +
		"all = and(p, clash, r)\n"
	c, err := qcir.Read(strings.NewReader(text))
	must(t, err)
	p := problem.OfCircuit(c)
	// The first gate lies outside the output's cone, and the core rebuilds the second.
	for _, list := range []string{"side", "all q", "-all", "side all"} {
		assumed, err := p.Literals(list)
		must(t, err)
		search := query.NewCoreSearch(p, assumed, oneThread)
		core, err := search.Run(t.Context())
		must(t, err)
		smallest, err := search.Smallest()
		must(t, err)
		if !core.Minimal || oracle.CircuitTruth(smallest.ToCircuit()) != qdimacs.False {
			t.Errorf("under %s: %+v\n%s", list, core, oracle.CircuitText(smallest.ToCircuit()))
		}
	}
}

func TestAPlayNamesTheFalsifiedClauses(t *testing.T) {
	f := oracle.Parse(t, "e 1 0/a 2 0/e 3 0/1 2 3 0/-1 -2 3 0/-3 0")
	play := run(t, f, query.Query{Play: true, LoserMoves: []qdimacs.Lit{1, -2}}, oneThread).Play
	overruled := slices.Equal(play.Overruled, []qdimacs.Lit{-2})
	falsified := slices.Equal(play.Falsified, []string{"2"})
	if !slices.Equal(play.Lits, []qdimacs.Lit{1, 2, -3}) || !overruled || !falsified {
		t.Errorf("%+v", play)
	}
}

func TestAQueryThatDoesNotFitIsInvalid(t *testing.T) {
	p := problem.OfClauses(oracle.Parse(t, "e 1 0/a 2 0/e 3 0/1 2 3 0"))
	for name, q := range map[string]query.Query{
		"contradiction":    {Assumptions: []qdimacs.Lit{1, -1}},
		"inner projection": {List: true, Project: []qdimacs.Var{3}},
		"inner objective":  {Objective: &query.Objective{Terms: []problem.Term{{Lit: 3, Weight: 1}}}},
		"huge weight":      {Objective: &query.Objective{Terms: []problem.Term{{Lit: 1, Weight: -1 << 63}}}},
	} {
		_, err := query.Run(t.Context(), p, q, oneThread, query.Watcher{})
		if !errors.As(err, &query.InvalidError{}) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// Each query resumes engines that other threads have run, and is interrupted or retracts clauses.
func TestThreadsAnswerIncrementalQueries(t *testing.T) {
	for seed := range uint64(oracle.Rounds(40)) {
		options := driver.Options{NoPreprocess: seed%2 == 0}
		options.Threads = 4
		checkListing(t, seed, options)

		f := generate.Dense(seed, 16)
		solver, err := query.NewSolver(problem.OfClauses(f), options)
		must(t, err)
		random := rand.New(rand.NewPCG(seed, 3))
		outer := f.Blocks()[0].Vars
		for range 8 {
			current := &qdimacs.Formula{Prefix: f.Prefix}
			for clause := range f.Matrix.All() {
				current.Matrix.Add(clause...)
			}
			solver.Push()
			if clause := someLiterals(random, outer, 3); len(clause) > 0 {
				must(t, solver.AddClause(clause...))
				current.Matrix.Add(clause...)
			}
			assumed := someLiterals(random, outer, 2)
			_, err := solver.Solve(oracle.Impatient(t.Context(), random.IntN(6)), assumed...)
			must(t, err)
			reply, err := solver.Solve(t.Context(), assumed...)
			must(t, err)
			want := truthUnder(current, assumed)
			if reply.Truth != want || truthUnder(current, assumed, reply.Move) != want {
				t.Fatalf("seed %d, under %v: %+v, want %v\n%s",
					seed, assumed, reply, want, oracle.Text(current))
			}
			must(t, solver.Pop())
		}
		solver.Close()
	}
}
