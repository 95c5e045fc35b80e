package reduce_test

import (
	"math/rand/v2"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
	"qprep/qdimacs"
	"qprep/reduce"
)

// closure returns which literals imply which through binary clauses.
func closure(f *formula.Formula) [][]bool {
	implies := make([][]bool, 2*f.Vars())
	for l := range implies {
		implies[l] = make([]bool, len(implies))
		implies[l][l] = true
	}
	for c := range f.Clauses() {
		if lits := f.Lits(c); len(lits) == 2 {
			implies[lits[0].Not()][lits[1]], implies[lits[1].Not()][lits[0]] = true, true
		}
	}
	for via := range implies {
		for _, row := range implies {
			for to := range row {
				row[to] = row[to] || row[via] && implies[via][to]
			}
		}
	}
	return implies
}

// redundant returns how many variables are equivalent to an earlier one, and whether
// some literal is equivalent to its negation.
func redundant(f *formula.Formula) (count int64, contradictory bool) {
	implies := closure(f)
	for v := range logic.Var(f.Vars()) {
		l := v.Pos()
		contradictory = contradictory || implies[l][l.Not()] && implies[l.Not()][l]
		for earlier := range l {
			if implies[l][earlier] && implies[earlier][l] {
				count++
				break
			}
		}
	}
	return count, contradictory
}

func TestOneSearchFindsExactlyTheClassesOfTheClosure(t *testing.T) {
	var substituted, refuted int64
	for seed := range uint64(oracle.Rounds(1000)) {
		r := rand.New(rand.NewPCG(seed, 0))
		vars := 4 + r.IntN(20)
		in := &qdimacs.Formula{}
		lit := func() qdimacs.Lit { return qdimacs.Lit(1 + r.IntN(vars)) }
		for range vars + r.IntN(vars) {
			in.Matrix.Add(lit()*qdimacs.Lit(1-2*min(r.IntN(8), 1)), lit()*qdimacs.Lit(2*min(r.IntN(8), 1)-1))
		}
		f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, work.NewMeter(t.Context()))
		if err != nil {
			t.Fatal(err)
		}
		want, contradictory := redundant(f)
		e := reduce.NewEquivalences(&qbcp.Propagator{F: f})
		e.Once = true
		e.Run()
		switch got := f.Tally.VariablesRemoved; {
		case contradictory != (f.Truth() == qdimacs.False), !contradictory && got != want:
			t.Fatalf("seed %d: %v with %d substitutions, want %d\n%s", seed, f.Truth(), got, want, oracle.Text(in))
		case contradictory:
			refuted++
		default:
			substituted += got
		}
	}
	if substituted == 0 || refuted == 0 {
		t.Errorf("%d substitutions and %d refutations", substituted, refuted)
	}
}
