package formula

import (
	"strings"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

func load(t *testing.T, in *qdimacs.Formula) *Formula {
	t.Helper()
	f, _, err := Load(problem.OfClauses(in), Config{}, work.NewMeter(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func requireInvariants(t *testing.T, f *Formula) {
	t.Helper()
	if err := f.Check(); err != nil {
		t.Fatal(err)
	}
}

func TestCheckFindsEachKindOfDamage(t *testing.T) {
	const x, u, y Var = 0, 1, 2
	for want, damage := range map[string]func(f *Formula){
		"another length":      func(f *Formula) { f.values = f.values[1:] },
		"followed by Settle":  func(f *Formula) { f.AssignUnit(x.Pos()) },
		"still occurs":        func(f *Formula) { f.values[y] = logic.True },
		"repeats a literal":   func(f *Formula) { f.link([]Lit{y.Pos(), y.Pos()}) },
		"tautology":           func(f *Formula) { f.link([]Lit{y.Pos(), y.Neg()}) },
		"universally reduced": func(f *Formula) { f.link([]Lit{x.Pos(), u.Pos()}) },
		"signature":           func(f *Formula) { f.Lits(0)[0] = x.Neg() },
		"temporary flag":      func(f *Formula) { f.Set(0, Visited) },
		"removed words":       func(f *Formula) { f.literals++ },
		"but its list has":    func(f *Formula) { f.store([]Lit{y.Pos()}) },
	} {
		f := load(t, oracle.Parse(t, "e 1 0/a 2 0/e 3 0/1 2 3 0/-1 -2 -3 0"))
		requireInvariants(t, f)
		damage(f)
		if err := f.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
