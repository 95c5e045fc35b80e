package formula

import (
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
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
		f, _, err := Load(problem.OfClauses(generate.Random(seed, 18)), Config{}, work.NewMeter(t.Context()))
		if err != nil {
			t.Fatal(err)
		}
		for v := range Var(f.Vars()) {
			if l := v.Pos(); f.Level(l) == f.Deepest() && !f.Universal(l) && f.Count(l)*f.Count(l.Not()) < 100 {
				f.Eliminate(Elimination{Pivot: l, Resolvents: resolvents(f, l)})
				if !f.refuted && f.Occurs(v) {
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
