package reduce

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// load returns the working formula for a run that needs no proof or certificate.
func load(t *testing.T, in *qdimacs.Formula) *formula.Formula {
	t.Helper()
	return loadWith(t, in, formula.Config{}, work.NewMeter(t.Context()))
}

func loadWith(t *testing.T, in *qdimacs.Formula, config formula.Config, meter *work.Meter) *formula.Formula {
	t.Helper()
	f, _, err := formula.Load(problem.OfClauses(in), config, meter)
	if err != nil {
		t.Fatal(err)
	}
	return f
}
