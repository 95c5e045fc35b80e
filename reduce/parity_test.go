package reduce

import (
	"math/bits"
	"math/rand/v2"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// A system with all its clauses conflicts exactly if it is false. One that lacks a clause may conflict only then.
func TestGaussianEliminationRefutesJustTheFalseSystemsOfParities(t *testing.T) {
	const variables = 8
	rounds := oracle.Rounds(500)
	refuted := 0
	for seed := range uint64(rounds) {
		random := rand.New(rand.NewPCG(seed, 0))
		in := &qdimacs.Formula{}
		whole := true
		for range 5 + random.IntN(5) {
			vars := random.Perm(variables)[:2+random.IntN(maxParity-1)]
			odd := random.IntN(2)
			for signs := range uint(1) << len(vars) {
				var clause []qdimacs.Lit
				for i, v := range vars {
					clause = append(clause, problem.Signed(qdimacs.Var(v+1), signs>>i&1 == 0))
				}
				if random.IntN(300) == 0 {
					whole = false
				} else if bits.OnesCount(signs)%2 == odd {
					in.Matrix.Add(clause...)
				}
			}
		}
		f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, work.NewMeter(t.Context()))
		if err != nil {
			t.Fatal(err)
		}
		conflict := paritiesConflict(f)
		isFalse := oracle.Truth(in) == qdimacs.False
		if conflict && !isFalse || whole && conflict != isFalse {
			t.Fatalf("seed %d: conflict is %v", seed, conflict)
		}
		if conflict {
			refuted++
		}
	}
	if refuted < rounds/10 {
		t.Errorf("%d of %d were refuted", refuted, rounds)
	}
}
