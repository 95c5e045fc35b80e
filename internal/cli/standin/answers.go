package standin

import (
	"cmp"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"qprep/internal/driver"

	"qprep/qcir"
	"qprep/qdimacs"
)

func word(truth qdimacs.Truth, unsat, unknown, sat string) string {
	return map[qdimacs.Truth]string{qdimacs.False: unsat, qdimacs.Unknown: unknown, qdimacs.True: sat}[truth]
}

// moveLine is the form of a line that gives a winning move.
type moveLine struct{ start, plus, end string }

// of returns the line for an answer's move, or nothing if there is no move or none is wanted.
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
		text.WriteString(" " + sign + cmp.Or(a.Names[l.Var()], strconv.Itoa(int(l.Var()))))
	}
	return m.start + text.String() + m.end + "\n"
}

func write(w io.Writer, parts ...string) error {
	_, err := io.WriteString(w, strings.Join(parts, ""))
	return err
}

func answerAsDepQBF(w io.Writer, r *driver.Result, assignment bool) error {
	if assignment {
		return qdimacs.WriteAnswer(w, r.Answer)
	}
	return write(w, word(r.Answer.Truth, "UNSAT", "UNKNOWN", "SAT"), "\n")
}

func answerAsCAQE(w io.Writer, r *driver.Result, assignment bool) error {
	if assignment {
		// CAQE ends the assignment with an empty line, and eSLIM counts on it.
		if err := cmp.Or(qdimacs.WriteAnswer(w, r.Answer), write(w, "\n")); err != nil {
			return err
		}
	}
	return write(w, "c ", word(r.Answer.Truth, "Unsatisfiable", "Unknown", "Satisfiable"), "\n")
}

// answerAsQuAbS prints a certificate in place of all else, with the verdict as its comment.
func answerAsQuAbS(w io.Writer, r *driver.Result, assignment bool) error {
	verdict := word(r.Answer.Truth, "UNSAT", "UNKNOWN", "SAT")
	if r.Certificate != nil {
		return cmp.Or(r.Certificate.WithResult().WriteText(w), write(w, "c\n", verdict, "\n"))
	}
	return write(w, moveLine{"V", "", " 0"}.of(r.Answer, assignment), "r ", verdict, "\n")
}

func answerAsQFUN(w io.Writer, r *driver.Result, assignment bool) error {
	return write(w, "s cnf ", word(r.Answer.Truth, "0", "-1", "1"), "\n", moveLine{"v", "+", ""}.of(r.Answer, assignment))
}

func answerAsCQESTO(w io.Writer, r *driver.Result, assignment bool) error {
	return write(w, moveLine{"v", "+", " 0"}.of(r.Answer, assignment), "s cnf ", word(r.Answer.Truth, "0", "-1", "1"), "\n")
}

func answerAsQute(w io.Writer, r *driver.Result, assignment bool) error {
	return write(w, word(r.Answer.Truth, "UNSAT", "UNDEF", "SAT"), "\n", moveLine{"v", "", " 0"}.of(r.Answer, assignment))
}

// readAsQuAbS gives the variables the names of the symbol table in the comments, and takes the
// quantifier gates at the output for blocks of the prefix, so that an answer has their moves.
func readAsQuAbS(c *qcir.Circuit) {
	maps.Copy(c.Names, c.Symbols)
	bindings := map[qdimacs.Var]int{}
	places := map[qdimacs.Var]int{}
	for _, b := range c.Prefix {
		for _, v := range b.Vars {
			bindings[v]++
		}
	}
	for i, g := range c.Gates {
		for _, v := range g.Bound {
			bindings[v]++
			places[g.Output] = i
		}
	}
	for at, found := places[c.Output.Var()]; found; at, found = places[c.Output.Var()] {
		g := &c.Gates[at]
		if slices.ContainsFunc(g.Bound, func(v qdimacs.Var) bool { return bindings[v] > 1 }) {
			return
		}
		block := qdimacs.Block{Quantifier: qdimacs.Exists, Vars: g.Bound}
		if (g.Kind == qcir.ForAll) != (c.Output < 0) {
			block.Quantifier = qdimacs.ForAll
		}
		c.Prefix = append(c.Prefix, block)
		c.Output = g.Inputs[0] * (c.Output / qdimacs.Lit(g.Output))
		g.Kind = qcir.And
		g.Bound = nil
	}
}
