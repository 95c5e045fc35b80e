package cli

import (
	"encoding/json"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/sirupsen/logrus"

	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
)

// report logs a summary of the run's statistics if -v is given. If `to` is not nil, report also
// writes the statistics to it as JSON.
func (s *invocation) report(stats schedule.Stats, to *output) error {
	if stats.Techniques == nil {
		stats.Fixed = []schedule.Fixed{}
		stats.Removed = []schedule.Removed{}
		stats.Techniques = map[schedule.Technique]schedule.TechniqueStats{}
	}
	stats.Seconds = time.Since(s.start).Seconds()
	if s.log.IsLevelEnabled(logrus.InfoLevel) {
		for _, line := range summarize(stats, s.mustLinearize) {
			s.log.Info(line)
		}
	}
	return to.fill(func(w io.Writer) error { return json.NewEncoder(w).Encode(stats) })
}

// watchWorkers returns a callback that shows which engines and techniques are at work during `qprep
// solve`. It shows them on the status line, and under -v in the log. The result is nil if there is
// neither a terminal nor -v.
func (s *invocation) watchWorkers() func(driver.Progress) {
	if !s.log.IsLevelEnabled(logrus.InfoLevel) && !isTerminal(s.streams.Err) {
		return nil
	}
	loggedEpoch := 0
	return func(p driver.Progress) {
		// Progress is normally logged under -v. At the very start of a run (until statusDelay) it
		// is logged only under -vv, so that progress lines do not clutter the -v log of a short
		// run.
		level := logrus.InfoLevel
		if time.Since(s.start) < statusDelay {
			level = logrus.DebugLevel
		}
		byShare := func(a, b driver.Activity) int { return b.Percent - a.Percent }
		var busy []string
		for _, w := range slices.SortedStableFunc(slices.Values(p.Workers), byShare) {
			if w.Left != "" {
				s.log.Logf(level, "%s: %s", w.Name, w.Left)
			}
			if w.Left != "" || w.Percent == 0 {
				continue
			}
			if engine, _, _ := strings.Cut(w.Name, " on "); !slices.Contains(busy, engine) {
				busy = append(busy, engine)
			}
			// The scheduler shares out the work in rounds, called epochs. Each worker's progress is
			// logged only once in an epoch. The log stays short, because each epoch has twice the
			// work of the previous epoch.
			if p.Epoch != loggedEpoch {
				s.log.Logf(level, "%.1f s: %-28s %3d%% of the work, %9d steps, %5d MB",
					time.Since(s.start).Seconds(), w.Name, w.Percent, w.Steps, w.Bytes>>20)
			}
		}
		loggedEpoch = p.Epoch
		s.console.setWorkers(busy)
	}
}
