package oracle

import (
	"os"
	"strconv"
	"testing"
)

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

// Slow skips a test under -short.
func Slow(tb testing.TB) {
	tb.Helper()
	if testing.Short() {
		tb.Skip("it is slow")
	}
}
