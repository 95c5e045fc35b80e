package bench

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// writeLaTeX writes each table as floats of at most a page, which need no package.
func writeLaTeX(w io.Writer, tables []table) error {
	const rowsOnAPage = 36
	var text strings.Builder
	row := func(cells []string) {
		for i, cell := range cells {
			text.WriteString(map[bool]string{true: " & "}[i > 0] + inLaTeX(cell))
		}
		text.WriteString(" \\\\\n")
	}
	for _, t := range tables {
		columns := "l" + strings.Repeat("r", len(t.Rows[0])-1)
		if t.text && len(t.Rows[0]) == 2 {
			columns = `lp{0.75\textwidth}`
		}
		// LaTeX numbers the tables itself.
		title := regexp.MustCompile(`^Table \d: `).ReplaceAllString(t.Title, "")
		for rows := range slices.Chunk(t.Rows[1:], rowsOnAPage) {
			fmt.Fprintf(&text, "\\begin{table}\n\\centering\n\\caption{%s. %s}\n\\begin{tabular}{%s}\n\\hline\n",
				inLaTeX(strings.ToUpper(title[:1])+title[1:]), inLaTeX(t.Note), columns)
			row(t.Rows[0])
			text.WriteString("\\hline\n")
			for _, cells := range rows {
				row(cells)
			}
			text.WriteString("\\hline\n\\end{tabular}\n\\end{table}\n\n")
			// LaTeX holds back only so many floats.
			if len(rows) == rowsOnAPage {
				text.WriteString("\\clearpage\n\n")
			}
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// inLaTeX returns what LaTeX prints as the text. A bracket or a star at the start of a row would
// belong to the line break before it, and two hyphens would make a dash.
func inLaTeX(text string) string {
	return strings.NewReplacer(`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`,
		"~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
		"[", "{[}", "*", "{*}", "--", "-{}-").Replace(text)
}
