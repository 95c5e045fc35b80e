package reduce

import (
	"math/rand/v2"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qbcp"
	"qprep/qdimacs"
)

// transitiveClosure returns which literals imply which through binary clauses.
func transitiveClosure(f *formula.Formula) [][]bool {
	implies := make([][]bool, 2*f.Vars())
	for l := range implies {
		implies[l] = make([]bool, len(implies))
		implies[l][l] = true
	}
	for c := range f.Clauses() {
		if lits := f.Lits(c); len(lits) == 2 {
			implies[lits[0].Not()][lits[1]] = true
			implies[lits[1].Not()][lits[0]] = true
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

// redundantVariables returns how many variables are equivalent to an earlier literal, and whether
// any literal is equivalent to its negation.
func redundantVariables(f *formula.Formula) (count int64, contradictory bool) {
	implies := transitiveClosure(f)
	equivalent := func(a, b logic.Lit) bool { return implies[a][b] && implies[b][a] }
	for v := range logic.Var(f.Vars()) {
		contradictory = contradictory || equivalent(v.Pos(), v.Neg())
		for earlier := range v.Pos() {
			if equivalent(v.Pos(), earlier) {
				count++
				break
			}
		}
	}
	return count, contradictory
}

// randomImplications returns binary clauses, most of which have one literal of each sign.
func randomImplications(seed uint64) *qdimacs.Formula {
	r := rand.New(rand.NewPCG(seed, 0))
	vars := 4 + r.IntN(20)
	mostlyPositive := func() qdimacs.Lit {
		return problem.Signed(qdimacs.Var(1+r.IntN(vars)), r.IntN(8) > 0)
	}
	in := &qdimacs.Formula{}
	for range vars + r.IntN(vars) {
		in.Matrix.Add(-mostlyPositive(), mostlyPositive())
	}
	return in
}

func TestOneSearchFindsExactlyTheClassesOfTheClosure(t *testing.T) {
	var substituted, refuted int64
	for seed := range uint64(oracle.Rounds(1000)) {
		in := randomImplications(seed)
		f := load(t, in)
		want, contradictory := redundantVariables(f)
		e := NewEquivalences(&qbcp.Propagator{F: f})
		e.Once = true
		e.Run()
		got := f.Tally.VariablesRemoved
		isFalse := f.Truth() == qdimacs.False
		if isFalse != contradictory || !contradictory && got != want {
			t.Fatalf("seed %d: %v with %d substitutions, want %d\n%s",
				seed, f.Truth(), got, want, oracle.Text(in))
		}
		if contradictory {
			refuted++
		} else {
			substituted += got
		}
	}
	if substituted == 0 || refuted == 0 {
		t.Errorf("%d substitutions and %d refutations", substituted, refuted)
	}
}
