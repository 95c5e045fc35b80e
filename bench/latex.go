package bench

// This file writes the tables as LaTeX floats. The floats need no LaTeX package, and fit the text
// block of the document class "article".
//
// Each table sets its own font size, so the width of every cell can be estimated here. If a table
// is too wide, its headings and names are wrapped. If it is still too wide or too tall, it is split
// into several floats.

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// These widths are in points. They assume the font Computer Modern at a size of 8 points.
const (
	// textWidth is the width that a table may fill. It is just under 345 points, the narrowest text
	// block of the LaTeX class "article".
	textWidth = 343
	// minColumnGap and maxColumnGap bound the space between two columns. A narrow table gets more
	// space than a wide table.
	minColumnGap = 5
	maxColumnGap = 12
	// minNameWidth is the smallest width to which a text column is narrowed when a table is too
	// wide.
	minNameWidth = 62
	// maxHeadingWidth is the width above which a word in a heading is broken across lines.
	maxHeadingWidth = 50
)

const (
	linesPerFloat = 40
	// LaTeX can queue only a limited number of floats, so a \clearpage is written after every
	// floatsPerFlush floats.
	floatsPerFlush = 12
	// Headings and cells that exceed these lengths are shortened, so that every row fits on a page.
	maxHeadingLength = 60
	maxCellLength    = 400
)

func writeLaTeX(w io.Writer, tables []table) error {
	var out strings.Builder
	floats := 0
	for _, t := range tables {
		for i, part := range splitForLaTeX(t) {
			part.write(&out, t, i)
			floats++
			if floats%floatsPerFlush == 0 {
				out.WriteString("\\clearpage\n\n")
			}
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// latexColumn is one column of a table. Its texts contain only characters that pdflatex can
// typeset.
type latexColumn struct {
	heading string
	cells   []string
	// isText is true if the cells are set flush left and may be wrapped.
	isText bool
	width  float64
}

// latexFloat is the portion of a table that goes into one LaTeX table environment.
type latexFloat struct {
	columns []latexColumn
	// The float has the rows from firstRow up to, but not including, endRow.
	firstRow, endRow int
}

func splitForLaTeX(t table) []latexFloat {
	var floats []latexFloat
	for _, columns := range splitColumns(latexColumns(t), max(t.textColumns, 1)) {
		current := latexFloat{columns: columns}
		lines := 0
		for row := range t.rows {
			height := rowHeight(columns, row)
			if lines > 0 && lines+height > linesPerFloat {
				floats = append(floats, current)
				current.firstRow = row
				lines = 0
			}
			lines += height
			current.endRow = row + 1
		}
		floats = append(floats, current)
	}
	return floats
}

// latexColumns returns the columns of a table. A column is wide enough for its widest cell, and for
// the widest word of its heading up to maxHeadingWidth.
func latexColumns(t table) []latexColumn {
	var columns []latexColumn
	for i, heading := range t.header {
		column := latexColumn{
			heading: shorten(typesettable(heading.text), maxHeadingLength),
			isText:  i < t.textColumns,
		}
		for word := range strings.FieldsSeq(column.heading) {
			column.width = max(column.width, min(widthOf(word), maxHeadingWidth))
		}
		for _, row := range t.rows {
			text := shorten(typesettable(row[i].String()), maxCellLength)
			column.cells = append(column.cells, text)
			column.width = max(column.width, widthOf(text))
		}
		columns = append(columns, column)
	}
	return columns
}

// splitColumns divides a wide table's columns into groups, each of which fits the width of the
// page. Every group repeats the first keyCount columns, which identify a row.
func splitColumns(columns []latexColumn, keyCount int) [][]latexColumn {
	keys := columns[:keyCount]
	var groups [][]latexColumn
	group := slices.Clone(keys)
	for _, column := range columns[keyCount:] {
		fits := totalWidth(group, minNameWidth)+column.width+minColumnGap <= textWidth
		if !fits && len(group) > keyCount {
			groups = append(groups, group)
			group = slices.Clone(keys)
		}
		group = append(group, column)
	}
	groups = append(groups, group)
	for _, group := range groups {
		squeeze(group)
	}
	return groups
}

// totalWidth returns the width of all columns together, when each text column is narrowed to at
// most textLimit.
func totalWidth(columns []latexColumn, textLimit float64) float64 {
	total := 0.0
	for _, column := range columns {
		total += column.limitedWidth(textLimit) + minColumnGap
	}
	return total
}

func (c latexColumn) limitedWidth(textLimit float64) float64 {
	if c.isText {
		return min(c.width, textLimit)
	}
	return c.width
}

// squeeze narrows the widest text columns until all columns fit the text width.
func squeeze(columns []latexColumn) {
	limit := float64(textWidth)
	for limit > minNameWidth && totalWidth(columns, limit) > textWidth {
		limit--
	}
	for i := range columns {
		columns[i].width = columns[i].limitedWidth(limit)
	}
}

// rowHeight estimates how many lines of text a table row takes. It assumes that wrapped lines are
// only partly filled.
func rowHeight(columns []latexColumn, row int) int {
	const typicalFill = 0.85
	height := 1
	for _, column := range columns {
		if width := widthOf(column.cells[row]); width > column.width {
			height = max(height, 1+int(width/(typicalFill*column.width)))
		}
	}
	return height
}

// write appends the LaTeX of the float to `out`. A large table is split into several floats, and
// `index` is the position of this float among them, counted from 0.
func (f latexFloat) write(out *strings.Builder, t table, index int) {
	caption := latexCaption(t.title)
	label := "tab:qprep-" + t.id
	if index > 0 {
		caption += " (continued)"
		label += "-" + strconv.Itoa(index+1)
	}
	fmt.Fprintf(out, "\\begin{table}[htbp]\n\\centering\n\\caption{%s}\n\\label{%s}\n", caption, label)
	out.WriteString("\\smallskip\\fontsize{8}{10}\\selectfont\n")
	fmt.Fprintf(out, "\\setlength{\\tabcolsep}{%.2fpt}\n", f.columnGap()/2)
	alignments := strings.Join(convert(f.columns, latexColumn.alignment), "")
	fmt.Fprintf(out, "\\begin{tabular}{%s}\n\\hline\n", alignments)
	f.writeRow(out, func(c latexColumn) string { return c.box(c.heading, "b") })
	out.WriteString("\\hline\n")
	for row := f.firstRow; row < f.endRow; row++ {
		f.writeRow(out, func(c latexColumn) string { return c.box(c.cells[row], "t") })
	}
	out.WriteString("\\hline\n\\end{tabular}\n")
	if t.note != "" {
		const maxNoteLength = 700
		note := breakable(shorten(typesettable(t.note), maxNoteLength), textWidth)
		fmt.Fprintf(out, "\\par\\smallskip\\raggedright %s\\par\n", note)
	}
	out.WriteString("\\end{table}\n\n")
}

// columnGap returns the space between two columns. It spreads the unused width of the page over
// these spaces, up to maxColumnGap each.
func (f latexFloat) columnGap() float64 {
	unused := textWidth - totalWidth(f.columns, textWidth)
	return min(minColumnGap+unused/float64(len(f.columns)), maxColumnGap)
}

func (f latexFloat) writeRow(out *strings.Builder, content func(latexColumn) string) {
	out.WriteString(strings.Join(convert(f.columns, content), " & ") + " \\\\\n")
}

// latexCaption removes a leading "Table 2: " from a title, because LaTeX numbers the tables.
func latexCaption(title string) string {
	if _, rest, numbered := strings.Cut(title, ": "); numbered {
		return strings.ToUpper(rest[:1]) + rest[1:]
	}
	return title
}

func (c latexColumn) alignment() string {
	if c.isText {
		return "l"
	}
	return "r"
}

// box returns the LaTeX for one cell. A text that is wider than the column is wrapped in a \parbox.
// `position` is "t" or "b", and aligns the \parbox at its top or bottom line.
func (c latexColumn) box(text, position string) string {
	if text == dash.text {
		return "--"
	}
	if widthOf(text) <= c.width {
		return c.line(text)
	}
	ragged := `\raggedleft`
	if c.isText {
		ragged = `\raggedright`
	}
	return fmt.Sprintf(`\parbox[%s]{%.1fpt}{%s\strut %s\strut}`,
		position, c.width, ragged, breakable(text, c.width))
}

// line returns the LaTeX for a cell that fits on one line. A number has a star if its run decided
// the formula. The star is set with zero width, so that the digits of the column stay aligned.
func (c latexColumn) line(text string) string {
	if number, starred := strings.CutSuffix(text, "*"); starred && !c.isText {
		return escapeLaTeX(number, "") + `\rlap{*}`
	}
	return escapeLaTeX(text, "")
}

// breakable escapes a text, and lets LaTeX break any word that is wider than `width`.
func breakable(text string, width float64) string {
	escapeWord := func(word string) string {
		if widthOf(word) > width {
			return escapeLaTeX(word, `\allowbreak{}`)
		}
		return escapeLaTeX(word, "")
	}
	return strings.Join(convert(strings.Fields(text), escapeWord), " ")
}

// latexEscapes gives the LaTeX code for each character that LaTeX would not print as itself. It
// includes "[" and "*", because at the start of a table row LaTeX would read them as arguments of
// the preceding \\.
var latexEscapes = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '&': `\&`, '%': `\%`, '$': `\$`, '#': `\#`,
	'_': `\_`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '<': `\textless{}`,
	'>': `\textgreater{}`, '|': `\textbar{}`, '[': `{[}`, '*': `{*}`, '"': `\texttt{"}`, '`': "\\`{}",
}

// escapeLaTeX returns LaTeX that prints the text. It inserts `separator` between every two
// characters of the text.
func escapeLaTeX(text, separator string) string {
	var out strings.Builder
	var previous rune
	for i, r := range text {
		if i > 0 {
			out.WriteString(separator)
		}
		// LaTeX would print two hyphens as a dash, and two apostrophes as a quotation mark. An
		// empty group between them prevents that.
		if r == previous && (r == '-' || r == '\'') {
			out.WriteString("{}")
		}
		if escape, special := latexEscapes[r]; special {
			out.WriteString(escape)
		} else {
			out.WriteRune(r)
		}
		previous = r
	}
	return out.String()
}

// typesettable replaces each character that is missing from pdflatex's default fonts by a Go escape
// sequence, such as \u4e2d.
func typesettable(text string) string {
	return escapeUnless(text, func(r rune) bool {
		isLatinLetter := r >= 'À' && r <= 'ÿ' && !strings.ContainsRune("ÐðÞþ×÷", r)
		return r <= unicode.MaxASCII || isLatinLetter
	})
}

// escapeUnless replaces unsupported characters by Go escape sequences, such as \u4e2d. A character
// is unsupported if `supported` returns false for it.
func escapeUnless(text string, supported func(rune) bool) string {
	var out strings.Builder
	for _, r := range text {
		if supported(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(unquote(strconv.QuoteToASCII(string(r))))
		}
	}
	return out.String()
}

// widthOf returns an upper bound on the width of a text.
func widthOf(text string) float64 {
	total := 0.0
	for _, r := range text {
		total += glyphWidth(r)
	}
	return total
}

func glyphWidth(r rune) float64 {
	switch {
	case strings.ContainsRune("ijl.,'", r):
		return 2.7
	case strings.ContainsRune("frst-:;()", r):
		return 3.5
	case r == ' ':
		return 3.8
	case r == '+':
		return 6.7
	case unicode.IsDigit(r) || strings.ContainsRune("acegoz*/", r):
		return 4.4
	case strings.ContainsRune("bdhknpquvxy_", r):
		return 4.9
	case strings.ContainsRune("MWÆ", r):
		return 8.9
	default:
		return 7.2
	}
}
