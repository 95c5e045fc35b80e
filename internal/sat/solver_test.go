package sat_test

import (
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/check/qratcheck"
	"qprep/internal/fileio/emit"
	"qprep/internal/sat"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

func external(lits []logic.Lit) []qdimacs.Lit {
	out := make([]qdimacs.Lit, len(lits))
	for i, l := range lits {
		out[i] = qdimacs.Lit(l.Var()+1) * qdimacs.Lit(logic.ValueOf(!l.Negative()))
	}
	return out
}

func randomLits(random *rand.Rand, vars, n int) []logic.Lit {
	lits := make([]logic.Lit, n)
	for i := range lits {
		lits[i] = logic.Lit(random.IntN(2 * vars))
	}
	return lits
}

// problem keeps a solver and a plain copy of its clauses in step.
type problem struct {
	*sat.Solver
	meter   *work.Meter
	formula qdimacs.Formula
	clauses [][]logic.Lit
}

func newProblem(ctx context.Context, vars int) *problem {
	p := &problem{meter: work.NewMeter(ctx)}
	p.Solver = sat.New(p.meter)
	for range vars {
		p.NewVar()
	}
	return p
}

func (p *problem) add(clause []logic.Lit) {
	p.Add(clause...)
	p.formula.Matrix.Add(external(clause)...)
	p.clauses = append(p.clauses, clause)
}

// threeSAT is near the threshold, where formulas are hardest.
func threeSAT(ctx context.Context, seed uint64, vars int) *problem {
	p := newProblem(ctx, vars)
	random := rand.New(rand.NewPCG(seed, 1))
	for range vars * 43 / 10 {
		p.add(randomLits(random, vars, 3))
	}
	return p
}

func (p *problem) modelHolds() bool {
	return !slices.ContainsFunc(p.clauses, func(clause []logic.Lit) bool { return !slices.ContainsFunc(clause, p.Value) })
}

func (p *problem) bruteForce(assumptions []logic.Lit) logic.Value {
	f := oracle.Substitute(&p.formula)
	for _, l := range external(assumptions) {
		f.Matrix.Add(l)
	}
	return logic.Value(oracle.Truth(f))
}

func TestIncrementalCallsAgainstBruteForce(t *testing.T) {
	results := map[logic.Value]int{}
	for seed := range uint64(oracle.Rounds(400)) {
		random := rand.New(rand.NewPCG(seed, 0))
		vars := 4 + random.IntN(14)
		p := newProblem(t.Context(), vars)
		var assumptions []logic.Lit
		for range 30 {
			for range random.IntN(4) {
				p.add(randomLits(random, vars, 2+random.IntN(4)))
			}
			// Calls share a prefix of their assumptions, so that the trail is reused.
			assumptions = append(assumptions[:random.IntN(len(assumptions)+1)], randomLits(random, vars, random.IntN(4))...)
			got := p.Solve(assumptions...)
			results[got]++
			switch {
			case got != p.bruteForce(assumptions):
				t.Fatalf("seed %d: wrong result %v", seed, got)
			case got == logic.True && (!p.modelHolds() || slices.ContainsFunc(assumptions, func(l logic.Lit) bool { return !p.Value(l) })):
				t.Fatalf("seed %d: wrong model", seed)
			case got == logic.False && (p.bruteForce(p.Core()) != logic.False ||
				slices.ContainsFunc(p.Core(), func(l logic.Lit) bool { return !slices.Contains(assumptions, l) })):
				t.Fatalf("seed %d: wrong core %v of %v", seed, p.Core(), assumptions)
			}
		}
	}
	if results[logic.True] == 0 || results[logic.False] == 0 {
		t.Errorf("one-sided results: %v", results)
	}
}

func TestAgainstCaDiCaLInSlicesOfBudget(t *testing.T) {
	oracle.Slow(t)
	cadical := oracle.Tool(t, "cadical")
	conflicts := 0
	calls := 0
	for seed := range uint64(24) {
		p := threeSAT(t.Context(), seed, 190)
		got := logic.Open
		for ; got == logic.Open; calls++ {
			p.meter.Allow(200_000)
			got = p.Solve()
		}
		if want, _ := oracle.Ask(t.Context(), &p.formula, cadical, "-q"); got != logic.Value(want) || got == logic.True && !p.modelHolds() {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
		conflicts = max(conflicts, p.Conflicts())
	}
	if conflicts < 5000 || calls < 100 {
		t.Errorf("%d conflicts and %d calls are too few to reach reductions, both modes and the budget", conflicts, calls)
	}
}

type proofLog struct{ out *emit.Writer }

func (p proofLog) Learn(clause []logic.Lit) { emit.Line(p.out, external(clause)) }

func (p proofLog) Forget(clause []logic.Lit) {
	p.out.Text("d ")
	p.Learn(clause)
}

func TestTheLogIsARefutation(t *testing.T) {
	refuted := 0
	for seed := range uint64(8) {
		var text strings.Builder
		p := threeSAT(t.Context(), seed, 170)
		log := proofLog{emit.New(&text)}
		p.Log = log
		if p.Solve() == logic.True {
			continue
		}
		refuted++
		log.Learn(nil)
		if log.out.Flush() != nil {
			t.Fatal("cannot write")
		}
		if truth, err := qratcheck.Check(oracle.Problem(&p.formula), strings.NewReader(text.String()), nil); truth != qdimacs.False {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
	if refuted == 0 {
		t.Error("no formula was refuted")
	}
}

func TestACancelledContextInterrupts(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := threeSAT(ctx, 1, 900).Solve(); got != logic.Open {
		t.Errorf("got %v", got)
	}
}

func BenchmarkThreeSAT(b *testing.B) {
	for b.Loop() {
		threeSAT(b.Context(), 3, 200).Solve()
	}
}

// BenchmarkFiles solves the DIMACS files that match the pattern in QPREP_CNF.
func BenchmarkFiles(b *testing.B) {
	paths, _ := filepath.Glob(os.Getenv("QPREP_CNF"))
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			b.Fatal(err)
		}
		b.Run(filepath.Base(path), func(b *testing.B) {
			for b.Loop() {
				f := oracle.Parse(b, string(text))
				s := newProblem(b.Context(), int(f.MaxVar()))
				var lits []logic.Lit
				for clause := range f.Matrix.All() {
					lits = lits[:0]
					for _, l := range clause {
						lits = append(lits, logic.Var(l.Var()-1).Pos().NotIf(l < 0))
					}
					s.Add(lits...)
				}
				s.Solve()
				b.ReportMetric(float64(s.Conflicts()), "conflicts")
			}
		})
	}
}

func TestDroppingVariablesKeepsTheOtherClausesAndAllModels(t *testing.T) {
	const vars, kept = 14, 10
	results := map[logic.Value]int{}
	for seed := range uint64(oracle.Rounds(300)) {
		p := threeSAT(t.Context(), seed, vars)
		p.Solve(randomLits(rand.New(rand.NewPCG(seed, 2)), vars, 2)...)
		p.Drop(func(v logic.Var) bool { return v >= kept })
		p.clauses = slices.DeleteFunc(p.clauses, func(clause []logic.Lit) bool { return slices.Max(clause).Var() >= kept })
		result := p.Solve()
		before := p.bruteForce(nil)
		if result == logic.True && !p.modelHolds() || result == logic.False && before != logic.False {
			t.Fatalf("seed %d: the result is %v", seed, result)
		}
		results[result-before]++
	}
	if results[logic.True-logic.False] == 0 {
		t.Error("no clause was forgotten")
	}
}
