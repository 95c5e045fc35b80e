package qdimacs_test

import (
	"bytes"
	"errors"
	"reflect"
	"strings"
	"testing"

	"qprep/qdimacs"
)

var move = []qdimacs.Lit{1, -2}

var dialects = map[string]qdimacs.Answer{
	"s cnf 1 9 4\nV 1 0\nV -2 0\n": {
		Truth: qdimacs.True, Variables: 9, Clauses: 4, Assignment: move,
	},
	"c hi\n\ns cnf 0\r\nV 1\r\nc x\r\nV -2\r\n": {Truth: qdimacs.False, Assignment: move},
	"V 1 -2 1 0\nSAT\n":                         {Truth: qdimacs.True, Assignment: move},
	"s SATISFIABLE\nv 1\nv -2 0\n":              {Truth: qdimacs.True, Assignment: move},
	"UNSAT\n":                                   {Truth: qdimacs.False},
	"s cnf -1 3 2\n":                            {Variables: 3, Clauses: 2},
}

func TestReadAnswerKnowsTheDialects(t *testing.T) {
	for text, want := range dialects {
		got, err := qdimacs.ReadAnswer(strings.NewReader(text))
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestReadAnswerRefusesNonsense(t *testing.T) {
	for text, want := range map[string]string{
		"":                          "no verdict",
		"V 1 0\n":                   "no verdict",
		"SAT\nUNSAT\n":              "both",
		"SAT\nV 1 -1 0\n":           "both values",
		"s cnf 2\n":                 "s cnf R",
		"SAT\nV x\n":                "not a number",
		"Segmentation fault\n":      "no verdict",
		"SAT\nSegmentation fault\n": "neither",
		"1 -2 0\nSAT\n":             "neither",
	} {
		_, err := qdimacs.ReadAnswer(strings.NewReader(text))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestAnAnswerThatEndsInsideALineIsRefused(t *testing.T) {
	const verdict = "s cnf 1 25 4\n"
	const text = verdict + "V 12 0\nc more\nV -25 0\n"
	for end := 1; end <= len(text); end++ {
		_, err := qdimacs.ReadAnswer(strings.NewReader(text[:end]))
		complete := text[end-1] == '\n'
		if (err == nil) != complete {
			t.Errorf("%q: %v", text[:end], err)
		}
		if !complete && end > len(verdict) && !errors.Is(err, qdimacs.ErrCutOff) {
			t.Errorf("%q: %v is not ErrCutOff", text[:end], err)
		}
	}
}

func FuzzReadAnswer(f *testing.F) {
	for text := range dialects {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		answer, err := qdimacs.ReadAnswer(bytes.NewReader(data))
		if err != nil {
			return
		}
		var text bytes.Buffer
		if err := qdimacs.WriteAnswer(&text, answer); err != nil {
			t.Fatal(err)
		}
		if again, err := qdimacs.ReadAnswer(&text); err != nil || !reflect.DeepEqual(again, answer) {
			t.Fatalf("%v came back as %v, %v", answer, again, err)
		}
	})
}
