package formula

import (
	"slices"
	"testing"

	"qprep/internal/testkit/oracle"
)

func TestADeclaredConjunctionLastsAsLongAsItsClauses(t *testing.T) {
	f := load(t, oracle.Parse(t, "1 2 0/-3 1 0/-3 -2 0/-1 2 3 0/-4 3 0/-4 2 0/-3 -2 4 0"))
	const a, b, g, h Var = 0, 1, 2, 3
	require := func(when string, v Var, want ...[]Lit) {
		t.Helper()
		got := f.Declared(nil, v)
		if !slices.EqualFunc(got, want, func(c Ref, lits []Lit) bool { return f.isClause(c, lits...) }) {
			t.Fatalf("%s, variable %d has the clauses at %v, want %v", when, v, got, want)
		}
	}
	ofG := [][]Lit{{g.Neg(), a.Pos()}, {g.Neg(), b.Neg()}, {a.Neg(), b.Pos(), g.Pos()}}
	ofH := [][]Lit{{h.Neg(), g.Pos()}, {h.Neg(), b.Pos()}, {g.Neg(), b.Neg(), h.Pos()}}

	f.Declare(g, []Lit{a.Pos(), b.Pos()})
	f.Declare(g, []Lit{a.Pos()})
	require("with other inputs", g)
	f.Declare(g, []Lit{a.Pos(), b.Neg()})
	f.Declare(h, []Lit{g.Pos(), b.Pos()})
	f.Remove(0)
	snapshot := f.Snapshot()
	require("after compaction", g, ofG...)
	require("after compaction", h, ofH...)

	f.Remove(f.Declared(nil, g)[1])
	f.compact()
	require("without one of its clauses", g)
	require("without a clause of its input", h, ofH...)

	f.Restore(snapshot)
	require("after going back", g, ofG...)
	require("after going back", h, ofH...)
}
