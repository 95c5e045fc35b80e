package oracle

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"qprep/qdimacs"
)

// Tool returns the path of an optional program. Without it the test is skipped,
// or fails if QPREP_REQUIRE_ORACLES is set.
func Tool(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil && os.Getenv("QPREP_REQUIRE_ORACLES") != "" {
		tb.Fatalf("%s is required: %v", name, err)
	}
	if err != nil {
		tb.Skipf("%s is not installed", name)
	}
	return path
}

// Rounds returns how many random formulas a test should try: QPREP_ROUNDS if
// that is set, or else its usual number, or a quarter of that under -short.
func Rounds(usual int) int {
	if n, err := strconv.Atoi(os.Getenv("QPREP_ROUNDS")); err == nil {
		return n
	}
	if testing.Short() {
		return usual / 4
	}
	return usual
}

// Ask runs a solver that exits with 10 or 20 on f, and returns its verdict and
// its output. The verdict is Unknown if ctx ends first.
func Ask(ctx context.Context, f *qdimacs.Formula, solver string, args ...string) (qdimacs.Truth, string) {
	cmd := exec.CommandContext(ctx, solver, args...)
	cmd.Stdin = strings.NewReader(render(f, true))
	out, _ := cmd.Output() // the exit code is the verdict
	return map[int]qdimacs.Truth{10: qdimacs.True, 20: qdimacs.False}[cmd.ProcessState.ExitCode()], string(out)
}

// render writes QDIMACS. For solvers it binds the free variables and writes a true
// clause for an empty matrix, which some refuse.
func render(f *qdimacs.Formula, forSolver bool) string {
	var text strings.Builder
	largest := f.MaxVar()
	clauses := slices.Collect(f.Matrix.All())
	prefix := f.Prefix
	if forSolver {
		prefix = Prefix(f)
	}
	if forSolver && len(clauses) == 0 {
		return "p cnf 1 1\ne 1 0\n1 0\n"
	}
	fmt.Fprintf(&text, "p cnf %d %d\n", largest, len(clauses))
	if forSolver && len(prefix) == 1 && prefix[0].Quantifier == qdimacs.Exists && f.Prefix == nil {
		prefix = nil
	}
	for _, b := range prefix {
		text.WriteString(string(b.Quantifier) + " ")
		for _, v := range b.Vars {
			text.WriteString(strconv.Itoa(int(v)) + " ")
		}
		text.WriteString("0\n")
	}
	for _, clause := range clauses {
		for _, l := range clause {
			text.WriteString(strconv.Itoa(int(l)) + " ")
		}
		text.WriteString("0\n")
	}
	return text.String()
}

// CheckAssignment reports what is wrong with an answer for f whose truth value
// is right: it must assign exactly the outermost block if that block's player
// wins, and the assignment must win by the verdict of decide.
func CheckAssignment(f *qdimacs.Formula, answer qdimacs.Answer, decide func(*qdimacs.Formula) qdimacs.Truth) error {
	var want, got []qdimacs.Var
	if prefix := Prefix(f); len(prefix) > 0 && prefix[0].Quantifier == answer.Truth.Winner() {
		want = slices.Sorted(slices.Values(prefix[0].Vars))
	}
	for _, l := range answer.Assignment {
		got = append(got, l.Var())
	}
	slices.Sort(got)
	if !slices.Equal(got, want) {
		return fmt.Errorf("the answer assigns %v, the winner's outer block is %v", got, want)
	}
	if len(want) > 0 && decide(Substitute(f, answer.Assignment...)) == -answer.Truth {
		return fmt.Errorf("the assignment %v does not win", answer.Assignment)
	}
	return nil
}

// Slow skips a test under -short.
func Slow(tb testing.TB) {
	tb.Helper()
	if testing.Short() {
		tb.Skip("it is slow")
	}
}
