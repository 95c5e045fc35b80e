package oracle

import (
	"qprep/qdimacs"
)

// game is a QBF in play. Its variables are numbered from 1 in the order of the prefix.
type game struct {
	universal []bool
	// values has 1 for true, -1 for false and 0 for an unassigned variable.
	values []int8
}

// Truth returns the value of a small formula.
func Truth(f *qdimacs.Formula) qdimacs.Truth {
	g := game{universal: []bool{false}}
	turn := map[qdimacs.Lit]int{}
	for _, b := range Prefix(f) {
		for _, v := range b.Vars {
			turn[qdimacs.Lit(v)] = len(g.universal)
			turn[-qdimacs.Lit(v)] = -len(g.universal)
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
	return truthOf(g.wins(clauses))
}

func truthOf(holds bool) qdimacs.Truth {
	if holds {
		return qdimacs.True
	}
	return qdimacs.False
}

// wins reports whether the existential player wins from the current assignment. It has only two
// shortcuts: it skips variables that are in no open clause, and it propagates unit clauses.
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
				unassigned++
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
