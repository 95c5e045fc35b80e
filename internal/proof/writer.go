// Package proof writes QRAT proofs. Lines can be held back and withdrawn, for
// steps that may turn out not to be wanted.
package proof

import (
	"bytes"
	"io"
	"os"

	"qprep/internal/emit"
	"qprep/qdimacs"
)

// Kind is the prefix of a proof line.
type Kind string

// The kinds of line. The first literal is the pivot.
const (
	Add    Kind = ""
	Delete Kind = "d "
	Reduce Kind = "u "
)

// heldInMemory is how much held-back text is kept before a temporary file
// takes it.
const heldInMemory = 16 << 20

// Writer streams a proof.
type Writer struct {
	out  *emit.Writer
	sink *sink
}

// Mark is a place in the proof to which it can be cut back.
type Mark int64

// NewWriter returns a proof writer to w.
func NewWriter(w io.Writer) *Writer {
	s := &sink{final: w}
	return &Writer{out: emit.New(s), sink: s}
}

// Line writes one step.
func (w *Writer) Line(kind Kind, lits []qdimacs.Lit) {
	w.out.Text(string(kind))
	emit.Line(w.out, lits)
}

// Hold keeps the following lines back until Keep or Withdraw. Holds nest.
func (w *Writer) Hold() Mark {
	_ = w.out.Flush() // Close reports it
	w.sink.holds++
	return Mark(w.sink.spilled + int64(w.sink.held.Len()))
}

// Keep ends the latest hold and keeps its lines.
func (w *Writer) Keep() {
	_ = w.out.Flush() // Close reports it
	if w.sink.holds--; w.sink.holds == 0 {
		w.sink.release()
	}
}

// Withdraw ends the latest hold and drops its lines.
func (w *Writer) Withdraw(m Mark) {
	_ = w.out.Flush() // Close reports it
	s := w.sink
	s.spilled = min(s.spilled, int64(m))
	s.held.Truncate(min(s.held.Len(), int(int64(m)-s.spilled)))
	w.Keep()
}

// Close flushes the proof and returns the first error. It leaves the
// underlying writer open.
func (w *Writer) Close() error {
	err := w.out.Flush()
	if err == nil {
		err = w.sink.err
	}
	if f := w.sink.spill; f != nil {
		_, _ = f.Close(), os.Remove(f.Name()) // scratch, of no further use
	}
	return err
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

func (s *sink) release() {
	if s.err == nil && s.spilled > 0 {
		_, s.err = io.Copy(s.final, io.NewSectionReader(s.spill, 0, s.spilled))
	}
	if s.err == nil {
		_, s.err = s.held.WriteTo(s.final)
	}
	s.spilled = 0
	s.held.Reset()
}
