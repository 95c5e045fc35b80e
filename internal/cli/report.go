package cli

import (
	"encoding/json"
	"io"
	"time"

	"qprep/preprocess"
)

// report logs the table of techniques and writes the JSON report.
func (s *session) report(stats preprocess.Stats, to *output) error {
	if stats.Techniques == nil {
		stats.Fixed, stats.Techniques = []preprocess.Fixed{}, map[preprocess.Technique]preprocess.TechniqueStats{}
	}
	stats.Seconds = time.Since(s.start).Seconds()
	const row = "%-11s %8v %8v %9v %9v %9v %9v %10v %12v"
	s.log.Infof(row, "technique", "seconds", "fixed", "clauses-", "clauses+", "literals-", "variables", "probes", "propagations")
	for _, name := range preprocess.Techniques() {
		if t, ran := stats.Techniques[name]; ran {
			s.log.Infof("%-11s %8.3f %8d %9d %9d %9d %9d %10d %12d", name, t.Seconds, t.Fixed, t.ClausesRemoved, t.ClausesAdded,
				t.LiteralsRemoved, t.VariablesRemoved+t.VariablesMoved, t.Probes, t.Propagations)
		}
	}
	for i, size := range []preprocess.Size{stats.Before, stats.After} {
		s.log.Infof("%-7s %d variables (%d universal), %d blocks, %d clauses, %d literals", [...]string{"before:", "after:"}[i],
			size.Variables, size.Universals, size.Blocks, size.Clauses, size.Literals)
	}
	s.log.Infof("status %v, stopped by %s after %d rounds and %.2f s", stats.Status, stats.Stopped, stats.Rounds, stats.Seconds)
	return to.fill(func(w io.Writer) error { return json.NewEncoder(w).Encode(stats) })
}
