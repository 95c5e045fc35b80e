package sat_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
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

// threeSAT returns a random 3-SAT formula with 4.3 clauses a variable, where such formulas are hardest.
func threeSAT(ctx context.Context, seed uint64, vars int) *problem {
	p := newProblem(ctx, vars)
	random := rand.New(rand.NewPCG(seed, 1))
	for range vars * 43 / 10 {
		p.add(randomLits(random, vars, 3))
	}
	return p
}

func (p *problem) modelHolds() bool {
	for _, clause := range p.clauses {
		if !slices.ContainsFunc(clause, p.Value) {
			return false
		}
	}
	return true
}

// check compares the result of a call of Solve, and its model or core, with an oracle's.
func (p *problem) check(got logic.Value, assumptions []logic.Lit, decide decider) error {
	isFalse := func(l logic.Lit) bool { return !p.Value(l) }
	notAssumed := func(l logic.Lit) bool { return !slices.Contains(assumptions, l) }
	switch {
	case got != decide(assumptions):
		return fmt.Errorf("wrong result %v", got)
	case got == logic.True && (!p.modelHolds() || slices.ContainsFunc(assumptions, isFalse)):
		return errors.New("wrong model")
	case got == logic.False && (decide(p.Core()) != logic.False || slices.ContainsFunc(p.Core(), notAssumed)):
		return fmt.Errorf("wrong core %v of %v", p.Core(), assumptions)
	}
	return nil
}

// decider is an oracle for the satisfiability of a problem under assumptions.
type decider func(assumptions []logic.Lit) logic.Value

// assuming returns the clauses with a unit clause for each assumption.
func (p *problem) assuming(assumptions []logic.Lit) *qdimacs.Formula {
	f := &qdimacs.Formula{}
	for _, clause := range p.clauses {
		f.Matrix.Add(external(clause)...)
	}
	for _, l := range external(assumptions) {
		f.Matrix.Add(l)
	}
	return f
}

func (p *problem) bruteForce(assumptions []logic.Lit) logic.Value {
	return logic.Value(oracle.Truth(p.assuming(assumptions)))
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
			assumptions = assumptions[:random.IntN(len(assumptions)+1)]
			assumptions = append(assumptions, randomLits(random, vars, random.IntN(4))...)
			got := p.Solve(assumptions...)
			results[got]++
			if err := p.check(got, assumptions, p.bruteForce); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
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
		want, _ := oracle.Ask(t.Context(), &p.formula, cadical, "-q")
		if got != logic.Value(want) || got == logic.True && !p.modelHolds() {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
		conflicts = max(conflicts, p.Conflicts())
	}
	if conflicts < 5000 || calls < 100 {
		t.Errorf("%d conflicts and %d calls are too few to test the schedule", conflicts, calls)
	}
}

// proofLog writes a solver's log as a DRUP proof.
type proofLog struct {
	text strings.Builder
	out  *emit.Writer
}

func newProofLog() *proofLog {
	log := &proofLog{}
	log.out = emit.New(&log.text)
	return log
}

func (p *proofLog) Learn(clause []logic.Lit) { emit.Line(p.out, external(clause)) }

func (p *proofLog) Forget(clause []logic.Lit) {
	p.out.Text("d ")
	p.Learn(clause)
}

// checkRefutes ends the proof with the empty clause, and gives it to the QRAT checker.
func (p *proofLog) checkRefutes(f *qdimacs.Formula) error {
	p.Learn(nil)
	if err := p.out.Flush(); err != nil {
		return err
	}
	proof := strings.NewReader(p.text.String())
	truth, err := qratcheck.Options{}.Check(oracle.Problem(f), proof, nil)
	if err == nil && truth != qdimacs.False {
		return errors.New("the proof is no refutation")
	}
	return err
}

func TestTheLogIsARefutation(t *testing.T) {
	refuted := 0
	for seed := range uint64(8) {
		p := threeSAT(t.Context(), seed, 170)
		log := newProofLog()
		p.Log = log
		if p.Solve() == logic.True {
			continue
		}
		refuted++
		if err := log.checkRefutes(&p.formula); err != nil {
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

func TestDroppingVariablesKeepsTheOtherClausesAndAllModels(t *testing.T) {
	const (
		vars = 14
		kept = 10
	)
	results := map[logic.Value]int{}
	for seed := range uint64(oracle.Rounds(300)) {
		p := threeSAT(t.Context(), seed, vars)
		p.Solve(randomLits(rand.New(rand.NewPCG(seed, 2)), vars, 2)...)
		p.Drop(func(v logic.Var) bool { return v >= kept })
		before := p.bruteForce(nil)
		p.clauses = slices.DeleteFunc(p.clauses, func(clause []logic.Lit) bool {
			return slices.Max(clause).Var() >= kept
		})
		result := p.Solve()
		if result == logic.True && !p.modelHolds() || result == logic.False && before != logic.False {
			t.Fatalf("seed %d: the result is %v", seed, result)
		}
		results[result-before]++
	}
	if results[logic.True-logic.False] == 0 {
		t.Error("no clause was forgotten")
	}
}
