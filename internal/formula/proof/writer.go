// Package proof writes QRAT and DQRAT proofs. Lines can be held back and withdrawn, for
// steps that may turn out not to be wanted.
//
// Other checkers take a reduction only in a refutation, and in a proof of truth want an
// addition and a deletion for it. So the lines from the first reduction on wait until
// the result is known. A DQRAT proof waits as a whole, since a refutation is written without its deletions:
// dqrat-check loses its watched literals after a thousand of them.
package proof

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"math"
	"os"
	"strings"

	"qprep/internal/fileio/emit"
	"qprep/qdimacs"
)

// Kind is the prefix of a proof line.
type Kind string

// The kinds of line. The first literal is the pivot.
const (
	Add    Kind = ""
	Delete Kind = "d "
	Reduce Kind = "u "
	// Depend is for DQRAT. It has a variable, and the universals that join its dependency set or, if negative, leave it.
	Depend Kind = "e "
)

// heldInMemory is how much held-back text is kept before a temporary file
// takes it.
const heldInMemory = 16 << 20

// Writer streams a proof.
type Writer struct {
	out  *emit.Writer
	sink *sink
	// waiting holds the lines that are no longer tentative, from the first reduction on.
	waiting *sink
	// ended tells that the proof has its last line.
	ended bool
	dqrat bool
}

// Mark is a place in the proof to which it can be cut back.
type Mark int64

// NewWriter returns a proof writer to w.
func NewWriter(w io.Writer, dqrat bool) *Writer {
	waiting := &sink{final: w}
	if dqrat {
		waiting.holds++
	}
	s := &sink{final: waiting}
	return &Writer{out: emit.New(s), sink: s, waiting: waiting, dqrat: dqrat}
}

// Line writes one step.
func (w *Writer) Line(kind Kind, lits []qdimacs.Lit) {
	if w.ended {
		return
	}
	if kind == Reduce && w.waiting.holds == 0 {
		_ = w.out.Flush() // Close reports it
		w.waiting.holds++
	}
	w.out.Text(string(kind))
	emit.Line(w.out, lits)
}

// Hold keeps the following lines back until Keep or Withdraw. Holds nest.
func (w *Writer) Hold() Mark {
	_ = w.out.Flush() // Close reports it
	w.sink.holds++
	return w.sink.end()
}

// Keep ends the latest hold and keeps its lines.
func (w *Writer) Keep() {
	_ = w.out.Flush() // Close reports it
	w.sink.holds--
	if w.sink.holds == 0 {
		w.sink.release()
	}
}

// Withdraw ends the latest hold and drops its lines.
func (w *Writer) Withdraw(m Mark) {
	_ = w.out.Flush() // Close reports it
	w.sink.cutBack(m)
	w.Keep()
}

// Place returns the end of the proof so far, from which End can take another course. No hold may be open.
func (w *Writer) Place() Mark {
	_ = w.out.Flush() // Close reports it
	w.waiting.holds = 1
	return w.waiting.end()
}

// End replaces the lines after a place by those that finish writes, and ignores all later ones.
func (w *Writer) End(place Mark, finish func()) {
	_ = w.out.Flush() // Close reports it
	w.waiting.cutBack(place)
	finish()
	w.ended = true
}

// Err returns the first failure to write so far.
func (w *Writer) Err() error { return cmp.Or(w.out.Err(), w.sink.err) }

// Close ends the proof of a run that found that truth value, and returns the first
// error. It leaves the underlying writer open.
func (w *Writer) Close(truth qdimacs.Truth) error {
	err := cmp.Or(w.out.Flush(), w.sink.err)
	switch {
	case err != nil:
	case truth == qdimacs.True:
		err = w.copyLines(spellOutReduction)
	case truth == qdimacs.False && w.dqrat:
		err = w.copyLines(func(line string) string { return map[bool]string{false: line}[strings.HasPrefix(line, string(Delete))] })
	default:
		w.waiting.release()
		err = w.waiting.err
	}
	for _, f := range []*os.File{w.sink.spill, w.waiting.spill} {
		if f != nil {
			_ = f.Close()
			_ = os.Remove(f.Name()) // scratch, of no further use
		}
	}
	return err
}

// copyLines writes the waiting lines as rewrite returns them.
func (w *Writer) copyLines(rewrite func(string) string) error {
	out := emit.New(w.waiting.final)
	lines := bufio.NewScanner(w.waiting.content())
	lines.Buffer(nil, math.MaxInt)
	for lines.Scan() && out.Err() == nil {
		out.Text(rewrite(lines.Text() + "\n"))
	}
	return cmp.Or(out.Flush(), lines.Err())
}

// spellOutReduction returns an addition and a deletion for a reduction, and any other line as it is.
func spellOutReduction(line string) string {
	if clause, reduces := strings.CutPrefix(line, string(Reduce)); reduces {
		_, shorter, _ := strings.Cut(clause, " ")
		return shorter + string(Delete) + clause
	}
	return line
}

// sink passes text on, or holds it: the older part in a file, the rest in memory.
type sink struct {
	final   io.Writer
	holds   int
	held    bytes.Buffer
	spill   *os.File
	spilled int64
	err     error
}

func (s *sink) Write(p []byte) (int, error) {
	if s.holds == 0 {
		return s.final.Write(p)
	}
	s.held.Write(p)
	if s.held.Len() < heldInMemory {
		return len(p), nil
	}
	if s.spill == nil {
		f, err := os.CreateTemp("", "qprep-proof-")
		if err != nil {
			return 0, err
		}
		// Where an open file can be unlinked, not even a kill leaves it behind.
		_ = os.Remove(f.Name())
		s.spill = f
	}
	n, err := s.spill.WriteAt(s.held.Bytes(), s.spilled)
	s.spilled += int64(n)
	s.held.Reset()
	return len(p), err
}

func (s *sink) end() Mark { return Mark(s.spilled + int64(s.held.Len())) }

func (s *sink) cutBack(m Mark) {
	s.spilled = min(s.spilled, int64(m))
	s.held.Truncate(min(s.held.Len(), int(int64(m)-s.spilled)))
}

// content returns what is held.
func (s *sink) content() io.Reader {
	if s.spilled == 0 {
		return &s.held
	}
	return io.MultiReader(io.NewSectionReader(s.spill, 0, s.spilled), &s.held)
}

func (s *sink) release() {
	if s.err == nil {
		_, s.err = io.Copy(s.final, s.content())
	}
	s.spilled = 0
	s.held.Reset()
}
