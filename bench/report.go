package bench

import (
	_ "embed"
	"html/template"
	"io"
)

//go:embed report.html.tmpl
var reportTemplate string

func (r *Results) runs() table {
	t, solvers := table{Title: "All runs"}, r.solvers()
	t.add("formula\tconfig\tending\ttruth\tseconds\tpeak MB\tclauses")
	t.Rows[0] = append(t.Rows[0], solvers...)
	for _, row := range r.Rows() {
		format, args := "%s\t%s\t%s\t%v\t%.2f\t%.0f\t%d", []any{row.Formula, row.Config, string(row.Ending), row.Truth, row.Seconds, row.PeakMB, row.Clauses}
		for _, name := range solvers {
			format, args = format+"\t%v, %.2f s", append(args, row.Solvers[name].Truth, row.Solvers[name].Seconds)
		}
		t.add(format, args...)
	}
	return t
}

func (r *Results) writeHTML(w io.Writer, disagreements []string) error {
	page, err := template.New("report").Parse(reportTemplate)
	if err != nil {
		return err
	}
	figures, err := r.figures()
	if err != nil {
		return err
	}
	return page.Execute(w, struct {
		Disagreements []string
		Tables        []table
		Figures       []figure
		Runs          table
	}{disagreements, r.tables(), figures, r.runs()})
}
