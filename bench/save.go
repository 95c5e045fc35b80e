package bench

import (
	"encoding/json"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"qprep/internal/fileio/atomicfile"
)

// Save writes the report into dir: the rows as JSON and CSV, the tables as LaTeX and CSV, the
// plots as SVG and PDF, and one HTML page with the findings, the plots and the tables.
func (r *Results) Save(dir string, disagreements []string) error {
	a := r.assignments()
	tables := r.tables()
	figures := r.figures()
	runs := a.runTable()
	writers := map[string]func(io.Writer) error{
		jsonFile:         r.writeJSON,
		csvFile:          r.resultsTable().writeCSV,
		assignmentsFile:  a.writeAssignments,
		runs.id + ".csv": runs.writeCSV,
		latexFile: func(w io.Writer) error {
			return writeLaTeX(w, slices.Concat([]table{r.setupTable()}, tables))
		},
		reportFile: func(w io.Writer) error { return r.writeHTML(w, tables, figures, disagreements) },
	}
	for _, t := range tables {
		if t.hasCSV {
			writers[t.id+".csv"] = t.writeCSV
		}
	}
	for _, f := range figures {
		writers[filepath.Join(plotsFolder, f.id+".svg")] = f.writeSVG
		writers[filepath.Join(plotsFolder, f.id+".pdf")] = f.writePDF
	}
	if err := os.MkdirAll(filepath.Join(dir, plotsFolder), 0o777); err != nil {
		return err
	}
	for _, file := range slices.Sorted(maps.Keys(writers)) {
		if err := atomicfile.Write(filepath.Join(dir, file), writers[file]); err != nil {
			return err
		}
	}
	return nil
}

func (r *Results) writeJSON(w io.Writer) error {
	type document struct {
		Version int      `json:"version"`
		Runs    []Row    `json:"runs"`
		Origins []Origin `json:"origins,omitempty"`
	}
	return json.NewEncoder(w).Encode(document{Version: FormatVersion, Runs: r.Rows(), Origins: r.origins})
}
