package formula

import (
	"slices"
	"testing"

	"qprep/internal/generate"
	"qprep/internal/logic"
	"qprep/internal/work"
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

func TestBothWaysOfIndexingListEveryOccurrence(t *testing.T) {
	var inputs []*qdimacs.Formula
	for _, shape := range generate.Shapes() {
		inputs = append(inputs, generate.Large(shape, 5000))
	}
	for seed := range uint64(200) {
		inputs = append(inputs, generate.Random(seed, 18))
	}
	for _, cache := range []Words{1, usualCache} {
		byRanges := 0
		for _, in := range inputs {
			f, _, err := Load(in, Config{Cache: cache}, work.NewMeter(t.Context()))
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
			if f.Scattered() {
				byRanges++
			}
			f.index()
			requireExactLists(t, f)
			// The scratch space is the pool's room for growth, if there is enough.
			f.occurrences.pool = slices.Clip(f.occurrences.pool)
			f.index()
			requireExactLists(t, f)
			f.occurrences.pool = slices.Grow(f.occurrences.pool, f.literals/2+1)
			f.index()
			requireExactLists(t, f)
		}
		if (byRanges > len(inputs)/2) != (cache == 1) {
			t.Errorf("with a cache of %d words, %d of %d formulas went by ranges", cache, byRanges, len(inputs))
		}
	}
}

// resolvents returns the resolvents on a literal, tautologies included.
func resolvents(f *Formula, pivot Lit) (all []Lit) {
	for _, c := range f.Occurrences(pivot) {
		for _, d := range f.Occurrences(pivot.Not()) {
			all = append(without(without(all, f.Lits(c), pivot), f.Lits(d), pivot.Not()), logic.NoLit)
		}
	}
	return all
}

func TestEliminationKeepsTheListsExact(t *testing.T) {
	var added int64
	for seed := range uint64(300) {
		f, _, err := Load(generate.Random(seed, 18), Config{}, work.NewMeter(t.Context()))
		if err != nil {
			t.Fatal(err)
		}
		for v := range Var(f.Vars()) {
			if l := v.Pos(); f.Level(l) == f.Deepest() && !f.Universal(l) && f.Count(l)*f.Count(l.Not()) < 100 {
				if f.Eliminate(Elimination{Pivot: l, Resolvents: resolvents(f, l)}); !f.refuted && f.Occurs(v) {
					t.Fatalf("seed %d: variable %d is still there", seed, v)
				}
			}
		}
		requireExactLists(t, f)
		added += f.Tally.ClausesAdded
	}
	if added == 0 {
		t.Error("no resolvent was added")
	}
}

func TestAResolventTakesThePlaceOfItsParent(t *testing.T) {
	in := &qdimacs.Formula{}
	in.Matrix.Add(-1, 2)
	in.Matrix.Add(-2, 3)
	f, _, err := Load(in, Config{}, work.NewMeter(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	middle, pool := Var(1).Pos(), len(f.occurrences.pool)
	f.Eliminate(Elimination{Pivot: middle, Resolvents: resolvents(f, middle)})
	if requireExactLists(t, f); f.NumClauses() != 1 || len(f.occurrences.pool) != pool {
		t.Errorf("%d clauses, and the pool went from %d to %d places", f.NumClauses(), pool, len(f.occurrences.pool))
	}
}
