package driver

import "slices"

// Progress is the state of a run after one of its workers has finished a time slice.
type Progress struct {
	// Epoch is the number of the current scheduling period, counted from zero. Each period has
	// twice the work of the period before.
	Epoch   int
	Workers []Activity
}

// Activity is the state of one worker.
type Activity struct {
	// Name identifies the worker, as in "search on formula 2".
	Name string
	// Percent is the percentage of the run's work that the worker currently gets.
	Percent int
	// Ticks is the worker's work so far.
	Ticks int64
	// Steps counts an engine's conflicts or refinements.
	Steps int
	// Bytes estimates an engine's memory.
	Bytes int64
	// Left says why the worker was removed. It is set only in the last report that lists the worker.
	Left string
}

// report passes the state of all workers to Options.Report.
func (d *driver) report() {
	retired := d.retired
	d.retired = nil
	if d.options.Report == nil {
		return
	}
	progress := Progress{Epoch: d.epoch}
	for _, w := range slices.Concat(d.workers, retired) {
		progress.Workers = append(progress.Workers, Activity{
			Name:    w.name,
			Percent: int(w.share * 100 / allShares),
			Ticks:   int64(w.ticks),
			Steps:   w.status.Steps,
			Bytes:   w.status.Bytes,
			Left:    string(w.fate),
		})
	}
	d.options.Report(progress)
}
