// Package emit writes text that consists mostly of numbers, such as DIMACS, quickly.
package emit

import (
	"io"
	"strconv"
)

const (
	bufferSize = 1 << 16
	// widest is the largest number of bytes that a printed number and the separator after it can
	// take.
	widest = 24
)

// Writer buffers text. It keeps the first error of the underlying writer, and discards all text
// after that error.
type Writer struct {
	w      io.Writer
	buf    []byte
	err    error
	groups *[groupLimit]group
}

// New returns a writer to w.
func New(w io.Writer) *Writer {
	return &Writer{w: w, buf: make([]byte, 0, bufferSize+widest), groups: allGroups()}
}

// Text writes s as it is.
func (w *Writer) Text(s string) {
	w.buf = append(w.buf, s...)
	w.spill()
}

// Number writes n and the separator after it.
func (w *Writer) Number(n int64, separator byte) {
	w.buf = append(strconv.AppendInt(w.buf, n, 10), separator)
	w.spill()
}

// Line writes the numbers, a closing 0 and a line end.
func Line[N ~int32](w *Writer, numbers []N) {
	buf := w.buf[:cap(w.buf)]
	at := len(w.buf)
	groups := w.groups
	for _, n := range numbers {
		// sign is -1 for a negative number and 0 otherwise. To avoid a branch, a minus is always
		// written, but the write position advances past it only for a negative number. For other
		// numbers, the digits overwrite the minus.
		sign := int32(n) >> 31
		buf[at] = '-'
		at -= int(sign)
		u := uint32((int32(n) ^ sign) - sign)
		switch {
		case u < groupLimit:
			at += groups[u].putShort(buf[at:])
		case u < groupLimit*groupLimit:
			at += groups[u/groupLimit].putShort(buf[at:])
			at += groups[u%groupLimit].put(buf[at:])
		default:
			at = len(strconv.AppendUint(buf[:at], uint64(u), 10))
		}
		buf[at] = ' '
		at++
		if at >= bufferSize {
			w.buf = w.buf[:at]
			w.spill()
			at = 0
		}
	}
	buf[at] = '0'
	buf[at+1] = '\n'
	w.buf = w.buf[:at+2]
	w.spill()
}

// spill writes the buffer to the underlying writer if the buffer is full.
func (w *Writer) spill() {
	if len(w.buf) >= bufferSize {
		w.Drain()
	}
}

// Drain writes the buffered text to the underlying writer. A write error is stored, and is later
// returned by Err and Flush.
func (w *Writer) Drain() {
	if w.err == nil && len(w.buf) > 0 {
		_, w.err = w.w.Write(w.buf)
	}
	w.buf = w.buf[:0]
}

// Flush writes the buffered text, and returns the first error so far.
func (w *Writer) Flush() error {
	w.Drain()
	return w.err
}

// Err returns the first error so far.
func (w *Writer) Err() error { return w.err }
