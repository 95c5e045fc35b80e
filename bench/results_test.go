package bench_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"qprep/bench"
	"qprep/qdimacs"
)

// Each fixture is a results folder in one version of the format. A fixture must never change.
const (
	fixtureV1 = "testdata/v1"
	fixtureV2 = "testdata/v2"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// report is a saved results folder.
type report struct {
	t       *testing.T
	dir     string
	results *bench.Results
}

func mergedReport(t *testing.T, sources ...string) report {
	t.Helper()
	dir := t.TempDir()
	results, err := bench.Merge(dir, sources)
	must(t, err)
	must(t, results.Save(dir, nil))
	return report{t: t, dir: dir, results: results}
}

func folderWithJournal(t *testing.T, journal []byte) string {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "runs.jsonl"), journal, 0o600))
	return dir
}

func reportOf(t *testing.T, rows ...bench.Row) report {
	t.Helper()
	var journal bytes.Buffer
	for _, row := range rows {
		must(t, json.NewEncoder(&journal).Encode(row))
	}
	return mergedReport(t, folderWithJournal(t, journal.Bytes()))
}

// terminal returns the printed findings and tables, with single spaces between the words.
func (r report) terminal() string {
	r.t.Helper()
	var text strings.Builder
	must(r.t, r.results.WriteTables(&text))
	return strings.Join(strings.Fields(text.String()), " ")
}

func (r report) file(name string) string {
	r.t.Helper()
	text, err := os.ReadFile(filepath.Join(r.dir, name))
	must(r.t, err)
	return string(text)
}

func expect(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in\n%.4000s", part, text)
		}
	}
}

// editedFixture returns a copy of the version 1 fixture in which a text is replaced.
func editedFixture(t *testing.T, from, to string) string {
	t.Helper()
	journal, err := os.ReadFile(filepath.Join(fixtureV1, "runs.jsonl"))
	must(t, err)
	return folderWithJournal(t, bytes.ReplaceAll(journal, []byte(from), []byte(to)))
}

func TestVersion1ResultsStillOpen(t *testing.T) {
	r := mergedReport(t, fixtureV1, fixtureV1)
	if rows := len(r.results.Rows()); rows != 6 {
		t.Errorf("%d rows, want 6", rows)
	}
	expect(t, r.terminal(),
		"fl-sat 2 0 0 8.0 3.87 - 4.00 5.00 12 40",
		"none s 1 1 0 6.00 - - - 1 0 fl-abs s 2 1 1 3.00 - 1.00 0 0 0 fl-sat s 0 0 0 14.00 - 4.00 1 2 0",
		"On the 1 formula that",
		"mean fixed 3.00 2.00",
		"mean added by propagation - -",
		"mean propagations/probe 2.50 -",
		"fl-abs fl-sat 1 0:0 1:0 2:1 2.0:1.0 2.0:1.0 1.0 1.0")
	expect(t, r.file("assignments.csv"), "\na,fl-abs,-3,,fl-abs,-,-,-\n")
	expect(t, r.file("runs.jsonl"), `{"version":1,"formula":"a"`)

	found := r.results.Disagreements(bench.Known{"a": qdimacs.True, "b": qdimacs.True})
	if len(found) != 1 || !strings.HasPrefix(found[0], "b is true") {
		t.Errorf("disagreements: %v", found)
	}
}

func TestVersion2ResultsStillOpen(t *testing.T) {
	r := mergedReport(t, fixtureV2)
	expect(t, r.file("fixed-by-run.csv"), "\nguess,fx,fl-abs,6,5,83.33,1,4,5,5,0.0015,decided,fl-abs\n")
	expect(t, r.file("assignments.csv"),
		"\nguess,fl-abs,3,,pure,true,2,0.001435\n", "\nnamed,qbcp,-1,key,unit,false,1,0.001176\n")
}

func TestAPairThatAgreesHasARow(t *testing.T) {
	r := mergedReport(t, editedFixture(t, `"fixed":[`, `"ignored":[`))
	expect(t, r.terminal(), "fl-abs fl-sat 0 0:0 0:0 0:0 - - - -")
}

func TestRunsThatWereCutShortAreNotCompared(t *testing.T) {
	got := mergedReport(t, editedFixture(t, `"fixpoint"`, `"timeout"`)).terminal()
	if strings.Contains(got, "Table 2") || strings.Contains(got, "Table 3") {
		t.Errorf("incomplete runs are compared:\n%s", got)
	}
}

func TestMergeRefusesWhatDoesNotFit(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{from: `"version":1`, to: `"version":3`, want: "format version 3"},
		{from: `"version":1,`, to: "", want: "format version 0"},
		{from: "unit,", to: "pure,", want: "other flags"},
		{from: `"true"`, to: `"false"`, want: "contradicts"},
		{from: "{", to: "[", want: "runs.jsonl:1"},
	} {
		_, err := bench.Merge(t.TempDir(), []string{fixtureV1, editedFixture(t, c.from, c.to)})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
