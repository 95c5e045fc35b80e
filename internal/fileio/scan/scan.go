// Package scan splits the DIMACS family of formats into numbers and words, and
// keeps the line number for messages.
package scan

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"qprep/internal/fileio/codec"
)

// Error is a fault in a text, with its place.
type Error struct {
	// Line counts from 1.
	Line int
	Err  error
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// ErrTooLong is the cause when a text is longer than Scanner.MaxBytes.
var ErrTooLong = errors.New("text is too long")

// Kind says what Next found.
type Kind uint8

// The kinds of token.
const (
	End Kind = iota
	Number
	Word
)

const (
	bufferSize = 1 << 16
	// maxToken is how much of a token is kept. It is always in the buffer whole.
	maxToken = 64
	// endOfText is the Ctrl-Z that DOS tools put at the end of a file.
	endOfText = 0x1a
)

// Scanner reads tokens that are separated by blanks and line ends of any kind.
type Scanner struct {
	// MaxBytes bounds the decompressed text; zero is no bound.
	MaxBytes int64
	// Number is the value of the last token, if that was a number.
	Number int32

	r         io.Reader
	buf       []byte
	pos       int
	start     int
	read      int64
	done      bool
	err       error
	line      int
	tokenLine int
	first     bool
	afterCR   bool
	// binary tells that some word had a zero byte.
	binary bool
}

// New returns a scanner of r, which may be compressed or UTF-16.
func New(r io.Reader) *Scanner {
	return &Scanner{r: codec.Text(r), buf: make([]byte, 0, bufferSize), line: 1}
}

// refill reads until more than maxToken bytes lie ahead or the text ends.
func (s *Scanner) refill() {
	if s.done {
		return
	}
	s.buf = s.buf[:copy(s.buf[:cap(s.buf)], s.buf[s.pos:])]
	s.pos = 0
	s.start = 0
	for len(s.buf) <= maxToken && !s.done {
		n, err := s.r.Read(s.buf[len(s.buf):cap(s.buf)])
		s.buf = s.buf[:len(s.buf)+n]
		s.read += int64(n)
		if s.MaxBytes > 0 && s.read > s.MaxBytes {
			err = ErrTooLong
		}
		s.done = err != nil
		if s.done && !errors.Is(err, io.EOF) {
			s.err = err
		}
	}
}

func blank(c byte) bool {
	return c <= ' ' && (c == ' ' || c >= '\t' && c <= '\r' || c == endOfText)
}

// skipBlanks moves to the next token, or to the line's end if inLine is set.
// It reports whether a token follows.
func (s *Scanner) skipBlanks(inLine bool) bool {
	for {
		if len(s.buf)-s.pos <= maxToken {
			s.refill()
			if s.pos == len(s.buf) {
				return false
			}
		}
		c := s.buf[s.pos]
		if !blank(c) {
			s.afterCR = false
			return true
		}
		if c == '\n' || c == '\r' {
			if inLine {
				return false
			}
			if c == '\r' || !s.afterCR {
				s.line++
			}
		}
		s.afterCR = c == '\r'
		s.pos++
	}
}

// Next reads a token. Numbers are those from -(2^31-1) to 2^31-1, with or without a plus.
func (s *Scanner) Next() Kind {
	if !s.skipBlanks(false) {
		return End
	}
	s.first = s.tokenLine != s.line
	s.tokenLine = s.line
	buf := s.buf
	i := s.pos
	s.start = i
	end := min(len(buf), i+maxToken)
	negative := buf[i] == '-'
	if negative || buf[i] == '+' {
		i++
	}
	digits := i
	var n int64
	for ; i < end && buf[i]-'0' <= 9 && n <= math.MaxInt32; i++ {
		n = n*10 + int64(buf[i]-'0')
	}
	if i > digits && n <= math.MaxInt32 && (i == len(buf) || blank(buf[i])) && (n != 0 || digits == s.start) {
		if negative {
			n = -n
		}
		s.pos = i
		s.Number = int32(n)
		return Number
	}
	for i < end && !blank(buf[i]) {
		i++
	}
	s.pos, s.binary = i, s.binary || bytes.IndexByte(buf[s.start:i], 0) >= 0
	return Word
}

// NextInLine is Next, but gives End where the line ends.
func (s *Scanner) NextInLine() Kind {
	if !s.skipBlanks(true) {
		return End
	}
	return s.Next()
}

// LongWord reads the next token of the line, whatever its length.
func (s *Scanner) LongWord() string {
	var word []byte
	for more := s.skipBlanks(true); more; more = s.pos < len(s.buf) && !blank(s.buf[s.pos]) {
		word = append(word, s.buf[s.pos])
		s.pos++
		if s.pos == len(s.buf) {
			s.refill()
		}
	}
	return string(word)
}

// PeekInLine returns the start of what is left of the line, if anything is.
func (s *Scanner) PeekInLine() (text []byte, found bool) {
	found = s.skipBlanks(true)
	return s.buf[s.pos:], found
}

// Drain skips the rest of the text, to find out if its stream is whole.
func (s *Scanner) Drain() error {
	for !s.done {
		s.pos = len(s.buf)
		s.refill()
	}
	return s.Err()
}

// SkipLine discards the rest of the line, whatever its encoding.
func (s *Scanner) SkipLine() {
	for {
		for ; s.pos < len(s.buf); s.pos++ {
			if c := s.buf[s.pos]; c == '\n' || c == '\r' {
				s.start = s.pos
				return
			}
		}
		s.refill()
		if s.pos == len(s.buf) {
			return
		}
	}
}

// Text returns the last token, cut to a length that suits a message.
func (s *Scanner) Text() string { return string(s.buf[s.start:s.pos]) }

// IsComment reports whether the last token, a word, opens a comment: any word
// that starts a line with c does, and a lone c does anywhere.
func (s *Scanner) IsComment() bool {
	return s.buf[s.start]|0x20 == 'c' && (s.first || s.pos == s.start+1)
}

// First reports whether the last token was the first of its line.
func (s *Scanner) First() bool { return s.first }

// Line returns the line of the last token.
func (s *Scanner) Line() int { return max(s.tokenLine, 1) }

// Err returns what ended the text early, or nil.
func (s *Scanner) Err() error {
	if s.err == nil {
		return nil
	}
	return &Error{Line: s.Line(), Err: s.err}
}

// Errorf returns an error at the last token. If the stream is known to be
// broken or not text, it returns that instead, as the likelier cause.
func (s *Scanner) Errorf(format string, args ...any) error {
	if s.err != nil {
		return s.Err()
	}
	if s.binary {
		return &Error{Line: s.Line(), Err: codec.ErrNotText}
	}
	return &Error{Line: s.Line(), Err: fmt.Errorf(format, args...)}
}

// NoNumber returns the error for a word that stands where a number should.
func (s *Scanner) NoNumber() error {
	text := s.Text()
	for i, c := range text {
		if (c < '0' || c > '9') && (i > 0 || c != '-' && c != '+') || strings.Trim(text, "+-0") == "" {
			return s.Errorf("%q is not a number", text)
		}
	}
	return s.Errorf("number %s is out of range: the largest variable is 2^31-1", text)
}

// Some names the first few items for a message, and counts the rest.
func Some[T any](items []T, name func(T) string) string {
	const shown = 10
	var names []string
	for _, item := range items[:min(len(items), shown)] {
		names = append(names, name(item))
	}
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(items)-shown)
	}
	return strings.Join(names, ", ")
}
