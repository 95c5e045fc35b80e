package bench

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html"
	"io"
	"slices"
	"strings"
)

//go:embed report.css
var reportStyle string

//go:embed report.js
var reportScript string

const pageHead = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>qprep bench</title>
<style>
`

// page is an HTML page under construction. It avoids html/template, because that package makes
// the linker keep every method of every type, which slows each start of qprep.
type page struct{ strings.Builder }

// add appends a line of markup, in which each %s is replaced by the next of the texts. The texts
// are HTML-escaped, so a %s may stand between tags or in a quoted attribute.
func (p *page) add(markup string, texts ...string) {
	parts := strings.Split(markup, "%s")
	for i, text := range texts {
		p.WriteString(parts[i] + html.EscapeString(strings.ToValidUTF8(text, "\uFFFD")))
	}
	p.WriteString(parts[len(texts)] + "\n")
}

func (p *page) addTable(t table) {
	p.add(`<h2>%s</h2><p>%s</p>`, t.title, t.note)
	p.add(`<div class="wide"><table><thead><tr>`)
	for column, heading := range t.header {
		p.add(`<th class="%s"><button>%s</button></th>`, t.columnClass(column), heading.text)
	}
	p.add(`</tr></thead><tbody>`)
	for _, row := range t.rows {
		p.add(`<tr>`)
		for column, c := range row {
			class := t.columnClass(column)
			if c.decided {
				class = "decided"
			}
			p.add(`<td class="%s">%s</td>`, class, c.String())
		}
		p.add(`</tr>`)
	}
	p.add(`</tbody></table></div>`)
	if t.hasCSV {
		p.add(`<p>Also in %s.csv and %s.</p>`, t.id, latexFile)
	}
}

func (t table) columnClass(column int) string {
	if column < t.textColumns {
		return "text"
	}
	return "number"
}

func (p *page) addFigure(f figure) error {
	var svg bytes.Buffer
	if err := f.writeSVG(&svg); err != nil {
		return err
	}
	p.add(`<figure><img src="data:image/svg+xml;base64,%s" alt="%s">`,
		base64.StdEncoding.EncodeToString(svg.Bytes()), f.caption)
	p.add(`<figcaption>%s Also in %s.svg and .pdf.</figcaption></figure>`, f.caption, plotsFolder+"/"+f.id)
	return nil
}

// addSummary adds the summary of the findings to the page. Contradictory verdicts are listed above
// the summary, because a wrong verdict makes all other findings unreliable.
func (p *page) addSummary(findings, disagreements []string) {
	for _, text := range disagreements {
		p.add(`<p class="alarm">Disagreement: %s</p>`, text)
	}
	p.add(`<h2>Summary</h2><ul>`)
	for _, text := range findings {
		p.add(`<li>%s</li>`, text)
	}
	if len(disagreements) == 0 {
		p.add(`<li>No two verdicts disagree.</li>`)
	}
	p.add(`</ul>`)
}

// allRunsTable has a row for each run, with a column for each solver.
func (r *Results) allRunsTable() table {
	solvers := r.solvers()
	headings := words("formula", "config", "ending", "truth", "seconds", "CPU", "peak MB", "clauses")
	t := table{title: "All runs", header: slices.Concat(headings, names(solvers)), textColumns: 4}
	for _, row := range r.Rows() {
		cells := []cell{
			name(row.Formula), name(row.Config), name(string(row.Ending)), word(row.Truth.String()),
			decimal(recorded(row.Seconds), 2), decimal(recorded(row.CPUSeconds), 2),
			decimal(recorded(row.PeakMB), 0), integer(row.Clauses),
		}
		for _, solver := range solvers {
			cells = append(cells, row.Solvers[solver].summary())
		}
		t.add(cells...)
	}
	return t
}

// summary returns a table cell with a solver's time and verdict. The cell is a dash if the solver
// was not started.
func (p Process) summary() cell {
	if p.Seconds == 0 {
		return dash
	}
	return word(fmt.Sprintf("%s s, %v", decimal(p.Seconds, 2), p.Truth))
}

func (r *Results) writeHTML(w io.Writer, tables []table, figures []figure, disagreements []string) error {
	p := &page{}
	p.WriteString(pageHead + reportStyle)
	p.add(`</style></head><body><h1>qprep bench</h1>`)
	p.addSummary(r.findings(), disagreements)
	p.add(`<div class="figures">`)
	for _, f := range figures {
		if err := p.addFigure(f); err != nil {
			return err
		}
	}
	p.add(`</div>`)
	for _, t := range tables {
		p.addTable(t)
	}
	p.addTable(r.allRunsTable())
	p.addTable(r.setupTable())
	p.WriteString("<script>\n" + reportScript + "</script></body></html>\n")
	_, err := io.WriteString(w, p.String())
	return err
}
