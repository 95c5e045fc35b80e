package instantiation

import (
	"math"
	"slices"

	"qprep/internal/circuit"
	"qprep/internal/logic"
	"qprep/internal/work"
)

// tree asks for a universal of the dependency set, by its place there, or is a leaf. nil is the leaf false.
type tree struct {
	feature  int
	branches []*tree // false first; none for a leaf
	value    bool
}

// fit returns a tree that gives each row its value. It keeps the old one if that does, so that functions which
// are right stay as they are. It reorders the rows.
func (t *tree) fit(rows []row, meter *work.Meter) *tree {
	meter.Add(2 * len(rows))
	if !slices.ContainsFunc(rows, func(r row) bool { return t.predict(r.key) != r.value }) {
		return t
	}
	return grow(rows, meter)
}

func (t *tree) predict(key string) bool {
	for t != nil && t.branches != nil {
		t = t.branches[key[t.feature]]
	}
	return t != nil && t.value
}

// grow splits the rows by the universal that separates their values best, until they agree.
func grow(rows []row, meter *work.Meter) *tree {
	if !slices.ContainsFunc(rows, func(r row) bool { return r.value != rows[0].value }) {
		return &tree{value: rows[0].value}
	}
	counts := make([][2][2]int64, len(rows[0].key)) // by feature, its value and the row's
	for _, r := range rows {
		value := max(logic.ValueOf(r.value), 0)
		for i := range counts {
			counts[i][r.key[i]][value]++
		}
	}
	meter.Add(8 + len(rows)*len(counts)/2)
	t, least := &tree{}, int64(math.MaxInt64)
	for i, sides := range counts {
		low, high := sides[0][0]+sides[0][1], sides[1][0]+sides[1][1]
		if low == 0 || high == 0 {
			continue
		}
		// Gini's measure, in whole numbers.
		if mixed := sides[0][0]*sides[0][1]<<10/low + sides[1][0]*sides[1][1]<<10/high; mixed < least {
			t.feature, least = i, mixed
		}
	}
	low := 0
	for i, r := range rows {
		if r.key[t.feature] == 0 {
			rows[i], rows[low] = rows[low], r
			low++
		}
	}
	t.branches = []*tree{grow(rows[:low], meter), grow(rows[low:], meter)}
	return t
}

func (t *tree) function(g *circuit.Graph, features []circuit.Lit) circuit.Lit {
	if t == nil || t.branches == nil {
		return circuit.True.NotIf(t == nil || !t.value)
	}
	return g.Ite(features[t.feature], t.branches[1].function(g, features), t.branches[0].function(g, features))
}
