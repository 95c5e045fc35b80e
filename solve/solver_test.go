package solve_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/solve"
)

// model is what a Solver should hold, kept the obvious way.
type model struct {
	blocks  []qdimacs.Block
	clauses [][]qdimacs.Lit
	circuit *qcir.Circuit
}

func (m model) clone() model {
	m.blocks = slices.Clone(m.blocks)
	m.clauses = slices.Clip(m.clauses)
	for i := range m.blocks {
		m.blocks[i].Vars = slices.Clip(m.blocks[i].Vars)
	}
	return m
}

func (m model) truth(given ...qdimacs.Lit) qdimacs.Truth {
	if m.circuit == nil {
		f := &qdimacs.Formula{Prefix: m.blocks}
		for _, clause := range m.clauses {
			f.Matrix.Add(clause...)
		}
		return oracle.Truth(oracle.Substitute(f, given...))
	}
	c := &qcir.Circuit{Prefix: m.blocks, Gates: slices.Clip(m.circuit.Gates), Output: 1000}
	all := qcir.Gate{Output: 1000, Kind: qcir.And, Inputs: []qdimacs.Lit{m.circuit.Output}}
	for i, clause := range m.clauses {
		c.Gates = append(c.Gates, qcir.Gate{Output: qdimacs.Var(1001 + i), Kind: qcir.Or, Inputs: clause})
		all.Inputs = append(all.Inputs, qdimacs.Lit(1001+i))
	}
	c.Gates = append(c.Gates, all)
	return oracle.CircuitTruth(c, given...)
}

// open returns the prefix without the literals' variables.
func (m model) open(assumed []qdimacs.Lit) []qdimacs.Block {
	blocks := slices.Clone(m.blocks)
	for i, b := range blocks {
		blocks[i].Vars = slices.DeleteFunc(slices.Clone(b.Vars), func(v qdimacs.Var) bool {
			return slices.ContainsFunc(assumed, func(l qdimacs.Lit) bool { return l.Var() == v })
		})
	}
	return append(oracle.Prefix(&qdimacs.Formula{Prefix: blocks}), qdimacs.Block{Quantifier: qdimacs.Exists})
}

// tester makes random calls on a solver and on its model.
type tester struct {
	*testing.T
	*rand.Rand
	model
	solver *solve.Solver
	saved  []model
	next   qdimacs.Var
	seen   map[string]int
	log    strings.Builder
}

func (t *tester) check(ok bool, format string, args ...any) {
	t.Helper()
	fmt.Fprintf(&t.log, format+"\n", args...)
	if !ok {
		t.Fatal(t.log.String())
	}
}

// literals returns some of the first block, or of all.
func (t *tester) literals(most int) (lits []qdimacs.Lit) {
	blocks := t.open(nil)
	if t.IntN(3) > 0 {
		blocks = blocks[:1]
	}
	var vars []qdimacs.Var
	for _, b := range blocks {
		vars = append(vars, b.Vars...)
	}
	for _, i := range t.Perm(len(vars))[:min(t.IntN(most+1), len(vars))] {
		lits = append(lits, qdimacs.Lit(vars[i])*qdimacs.Lit(1-2*t.IntN(2)))
	}
	return lits
}

func (t *tester) step() {
	switch t.IntN(12) {
	case 0, 1:
		if clause := t.literals(4); len(clause) > 1 || t.IntN(6) == 0 {
			t.clauses = append(t.clauses, clause)
			t.check(t.solver.AddClause(clause...) == nil, "add %v", clause)
		}
	case 2:
		t.next++
		block := t.IntN(len(t.blocks))
		t.blocks[block].Vars = append(t.blocks[block].Vars, t.next)
		t.check(t.solver.AddVariables(block, t.next) == nil, "add %d to block %d", t.next, block)
	case 3:
		t.saved = append(t.saved, t.clone())
		t.solver.Push()
		t.check(true, "push")
	case 4:
		last := len(t.saved) - 1
		t.check((t.solver.Pop() == nil) == (last >= 0), "pop")
		if last >= 0 {
			t.model = t.saved[last]
			t.saved = t.saved[:last]
		}
	case 5:
		_, err := t.solver.Solve(oracle.Impatient(t.Context(), t.IntN(6)), t.literals(3)...)
		t.check(err == nil, "interrupted: %v", err)
	case 6:
		t.list(t.literals(2))
	default:
		t.solve(t.literals(4))
	}
}

func (t *tester) solve(assumed []qdimacs.Lit) {
	reply, err := t.solver.Solve(t.Context(), assumed...)
	want := t.truth(assumed...)
	first := t.open(assumed)[0]
	isRight := err == nil && reply.Truth == want && slices.Equal(reply.First.Vars, first.Vars)
	t.check(isRight, "solve %v: %+v, %v; want %v", assumed, reply, err, want)
	if first.Quantifier == want.Winner() {
		t.check(len(reply.Move) == len(first.Vars), "the move is whole")
		t.check(t.truth(slices.Concat(assumed, reply.Move)...) == want, "the move wins")
		t.seen["move of "+string(first.Quantifier)]++
	} else {
		t.check(reply.Move == nil, "no move")
	}
	outer := t.open(nil)[0]
	isInner := func(l qdimacs.Lit) bool { return !slices.Contains(outer.Vars, l.Var()) }
	if len(assumed) > 0 && outer.Quantifier != want.Winner() && !slices.ContainsFunc(assumed, isInner) {
		t.check(reply.Core != nil, "there is a core")
	}
	if reply.Core != nil {
		notAssumed := func(l qdimacs.Lit) bool { return !slices.Contains(assumed, l) }
		t.check(!slices.ContainsFunc(reply.Core, notAssumed), "the core has only assumptions")
		t.check(t.truth(reply.Core...) == want, "the core loses")
		t.seen["shorter core"] += min(len(assumed)-len(reply.Core), len(reply.Core))
	}
}

func (t *tester) list(assumed []qdimacs.Lit) {
	first := t.open(assumed)[0]
	if len(first.Vars) > 7 {
		return
	}
	var project []qdimacs.Var
	vars := first.Vars
	if t.IntN(3) == 0 {
		project = append([]qdimacs.Var{}, vars[:t.IntN(len(vars)+1)]...)
		vars = project
	}
	// covered counts, for each assignment of vars, the cubes that have it.
	covered := make([]int, 1<<len(vars))
	moves, err := t.solver.Moves(assumed, project)
	t.check(err == nil, "list %v on %v: %v", assumed, project, err)
	for !moves.Complete() {
		cube, found, err := moves.Next(t.Context())
		t.check(err == nil, "cube %v, %v, %v", cube, found, err)
		contradicts := func(l qdimacs.Lit) bool { return slices.Contains(cube, -l) }
		for bits := 0; bits < len(covered) && found; bits++ {
			if !slices.ContainsFunc(assignment(vars, bits), contradicts) {
				covered[bits]++
			}
		}
		t.seen["shorter cube"] += min(len(vars)-len(cube), len(cube))
		if t.IntN(8) == 0 {
			t.solve(t.literals(2))
		}
	}
	var count int64
	for bits, times := range covered {
		wins := t.truth(slices.Concat(assumed, assignment(vars, bits))...).Winner() == first.Quantifier
		t.check(times <= 1 && times == 1 == wins, "%v is in %d cubes", assignment(vars, bits), times)
		count += int64(times)
	}
	t.check(moves.Count().Int64() == count && moves.Truth() == t.truth(assumed...), "count %v", moves.Count())
}

func assignment(vars []qdimacs.Var, bits int) (lits []qdimacs.Lit) {
	for i, v := range vars {
		lits = append(lits, qdimacs.Lit(v)*qdimacs.Lit(1-2*(bits>>i&1)))
	}
	return lits
}

func TestRandomCallsAgreeWithTheOracle(t *testing.T) {
	oracle.Slow(t)
	t.Parallel()
	seen := map[string]int{}
	for seed := range oracle.Rounds(1200) {
		tr := &tester{T: t, Rand: rand.New(rand.NewPCG(uint64(seed), 9)), next: 500, seen: seen}
		engines := []solve.Engine{solve.Auto, solve.Auto, solve.Search, solve.Expansion}
		options := optionsFor(engines[seed/2%4], seed/8)
		var prefix []qdimacs.Block
		var err error
		options.Threads = 1
		if seed%5 == 0 {
			options.NoPreprocess = false
			options.Preprocess.Only = nil
		}
		if seed%2 == 0 {
			f := generate.Random(uint64(seed), 14)
			prefix = f.Blocks()
			tr.clauses = slices.Collect(f.Matrix.All())
			tr.solver, err = solve.NewSolver(f, options)
			tr.check(true, "seed %d\n%s", seed, oracle.Text(f))
		} else {
			tr.circuit = generate.Circuit(uint64(seed), 7)
			prefix = oracle.Prefix(&qdimacs.Formula{Prefix: tr.circuit.Prefix})
			tr.solver, err = solve.NewCircuitSolver(tr.circuit, options)
			tr.check(true, "seed %d\n%s", seed, oracle.CircuitText(tr.circuit))
		}
		must(t, err)
		tr.blocks = append([]qdimacs.Block{{Quantifier: qdimacs.Exists}}, prefix...)
		tr.model = tr.clone()
		for range 25 {
			tr.step()
		}
		tr.solver.Close()
	}
	for _, what := range []string{"move of e", "move of a", "shorter core", "shorter cube"} {
		if seen[what] < 30 {
			t.Errorf("too rare: %q in %v", what, seen)
		}
	}
}

func TestRandomCoresAreMinimal(t *testing.T) {
	t.Parallel()
	cores := 0
	for seed := range uint64(oracle.Rounds(500)) {
		f := generate.Random(seed, 14)
		c := generate.Circuit(seed, 7)
		core, err := solve.FindCore(t.Context(), f, solve.Options{Threads: 1})
		must(t, err)
		ofCircuit, err := solve.FindCircuitCore(t.Context(), c, solve.Options{Threads: 1})
		must(t, err)
		if core.Truth != oracle.Truth(f) || ofCircuit.Truth != oracle.CircuitTruth(c) {
			t.Fatalf("seed %d: %+v; %+v", seed, core, ofCircuit)
		}
		if core.Truth == qdimacs.False {
			cores++
			m := model{blocks: f.Blocks(), clauses: slices.Collect(core.Formula.Matrix.All())}
			for i := range len(m.clauses) + 1 {
				// The last round drops no clause.
				rest := slices.Delete(slices.Clone(m.clauses), i, min(i+1, len(m.clauses)))
				fewer := model{blocks: m.blocks, clauses: rest}
				if fewer.truth() == qdimacs.False != (i == len(m.clauses)) {
					t.Fatalf("seed %d: wrong without clause %d\n%s", seed, i, oracle.Text(core.Formula))
				}
			}
		}
		if ofCircuit.Truth == qdimacs.False {
			parts := problem.OfCircuit(c).Parts()
			all := ofCircuit.Parts
			for i := range all {
				fewer := parts.Only(slices.Delete(slices.Clone(all), i, i+1))
				if oracle.CircuitTruth(fewer.ToCircuit()) != qdimacs.True {
					t.Fatalf("seed %d: part %d can be dropped\n%s", seed, all[i], oracle.CircuitText(c))
				}
			}
			if oracle.CircuitTruth(ofCircuit.Circuit) != qdimacs.False {
				t.Fatalf("seed %d: the core is true\n%s", seed, oracle.CircuitText(c))
			}
		}
	}
	if cores < 50 {
		t.Errorf("only %d formulas were false", cores)
	}
}

func TestRandomAssumptionsInOneRun(t *testing.T) {
	t.Parallel()
	for seed := range oracle.Rounds(1000) {
		tr := &tester{T: t, Rand: rand.New(rand.NewPCG(uint64(seed), 9))}
		tr.circuit = generate.Circuit(uint64(seed), 8)
		tr.blocks = tr.circuit.Prefix
		options := optionsFor(solve.Auto, seed)
		options.Preprocess.Assume = tr.literals(4)
		result, err := solve.SolveCircuit(t.Context(), tr.circuit, options)
		tr.check(err == nil, "seed %d: %v", seed, err)
		want := tr.truth(options.Preprocess.Assume...)
		first := tr.open(options.Preprocess.Assume)[0]
		move := result.Answer.Assignment
		afterMove := tr.truth(slices.Concat(options.Preprocess.Assume, move)...)
		tr.check(result.Answer.Truth == want && afterMove == want, "%+v", result.Answer)
		tr.check(first.Quantifier != want.Winner() || len(move) == len(first.Vars), "the move is whole")
	}
}
