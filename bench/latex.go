package bench

import (
	"fmt"
	"io"
	"regexp"
	"strings"
)

// writeLaTeX writes each table as a float that needs no package.
func (r *Results) writeLaTeX(w io.Writer) error {
	var text strings.Builder
	for _, t := range append([]table{r.setup()}, r.tables()...) {
		columns := "l" + strings.Repeat("r", len(t.Rows[0])-1)
		if t.text {
			columns = `lp{0.75\textwidth}`
		}
		// LaTeX numbers the tables itself.
		title := regexp.MustCompile(`^Table \d: `).ReplaceAllString(t.Title, "")
		fmt.Fprintf(&text, "\\begin{table}\n\\centering\n\\caption{%s. %s}\n\\begin{tabular}{%s}\n\\hline\n",
			inLaTeX(strings.ToUpper(title[:1])+title[1:]), inLaTeX(t.Note), columns)
		for i, row := range t.Rows {
			cells := make([]string, len(row))
			for j, cell := range row {
				cells[j] = inLaTeX(cell)
			}
			text.WriteString(strings.Join(cells, " & ") + " \\\\\n")
			if i == 0 {
				text.WriteString("\\hline\n")
			}
		}
		text.WriteString("\\hline\n\\end{tabular}\n\\end{table}\n\n")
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
