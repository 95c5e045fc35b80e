package bench

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// table is text, with its header as the first row.
type table struct {
	Title, Note string
	Rows        [][]string
	// file names its CSV file, if it has one.
	file string
	// text tells that the cells are words, not numbers.
	text bool
	// long tables are for the files, not for the terminal.
	long bool
}

// plain returns a user's text without control characters.
func plain(text string) string {
	quoted := strconv.Quote(text)
	return strings.NewReplacer(`\"`, `"`, `\\`, `\`).Replace(quoted[1 : len(quoted)-1])
}

// decimal prints with the format's precision, or with more if two digits of a small number need that.
type decimal float64

func (d decimal) Format(out fmt.State, _ rune) {
	precision, _ := out.Precision()
	if d == 0 {
		precision = 0
	} else if precision > 0 {
		precision = max(precision, 1-int(math.Floor(math.Log10(math.Abs(float64(d))))))
	}
	_, _ = io.WriteString(out, strconv.FormatFloat(float64(d), 'f', precision, 64)) // fmt writes to memory
}

// cpuTime prints a time, or a dash for rows that have none.
type cpuTime float64

func (c cpuTime) String() string {
	if c == 0 {
		return "-"
	}
	return fmt.Sprintf("%.2f", decimal(c))
}

// add appends a row as Sprintf would print it, with tabs between the cells.
func (t *table) add(format string, args ...any) {
	for i, arg := range args {
		switch value := arg.(type) {
		case string:
			args[i] = plain(value)
		case float64:
			args[i] = decimal(value)
		}
	}
	t.Rows = append(t.Rows, strings.Split(fmt.Sprintf(format, args...), "\t"))
}

func (t *table) writeCSV(w io.Writer) error {
	var records [][]string
	for _, row := range t.Rows {
		records = append(records, slices.Clone(row))
		for i, text := range row {
			records[len(records)-1][i] = cell(text)
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

type sample []float64

func (s sample) sum() (total float64) {
	for _, x := range s {
		total += x
	}
	return total
}

func (s sample) mean() float64 { return s.sum() / float64(max(len(s), 1)) }

func (s sample) median() float64 {
	if len(s) == 0 {
		return 0
	}
	sorted := slices.Sorted(slices.Values(s))
	return (sorted[(len(s)-1)/2] + sorted[len(s)/2]) / 2
}

func (s sample) geometricMean() float64 {
	var logs sample
	for _, x := range s {
		logs = append(logs, math.Log(x))
	}
	return math.Exp(logs.mean())
}
