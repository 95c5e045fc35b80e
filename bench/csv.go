package bench

import (
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// writeCSV writes the table as comma-separated values. In the other output formats, a star marks
// each run that decided its formula. A spreadsheet would read a number with a star as text. So the
// CSV file has no stars, and an extra last column lists the methods that decided each formula.
func (t table) writeCSV(w io.Writer) error {
	header := t.header
	if t.starsDecided {
		header = slices.Concat(header, words("decided by"))
	}
	if err := writeRecord(w, header); err != nil {
		return err
	}
	for _, row := range t.rows {
		if t.starsDecided {
			row = slices.Concat(row, []cell{t.deciders(row)})
		}
		if err := writeRecord(w, row); err != nil {
			return err
		}
	}
	return nil
}

// deciders returns a cell that names the methods that found the truth value of the row's formula.
// Each method has a column in the table, and the column's heading is the method's name.
func (t table) deciders(row []cell) cell {
	var methods []string
	for column, c := range row {
		if c.decided {
			methods = append(methods, t.header[column].text)
		}
	}
	return name(strings.Join(methods, " "))
}

func writeRecord(w io.Writer, cells []cell) error {
	_, err := io.WriteString(w, strings.Join(convert(cells, cell.csvField), ",")+"\n")
	return err
}

// csvField quotes the cell by RFC 4180. Unlike encoding/csv, it also quotes a field that contains
// a semicolon, which many spreadsheets take for a separator.
func (c cell) csvField() string {
	text := c.text
	if c.isName {
		text = keepAsText(text)
	}
	if strings.ContainsAny(text, `",;`) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// keepAsText puts an apostrophe before a name that a spreadsheet would otherwise evaluate. Some
// spreadsheets split a line at every semicolon, even inside quotes. So each semicolon-separated
// piece of the name is treated separately: a;=b becomes a;'=b.
func keepAsText(name string) string {
	parts := strings.Split(name, ";")
	for i, part := range parts {
		if looksLikeFormula(part) || looksLikeValue(part) {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}

// looksLikeFormula reports whether a spreadsheet could take the text for a formula or an error
// code. keepAsText puts an apostrophe before such a text. The result is also true if the text
// already starts with an apostrophe. So a script that reads the CSV file can always restore the
// text by removing one leading apostrophe.
func looksLikeFormula(text string) bool {
	return strings.IndexAny(strings.TrimLeft(text, ` "`), `=+-@#'`) == 0
}

// looksLikeValue reports whether a spreadsheet could take the text for a truth value, a number,
// a date or a time, such as TRUE, 007, 1e5, 3-4, MAR1 or 5pm.
func looksLikeValue(text string) bool {
	text = strings.ToLower(strings.TrimSpace(text))
	if text == "true" || text == "false" {
		return true
	}
	if !strings.ContainsFunc(text, unicode.IsDigit) {
		return false
	}
	isSeparator := func(r rune) bool { return !unicode.IsLetter(r) }
	for _, letters := range strings.FieldsFunc(text, isSeparator) {
		// Some letters are part of a number or a time only if they follow a digit. For example, a
		// spreadsheet reads 1e5 as a number and 5pm as a time, but reads e5 as text.
		isSuffix := slices.Contains([]string{"e", "t", "z", "a", "p", "am", "pm"}, letters)
		followsDigit := isSuffix && !strings.HasPrefix(text, letters)
		if !followsDigit && !isMonth(letters) {
			return false
		}
	}
	return true
}

// isMonth reports whether the lower-case word is an English month's name or abbreviation.
func isMonth(word string) bool {
	const months = " january february march april may june july august september october november december"
	return len(word) >= 3 && strings.Contains(months, " "+word)
}

// resultsTable returns the table that is written to results.csv. Scripts depend on the order of its
// columns, so a new column must be added at the end.
func (r *Results) resultsTable() table {
	solvers := r.solvers()
	t := table{header: words("version", "formula", "config", "ending", "truth", "seconds", "peak_mb",
		"clauses", "literals", "stopped", "fixed")}
	for _, solver := range solvers {
		t.header = append(t.header, name(solver), name(solver+"_seconds"))
	}
	t.header = append(t.header, word("cpu_seconds"))
	for _, solver := range solvers {
		t.header = append(t.header, name(solver+"_cpu_seconds"))
	}
	for _, row := range r.Rows() {
		t.add(resultsRecord(row, solvers)...)
	}
	return t
}

func resultsRecord(row Row, solvers []string) []cell {
	var stopped, fixed cell
	if row.Stats != nil {
		stopped = name(string(row.Stats.Stopped))
		fixed = integer(len(row.Stats.Fixed))
	}
	record := []cell{
		integer(row.Version), name(row.Formula), name(row.Config), name(string(row.Ending)),
		word(row.Truth.String()), decimal(row.Seconds, 3), decimal(row.PeakMB, 3),
		integer(row.Clauses), integer(row.Literals), stopped, fixed,
	}
	for _, solver := range solvers {
		record = append(record, word(row.truthWith(solver).String()), decimal(row.Solvers[solver].Seconds, 3))
	}
	record = append(record, decimal(row.CPUSeconds, 3))
	for _, solver := range solvers {
		record = append(record, decimal(row.Solvers[solver].CPUSeconds, 3))
	}
	return record
}

// writeAssignments writes assignments.csv, which has one record for each fixed literal.
func (a assignments) writeAssignments(w io.Writer) error {
	header := words("formula", "method", "literal", "name", "technique", "propagated", "block", "seconds")
	if err := writeRecord(w, header); err != nil {
		return err
	}
	for _, run := range a.runs {
		formula := name(run.Formula)
		method := name(run.Config)
		for _, fixed := range run.Stats.Fixed {
			propagated := dash
			if run.separatesPropagation() {
				propagated = word(strconv.FormatBool(fixed.Propagated))
			}
			record := []cell{
				formula, method, integer(int(fixed.Literal)), name(run.Stats.Names[fixed.Literal.Var()]),
				name(string(fixed.By)), propagated,
				decimal(recorded(float64(fixed.Block)), 0), decimal(recorded(fixed.Seconds), 6),
			}
			if err := writeRecord(w, record); err != nil {
				return err
			}
		}
	}
	return nil
}
