package qdimacs

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBlocksBindExactlyTheFreeVariables(t *testing.T) {
	found := 0
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 0))
		// The largest step makes the numbers too sparse for a table.
		count := 1 + r.Int32N(3*wordBits)
		step := []int32{1, 1, 3, 1 << 20}[seed%4]
		f := &Formula{Prefix: []Block{{Quantifier: ForAll}}}
		free := []Var(nil)
		for i := range count {
			v := Var((i + 1) * step)
			bound := r.Int32N(count) > 0
			occurs := r.IntN(4) > 0
			if bound {
				f.Prefix[0].Vars = append(f.Prefix[0].Vars, v)
			}
			if occurs {
				f.Matrix.Add(Lit(v) * Lit(1-2*r.IntN(2)))
			}
			if occurs && !bound {
				free = append(free, v)
			}
		}
		var got []Var
		if blocks := f.Blocks(); len(blocks) > 0 && blocks[0].Quantifier == Exists {
			got = blocks[0].Vars
		}
		found += len(free)
		if !slices.Equal(got, free) {
			t.Fatalf("seed %d: free are %v, want %v", seed, got, free)
		}
	}
	if found == 0 {
		t.Error("no variable was free")
	}
}
