package oracle

import (
	"os"
	"strconv"
	"testing"
)

// Rounds returns how many random formulas a test should try. If the environment variable
// QPREP_ROUNDS is set, the result is its value. Otherwise the result is `usual`, or a quarter of
// `usual` under -short.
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
