// Package emit writes the lines of numbers that the DIMACS family of formats
// consists of.
package emit

import (
	"io"
	"strconv"
)

const (
	bufferSize = 1 << 16
	// widest is the room that one number and its separator can take.
	widest = 24
)

// Writer buffers text and keeps the first error.
type Writer struct {
	w   io.Writer
	buf []byte
	err error
}

// New returns a writer to w.
func New(w io.Writer) *Writer {
	return &Writer{w: w, buf: make([]byte, 0, bufferSize+widest)}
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
	for _, n := range numbers {
		w.buf = appendNumber(w.buf, int32(n))
		w.spill()
	}
	w.buf = append(w.buf, '0', '\n')
	w.spill()
}

const pairs = "00010203040506070809101112131415161718192021222324252627282930313233343536373839" +
	"40414243444546474849505152535455565758596061626364656667686970717273747576777879" +
	"8081828384858687888990919293949596979899"

// appendNumber appends n and a space. It writes the digits in place, which
// takes half the time of strconv.
func appendNumber(buf []byte, n int32) []byte {
	u := uint32(n)
	if n < 0 {
		buf, u = append(buf, '-'), -u
	}
	end := len(buf) + 1
	for limit := uint64(10); uint64(u) >= limit; limit *= 10 {
		end++
	}
	buf = buf[:end+1]
	buf[end] = ' '
	for ; u >= 10; u /= 100 {
		end -= 2
		buf[end], buf[end+1] = pairs[u%100*2], pairs[u%100*2+1]
		if u < 100 {
			return buf
		}
	}
	buf[end-1] = byte('0' + u)
	return buf
}

func (w *Writer) spill() {
	if len(w.buf) >= bufferSize {
		_ = w.Flush() // kept in w.err
	}
}

// Flush writes what is buffered and returns the first error so far.
func (w *Writer) Flush() error {
	if w.err == nil && len(w.buf) > 0 {
		_, w.err = w.w.Write(w.buf)
	}
	w.buf = w.buf[:0]
	return w.err
}

// Err returns the first error so far.
func (w *Writer) Err() error { return w.err }
