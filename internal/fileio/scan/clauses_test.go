package scan_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qprep/internal/base/flat"
	"qprep/internal/fileio/scan"
	"qprep/qdimacs"
)

// tokens lists the tokens of a text, each with its line. If room is positive, it uses the fast
// paths wherever it can, and counts the numbers that they read.
func tokens(t *testing.T, text string, room int) (list []string, shortened int) {
	s := scan.New[qdimacs.Error](strings.NewReader(text))
	note := func(line int, n int32) { list = append(list, fmt.Sprint(line, ":", n)) }
	for kind := s.Next(); kind != scan.End; kind = s.Next() {
		line := s.Line()
		if kind == scan.Word {
			list = append(list, fmt.Sprint(line, ":", s.Text(), s.First()))
			continue
		}
		note(line, s.Number)
		if s.Number != 0 {
			for _, v := range scan.Variables(s, make([]int32, 0, room)) {
				note(line, v)
				shortened++
			}
			continue
		}
		words := make([]int32, room)
		batch := scan.Clauses(s, words)
		words = words[:batch.Clauses+batch.Literals]
		shortened += len(words)
		var want flat.Summary
		for ; len(words) > 0; words = words[1+words[0]:] {
			want.Literals += int(words[0])
			want.Clauses++
			for _, l := range words[1 : 1+words[0]] {
				note(line+want.Clauses, l)
				want.Largest = max(want.Largest, l, -l)
			}
			note(line+want.Clauses, 0)
		}
		if batch != want {
			t.Fatalf("%+v, want %+v, in %q", batch, want, text)
		}
	}
	return list, shortened
}

func compare(t *testing.T, text string, room int) (shortened int) {
	want, _ := tokens(t, text, 0)
	got, shortened := tokens(t, text, room)
	if !slices.Equal(got, want) {
		t.Fatalf("%q:\n%q, want\n%q", text, got, want)
	}
	return shortened
}

var oddities = []string{
	"0\r\n", "0 \n", "0\r", "0 ", "0\n\n", "0\x1a", " ", "\t", "\n", "-", "-0 ", "00 ", "007 ", "1-2 ",
	"--1 ", "+1 ", ":", "/", "c ",
	"\xb1", "\x80", "\xff", "\x00", "99999999 ", "-9999999 ", "-10000000 ", "2147483647 ", "2147483648 ",
}

func TestShortcutsReadWhatNextReads(t *testing.T) {
	shortened := 0
	for seed := range uint64(3000) {
		r := rand.New(rand.NewPCG(seed, 0))
		var text strings.Builder
		pieces := 100
		if seed%500 == 0 {
			pieces = 50000 // past the buffer's end
		}
		for range pieces {
			choice := r.IntN(20)
			switch {
			case choice == 0:
				text.WriteString(oddities[r.IntN(len(oddities))])
			case choice < 6:
				text.WriteString("0\n")
			default:
				fmt.Fprint(&text, (1+r.Int32N(1<<r.IntN(28)))*(1-2*r.Int32N(2)), " ")
			}
		}
		shortened += compare(t, "p "+text.String(), 1+r.IntN(40))
	}
	if shortened < 100000 {
		t.Errorf("the shortcuts read only %d numbers", shortened)
	}
}

func FuzzShortcuts(f *testing.F) {
	for _, odd := range oddities {
		f.Add("1 2 3 0\n-45 678 0\n9 "+odd+"1 0\n2 0\n          ", uint8(9))
	}
	f.Fuzz(func(t *testing.T, text string, room uint8) { compare(t, "p cnf "+text, int(room)) })
}
