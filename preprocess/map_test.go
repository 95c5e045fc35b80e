package preprocess_test

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"qprep/preprocess"
	"qprep/qdimacs"
)

// fixture returns a map as version 1 wrote it. That file must never change.
func fixture(tb testing.TB) string {
	tb.Helper()
	text, err := os.ReadFile("testdata/v1.map")
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

func TestVersion1MapsStillOpen(t *testing.T) {
	m, err := preprocess.ReadMap(strings.NewReader(fixture(t)))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range [][2][]qdimacs.Lit{{{1, 3}, {4, 2, 9}}, {{1}, {4, 2, -9}}, {{3, 2}, {-4, -2, 9}}} {
		got, err := m.Extend(qdimacs.Answer{Truth: qdimacs.True, Assignment: c[0]})
		if err != nil || !slices.Equal(got.Assignment, c[1]) || got.Variables != 9 || got.Clauses != 7 {
			t.Errorf("%v gave %v, %v, want %v", c[0], got, err, c[1])
		}
	}
	foreign := qdimacs.Answer{Truth: qdimacs.True, Assignment: []qdimacs.Lit{5}}
	if _, err := m.Extend(foreign); !errors.Is(err, preprocess.ErrMismatch) {
		t.Errorf("an inner variable: %v", err)
	}
}

func TestDamagedMapsAreRefused(t *testing.T) {
	whole := fixture(t)
	damaged := []string{
		strings.Replace(whole, "map 1", "map 2", 1), strings.Replace(whole, "-2 4 0", "-2 5 0", 1),
		strings.Replace(whole, "rules 3", "rules 2", 1), whole + whole,
	}
	for length := range len(whole) - 1 {
		damaged = append(damaged, whole[:length])
	}
	for _, text := range damaged {
		var located *qdimacs.Error
		if _, err := preprocess.ReadMap(strings.NewReader(text)); !errors.As(err, &located) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func FuzzReadMap(f *testing.F) {
	f.Add([]byte(fixture(f)))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := preprocess.ReadMap(bytes.NewReader(data))
		if err != nil {
			return
		}
		var text bytes.Buffer
		if err := m.Write(&text); err != nil {
			t.Fatal(err)
		}
		again, err := preprocess.ReadMap(&text)
		if err != nil {
			t.Fatal(err)
		}
		for _, truth := range []qdimacs.Truth{qdimacs.True, qdimacs.False} {
			answer := qdimacs.Answer{Truth: truth, Assignment: []qdimacs.Lit{1}}
			a, errBefore := m.Extend(answer)
			b, errAfter := again.Extend(answer)
			if (errBefore == nil) != (errAfter == nil) || !slices.Equal(a.Assignment, b.Assignment) {
				t.Fatalf("%v became %v", a, b)
			}
		}
	})
}
