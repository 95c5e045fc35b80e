package bench_test

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"qprep/bench"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// fixture is a results folder as version 1 wrote it. It must never change.
const fixture = "testdata/v1"

func TestVersion1ResultsStillOpenAndGiveTheTables(t *testing.T) {
	dir := t.TempDir()
	results, err := bench.Merge(dir, []string{fixture, fixture})
	var text strings.Builder
	if err != nil || len(results.Rows()) != 6 || results.WriteTables(&text) != nil || results.Save(dir, nil) != nil {
		t.Fatal(err)
	}
	got := strings.Join(strings.Fields(text.String()), " ")
	for _, want := range []string{
		"fl-sat 2 0 0 8.0 - 4.000 3.8730 5.00 12 40",
		"none s 1 1 0 6.00 - 0 0 1 0 fl-abs s 2 1 1 3.00 - 1.00 0 0 0 fl-sat s 0 0 0 14.00 - 4.00 1 2 0",
		"On the 1 formulas", "fl-abs 3.00 3.0 1.000 1.000 2.50 2.50",
		"fl-abs : fl-sat 1 1 : 0 2 : 1 2.00 : 1.00 2.0 : 1.0 1.00 1.0",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, text.String())
		}
	}
	if found := results.Disagreements(bench.Known{"a": qdimacs.True, "b": qdimacs.True}); len(found) != 1 || !strings.HasPrefix(found[0], "b is true") {
		t.Errorf("disagreements: %v", found)
	}
}

// edited returns a copy of the fixture with these pairs of texts replaced.
func edited(t *testing.T, replacements ...string) (dir string) {
	t.Helper()
	journal, err := os.ReadFile(filepath.Join(fixture, "runs.jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	dir = t.TempDir()
	text := strings.NewReplacer(replacements...).Replace(string(journal))
	if err := os.WriteFile(filepath.Join(dir, "runs.jsonl"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestAPairThatAgreesHasARowAndOneNeverComparedHasNone(t *testing.T) {
	tables := func(replacements ...string) string {
		var text strings.Builder
		results, err := bench.Merge(t.TempDir(), []string{edited(t, replacements...)})
		if err != nil || results.WriteTables(&text) != nil {
			t.Fatal(err)
		}
		return strings.Join(strings.Fields(text.String()), " ")
	}
	if got := tables(`"fixed":[`, `"ignored":[`); !strings.Contains(got, "fl-abs : fl-sat 0 0 : 0") {
		t.Errorf("no row for a pair that fixed the same variables:\n%s", got)
	}
	if got := tables(`"fixpoint"`, `"timeout"`); strings.Contains(got, "fl-abs : fl-sat") {
		t.Errorf("a row for a pair without a fixed point:\n%s", got)
	}
}

func TestMergeRefusesWhatDoesNotFit(t *testing.T) {
	for want, change := range map[string][2]string{
		"format version 2": {`"version":1`, `"version":2`}, "other flags": {"unit,", "pure,"}, "contradicts": {`"true"`, `"false"`}, "runs.jsonl:1": {"{", "["},
	} {
		dir := edited(t, change[0], change[1])
		if _, err := bench.Merge(t.TempDir(), []string{fixture, dir}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestShardsPartitionTheSet(t *testing.T) {
	all := []bench.Formula{{Name: "a"}, {Name: "b"}, {Name: "c"}}
	if got := slices.Concat(bench.Shard{Index: 1, Count: 2}.Of(all), bench.Shard{Index: 2, Count: 2}.Of(all)); !slices.Equal(got, []bench.Formula{all[0], all[2], all[1]}) {
		t.Errorf("got %v", got)
	}
}

var truthTables = []string{
	"name\tfamily\ttruth\na\tx\ttrue\nb\t\tfalse\nc\tx\tunknown\n",
	"\ufeffTruth;Name\r\nTRUE;a\r\nUNSAT;\"b\"\r\n;c\r\n",
	"name,truth\na.qdimacs.gz,sat\nb.cnf,false\nc\n",
}

func TestTruthTablesAsSpreadsheetsSaveThem(t *testing.T) {
	for _, text := range truthTables {
		known, err := bench.ReadKnown(strings.NewReader(text))
		if err != nil || known["a"] != qdimacs.True || known["b"] != qdimacs.False || known["c"] != qdimacs.Unknown {
			t.Errorf("%q: %v, %v", text, known, err)
		}
	}
	for _, text := range []string{"", "a,true\n", "name,truth\na,maybe\n"} {
		if _, err := bench.ReadKnown(strings.NewReader(text)); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func FuzzReadKnown(f *testing.F) {
	for _, text := range truthTables {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		known, err := bench.ReadKnown(strings.NewReader(text))
		if err != nil && known != nil || slices.ContainsFunc(slices.Collect(maps.Values(known)), func(v qdimacs.Truth) bool { return v < -1 || v > 1 }) {
			t.Fatalf("%v, %v", known, err)
		}
	})
}

func TestFixedAssignmentsAreReportedByFormulaFamilyTimeAndBlock(t *testing.T) {
	source := t.TempDir()
	dir := t.TempDir()
	var journal bytes.Buffer
	add := func(formula, family, method string, fixed ...preprocess.Fixed) {
		stats := &preprocess.Stats{Before: preprocess.Size{Variables: 100000}, Fixed: fixed, Stopped: preprocess.StopFixpoint, Seconds: 0.00004}
		_ = json.NewEncoder(&journal).Encode(bench.Row{Version: 1, Formula: formula, Family: family, Config: method, Stats: stats})
	}
	early := preprocess.Fixed{Literal: 1, Block: 1, Seconds: 0.0015}
	late := preprocess.Fixed{Literal: -2, Block: 3, Seconds: 0.008}
	add("=a<", "f&_", "A", early, late)
	add("=a<", "f&_", "B", early)
	add("b", "f&_", "A")
	add("b", "f&_", "B", late)
	if err := os.WriteFile(filepath.Join(source, "runs.jsonl"), journal.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	if results, err := bench.Merge(dir, []string{source}); err != nil || results.Save(dir, nil) != nil {
		t.Fatal(err)
	}
	for file, want := range map[string]string{
		"fixed-by-formula.csv": "\n'=a<,f&_,A,100000,2,0.0020,1,0.000040,fixpoint\n", "fixed-by-family.csv": "\nf&_,B,2,2,2,0.0010,1\n",
		"fixed-over-time.csv": "seconds,A,B\n0.002,1,1\n0.005,1,1\n0.01,2,2\n", "fixed-by-block.csv": "block,A,B\n1,1,1\n3,1,1\n",
		"tables.tex": `f\&\_ & A & 2 & 1 & 2 &`, "plots/fixed-by-formula.svg": "=a&lt;", "plots/fixed-over-time.svg": "stroke-dasharray",
		"plots/fixed-by-family.svg": "f&amp;_", "plots/fixed-by-block.svg": "block", "plots/fixed-by-one-method.svg": "no other method",
	} {
		if text, err := os.ReadFile(filepath.Join(dir, file)); !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q: %v\n%s", file, want, err, text)
		}
	}
	if plots, _ := os.ReadDir(filepath.Join(dir, "plots")); len(plots) != 5 {
		t.Errorf("with nothing solved the plots are %v", plots)
	}
}
