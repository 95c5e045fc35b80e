package proof_test

import (
	"slices"
	"strings"
	"testing"

	"qprep/internal/formula/proof"
	"qprep/qdimacs"
)

func TestHoldsNestInMemoryAndOnDisk(t *testing.T) {
	// The larger size is more than is held in memory.
	for _, size := range []int{1, 2_000_000} {
		var out strings.Builder
		w := proof.NewWriter(&out, false)
		long := slices.Repeat([]qdimacs.Lit{123456789}, size)
		w.Line(proof.Add, []qdimacs.Lit{1})
		w.Hold()
		w.Line(proof.Delete, long)
		inner := w.Hold()
		w.Line(proof.Add, long)
		w.Withdraw(inner)
		w.Line(proof.Reduce, []qdimacs.Lit{-2})
		w.Keep()
		last := w.Hold()
		w.Line(proof.Add, long)
		w.Withdraw(last)
		w.Line(proof.Add, nil)
		if err := w.Close(qdimacs.Unknown); err != nil || out.String() != "1 0\nd "+strings.Repeat("123456789 ", size)+"0\nu -2 0\n0\n" {
			t.Errorf("size %d: %d bytes, %v", size, out.Len(), err)
		}
	}
}
