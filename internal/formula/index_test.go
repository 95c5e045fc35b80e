package formula

import (
	"slices"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/qdimacs"
)

func requireExactLists(t *testing.T, f *Formula) {
	t.Helper()
	want := make([][]Ref, 2*f.Vars())
	for c := range f.Clauses() {
		for _, l := range f.Lits(c) {
			want[l] = append(want[l], c)
		}
	}
	for l, refs := range want {
		if got := f.Occurrences(Lit(l)); !slices.Equal(got, refs) || f.Count(Lit(l)) != len(refs) {
			t.Fatalf("literal %d has the %d clauses %v, want %v", l, f.Count(Lit(l)), got, refs)
		}
	}
}

func TestTheIndexListsEveryOccurrence(t *testing.T) {
	var inputs []*qdimacs.Formula
	for _, shape := range generate.Shapes() {
		inputs = append(inputs, generate.Large(shape, 5000))
	}
	for seed := range uint64(200) {
		inputs = append(inputs, generate.Random(seed, 18))
	}
	for _, in := range inputs {
		f, _, err := Load(problem.OfClauses(in), Config{}, work.NewMeter(t.Context()))
		if err != nil {
			t.Fatal(err)
		}
		requireExactLists(t, f)
		for i, c := range slices.Collect(f.Clauses()) {
			if i%3 == 0 {
				f.Remove(c)
			} else if lits := f.Lits(c); i%3 == 1 && !f.Universal(lits[0]) {
				f.Strengthen(c, lits[:len(lits)/2+1])
			}
		}
		f.index()
		requireExactLists(t, f)
	}
}
