package bench

import (
	"bytes"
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

// Known maps formula names to their known truth values.
type Known map[string]qdimacs.Truth

var truthSpellings = map[string]qdimacs.Truth{
	"true":    qdimacs.True,
	"sat":     qdimacs.True,
	"false":   qdimacs.False,
	"unsat":   qdimacs.False,
	"unknown": qdimacs.Unknown,
	"":        qdimacs.Unknown,
}

// ReadKnown reads a table whose header has the columns "name" and "truth". Its fields may be
// separated by tabs, commas or semicolons.
func ReadKnown(r io.Reader) (Known, error) {
	records, err := readRecords(r)
	if err != nil {
		return nil, err
	}
	nameColumn := findColumn(records, "name", "formula", "file")
	truthColumn := findColumn(records, "truth", "result")
	if nameColumn < 0 || truthColumn < 0 {
		return nil, errors.New(`the first row must name the columns "name" and "truth"`)
	}
	known := Known{}
	for i := 1; i < len(records); i++ {
		spelling := field(records[i], truthColumn)
		truth, valid := truthSpellings[strings.ToLower(spelling)]
		if !valid {
			return nil, fmt.Errorf("row %d: %q is not true, false or unknown", i+1, spelling)
		}
		known[asStored(field(records[i], nameColumn))] = truth
	}
	// The table may name a formula by its file, such as a.qdimacs.gz. So each entry is also stored
	// under the name without suffixes, here "a".
	for file, truth := range maps.Clone(known) {
		formula, _ := formulaName(file)
		if known[formula] == qdimacs.Unknown {
			known[formula] = truth
		}
	}
	return known, nil
}

// readRecords reads a CSV table. The field separator is whichever of tab, comma and semicolon
// occurs first in the text.
func readRecords(r io.Reader) ([][]string, error) {
	text, err := io.ReadAll(codec.Text(r))
	if err != nil {
		return nil, err
	}
	in := csv.NewReader(bytes.NewReader(text))
	in.FieldsPerRecord = -1
	in.LazyQuotes = true
	if at := bytes.IndexAny(text, "\t,;"); at >= 0 {
		in.Comma = rune(text[at])
	}
	return in.ReadAll()
}

// findColumn returns the index of the first column that has one of the headings. It returns -1 if
// there is no such column.
func findColumn(records [][]string, headings ...string) int {
	if len(records) == 0 {
		return -1
	}
	return slices.IndexFunc(records[0], func(heading string) bool {
		return slices.Contains(headings, strings.ToLower(strings.TrimSpace(heading)))
	})
}

// field returns a record's field without surrounding blanks, or "" if the record is too short.
func field(record []string, column int) string {
	if column >= len(record) {
		return ""
	}
	return strings.TrimSpace(record[column])
}

// verdicts maps each truth value that was claimed for one formula to a program that claimed it.
type verdicts map[qdimacs.Truth]string

func verdictsOf(rows ...Row) verdicts {
	claimed := verdicts{}
	for _, row := range rows {
		for _, solver := range slices.Sorted(maps.Keys(row.Solvers)) {
			claimed[row.Solvers[solver].Truth] = solver + " after " + row.Config
		}
		claimed[row.Truth] = row.Config
	}
	return claimed
}

func (v verdicts) conflict() bool { return v[qdimacs.True] != "" && v[qdimacs.False] != "" }

// Disagreements returns a message for each formula that has contradictory verdicts. It considers
// the verdicts of all runs, and the truth values in `known`.
func (r *Results) Disagreements(known Known) []string {
	rowsByFormula := map[string][]Row{}
	for _, row := range r.Rows() {
		rowsByFormula[row.Formula] = append(rowsByFormula[row.Formula], row)
	}
	var messages []string
	for _, formula := range slices.Sorted(maps.Keys(rowsByFormula)) {
		claimed := verdictsOf(rowsByFormula[formula]...)
		claimed[known[formula]] = "the table of known values"
		if claimed.conflict() {
			messages = append(messages, fmt.Sprintf("%s is true by %s and false by %s",
				formula, claimed[qdimacs.True], claimed[qdimacs.False]))
		}
	}
	return messages
}
