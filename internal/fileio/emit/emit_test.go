package emit_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"qprep/internal/fileio/emit"
)

func TestLinesHaveTheDigitsOfFmt(t *testing.T) {
	numbers := []int32{math.MaxInt32, math.MinInt32}
	for digits := range 10 {
		power := int32(math.Pow10(digits))
		numbers = append(numbers, power-1, power, -power, power+1, power/9, 1-power)
	}
	for n := range int32(40000) {
		numbers = append(numbers, n, -n*2503)
	}
	var got, want strings.Builder
	w := emit.New(&got)
	// The first line is longer than the buffer, and the others end at many places in it.
	for size := len(numbers); size > 0; size = size * 2 / 3 {
		w.Text("e ")
		emit.Line(w, numbers[:size])
		fmt.Fprintf(&want, "e %s 0\n", strings.Trim(fmt.Sprint(numbers[:size]), "[]"))
	}
	if err := w.Flush(); err != nil || got.String() != want.String() {
		t.Errorf("%v; %d bytes, want %d", err, got.Len(), want.Len())
	}
}
