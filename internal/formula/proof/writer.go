// Package proof writes QRAT and DQRAT proofs.
//
// A line passes through two buffers on its way out. The first holds tentative lines, which can be
// withdrawn if their steps are undone. The second holds lines whose final form depends on the
// formula's truth value:
//
//   - Other checkers accept a universal reduction only in a refutation. In a proof of truth it must
//     be written as an addition and a deletion. So the second buffer keeps back the first
//     reduction and all later lines.
//   - dqrat-check loses its watched literals after a thousand deletions, so a DQRAT refutation is
//     written without deletions. So the second buffer keeps back all lines of a DQRAT proof.
package proof

import (
	"bufio"
	"errors"
	"io"
	"math"
	"strings"

	"qprep/internal/fileio/emit"
	"qprep/qdimacs"
)

// Kind is a kind of proof line, given by the text that starts the line.
type Kind string

// The kinds of line. The first literal of a line is its pivot.
const (
	Add    Kind = ""
	Delete Kind = "d "
	Reduce Kind = "u "
	// Depend starts a DQRAT line that changes a dependency set. The line has a variable, followed
	// by universal literals. A positive literal adds its universal to the variable's dependency
	// set, and a negative literal removes its universal from the set.
	Depend Kind = "e "
)

// Writer streams a proof. It keeps the first error, which Err and Close return.
type Writer struct {
	// text formats the proof lines, which then pass through two buffers. `tentative` keeps lines
	// that may still be withdrawn. `waiting` keeps lines whose final form depends on the formula's
	// truth value.
	text      *emit.Writer
	tentative *holdBuffer
	waiting   *holdBuffer
	err       error
	// ended is true once End has written the last line.
	ended bool
	dqrat bool
}

// Mark is a position in the proof to which the proof can be cut back.
type Mark int64

// NewWriter returns a writer of a QRAT or a DQRAT proof to out.
func NewWriter(out io.Writer, dqrat bool) *Writer {
	waiting := &holdBuffer{next: out}
	if dqrat {
		waiting.holds = 1
	}
	tentative := &holdBuffer{next: waiting}
	return &Writer{text: emit.New(tentative), tentative: tentative, waiting: waiting, dqrat: dqrat}
}

// Line writes one step.
func (w *Writer) Line(kind Kind, lits []qdimacs.Lit) {
	if w.ended {
		return
	}
	if kind == Reduce && w.waiting.holds == 0 {
		w.flush()
		w.waiting.holds = 1
	}
	w.text.Text(string(kind))
	emit.Line(w.text, lits)
}

// Hold makes the following proof lines tentative: they are buffered until a call of Keep accepts
// them or a call of Withdraw drops them. It returns the position to pass to Withdraw. Calls of Hold
// can be nested.
func (w *Writer) Hold() Mark {
	w.flush()
	w.tentative.holds++
	return w.tentative.end()
}

// Keep ends the latest call of Hold, and keeps the lines that were written since that call.
func (w *Writer) Keep() {
	w.flush()
	w.tentative.holds--
	if w.tentative.holds == 0 && w.err == nil {
		w.err = w.tentative.release()
	}
}

// Withdraw ends the latest call of Hold, and drops the lines that were written since that call. m
// is the mark that Hold returned.
func (w *Writer) Withdraw(m Mark) {
	w.flush()
	w.tentative.cutBack(m)
	w.Keep()
}

// Place returns the current end of the proof. Writer.End can later truncate the proof to this
// position. Every earlier call of Hold must already have been matched by a call of Keep or
// Withdraw.
func (w *Writer) Place() Mark {
	w.flush()
	w.waiting.holds = 1
	return w.waiting.end()
}

// End truncates the proof to a position that Writer.Place returned, and calls `finish` to write the
// rest of the proof. Lines that are written after End has returned are ignored.
func (w *Writer) End(place Mark, finish func()) {
	w.flush()
	w.waiting.cutBack(place)
	finish()
	w.ended = true
}

// Err returns the first write error, or nil if there has been none.
func (w *Writer) Err() error {
	if w.err != nil {
		return w.err
	}
	return w.text.Err()
}

// Close writes the lines that were kept back until the truth value is known, in the form that suits
// that value. It deletes the temporary files, and leaves the underlying writer open. It returns the
// first error of the whole proof.
func (w *Writer) Close(truth qdimacs.Truth) error {
	w.flush()
	switch {
	case w.err != nil:
	case truth == qdimacs.True:
		w.err = w.writeWaiting(spellOutReduction)
	case truth == qdimacs.False && w.dqrat:
		w.err = w.writeWaiting(omitDeletion)
	default:
		w.err = w.waiting.release()
	}
	closeErr := errors.Join(w.tentative.close(), w.waiting.close())
	if w.err != nil {
		return w.err
	}
	return closeErr
}

// flush moves the buffered lines from w.text to w.tentative, and records any error.
func (w *Writer) flush() {
	err := w.text.Flush()
	if w.err == nil {
		w.err = err
	}
}

// writeWaiting reads the lines that were kept back until the formula's truth value was known. It
// passes each line through `rewrite`, and writes the result.
func (w *Writer) writeWaiting(rewrite func(line string) string) error {
	out := emit.New(w.waiting.next)
	lines := bufio.NewScanner(w.waiting.content())
	lines.Buffer(nil, math.MaxInt)
	for lines.Scan() && out.Err() == nil {
		out.Text(rewrite(lines.Text() + "\n"))
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return lines.Err()
}

// spellOutReduction turns a reduction into the addition of the shorter clause and the deletion of the
// longer one. It returns any other line unchanged.
func spellOutReduction(line string) string {
	clause, isReduction := strings.CutPrefix(line, string(Reduce))
	if !isReduction {
		return line
	}
	_, withoutPivot, _ := strings.Cut(clause, " ")
	return withoutPivot + string(Delete) + clause
}

// omitDeletion returns nothing for a deletion, and any other line unchanged.
func omitDeletion(line string) string {
	if strings.HasPrefix(line, string(Delete)) {
		return ""
	}
	return line
}
