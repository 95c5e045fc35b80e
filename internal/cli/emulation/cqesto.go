package emulation

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strings"

	"qprep/internal/base/version"
	"qprep/internal/cli/limits"
	"qprep/internal/driver"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// The solver CQESTO prints three comment lines, a line for each winning move, its CPU time, and
// finally the verdict. The emulation must keep this layout, because programs that call CQESTO rely
// on it. For example, SubXPAT reads the move from the fourth line.

var cqestoMove = moveLine{start: "v", plus: "+", end: " 0"}

func cqestoBanner() string {
	return "c solver qprep\nc qprep " + version.String() + ", emulating cqesto\nc the answer follows\n"
}

func cqestoEnd(truth qdimacs.Truth) string {
	return fmt.Sprintf("c solved %.3f\ns cnf %s\n", limits.CPUTime().Seconds(), resultCode.of(truth))
}

func answerAsCQESTO(w io.Writer, r *driver.Result, withMove bool) error {
	return write(w, cqestoBanner(), cqestoMove.of(r.Answer, withMove), cqestoEnd(r.Answer.Truth))
}

// Enumeration prints all winning moves in the format of `cqesto -X`. It is an io.Writer that
// receives the output of `qprep solve --all`, which has one cube on each line. CQESTO prints total
// assignments, so a cube that leaves k variables unassigned becomes 2^k lines.
type Enumeration struct {
	stopped context.Context
	out     io.Writer
	truth   qdimacs.Truth
	// names has the names of the outermost block's variables.
	names []string
	// pending is the start of a line whose end has not been written yet.
	pending []byte
	printed int64
	// cutShort is true if a limit or a signal stopped the enumeration before all winning moves were
	// printed.
	cutShort bool
}

// NewEnumeration returns an Enumeration that prints winning moves to `out`. The printing ends when
// `stopped` is cancelled.
func NewEnumeration(stopped context.Context, out io.Writer) *Enumeration {
	return &Enumeration{stopped: stopped, out: out}
}

// Begin prints the comment lines with which CQESTO's output starts. It also stores the verdict,
// which End puts after the moves. Begin has the signature of Manner.Answer, so that it can be
// called in place of the code that normally prints the verdict.
func (e *Enumeration) Begin(_ io.Writer, r *driver.Result) error {
	e.truth = r.Answer.Truth
	for _, v := range r.Outer.Vars {
		e.names = append(e.names, problem.Spell(qdimacs.Lit(v), r.Answer.Names))
	}
	return write(e.out, cqestoBanner())
}

// Write receives the output of `qprep solve --all`, and prints each complete line in CQESTO's
// format. An incomplete line is buffered until the next call.
func (e *Enumeration) Write(p []byte) (int, error) {
	e.pending = append(e.pending, p...)
	for {
		line, rest, complete := bytes.Cut(e.pending, []byte("\n"))
		if !complete {
			return len(p), nil
		}
		e.pending = rest
		cube, isCube := strings.CutPrefix(string(line), "V")
		if !isCube {
			e.cutShort = true // the only other line says that the listing is incomplete
			continue
		}
		if err := e.printCompletions(strings.Fields(strings.TrimSuffix(cube, " 0"))); err != nil {
			return 0, err
		}
	}
}

// printCompletions prints every total assignment of the outermost block that extends the cube.
func (e *Enumeration) printCompletions(cube []string) error {
	given := map[string]bool{}
	for _, literal := range cube {
		name, negated := strings.CutPrefix(literal, "-")
		given[name] = !negated
	}
	values := make([]bool, len(e.names))
	var open []int
	for i, name := range e.names {
		value, isGiven := given[name]
		values[i] = value
		if !isGiven {
			open = append(open, i)
		}
	}
	for more := true; more; more = countUp(values, open) {
		if e.stopped.Err() != nil {
			e.cutShort = true
			return nil
		}
		if err := write(e.out, e.line(values)); err != nil {
			return err
		}
		e.printed++
	}
	return nil
}

// countUp increments a binary counter. The counter's bits are values[i] for each i in `indices`,
// least significant first. It returns false if the counter overflows.
func countUp(values []bool, indices []int) bool {
	for _, i := range indices {
		values[i] = !values[i]
		if values[i] {
			return true
		}
	}
	return false
}

func (e *Enumeration) line(values []bool) string {
	var line strings.Builder
	line.WriteString(cqestoMove.start)
	for i, name := range e.names {
		sign := "-"
		if values[i] {
			sign = cqestoMove.plus
		}
		line.WriteString(" " + sign + name)
	}
	return line.String() + cqestoMove.end + "\n"
}

// End returns the lines that follow the moves: the number of models, and the verdict. The number is
// 0 unless the formula is true, because a universal player's winning moves are not models.
func (e *Enumeration) End() string {
	models := e.printed
	if e.truth != qdimacs.True {
		models = 0
	}
	end := fmt.Sprintf("c found %d models\n", models) + cqestoEnd(e.truth)
	if e.cutShort {
		return "c incomplete: the run was stopped before all moves were listed\n" + end
	}
	return end
}
