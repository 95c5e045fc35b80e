package driver

import "slices"

// Progress is where a run stands.
type Progress struct {
	// Epoch counts from zero; each has twice the work of the one before.
	Epoch   int
	Workers []Activity
}

// Activity is the state of one worker.
type Activity struct {
	// Name says which, as in "search on formula 2".
	Name string
	// Percent is its share of the epoch, and Ticks its work so far.
	Percent int
	Ticks   int64
	// Steps counts an engine's conflicts or refinements, and Bytes estimates its memory.
	Steps int
	Bytes int64
	// Left says why it has left, in the last Progress that has it.
	Left string
}

func (d *driver) report() {
	if d.options.Report != nil {
		p := Progress{Epoch: d.epoch}
		for _, w := range slices.Concat(d.workers, d.left) {
			p.Workers = append(p.Workers, Activity{w.name, int(w.share * 100 / allShares), int64(w.ticks), w.status.Steps, w.status.Bytes, string(w.fate)})
		}
		d.options.Report(p)
	}
	d.left = nil
}
