package formula

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"qprep/internal/work"
	"qprep/qdimacs"
)

func TestASummaryAgreesWithItsTable(t *testing.T) {
	random, stretches := rand.New(rand.NewPCG(2, 2)), map[bool]int{}
	for range 300 {
		r := relabeling[qdimacs.Var]{table: make([]qdimacs.Var, 1+random.IntN(500))}
		next := [...]qdimacs.Var{1, 1000, math.MaxInt32 - 1000}[random.IntN(3)]
		for at := range r.table {
			if random.IntN(4) > 0 {
				r.table[at] = next
			}
			if next++; random.IntN(100) == 0 {
				next += qdimacs.Var(2*random.IntN(2) - 1)
			}
		}
		r.summarize(1)
		for at, want := range r.table {
			if got := r.of(uint32(at)); want != 0 && got != want {
				t.Fatalf("%d at %d of %v", got, at, r.table)
			}
		}
		for _, by := range r.shifts {
			stretches[by == uneven]++
		}
	}
	if stretches[true] == 0 || stretches[false] == 0 {
		t.Errorf("stretches by unevenness: %v", stretches)
	}
}

func TestNumbersWithGapsSurviveLoadingAndExport(t *testing.T) {
	random, in := rand.New(rand.NewPCG(3, 3)), &qdimacs.Formula{}
	for l := qdimacs.Lit(3); l < 5000; l += 2 {
		if random.IntN(50) == 0 {
			l += qdimacs.Lit(random.IntN(200))
		}
		in.Matrix.Add(l, -l-1)
	}
	f, _, err := Load(in, Config{Cache: 1}, work.NewMeter(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := slices.Collect(f.Export(false).Formula.Matrix.All()), slices.Collect(in.Matrix.All()); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
