package bench_test

import (
	"strings"
	"testing"

	"qprep/bench"
	"qprep/qdimacs"
)

var truthTables = []string{
	"name\tfamily\ttruth\na\tx\ttrue\nb\t\tfalse\nc\tx\tunknown\n",
	"\ufeffTruth;Name\r\nTRUE;a\r\nUNSAT;\"b\"\r\n;c\r\n",
	"name,truth\na.qdimacs.gz,sat\nb.cnf,false\nc\n",
}

func TestTruthTablesAsSpreadsheetsSaveThem(t *testing.T) {
	for _, text := range truthTables {
		known, err := bench.ReadKnown(strings.NewReader(text))
		must(t, err)
		if known["a"] != qdimacs.True || known["b"] != qdimacs.False || known["c"] != qdimacs.Unknown {
			t.Errorf("%q: %v", text, known)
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
		if err != nil && known != nil {
			t.Fatalf("both %v and %v", known, err)
		}
		for name, truth := range known {
			if truth != qdimacs.True && truth != qdimacs.False && truth != qdimacs.Unknown {
				t.Fatalf("%q has the value %d", name, truth)
			}
		}
	})
}
