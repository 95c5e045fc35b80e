package cli

import (
	"encoding/json"
	"io"
	"slices"
	"strings"
	"time"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"

	"github.com/sirupsen/logrus"
)

// report logs the table of techniques and writes the JSON report.
func (s *session) report(stats schedule.Stats, to *output) error {
	if stats.Techniques == nil {
		stats.Fixed = []schedule.Fixed{}
		stats.Techniques = map[schedule.Technique]schedule.TechniqueStats{}
	}
	stats.Seconds = time.Since(s.start).Seconds()
	const row = "%-11s %8v %8v %9v %9v %9v %9v %10v %12v"
	s.log.Infof(row, "technique", "seconds", "fixed", "clauses-", "clauses+", "literals-", "variables", "probes", "propagations")
	for _, name := range schedule.Techniques() {
		if t, ran := stats.Techniques[name]; ran {
			s.log.Infof("%-11s %8.3f %8d %9d %9d %9d %9d %10d %12d", name, t.Seconds, t.Fixed, t.ClausesRemoved, t.ClausesAdded,
				t.LiteralsRemoved, t.VariablesRemoved+t.VariablesMoved, t.Probes, t.Propagations)
		}
	}
	for i, size := range []schedule.Size{stats.Before, stats.After} {
		s.log.Infof("%-7s %d variables (%d universal), %d blocks, %d clauses, %d literals", [...]string{"before:", "after:"}[i],
			size.Variables, size.Universals, size.Blocks, size.Clauses, size.Literals)
	}
	s.log.Infof("status %v, stopped by %s after %d rounds and %.2f s", stats.Status, stats.Stopped, stats.Rounds, stats.Seconds)
	return to.fill(func(w io.Writer) error { return json.NewEncoder(w).Encode(stats) })
}

// watchWorkers returns what shows the workers: on the status line, and in the log whenever their work has doubled.
// It returns nil if neither is there.
func (s *session) watchWorkers() func(driver.Progress) {
	if !s.log.IsLevelEnabled(logrus.InfoLevel) && !isTerminal(s.streams.Err) {
		return nil
	}
	epoch := 0
	return func(p driver.Progress) {
		slices.SortStableFunc(p.Workers, func(a, b driver.Activity) int { return b.Percent - a.Percent })
		var busy []string
		for _, w := range p.Workers {
			switch {
			case w.Left != "":
				s.log.Infof("%s: %s", w.Name, w.Left)
			case w.Percent > 0:
				if method, _, _ := strings.Cut(w.Name, " on "); !slices.Contains(busy, method) {
					busy = append(busy, method)
				}
				if p.Epoch != epoch {
					s.log.Infof("%.1f s: %-28s %3d%% of the work, %9d steps, %5d MB", time.Since(s.start).Seconds(), w.Name, w.Percent, w.Steps, w.Bytes>>20)
				}
			}
		}
		epoch = p.Epoch
		s.console.setWorkers(busy)
	}
}
