package flat

import (
	"math/rand/v2"
	"testing"
)

func TestUnionFindAgreesWithRelabelling(t *testing.T) {
	const size = 60
	random := rand.New(rand.NewPCG(1, 1))
	var sets UnionFind[int32]
	sets.Reset(size)
	representative := make([]int32, size)
	for i := range representative {
		representative[i] = int32(i)
	}
	for range size {
		x := random.Int32N(size)
		into := random.Int32N(size)
		sets.Join(x, into)
		old := representative[x]
		for i := range representative {
			if representative[i] == old {
				representative[i] = representative[into]
			}
		}
		for i, want := range representative {
			if got := sets.Root(int32(i)); got != want {
				t.Fatalf("the root of %d is %d, want %d", i, got, want)
			}
		}
	}
}
