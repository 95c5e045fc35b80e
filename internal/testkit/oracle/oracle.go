// Package oracle tells tests the truth about formulas. It plays the game out by
// its definition, and shares no reasoning with the product.
package oracle

import (
	"slices"
	"strings"
	"testing"

	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Parse reads a formula that a test states as QDIMACS text. The header may be
// left out, and a slash may stand for a line end.
func Parse(tb testing.TB, text string) *qdimacs.Formula {
	tb.Helper()
	if !strings.Contains(text, "p cnf") {
		text = "p cnf 0 0\n" + text
	}
	f, err := qdimacs.Read(strings.NewReader(strings.ReplaceAll(text, "/", "\n")))
	if err != nil {
		tb.Fatalf("%v in\n%s", err, text)
	}
	return f
}

// Prefix returns the blocks of f: free variables first, none empty, no two
// neighbours alike.
func Prefix(f *qdimacs.Formula) []qdimacs.Block {
	bound := map[qdimacs.Var]bool{}
	for _, b := range f.Prefix {
		for _, v := range b.Vars {
			bound[v] = true
		}
	}
	free := qdimacs.Block{Quantifier: qdimacs.Exists}
	for clause := range f.Matrix.All() {
		for _, l := range clause {
			if !bound[l.Var()] {
				bound[l.Var()] = true
				free.Vars = append(free.Vars, l.Var())
			}
		}
	}
	var blocks []qdimacs.Block
	for _, b := range append([]qdimacs.Block{free}, f.Prefix...) {
		switch last := len(blocks) - 1; {
		case len(b.Vars) == 0:
		case last >= 0 && blocks[last].Quantifier == b.Quantifier:
			blocks[last].Vars = slices.Concat(blocks[last].Vars, b.Vars)
		default:
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// Substitute returns f with the literals made true.
func Substitute(f *qdimacs.Formula, lits ...qdimacs.Lit) *qdimacs.Formula {
	holds := map[qdimacs.Lit]bool{}
	for _, l := range lits {
		holds[l] = true
	}
	out := &qdimacs.Formula{Prefix: Prefix(f)}
	for clause := range f.Matrix.All() {
		if !slices.ContainsFunc(clause, func(l qdimacs.Lit) bool { return holds[l] }) {
			out.Matrix.Add(slices.DeleteFunc(slices.Clone(clause), func(l qdimacs.Lit) bool { return holds[-l] })...)
		}
	}
	return out
}

// game has its variables numbered from 1 in the order of play.
type game struct {
	universal []bool
	values    []int8
}

// Truth returns the value of a small formula.
func Truth(f *qdimacs.Formula) qdimacs.Truth {
	g := game{universal: []bool{false}}
	turn := map[qdimacs.Lit]int{}
	for _, b := range Prefix(f) {
		for _, v := range b.Vars {
			turn[qdimacs.Lit(v)], turn[-qdimacs.Lit(v)] = len(g.universal), -len(g.universal)
			g.universal = append(g.universal, b.Quantifier == qdimacs.ForAll)
		}
	}
	g.values = make([]int8, len(g.universal))
	var clauses [][]int
	for clause := range f.Matrix.All() {
		var lits []int
		for _, l := range clause {
			lits = append(lits, turn[l])
		}
		clauses = append(clauses, lits)
	}
	if g.wins(clauses) {
		return qdimacs.True
	}
	return qdimacs.False
}

// wins reports whether the existential player wins from here. Its only shortcuts
// are to skip variables that no open clause has, and to make a move at once that
// is the last chance for a clause.
func (g *game) wins(clauses [][]int) bool {
	open := make([][]int, 0, len(clauses))
	next := len(g.values)
	forced := 0
	for _, clause := range clauses {
		satisfied := false
		unassigned := 0
		first := len(g.values)
		last := 0
		for _, l := range clause {
			v := max(l, -l)
			if g.values[v] == 0 {
				unassigned = unassigned + 1
				first = min(first, v)
				last = l
			}
			satisfied = satisfied || int(g.values[v])*l > 0
		}
		if satisfied {
			continue
		}
		if unassigned == 0 {
			return false
		}
		if unassigned == 1 {
			forced = last
		}
		open = append(open, clause)
		next = min(next, first)
	}
	switch {
	case len(open) == 0:
		return true
	case forced != 0:
		return !g.universal[max(forced, -forced)] && g.winsAfter(forced, open)
	case g.universal[next]:
		return g.winsAfter(next, open) && g.winsAfter(-next, open)
	default:
		return g.winsAfter(next, open) || g.winsAfter(-next, open)
	}
}

func (g *game) winsAfter(l int, clauses [][]int) bool {
	v := max(l, -l)
	g.values[v] = int8(l / v)
	defer func() { g.values[v] = 0 }()
	return g.wins(clauses)
}

// Text returns f as it is, for the message of a failed test.
func Text(f *qdimacs.Formula) string { return render(f, false) }

// Problem returns a formula as a problem, or nil for nil.
func Problem(f *qdimacs.Formula) *problem.Problem {
	if f == nil {
		return nil
	}
	return problem.OfClauses(f)
}
