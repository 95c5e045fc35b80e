package qdimacs

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"qprep/internal/fileio/emit"
	"qprep/internal/fileio/scan"
)

// Answer is a solver's verdict on a formula.
type Answer struct {
	Truth Truth
	// Variables and Clauses repeat the counts in the formula's header. They are zero if the
	// solver did not print them.
	Variables Var
	Clauses   int
	// Assignment is a winning assignment of the outermost block, if that block's player wins.
	Assignment []Lit
	// Names maps variables to their names in a circuit. WriteAnswer writes a variable's name in
	// place of its number.
	Names map[Var]string
	// AssignmentMissing is true if the outermost block's player wins, but no winning assignment is
	// known. Assignment is then empty. Solution reconstruction sets this field when it needs the
	// solver's assignment for the simplified formula, and the solver gave only a verdict.
	AssignmentMissing bool
}

// WriteAnswer writes an "s cnf" line, and a "V" line for each literal of the assignment.
func WriteAnswer(w io.Writer, a Answer) error {
	var result int
	switch a.Truth {
	case True:
		result = 1
	case False:
		result = 0
	default:
		result = -1
	}
	out := emit.New(w)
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

// ErrNoVerdict is the cause when an answer states no verdict.
var ErrNoVerdict = errors.New("the answer has no verdict")

var errUnknownLine = errors.New("is neither a verdict, a V line nor a comment")

// ReadAnswer reads a solver's output. The verdict may have a form such as "s cnf 1", "SAT",
// "r SAT", "s SATISFIABLE" or "c Satisfiable". Literals stand on lines that start with V or v.
// Other text before the verdict is skipped.
//
// The last line must end with a line end. Otherwise the cause of the error is ErrCutOff, because
// the assignment could be incomplete. Faults in the input are of type *Error.
func ReadAnswer(r io.Reader) (Answer, error) {
	p := answerParser{Scanner: scan.New[Error](r), assigned: map[Var]Lit{}}
	for kind := p.Next(); kind != scan.End; kind = p.Next() {
		err := p.line(kind)
		// Solvers print banners and warnings before the verdict. A line that starts with a
		// number is never skipped, because it could be an assignment.
		if errors.Is(err, errUnknownLine) && !p.hasVerdict && kind == scan.Word {
			err = nil
		}
		complete := p.SkipLine()
		if !complete && (p.hasVerdict || p.commentVerdict != Unknown) {
			return Answer{}, p.Errorf("the answer ends inside a line; %w", ErrCutOff)
		}
		if err != nil {
			return Answer{}, err
		}
	}
	switch {
	case p.hasVerdict:
	case p.commentVerdict != Unknown:
		p.answer.Truth = p.commentVerdict
	default:
		return Answer{}, p.Errorf(`%w ("s cnf 1", "SAT" or the like); did the solver finish?`, ErrNoVerdict)
	}
	return p.answer, p.Err()
}

type answerParser struct {
	*scan.Scanner
	answer     Answer
	hasVerdict bool
	// commentVerdict is a verdict that stood in a comment, as CAQE prints it. It counts only if
	// the answer has no other verdict.
	commentVerdict Truth
	// assigned maps each variable of the assignment to its literal.
	assigned map[Var]Lit
}

// line reads one line. `kind` is the kind of its first token, which was already read.
func (p *answerParser) line(kind scan.Kind) error {
	word := strings.ToUpper(p.Text())
	switch {
	case kind == scan.Word && p.IsComment():
		p.comment()
		return nil
	case word == "V":
		return p.literals()
	case word == "S":
		return p.resultLine()
	case word == "R":
		p.NextInLine()
	}
	return p.verdictWord()
}

// comment reads a comment line. If the comment's only word is SATISFIABLE or UNSATISFIABLE, that
// word is recorded as a verdict.
func (p *answerParser) comment() {
	if p.NextInLine() != scan.Word {
		return
	}
	word := strings.ToUpper(p.Text())
	if p.NextInLine() != scan.End {
		return
	}
	switch word {
	case "SATISFIABLE":
		p.commentVerdict = True
	case "UNSATISFIABLE":
		p.commentVerdict = False
	}
}

// literals reads the rest of a V line.
func (p *answerParser) literals() error {
	for kind := p.NextInLine(); kind != scan.End; kind = p.NextInLine() {
		if kind == scan.Word {
			return p.NoNumber()
		}
		l := Lit(p.Number)
		switch {
		case l == 0 || p.assigned[l.Var()] == l:
		case p.assigned[l.Var()] == -l:
			return p.Errorf("variable %d is given both values", l.Var())
		default:
			p.assigned[l.Var()] = l
			p.answer.Assignment = append(p.answer.Assignment, l)
		}
	}
	return nil
}

// resultLine reads the rest of a line that starts with "s".
func (p *answerParser) resultLine() error {
	if p.NextInLine() == scan.Word && !strings.EqualFold(p.Text(), "cnf") {
		return p.verdictWord()
	}
	if p.NextInLine() != scan.Number || p.Number < -1 || p.Number > 1 {
		return p.Errorf(`the result line must read "s cnf R" with R one of 1, 0 and -1`)
	}
	truth := Unknown
	switch p.Number {
	case 1:
		truth = True
	case 0:
		truth = False
	}
	if p.NextInLine() == scan.Number {
		p.answer.Variables = Var(p.Number)
		if p.NextInLine() == scan.Number {
			p.answer.Clauses = int(p.Number)
		}
	}
	return p.setVerdict(truth)
}

// verdictWord takes the last token as the verdict.
func (p *answerParser) verdictWord() error {
	switch strings.ToUpper(p.Text()) {
	case "SAT", "SATISFIABLE", "TRUE":
		return p.setVerdict(True)
	case "UNSAT", "UNSATISFIABLE", "FALSE":
		return p.setVerdict(False)
	case "UNKNOWN", "INDETERMINATE", "UNDEF":
		return p.setVerdict(Unknown)
	}
	return p.Errorf("%q %w", p.Text(), errUnknownLine)
}

func (p *answerParser) setVerdict(truth Truth) error {
	if p.hasVerdict && p.answer.Truth != truth {
		return p.Errorf("the answer says both %v and %v", p.answer.Truth, truth)
	}
	p.hasVerdict = true
	p.answer.Truth = truth
	return nil
}
