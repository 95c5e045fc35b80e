package reduce

import (
	"math/bits"
	"math/rand/v2"
	"testing"

	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// randomParities returns the clauses of random parity constraints. It rarely leaves out a clause,
// and then complete is false.
func randomParities(seed uint64) (in *qdimacs.Formula, complete bool) {
	const variables = 8
	random := rand.New(rand.NewPCG(seed, 0))
	in = &qdimacs.Formula{}
	complete = true
	for range 5 + random.IntN(5) {
		vars := random.Perm(variables)[:2+random.IntN(maxParity-1)]
		excludedParity := random.IntN(2)
		for signs := range uint(1) << len(vars) {
			var clause []qdimacs.Lit
			for i, v := range vars {
				clause = append(clause, problem.Signed(qdimacs.Var(v+1), signs>>i&1 == 0))
			}
			if random.IntN(300) == 0 {
				complete = false
			} else if bits.OnesCount(signs)%2 == excludedParity {
				in.Matrix.Add(clause...)
			}
		}
	}
	return in, complete
}

// A conflict must mean that the formula is false. If no clause is missing, the converse holds too.
func TestGaussianEliminationRefutesJustTheFalseSystemsOfParities(t *testing.T) {
	rounds := oracle.Rounds(500)
	refuted := 0
	for seed := range uint64(rounds) {
		in, complete := randomParities(seed)
		conflict := paritiesConflict(load(t, in))
		isFalse := oracle.Truth(in) == qdimacs.False
		if conflict && !isFalse || complete && conflict != isFalse {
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
