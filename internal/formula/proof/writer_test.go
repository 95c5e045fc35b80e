package proof_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"qprep/internal/formula/proof"
	"qprep/qdimacs"
)

func TestHoldsNestInMemoryAndOnDisk(t *testing.T) {
	// A line of the larger size does not fit into the memory for held text.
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
		want := "1 0\nd " + strings.Repeat("123456789 ", size) + "0\nu -2 0\n0\n"
		if err := w.Close(qdimacs.Unknown); err != nil || out.String() != want {
			t.Errorf("size %d: %d bytes, %v", size, out.Len(), err)
		}
	}
}

func TestTheFormOfAProofFollowsTheTruthValue(t *testing.T) {
	for _, c := range []struct {
		dqrat bool
		truth qdimacs.Truth
		want  string
	}{
		{dqrat: false, truth: qdimacs.False, want: "d 3 0\nu 1 2 0\n"},
		{dqrat: false, truth: qdimacs.True, want: "d 3 0\n2 0\nd 1 2 0\n"},
		{dqrat: true, truth: qdimacs.False, want: "u 1 2 0\n"},
		{dqrat: true, truth: qdimacs.Unknown, want: "d 3 0\nu 1 2 0\n"},
	} {
		var out strings.Builder
		w := proof.NewWriter(&out, c.dqrat)
		w.Line(proof.Delete, []qdimacs.Lit{3})
		w.Line(proof.Reduce, []qdimacs.Lit{1, 2})
		if err := w.Close(c.truth); err != nil || out.String() != c.want {
			t.Errorf("%+v: got %q, %v", c, &out, err)
		}
	}
}

var errFull = errors.New("the disk is full")

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestAFailureToWriteHeldLinesIsReported(t *testing.T) {
	w := proof.NewWriter(fullDisk{}, false)
	w.Hold()
	w.Line(proof.Add, []qdimacs.Lit{1})
	w.Keep()
	if err := w.Err(); !errors.Is(err, errFull) {
		t.Errorf("Err returned %v", err)
	}
	if err := w.Close(qdimacs.Unknown); !errors.Is(err, errFull) {
		t.Errorf("Close returned %v", err)
	}
}
