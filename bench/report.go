package bench

import (
	_ "embed"
	"encoding/base64"
	"html"
	"io"
	"strings"
)

//go:embed report.css
var reportStyle string

//go:embed report.js
var reportScript string

// page is an HTML page under construction. It does without html/template, which
// makes the linker keep every method of every type, and so slows each start of qprep.
type page struct{ strings.Builder }

// add appends a line of markup, with a text for each %s. The texts are escaped, so
// they may stand between tags and in quoted attributes.
func (p *page) add(markup string, texts ...string) {
	parts := strings.Split(markup, "%s")
	for i, text := range texts {
		p.WriteString(parts[i] + html.EscapeString(strings.ToValidUTF8(text, "\uFFFD")))
	}
	p.WriteString(parts[len(texts)] + "\n")
}

func (p *page) table(t table) {
	p.add(`<div class="wide"><table class="%s">`, map[bool]string{true: "text", false: "numbers"}[t.text])
	p.add(`<thead><tr>`+strings.Repeat(`<th><button>%s</button></th>`, len(t.Rows[0]))+`</tr></thead><tbody>`, t.Rows[0]...)
	for _, row := range t.Rows[1:] {
		p.add(`<tr>`+strings.Repeat(`<td>%s</td>`, len(row))+`</tr>`, row...)
	}
	p.add(`</tbody></table></div>`)
	if t.file != "" {
		p.add(`<p>Also in %s.csv and %s.</p>`, t.file, latexFile)
	}
}

func (p *page) figure(f figure) {
	p.add(`<figure><img src="data:image/svg+xml;base64,%s" alt="%s">`, base64.StdEncoding.EncodeToString(f.SVG), f.Caption)
	p.add(`<figcaption>%s Also in %s.</figcaption></figure>`, f.Caption, plotsFolder+"/"+f.File)
}

const pageHead = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>qprep bench</title>
<style>
`

func (r *Results) runs() table {
	t := table{Title: "All runs"}
	solvers := r.solvers()
	t.add("formula\tconfig\tending\ttruth\tseconds\tCPU\tpeak MB\tclauses")
	t.Rows[0] = append(t.Rows[0], solvers...)
	for _, row := range r.Rows() {
		format := "%s\t%s\t%s\t%v\t%.2f\t%v\t%.0f\t%d"
		args := []any{row.Formula, row.Config, string(row.Ending), row.Truth, row.Seconds, cpuTime(row.CPUSeconds), row.PeakMB, row.Clauses}
		for _, name := range solvers {
			format = format + "\t%.2f s, %v"
			args = append(args, row.Solvers[name].Seconds, row.Solvers[name].Truth)
		}
		t.add(format, args...)
	}
	return t
}

func (r *Results) writeHTML(w io.Writer, tables []table, figures []figure, disagreements []string) error {
	p := &page{}
	p.WriteString(pageHead + reportStyle)
	p.add(`</style></head><body><h1>qprep bench</h1>`)
	for _, text := range disagreements {
		p.add(`<p class="alarm">Disagreement: %s</p>`, text)
	}
	if len(disagreements) == 0 {
		p.add(`<p>No two verdicts disagree.</p>`)
	}
	p.add(`<div class="figures">`)
	for _, f := range figures {
		p.figure(f)
	}
	p.add(`</div>`)
	for _, t := range append(tables, r.runs(), r.setup()) {
		p.add(`<h2>%s</h2><p>%s</p>`, t.Title, t.Note)
		p.table(t)
	}
	p.WriteString("<script>\n" + reportScript + "</script></body></html>\n")
	_, err := io.WriteString(w, p.String())
	return err
}
