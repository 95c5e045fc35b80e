package bench

import (
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
)

// table is one table of the report, independent of the format in which it is written.
type table struct {
	// id is the table's identifier. It is used in the table's LaTeX label and in the name of its
	// CSV file.
	id          string
	title, note string
	header      []cell
	rows        [][]cell
	// textColumns counts the leading columns that hold words. The other columns hold numbers.
	textColumns int
	// hasCSV is true if the table is also written as a CSV file.
	hasCSV bool
	// starsDecided is true if the table has a column for each method, and puts a star in each cell
	// whose run decided its formula.
	starsDecided bool
	// long is true if the table has so many rows that it is left out of the terminal output.
	long bool
}

func (t *table) add(cells ...cell) { t.rows = append(t.rows, cells) }

// cell is one entry of a table.
type cell struct {
	text string
	// isName is true if the text comes from the user, as a formula's name does. In a CSV file, such
	// a text is escaped so that a spreadsheet does not evaluate it.
	isName bool
	// decided is true if the cell shows a number from a run that decided its formula.
	decided bool
}

// dash is the cell that is printed for an undefined value.
var dash = cell{text: "-"}

// String returns the text, with a star if the cell's run decided its formula.
func (c cell) String() string {
	if c.decided {
		return c.text + "*"
	}
	return c.text
}

func word(text string) cell { return cell{text: text} }

func words(texts ...string) []cell { return convert(texts, word) }

func name(text string) cell { return cell{text: printable(text), isName: true} }

func names(texts []string) []cell { return convert(texts, name) }

func integer(n int) cell { return word(strconv.Itoa(n)) }

// decimal prints x with the given number of decimal places. If `places` is not zero, a small x gets
// enough further places to show two significant digits.
func decimal(x float64, places int) cell {
	switch {
	case math.IsNaN(x):
		return dash
	case x == 0:
		return word("0")
	case places > 0:
		magnitude := int(math.Floor(math.Log10(math.Abs(x))))
		places = max(places, 1-magnitude)
	}
	return word(strconv.FormatFloat(x, 'f', places, 64))
}

// printable replaces control characters and invalid UTF-8 by Go's escape sequences.
func printable(text string) string { return unquote(strconv.Quote(text)) }

// unquote removes the quotes around a Go string literal. It also unescapes \" and \\, and keeps all
// other escape sequences.
func unquote(literal string) string {
	return strings.NewReplacer(`\"`, `"`, `\\`, `\`).Replace(literal[1 : len(literal)-1])
}

// shorten replaces the middle of a text by three dots if the text has more than `limit` characters.
func shorten(text string, limit int) string {
	runes := []rune(text)
	if len(runes) <= limit {
		return text
	}
	kept := (limit - len("...")) / 2
	return string(runes[:kept]) + "..." + string(runes[len(runes)-kept:])
}

func texts(cells []cell) []string { return convert(cells, cell.String) }

// tables returns the tables of the report that have any rows.
func (r *Results) tables() []table {
	a := r.assignments()
	all := []table{
		r.failureTable(),
		r.solvedTable(),
		r.costTable(),
		r.timeRatioTable(),
		a.effectTable(),
		a.pairTable(),
		a.formulaTable(),
		a.gainTable(),
		a.probeTable(),
		a.familyTable(),
		a.timeTable(),
		a.blockTable(),
	}
	return filter(all, func(t table) bool { return len(t.rows) > 0 })
}

// WriteTables prints the report's summary and tables as plain text. It leaves out the tables that
// are too long for a terminal.
func (r *Results) WriteTables(w io.Writer) error {
	lines := append(r.findings(), "")
	for _, t := range r.tables() {
		if t.long {
			continue
		}
		lines = append(lines, t.title+". "+t.note, strings.Join(texts(t.header), "\t"))
		for _, row := range t.rows {
			lines = append(lines, strings.Join(texts(row), "\t"))
		}
		lines = append(lines, "")
	}
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(out, strings.Join(lines, "\n")); err != nil {
		return err
	}
	return out.Flush()
}
