package reduce

import (
	"testing"

	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/qbcp"
	"qprep/qdimacs"
)

// Variable 1 occurs in one wide clause, and its negation in four binary clauses. Eliminating it would
// lower the number of clauses, but make four copies of the wide clause.
func TestEliminationCopiesAShortClauseButNotALongClause(t *testing.T) {
	for width, wantClauses := range map[int]int{3: 4, 2 * tuning.MaxResolvent: 5} {
		in := &qdimacs.Formula{}
		wide := []qdimacs.Lit{1}
		var frozen []qdimacs.Var
		for i := range width + 4 {
			v := qdimacs.Var(i + 2)
			frozen = append(frozen, v)
			if i < width {
				wide = append(wide, qdimacs.Lit(v))
			} else {
				in.Matrix.Add(-1, qdimacs.Lit(v))
			}
		}
		in.Matrix.Add(wide...)
		f := loadWith(t, in, formula.Config{Frozen: frozen}, work.NewMeter(t.Context()))
		NewEliminator(&qbcp.Propagator{F: f}).Run()
		if f.NumClauses() != wantClauses {
			t.Errorf("width %d: %d clauses are left, want %d", width, f.NumClauses(), wantClauses)
		}
	}
}
