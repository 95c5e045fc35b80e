package emulation

import (
	"io"
	"strconv"
	"strings"

	"qprep/internal/driver"
	"qprep/qdimacs"
)

// verdictWords are a tool's words for the three verdicts.
type verdictWords struct{ unsat, unknown, sat string }

var (
	capitals   = verdictWords{unsat: "UNSAT", unknown: "UNKNOWN", sat: "SAT"}
	resultCode = verdictWords{unsat: "0", unknown: "-1", sat: "1"}
)

func (v verdictWords) of(truth qdimacs.Truth) string {
	switch truth {
	case qdimacs.True:
		return v.sat
	case qdimacs.False:
		return v.unsat
	default:
		return v.unknown
	}
}

// moveLine describes how an emulated solver prints a winning move. `start` is the text before the
// literals, and `end` is the text after them. `plus` is the prefix of a positive literal.
type moveLine struct{ start, plus, end string }

// of returns the output line that shows the winning move of the answer `a`. It returns "" if the
// answer has no move, or if `wanted` is false.
func (m moveLine) of(a qdimacs.Answer, wanted bool) string {
	if !wanted || len(a.Assignment) == 0 {
		return ""
	}
	var text strings.Builder
	for _, l := range a.Assignment {
		sign := m.plus
		if l < 0 {
			sign = "-"
		}
		name, named := a.Names[l.Var()]
		if !named {
			name = strconv.Itoa(int(l.Var()))
		}
		text.WriteString(" " + sign + name)
	}
	return m.start + text.String() + m.end + "\n"
}

func write(w io.Writer, parts ...string) error {
	_, err := io.WriteString(w, strings.Join(parts, ""))
	return err
}

func answerAsDepQBF(w io.Writer, r *driver.Result, withMove bool) error {
	if withMove {
		return qdimacs.WriteAnswer(w, r.Answer)
	}
	return write(w, capitals.of(r.Answer.Truth), "\n")
}

func answerAsCAQE(w io.Writer, r *driver.Result, withMove bool) error {
	words := verdictWords{unsat: "Unsatisfiable", unknown: "Unknown", sat: "Satisfiable"}
	verdict := "c " + words.of(r.Answer.Truth) + "\n"
	if !withMove {
		return write(w, verdict)
	}
	if err := qdimacs.WriteAnswer(w, r.Answer); err != nil {
		return err
	}
	// CAQE prints an empty line after the assignment. The program eSLIM, which parses CAQE's
	// output, relies on that empty line.
	return write(w, "\n", verdict)
}

// answerAsQuAbS prints an answer in the format of the solver QuAbS. If the result has a
// certificate, it prints the certificate, with the verdict in the certificate's comment section.
// Otherwise it prints the winning move (only if withMove is true) and then the verdict.
func answerAsQuAbS(w io.Writer, r *driver.Result, withMove bool) error {
	verdict := capitals.of(r.Answer.Truth)
	if r.Certificate == nil {
		return write(w, moveLine{start: "V", end: " 0"}.of(r.Answer, withMove), "r ", verdict, "\n")
	}
	if err := r.Certificate.WithResult().WriteText(w); err != nil {
		return err
	}
	return write(w, "c\n", verdict, "\n")
}

func answerAsQFUN(w io.Writer, r *driver.Result, withMove bool) error {
	move := moveLine{start: "v", plus: "+"}.of(r.Answer, withMove)
	return write(w, "s cnf ", resultCode.of(r.Answer.Truth), "\n", move)
}

func answerAsQute(w io.Writer, r *driver.Result, withMove bool) error {
	words := verdictWords{unsat: "UNSAT", unknown: "UNDEF", sat: "SAT"}
	return write(w, words.of(r.Answer.Truth), "\n", moveLine{start: "v", end: " 0"}.of(r.Answer, withMove))
}
