package qcir

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"qprep/internal/fileio/codec"
	"qprep/internal/fileio/scan"
	"qprep/qdimacs"
)

// token is a punctuation mark, or one of the two constants below.
type token byte

const (
	// end is the token for the end of the text. The lexer also returns this token after an error.
	end token = 0
	// word is a keyword or a name. Its text is in lexer.text.
	word token = 'w'
)

const (
	// maxName is the greatest length, in bytes, that the name of a variable or gate may have.
	maxName = 1 << 12
	// maxCommentNames is the largest number of variable names that are read from a symbol table in
	// a file's comments.
	maxCommentNames = 1 << 24
	bufferSize      = 1 << 16
	deleteCharacter = 0x7f
)

// lexer splits a text into tokens. It also stores the first error that the lexer or the parser
// finds.
type lexer struct {
	in io.Reader
	// buffer[at:] is the text that was read from `in` and is not yet consumed.
	buffer []byte
	at     int
	// readErr is the error, possibly io.EOF, that the underlying reader returned together with the
	// text now in the buffer.
	readErr error
	// bytesLeft is how many more bytes may be read before the input counts as too large.
	bytesLeft int64
	// line is the number of the current line. tokenLine is the number of the line that contains the
	// last token.
	line, tokenLine int
	afterCR         bool
	// text is the text of the last word.
	text []byte
	err  error
	// symbolTable maps VARIABLE to NAME for each comment line "#VARIABLE NAME" that follows a line
	// "#symboltable". It is nil until "#symboltable" has been read.
	symbolTable map[string]string
}

func newLexer(in io.Reader, maxBytes int64) lexer {
	return lexer{in: in, buffer: make([]byte, 0, bufferSize), bytesLeft: maxBytes, line: 1, tokenLine: 1}
}

// inName reports whether a byte can be part of a name.
func inName(c byte) bool {
	switch c {
	case '(', ')', ',', ';', '=', '#', deleteCharacter:
		return false
	}
	return c > ' '
}

// fail records an error, unless there already is one.
func (l *lexer) fail(line int, format string, args ...any) {
	if l.err == nil {
		l.err = &qdimacs.Error{Line: line, Err: fmt.Errorf(format, args...)}
	}
}

// read returns the next byte. ok is false at the end of the text.
func (l *lexer) read() (c byte, ok bool) {
	if l.at == len(l.buffer) && !l.refill() {
		return 0, false
	}
	l.at++
	return l.buffer[l.at-1], true
}

// refill reads more text into the buffer, whose old content must have been consumed. It reports
// whether there was more text.
func (l *lexer) refill() bool {
	n := 0
	for n == 0 && l.readErr == nil {
		n, l.readErr = l.in.Read(l.buffer[:cap(l.buffer)])
	}
	l.buffer = l.buffer[:n]
	l.at = 0
	l.bytesLeft -= int64(n)
	if n == 0 && !errors.Is(l.readErr, io.EOF) {
		l.fail(l.line, "%w", l.readErr)
	}
	if l.bytesLeft < 0 {
		l.fail(l.line, "%w: its text is too long", qdimacs.ErrTooLarge)
	}
	return l.err == nil && n > 0
}

// next returns the next token.
func (l *lexer) next() token {
	for {
		c, ok := l.read()
		if ok && c == '#' {
			c, ok = l.comment()
		}
		if !ok || l.err != nil {
			return end
		}
		if c == '\r' || c == '\n' && !l.afterCR {
			l.line++
		}
		l.afterCR = c == '\r'
		if scan.IsBlank(c) {
			continue
		}
		l.tokenLine = l.line
		switch {
		case c == 0:
			l.fail(l.line, "%w", codec.ErrNotText)
			return end
		case c < ' ' || c == deleteCharacter:
			l.fail(l.line, "unexpected character %q", c)
			return end
		case c == '-' || !inName(c):
			return token(c)
		}
		return l.word(c)
	}
}

// comment reads the rest of a line after its "#", and returns the byte that ends the line.
func (l *lexer) comment() (c byte, ok bool) {
	var text []byte
	for c, ok = l.read(); ok && c != '\r' && c != '\n'; c, ok = l.read() {
		if len(text) < maxName {
			text = append(text, c)
		}
	}
	l.afterCR = false
	words := strings.Fields(string(text))
	tableHasRoom := l.symbolTable != nil && len(l.symbolTable) < maxCommentNames
	switch {
	case len(words) == 1 && words[0] == "symboltable":
		l.symbolTable = map[string]string{}
	case len(words) == 2 && tableHasRoom && !strings.ContainsFunc(words[1], unicode.IsControl):
		l.symbolTable[words[0]] = words[1]
	}
	return c, ok
}

// word reads the word that starts with the byte c.
func (l *lexer) word(c byte) token {
	// allBits is the bitwise or of the word's bytes. Its high bit is set unless the word is ASCII.
	var allBits byte
	l.text = l.text[:0]
	for ok := true; ok; c, ok = l.read() {
		if !inName(c) {
			l.at--
			break
		}
		l.text = append(l.text, c)
		allBits |= c
		if len(l.text) > maxName {
			l.fail(l.line, "a name is longer than %d bytes", maxName)
			break
		}
	}
	if allBits >= utf8.RuneSelf && !isPlainText(l.text) {
		l.fail(l.line, "the name %q is not plain text", l.text)
	}
	return word
}

// isPlainText reports whether a text is UTF-8 without control characters.
func isPlainText(text []byte) bool {
	return utf8.Valid(text) && !bytes.ContainsFunc(text, unicode.IsControl)
}
