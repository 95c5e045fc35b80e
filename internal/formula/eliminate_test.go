package formula

import (
	"testing"

	"qprep/internal/generate"
	"qprep/internal/logic"
	"qprep/internal/work"
	"qprep/qdimacs"
)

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
		f, _, err := Load(generate.Random(seed, 18), Config{Cache: Words(seed % 2)}, work.NewMeter(t.Context()))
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
	f, _, err := Load(in, Config{Cache: 1}, work.NewMeter(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	middle, pool := Var(1).Pos(), len(f.occurrences.pool)
	f.Eliminate(Elimination{Pivot: middle, Resolvents: resolvents(f, middle)})
	if requireExactLists(t, f); f.NumClauses() != 1 || len(f.occurrences.pool) != pool {
		t.Errorf("%d clauses, and the pool went from %d to %d places", f.NumClauses(), pool, len(f.occurrences.pool))
	}
}
