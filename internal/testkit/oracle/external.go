package oracle

import (
	"context"
	"os"
	"os/exec"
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

// UnpackagedTool returns the path of an optional program that no package manager offers. If the
// program is missing, the test is skipped, even if QPREP_REQUIRE_ORACLES is set.
func UnpackagedTool(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		tb.Skipf("%s is not installed", name)
	}
	return path
}

// Ask runs an external solver on f, and returns the solver's verdict and output. The solver must
// exit with code 10 for true and 20 for false. The verdict is Unknown if ctx ends first or the
// solver fails.
func Ask(ctx context.Context, f *qdimacs.Formula, solver string, args ...string) (qdimacs.Truth, string) {
	const (
		exitTrue  = 10
		exitFalse = 20
	)
	cmd := exec.CommandContext(ctx, solver, args...)
	cmd.Stdin = strings.NewReader(textForSolver(f))
	out, err := cmd.Output()
	switch code := cmd.ProcessState.ExitCode(); {
	case code == exitTrue:
		return qdimacs.True, string(out)
	case code == exitFalse:
		return qdimacs.False, string(out)
	case err != nil:
		return qdimacs.Unknown, string(out) + err.Error()
	default:
		return qdimacs.Unknown, string(out)
	}
}

// textForSolver returns f as QDIMACS text that even a strict solver accepts. If f has a prefix, its
// free variables are declared as outermost existentials. If f has no clauses, the text is a true
// formula with one clause.
func textForSolver(f *qdimacs.Formula) string {
	if f.Matrix.Len() == 0 {
		return "p cnf 1 1\ne 1 0\n1 0\n"
	}
	if f.Prefix == nil {
		return Text(f)
	}
	return Text(&qdimacs.Formula{Variables: f.Variables, Prefix: Prefix(f), Matrix: f.Matrix})
}
