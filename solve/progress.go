package solve

import "qprep/internal/engine/portfolio"

// Progress is where the portfolio stands.
type Progress struct {
	// Epoch counts from zero; each has twice the work of the one before.
	Epoch   int
	Workers []Worker
}

// Worker is an engine on one formula, or the techniques.
type Worker struct {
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

func progressOf(r portfolio.Report) Progress {
	p := Progress{Epoch: r.Epoch}
	for _, a := range r.Workers {
		name := "techniques"
		if a.Engine != "" {
			name = string(a.Engine) + " on " + a.Formula
		}
		p.Workers = append(p.Workers, Worker{name, a.Percent, int64(a.Ticks), a.Steps, a.Bytes, string(a.Fate)})
	}
	return p
}
