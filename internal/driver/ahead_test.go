package driver

import (
	"reflect"
	"slices"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/testkit/generate"
	"qprep/qdimacs"
)

// awaitLead waits until a spare thread has computed a turn ahead.
func awaitLead(d *driver) {
	hasLead := func(w *worker) bool { return len(w.ahead) > 0 }
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for !slices.ContainsFunc(d.workers, hasLead) {
		d.turnEnded.Wait()
	}
}

// turnsOf returns the reports after all turns of the engines on a formula, in two calls of drive.
func turnsOf(t *testing.T, f *qdimacs.Formula, n int) (reports []Progress) {
	t.Helper()
	options := Options{Options: threads(n), Report: func(p Progress) { reports = append(reports, p) }}
	d := withTask(t, f, options, simplified, func(d *driver) {
		offerFormula(d)
		if n > 1 {
			awaitLead(d)
		}
		engineHooks{d}.await(work.Unlimited)
	})
	d.spareCores = make(cores, n)
	d.spareCores.take()
	for range 2 {
		must(t, d.drive(t.Context(), 300_000))
	}
	return reports
}

func TestThreadsComputeTheSameTurnsAhead(t *testing.T) {
	longest := 0
	for seed := range uint64(6) {
		f := generate.Dense(seed, 300)
		want := turnsOf(t, f, 1)
		longest = max(longest, len(want))
		for _, n := range []int{2, 3, 8} {
			if got := turnsOf(t, f, n); !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d, %d threads:\n%+v\none thread:\n%+v", seed, n, got, want)
			}
		}
	}
	if longest < 20 {
		t.Errorf("the longest run had only %d turns", longest)
	}
}
