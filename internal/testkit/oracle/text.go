package oracle

import (
	"fmt"
	"strings"
	"testing"

	"qprep/qdimacs"
)

// Parse reads a formula that a test states as QDIMACS text. The header may be
// left out, and a slash may stand for a line end.
func Parse(tb testing.TB, text string) *qdimacs.Formula {
	tb.Helper()
	if !strings.Contains(text, "p cnf") {
		text = "p cnf 0 0\n" + text
	}
	f, err := qdimacs.Read(strings.NewReader(strings.ReplaceAll(text, "/", "\n")))
	if err != nil {
		tb.Fatalf("%v in\n%s", err, text)
	}
	return f
}

// Text returns f as QDIMACS with its prefix and clauses unchanged, for the message of a failed test.
func Text(f *qdimacs.Formula) string {
	var text strings.Builder
	fmt.Fprintf(&text, "p cnf %d %d\n", f.MaxVar(), f.Matrix.Len())
	for _, b := range f.Prefix {
		text.WriteString(string(b.Quantifier) + " ")
		writeLine(&text, b.Vars)
	}
	for clause := range f.Matrix.All() {
		writeLine(&text, clause)
	}
	return text.String()
}

func writeLine[Number qdimacs.Var | qdimacs.Lit](text *strings.Builder, numbers []Number) {
	for _, n := range numbers {
		fmt.Fprintf(text, "%d ", n)
	}
	text.WriteString("0\n")
}
