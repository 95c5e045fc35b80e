package qdimacs

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"qprep/internal/fileio/emit"
	"qprep/internal/fileio/scan"
)

// Truth is what is known of a formula's value.
type Truth int8

// The truth values. The zero value is Unknown.
const (
	False   Truth = -1
	Unknown Truth = 0
	True    Truth = 1
)

// String returns "true", "false" or "unknown".
func (t Truth) String() string {
	switch t {
	case True:
		return "true"
	case False:
		return "false"
	default:
		return "unknown"
	}
}

// MarshalText gives the same text as String.
func (t Truth) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (t *Truth) UnmarshalText(text []byte) error {
	for _, known := range []Truth{False, Unknown, True} {
		if string(text) == known.String() {
			*t = known
			return nil
		}
	}
	return fmt.Errorf("%q is not true, false or unknown", text)
}

// Winner returns the quantifier of the player who wins a decided formula.
func (t Truth) Winner() Quantifier {
	if t == False {
		return ForAll
	}
	return Exists
}

// Answer is a solver's verdict on a formula.
type Answer struct {
	Truth Truth
	// Variables and Clauses repeat the formula's header; they are zero where a
	// solver does not print them.
	Variables Var
	Clauses   int
	// Assignment is a winning move of the outermost block's player, if that
	// player wins.
	Assignment []Lit
	// Names has the names of a circuit's variables, which are written for their numbers.
	Names map[Var]string
}

// WriteAnswer writes an "s cnf" line and a "V" line for each assigned variable.
func WriteAnswer(w io.Writer, a Answer) error {
	out := emit.New(w)
	result := map[Truth]int{True: 1, False: 0, Unknown: -1}[a.Truth]
	out.Text(fmt.Sprintf("s cnf %d %d %d\n", result, a.Variables, a.Clauses))
	for i, l := range a.Assignment {
		out.Text("V ")
		name, named := a.Names[l.Var()]
		switch {
		case !named:
			emit.Line(out, a.Assignment[i:i+1])
		case l < 0:
			out.Text("-" + name + " 0\n")
		default:
			out.Text(name + " 0\n")
		}
	}
	return out.Flush()
}

// ReadAnswer reads a solver's output: a verdict as "s cnf R", "SAT", "r SAT",
// "s SATISFIABLE", "c Satisfiable" or the like, and literals on lines that start with V or v. Other
// lines of text are skipped before the verdict. Faults in the
// input are of type *Error.
func ReadAnswer(r io.Reader) (Answer, error) {
	p := answerParser{Scanner: scan.New(r), values: map[Var]Lit{}}
	for kind := p.Next(); kind != scan.End; kind = p.Next() {
		var err error
		switch word := strings.ToUpper(p.Text()); {
		case kind == scan.Word && p.IsComment():
			p.comment()
		case word == "R" && p.NextInLine() == scan.Word:
			err = p.verdictWord()
		case word == "V":
			err = p.literals()
		case word == "S":
			err = p.resultLine()
		default:
			err = p.verdictWord()
		}
		// Solvers print warnings and banners before the verdict. Bare numbers could be
		// an assignment, which must not get lost.
		if errors.Is(err, errChatter) && !p.stated && kind == scan.Word {
			err = nil
		}
		if err != nil {
			return Answer{}, err
		}
		p.SkipLine()
	}
	if !p.stated && p.remarked != Unknown {
		p.stated = true
		p.answer.Truth = p.remarked
	}
	if !p.stated {
		return Answer{}, p.Errorf(`%w ("s cnf 1", "SAT" or the like); did the solver finish?`, ErrNoVerdict)
	}
	return p.answer, p.Err()
}

// ErrNoVerdict is the cause when an answer has none.
var ErrNoVerdict = errors.New("the answer has no verdict")

var errChatter = errors.New("is neither a verdict, a V line nor a comment")

type answerParser struct {
	*scan.Scanner
	answer Answer
	stated bool
	// remarked is a verdict in a comment, which counts if there is no other.
	remarked Truth
	values   map[Var]Lit
}

// comment notes a verdict that is a whole comment.
func (p *answerParser) comment() {
	if p.NextInLine() != scan.Word {
		return
	}
	if truth := map[string]Truth{"SATISFIABLE": True, "UNSATISFIABLE": False}[strings.ToUpper(p.Text())]; truth != Unknown && p.NextInLine() == scan.End {
		p.remarked = truth
	}
}

func (p *answerParser) literals() error {
	for kind := p.NextInLine(); kind != scan.End; kind = p.NextInLine() {
		if kind == scan.Word {
			return p.NoNumber()
		}
		switch l := Lit(p.Number); {
		case l == 0 || p.values[l.Var()] == l:
		case p.values[l.Var()] == -l:
			return p.Errorf("variable %d is given both values", l.Var())
		default:
			p.values[l.Var()] = l
			p.answer.Assignment = append(p.answer.Assignment, l)
		}
	}
	return nil
}

func (p *answerParser) resultLine() error {
	if p.NextInLine() == scan.Word && !strings.EqualFold(p.Text(), "cnf") {
		return p.verdictWord()
	}
	if p.NextInLine() != scan.Number || p.Number < -1 || p.Number > 1 {
		return p.Errorf(`the result line must read "s cnf R" with R one of 1, 0 and -1`)
	}
	truth := [...]Truth{Unknown, False, True}[p.Number+1]
	if p.NextInLine() == scan.Number {
		p.answer.Variables = Var(p.Number)
		if p.NextInLine() == scan.Number {
			p.answer.Clauses = int(p.Number)
		}
	}
	return p.state(truth)
}

func (p *answerParser) verdictWord() error {
	switch strings.ToUpper(p.Text()) {
	case "SAT", "SATISFIABLE", "TRUE":
		return p.state(True)
	case "UNSAT", "UNSATISFIABLE", "FALSE":
		return p.state(False)
	case "UNKNOWN", "INDETERMINATE", "UNDEF":
		return p.state(Unknown)
	}
	return p.Errorf("%q %w", p.Text(), errChatter)
}

func (p *answerParser) state(truth Truth) error {
	if p.stated && p.answer.Truth != truth {
		return p.Errorf("the answer says both %v and %v", p.answer.Truth, truth)
	}
	p.stated = true
	p.answer.Truth = truth
	return nil
}
