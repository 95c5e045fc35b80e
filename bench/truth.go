package bench

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"qprep/internal/fileio/codec"
	"qprep/qdimacs"
)

// Known is truth values by formula name.
type Known map[string]qdimacs.Truth

// ReadKnown reads a table, separated by tabs, commas or semicolons, whose header
// has the columns "name" and "truth".
func ReadKnown(r io.Reader) (Known, error) {
	in := bufio.NewReader(codec.Text(r))
	start, _ := in.Peek(in.Size()) // a read error comes up again below
	table := csv.NewReader(in)
	table.FieldsPerRecord = -1
	table.LazyQuotes = true
	if at := strings.IndexAny(string(start), "\t,;"); at >= 0 {
		table.Comma = rune(start[at])
	}
	records, err := table.ReadAll()
	if err != nil {
		return nil, err
	}
	column := func(names ...string) int {
		if len(records) == 0 {
			return -1
		}
		return slices.IndexFunc(records[0], func(cell string) bool { return slices.Contains(names, strings.ToLower(strings.TrimSpace(cell))) })
	}
	name := column("name", "formula", "file")
	truth := column("truth", "result")
	if name < 0 || truth < 0 {
		return nil, errors.New(`the first row must name the columns "name" and "truth"`)
	}
	values := map[string]qdimacs.Truth{
		"true": qdimacs.True, "sat": qdimacs.True, "false": qdimacs.False, "unsat": qdimacs.False, "unknown": qdimacs.Unknown, "": qdimacs.Unknown,
	}
	known := Known{}
	for i, record := range records[1:] {
		record = append(record, make([]string, len(records[0]))...)
		value, valid := values[strings.ToLower(strings.TrimSpace(record[truth]))]
		if !valid {
			return nil, fmt.Errorf("row %d: %q is not true, false or unknown", i+2, record[truth])
		}
		known[asStored(strings.TrimSpace(record[name]))] = value
	}
	// A table may also call formulas by their files.
	for file, value := range maps.Clone(known) {
		if name, _ := nameOf(file); known[name] == qdimacs.Unknown {
			known[name] = value
		}
	}
	return known, nil
}

// verdicts returns who said what in a row.
func (r Row) verdicts() map[qdimacs.Truth]string {
	said := map[qdimacs.Truth]string{}
	for _, name := range slices.Sorted(maps.Keys(r.Solvers)) {
		said[r.Solvers[name].Truth] = name + " after " + r.Config
	}
	said[r.Truth] = r.Config
	return said
}

func agree(a, b Row) bool {
	said := a.verdicts()
	maps.Copy(said, b.verdicts())
	return said[qdimacs.True] == "" || said[qdimacs.False] == ""
}

// Disagreements describes each formula that was called both true and false.
func (r *Results) Disagreements(known Known) []string {
	said := map[string]map[qdimacs.Truth]string{}
	for _, row := range r.Rows() {
		if said[row.Formula] == nil {
			said[row.Formula] = map[qdimacs.Truth]string{}
		}
		maps.Copy(said[row.Formula], row.verdicts())
		said[row.Formula][known[row.Formula]] = "the table of known values"
	}
	var found []string
	for _, formula := range slices.Sorted(maps.Keys(said)) {
		if s := said[formula]; s[qdimacs.True] != "" && s[qdimacs.False] != "" {
			found = append(found, fmt.Sprintf("%s is true by %s and false by %s", formula, s[qdimacs.True], s[qdimacs.False]))
		}
	}
	return found
}
