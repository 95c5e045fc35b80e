package formula

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMarksAgreeWithAList(t *testing.T) {
	const vars = 2 * markSlots
	random, marks, crowded := rand.New(rand.NewPCG(1, 1)), &Marks{}, 0
	marks.Fit(&Formula{state: state{levels: make([]Level, vars)}})
	// Four literals compete for each of eight slots.
	draw := func() Lit { return Lit(random.IntN(4)*markSlots + random.IntN(8)) }
	for range 2000 {
		want := []Lit{draw()}
		marks.Reset(want[0], want[0])
		for range random.IntN(12) {
			l := draw()
			if marks.Add(l); !slices.Contains(want, l) {
				want = append(want, l)
			}
		}
		if !slices.Equal(marks.Lits(), want) {
			t.Fatalf("members %v, want %v", marks.Lits(), want)
		}
		for range 64 {
			if l := draw(); marks.Has(l) != slices.Contains(want, l) {
				t.Fatalf("wrong about %d in %v", l, want)
			}
		}
		if marks.crowded {
			crowded++
		}
	}
	if crowded < 500 || crowded > 1500 {
		t.Errorf("%d of 2000 sets were crowded", crowded)
	}
}
