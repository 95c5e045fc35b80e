package abstraction_test

import (
	"strings"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/engine/abstraction"
	"qprep/internal/engine/game"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

func load(t *testing.T, text string) (*game.Game, abstraction.FileNumbers) {
	t.Helper()
	in := oracle.Parse(t, text)
	f, _, err := formula.Load(problem.OfClauses(in), formula.Config{}, work.NewMeter(t.Context()))
	if err != nil {
		t.Fatal(err)
	}
	g := game.New(f)
	names := abstraction.FileNumbers{Variables: in.Variables, Clauses: in.Matrix.Len()}
	names.Places = []int{1, 2, 3, 4, 5, 6}
	names.Lit = func(l game.Lit) qdimacs.Lit {
		return f.Names.Of(g.Source[l.Var()].Pos().NotIf(l.Negative()))
	}
	return g, names
}

func text(t *testing.T, p *abstraction.CAP, g *game.Game, names abstraction.FileNumbers) string {
	t.Helper()
	var out strings.Builder
	if err := p.Write(&out, g, names); err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(out.String(), "\n", "/")
}

func solved(t *testing.T, formula string) string {
	t.Helper()
	g, names := load(t, formula)
	var p abstraction.CAP
	abstraction.New(g, work.NewMeter(t.Context()), &p).Solve()
	return text(t, &p, g, names)
}

const figure1 = "e 1 0/a 2 0/e 3 0/1 2 -3 0/-1 2 -3 0/-1 -2 3 0"

// The paper's Figure 1 is the run that starts with x1 true.
func TestFigure1(t *testing.T) {
	g, names := load(t, figure1)
	down := abstraction.CAPLine{Kind: abstraction.Down}
	up := abstraction.CAPLine{Kind: abstraction.Up, Truth: qdimacs.True}
	win := func(v game.Var, value bool, clauses ...game.ClauseID) abstraction.CAPLine {
		move := game.MoveIn(game.Play{value, value, value}, []game.Var{v})
		return abstraction.CAPLine{Kind: abstraction.Win, Level: g.Levels[v], Clauses: clauses, Move: move}
	}
	p := &abstraction.CAP{Truth: qdimacs.True, Steps: []abstraction.CAPLine{
		down, down, win(2, false, 2), up, down, win(2, true, 0, 1), up, up, win(0, true), up,
	}}
	want := "p cap 3 3/d/d/6 -3/u SAT/d/4 5 3/u SAT/u SAT/1/u SAT/r SAT/"
	if got := text(t, p, g, names); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	graph := circuit.NewGraph()
	x2 := graph.Variable(0)
	functions := circuit.Image{circuit.False, x2, circuit.False}
	p.Functions(g)(graph, functions)
	if functions[0] != circuit.True || functions[2] != x2 {
		t.Errorf("x1 = %v and x3 = %v, want true and x2", functions[0], functions[2])
	}
	// The engine tries x1 false first, which wins with one answer.
	want = "p cap 3 3/d/d/6 -3/u SAT/u SAT/-1/u SAT/r SAT/"
	if got := solved(t, figure1); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestMiniscopingSolvesIndependentPartsAsSiblings(t *testing.T) {
	got := solved(t, "e 1 0/a 2 0/e 3 4 0/1 2 3 0/-2 -3 0/-1 2 4 0/-2 -4 0")
	if strings.Count(got, "/n/") != 1 {
		t.Errorf("got %s", got)
	}
}

func TestStrongRefinementsTakeClausesWithFewerInnerLiterals(t *testing.T) {
	got := solved(t, "e 1 2 0/a 3 0/e 4 0/1 3 4 0/2 4 0/3 -4 0/-1 -2 0")
	if !strings.Contains(got, "/s 5 6/") || !strings.HasSuffix(got, "r UNSAT/") {
		t.Errorf("got %s", got)
	}
}
