package formula

import (
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/testkit/generate"
)

// resolvents returns all resolvents on the pivot, including tautologies, each ended by NoLit.
func resolvents(f *Formula, pivot Lit) (all []Lit) {
	for _, c := range f.Occurrences(pivot) {
		for _, d := range f.Occurrences(pivot.Not()) {
			all = appendWithout(all, f.Lits(c), pivot)
			all = appendWithout(all, f.Lits(d), pivot.Not())
			all = append(all, logic.NoLit)
		}
	}
	return all
}

func TestEliminationKeepsTheInvariants(t *testing.T) {
	var added int64
	for seed := range uint64(300) {
		f := load(t, generate.Random(seed, 18))
		for v := range Var(f.Vars()) {
			l := v.Pos()
			innermost := f.Level(l) == f.Deepest() && !f.Universal(l)
			if !innermost || f.Count(l)*f.Count(l.Not()) >= 100 {
				continue
			}
			f.Eliminate(Elimination{Pivot: l, Resolvents: resolvents(f, l)})
			if !f.refuted && f.Occurs(v) {
				t.Fatalf("seed %d: variable %d is still there", seed, v)
			}
		}
		requireInvariants(t, f)
		added += f.Tally.ClausesAdded
	}
	if added == 0 {
		t.Error("no resolvent was added")
	}
}
