// Package bench measures configurations of qprep, and other preprocessors, over a
// set of formulas. It is behind `qprep bench`, and not part of the supported API.
package bench

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"qprep/preprocess"
	"qprep/qdimacs"
)

// FormatVersion is the version of the rows that this release writes.
const FormatVersion = 1

// The files of a results folder.
const (
	journalFile = "runs.jsonl"
	jsonFile    = "results.json"
	csvFile     = "results.csv"
	reportFile  = "report.html"
	latexFile   = "tables.tex"
	plotsFolder = "plots"
)

// Ending says how a process ended.
type Ending string

// The endings.
const (
	// Finished: it exited by itself with a code that means something.
	Finished Ending = "finished"
	// TimedOut: it was killed at the time limit.
	TimedOut Ending = "timeout"
	// OutOfMemory: it was killed at the memory limit.
	OutOfMemory Ending = "memory"
	// Failed: it crashed, or left no usable result.
	Failed Ending = "failed"
)

// Process is what one process found and cost.
type Process struct {
	Command string        `json:"command"`
	Ending  Ending        `json:"ending"`
	Truth   qdimacs.Truth `json:"truth"`
	Seconds float64       `json:"seconds"`
	// CPUSeconds is user and system time on all cores, with that of the children it waited for.
	CPUSeconds float64 `json:"cpu_seconds,omitempty"`
	PeakMB     float64 `json:"peak_mb"`
	// Message is the start of its standard error, if it failed.
	Message string `json:"message,omitempty"`
	// remarks is the same text, whether or not it failed.
	remarks string
}

// Row is one configuration on one formula, with the solvers that followed.
type Row struct {
	Version int    `json:"version"`
	Formula string `json:"formula"`
	// SHA256 is the hash of the unpacked formula, and Family the folder that it lies in. Old rows have neither.
	SHA256 string `json:"sha256,omitempty"`
	Family string `json:"family,omitempty"`
	Config string `json:"config"`
	Limits Limits `json:"limits"`
	Process
	// Clauses and Literals describe what the solvers were given.
	Clauses  int                `json:"clauses"`
	Literals int                `json:"literals"`
	Stats    *preprocess.Stats  `json:"stats,omitempty"`
	Solvers  map[string]Process `json:"solvers,omitempty"`
}

type rowKey struct{ formula, config string }

func (r Row) key() rowKey { return rowKey{r.Formula, r.Config} }

// Results is a set of rows, at most one for a formula and a configuration.
type Results struct {
	rows map[rowKey]Row
	// configs is in order of first appearance.
	configs []string
	origins []Origin
}

func (r *Results) add(row Row) {
	if r.rows == nil {
		r.rows = map[rowKey]Row{}
	}
	r.rows[row.key()] = row
	if !slices.Contains(r.configs, row.Config) {
		r.configs = append(r.configs, row.Config)
	}
}

// hasOther reports whether some row has a formula's name with another hash.
func (r *Results) hasOther(name, sha256 string) bool {
	return sha256 != "" && slices.ContainsFunc(r.configs, func(config string) bool { return cmp.Or(r.rows[rowKey{name, config}].SHA256, sha256) != sha256 })
}

// Rows returns the rows by formula, then configuration.
func (r *Results) Rows() []Row {
	return slices.SortedFunc(maps.Values(r.rows), func(a, b Row) int {
		return cmp.Or(cmp.Compare(a.Formula, b.Formula), slices.Index(r.configs, a.Config)-slices.Index(r.configs, b.Config))
	})
}

func (r *Results) of(config string) (rows []Row) {
	for key, row := range r.rows {
		if key.config == config {
			rows = append(rows, row)
		}
	}
	slices.SortFunc(rows, func(a, b Row) int { return cmp.Compare(a.Formula, b.Formula) })
	return rows
}

func (r *Results) solvers() []string {
	names := map[string]bool{}
	for _, row := range r.rows {
		for name := range row.Solvers {
			names[name] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// solversOrNone has the empty name if no solver ran.
func (r *Results) solversOrNone() []string {
	if solvers := r.solvers(); len(solvers) > 0 {
		return solvers
	}
	return []string{""}
}

// readJournal returns the rows of a folder and the length of their lines. A last
// line without its end is a row that an interruption cut off, and is left out.
func readJournal(dir string) (rows []Row, whole int64, err error) {
	path := filepath.Join(dir, journalFile)
	file, err := os.Open(path)
	if err != nil {
		return nil, 0, err
	}
	defer func() { _ = file.Close() }() // only read
	in := bufio.NewReader(file)
	for number := 1; ; number++ {
		line, err := in.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return rows, whole, nil
		}
		whole += int64(len(line))
		if err == nil && len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		var row Row
		if err == nil {
			err = json.Unmarshal(line, &row)
		}
		if row.Version != FormatVersion && (err == nil || row.Version > FormatVersion) {
			err = fmt.Errorf("the row has format version %d, and this qprep reads version %d", row.Version, FormatVersion)
		}
		if err != nil {
			return nil, 0, fmt.Errorf("%s:%d: %w", path, number, err)
		}
		rows = append(rows, row)
	}
}

func (r *Results) writeJournal(w io.Writer) error {
	for _, row := range r.Rows() {
		if err := json.NewEncoder(w).Encode(row); err != nil {
			return err
		}
	}
	return nil
}

func (r *Results) writeJSON(w io.Writer) error {
	return json.NewEncoder(w).Encode(struct {
		Version int      `json:"version"`
		Runs    []Row    `json:"runs"`
		Origins []Origin `json:"origins,omitempty"`
	}{FormatVersion, r.Rows(), r.origins})
}

// cell keeps a spreadsheet from running a name as a formula.
func cell(text string) string {
	if text != "" && text != "-" && bytes.ContainsAny([]byte{text[0]}, "=+-@\t\r'") {
		return "'" + text
	}
	return text
}

func (r *Results) writeCSV(w io.Writer) error {
	solvers := r.solvers()
	records := [][]string{{"version", "formula", "config", "ending", "truth", "seconds", "peak_mb", "clauses", "literals", "stopped", "fixed"}}
	for _, name := range solvers {
		records[0] = append(records[0], cell(name), cell(name+"_seconds"))
	}
	// These come last, so that the earlier columns keep their places.
	records[0] = append(records[0], "cpu_seconds")
	for _, name := range solvers {
		records[0] = append(records[0], cell(name+"_cpu_seconds"))
	}
	number := func(x float64) string { return fmt.Sprintf("%.3f", decimal(x)) }
	for _, row := range r.Rows() {
		var stopped, fixed string
		if row.Stats != nil {
			stopped = string(row.Stats.Stopped)
			fixed = strconv.Itoa(len(row.Stats.Fixed))
		}
		record := []string{
			strconv.Itoa(FormatVersion), cell(row.Formula), cell(row.Config), cell(string(row.Ending)), row.Truth.String(),
			number(row.Seconds), number(row.PeakMB), strconv.Itoa(row.Clauses), strconv.Itoa(row.Literals), cell(stopped), fixed,
		}
		for _, name := range solvers {
			truth, _ := row.after(name)
			record = append(record, truth.String(), number(row.Solvers[name].Seconds))
		}
		record = append(record, number(row.CPUSeconds))
		for _, name := range solvers {
			record = append(record, number(row.Solvers[name].CPUSeconds))
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

// after returns what is known once the solver has run too, and the time in all.
// The empty name stands for no solver.
func (r Row) after(solver string) (qdimacs.Truth, float64) {
	return cmp.Or(r.Truth, r.Solvers[solver].Truth), r.Seconds + r.Solvers[solver].Seconds
}
