// Package bench measures configurations of qprep, and other preprocessors, over a set of
// formulas. It implements `qprep bench`, and is not part of the supported API.
//
// A Plan runs each configuration on each formula, and appends one Row for each run to the
// journal in the results folder. Every table, plot and page is computed from the rows alone, so
// a report can be written again, or merged from several folders, without running anything.
package bench

import (
	"qprep/preprocess"
	"qprep/qdimacs"
)

// These are the format versions of the stored results. Each stored Row keeps the version in which
// it was written.
const (
	oldestVersion = 1
	// propagatedVersion is the first version whose statistics say which assignments came from
	// propagation.
	propagatedVersion = 2
	// FormatVersion is the version of the rows that this release writes.
	FormatVersion = 2
)

// Ending says how a process ended.
type Ending string

// These are the ways in which a process can end.
const (
	// Finished means that the process exited with 0, 10 or 20.
	Finished Ending = "finished"
	// TimedOut means that the process was killed at the time limit.
	TimedOut Ending = "timeout"
	// OutOfMemory means that the process was killed at the memory limit.
	OutOfMemory Ending = "memory"
	// Failed means that the process crashed, or left no usable result.
	Failed Ending = "failed"
)

// Limits bounds every process that a plan starts.
type Limits struct {
	Seconds       float64 `json:"seconds"`
	SolverSeconds float64 `json:"solver_seconds"`
	// Bytes limits resident memory. Zero means no limit.
	Bytes int64 `json:"bytes"`
}

// Process records the verdict and the cost of one process.
type Process struct {
	Command string        `json:"command"`
	Ending  Ending        `json:"ending"`
	Truth   qdimacs.Truth `json:"truth"`
	// Seconds is wall time. It is zero if the process did not have to be started.
	Seconds float64 `json:"seconds"`
	// CPUSeconds is user and system time, including the children that the process waited for.
	CPUSeconds float64 `json:"cpu_seconds,omitempty"`
	PeakMB     float64 `json:"peak_mb"`
	// Message says why the process failed.
	Message string `json:"message,omitempty"`
	// stderr is the start of the process's standard error.
	stderr string
}

func (p *Process) fail(message string) {
	p.Ending = Failed
	p.Message = message
}

// Row records one configuration's run on one formula, and the solvers' runs on its output.
type Row struct {
	Version int    `json:"version"`
	Formula string `json:"formula"`
	// SHA256 is the hash of the decompressed formula. It is empty in rows from early releases.
	SHA256 string `json:"sha256,omitempty"`
	// Family is the name of the formula's folder. It is empty in rows from early releases.
	Family string `json:"family,omitempty"`
	Config string `json:"config"`
	Limits Limits `json:"limits"`
	Process
	// Clauses and Literals give the size of the formula that the solvers were given.
	Clauses  int `json:"clauses"`
	Literals int `json:"literals"`
	// Stats is nil unless the configuration ran qprep and qprep finished.
	Stats   *preprocess.Stats  `json:"stats,omitempty"`
	Solvers map[string]Process `json:"solvers,omitempty"`
}

// noSolver is passed in place of a solver's name. It selects the results that the preprocessor
// configuration achieved alone.
const noSolver = ""

// decided reports whether the configuration found the truth value without a solver.
func (r Row) decided() bool { return r.Truth != qdimacs.Unknown }

// includes reports whether the row has a result for the solver.
func (r Row) includes(solver string) bool {
	_, found := r.Solvers[solver]
	return found || solver == noSolver
}

// truthWith returns the truth value that was found by running the row's configuration and then the
// solver.
func (r Row) truthWith(solver string) qdimacs.Truth {
	if r.decided() {
		return r.Truth
	}
	return r.Solvers[solver].Truth
}

func (r Row) solvedWith(solver string) bool { return r.truthWith(solver) != qdimacs.Unknown }

// secondsWith returns the wall time of the configuration and the solver together.
func (r Row) secondsWith(solver string) float64 { return r.Seconds + r.Solvers[solver].Seconds }

// endingWith says how the solver ended, or how the configuration ended if there is no solver.
func (r Row) endingWith(solver string) Ending {
	if solver == noSolver {
		return r.Ending
	}
	return r.Solvers[solver].Ending
}
