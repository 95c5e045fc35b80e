// Package scan splits text in DIMACS and related formats into numbers and words. It keeps track of
// the line number for error messages.
package scan

import (
	"bytes"
	"errors"
	"io"
	"math"

	"qprep/internal/fileio/codec"
)

// Kind is the kind of a token.
type Kind uint8

// The kinds of token.
const (
	End Kind = iota
	Number
	Word
)

const (
	bufferSize = 1 << 16
	// maxToken is the largest number of bytes that the scanner keeps of one token. The buffer is
	// refilled early enough that a token of this length is never split.
	maxToken = 64
	// endOfText is the Ctrl-Z that DOS tools put at the end of a file.
	endOfText = 0x1a
)

// Scanner reads tokens that are separated by blanks and by line ends of any kind.
type Scanner struct {
	// MaxBytes bounds the length of the decompressed text. Zero means no bound.
	MaxBytes int64
	// Number is the value of the last token, if that token was a number.
	Number int32

	r io.Reader
	// locate returns an error that wraps `cause` and adds the line number.
	locate func(line int, cause error) error
	// The last token is buf[start:pos].
	buf        []byte
	start, pos int
	bytesRead  int64
	// done is true once the reader r has ended or failed. If r failed, err holds its error.
	done bool
	err  error
	// line is the number of the line that contains buf[pos]. tokenLine is the number of the line
	// that contains the last token.
	line, tokenLine int
	firstInLine     bool
	afterCR         bool
	sawZeroByte     bool
}

// New returns a scanner for r. The content of r may be compressed, and may be UTF-16. The scanner's
// errors have the type *E. Callers pass qdimacs.Error for E. The type is a parameter because this
// package cannot import qdimacs.
func New[E lineAndCause, P errorPointer[E]](r io.Reader) *Scanner {
	return &Scanner{
		r:      codec.Text(r),
		locate: func(line int, cause error) error { return P(&E{line, cause}) },
		buf:    make([]byte, 0, bufferSize),
		line:   1,
	}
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
		s.bytesRead += int64(n)
		if s.MaxBytes > 0 && s.bytesRead > s.MaxBytes {
			err = ErrTooLong
		}
		s.done = err != nil
		if s.done && !errors.Is(err, io.EOF) {
			s.err = err
		}
	}
}

// IsBlank reports whether a byte separates tokens: a space, a tab, a line end or Ctrl-Z.
func IsBlank(c byte) bool {
	return c <= ' ' && (c == ' ' || c >= '\t' && c <= '\r' || c == endOfText)
}

// skipBlanks moves to the next token, and reports whether there is one. If inLine is set, it
// stops at the end of the current line.
func (s *Scanner) skipBlanks(inLine bool) bool {
	for {
		if len(s.buf)-s.pos <= maxToken {
			s.refill()
			if s.pos == len(s.buf) {
				return false
			}
		}
		c := s.buf[s.pos]
		if !IsBlank(c) {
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

// Next reads a token and returns its kind. A token is a number if it is an integer between
// -(2^31-1) and 2^31-1, which may start with a plus. Every other token is a word, including "+0"
// and "-0".
func (s *Scanner) Next() Kind {
	if !s.skipBlanks(false) {
		return End
	}
	s.firstInLine = s.tokenLine != s.line
	s.tokenLine = s.line
	buf := s.buf
	i := s.pos
	s.start = i
	end := min(len(buf), i+maxToken)
	negative := buf[i] == '-'
	if negative || buf[i] == '+' {
		i++
	}
	firstDigit := i
	var n int64
	for ; i < end && buf[i]-'0' <= 9 && n <= math.MaxInt32; i++ {
		n = n*10 + int64(buf[i]-'0')
	}
	onlyDigits := i > firstDigit && (i == len(buf) || IsBlank(buf[i]))
	signedZero := n == 0 && firstDigit != s.start
	if onlyDigits && n <= math.MaxInt32 && !signedZero {
		if negative {
			n = -n
		}
		s.pos = i
		s.Number = int32(n)
		return Number
	}
	for i < end && !IsBlank(buf[i]) {
		i++
	}
	s.pos = i
	if bytes.IndexByte(buf[s.start:i], 0) >= 0 {
		s.sawZeroByte = true
	}
	return Word
}

// NextInLine is like Next, but returns End at the end of the current line.
func (s *Scanner) NextInLine() Kind {
	if !s.skipBlanks(true) {
		return End
	}
	return s.Next()
}

// LongWord reads the next token of the current line, whatever its length.
func (s *Scanner) LongWord() string {
	if !s.skipBlanks(true) {
		return ""
	}
	var word []byte
	for s.pos < len(s.buf) && !IsBlank(s.buf[s.pos]) {
		word = append(word, s.buf[s.pos])
		s.pos++
		if s.pos == len(s.buf) {
			s.refill()
		}
	}
	return string(word)
}

// PeekInLine returns the text from the next token on, without consuming it. `found` is false if the
// current line has no further token.
func (s *Scanner) PeekInLine() (text []byte, found bool) {
	found = s.skipBlanks(true)
	return s.buf[s.pos:], found
}

// Drain skips the rest of the text. It returns an error if reading fails, for example because a
// compressed stream is broken.
func (s *Scanner) Drain() error {
	for !s.done {
		s.pos = len(s.buf)
		s.refill()
	}
	return s.Err()
}

// SkipLine discards the rest of the current line, whatever its encoding. It returns false if
// the text ends before the line does.
func (s *Scanner) SkipLine() (complete bool) {
	for {
		for ; s.pos < len(s.buf); s.pos++ {
			if c := s.buf[s.pos]; c == '\n' || c == '\r' {
				s.start = s.pos
				return true
			}
		}
		s.refill()
		if s.pos == len(s.buf) {
			return false
		}
	}
}

// Text returns the text of the last token, cut to at most maxToken bytes.
func (s *Scanner) Text() string { return string(s.buf[s.start:s.pos]) }

// IsComment reports whether the last token, a word, opens a comment. At the start of a line,
// any word that begins with c opens a comment. Elsewhere only a lone c does.
func (s *Scanner) IsComment() bool {
	const lowerCase = 0x20
	return s.buf[s.start]|lowerCase == 'c' && (s.firstInLine || s.pos == s.start+1)
}

// First reports whether the last token was the first of its line.
func (s *Scanner) First() bool { return s.firstInLine }

// Line returns the line of the last token.
func (s *Scanner) Line() int { return max(s.tokenLine, 1) }
