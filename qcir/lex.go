package qcir

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"qprep/internal/fileio/codec"
	"qprep/qdimacs"
)

// Detect reports whether r holds a circuit, in QCIR or QAIGER, by its first lines. It returns a reader of the
// same text, decompressed.
func Detect(r io.Reader) (text io.Reader, isQCIR bool) {
	const window = 1 << 16
	text = codec.Text(r)
	var head bytes.Buffer
	// Detection skips only comments and blank lines.
	comments := regexp.MustCompile(`^(?:[\s\x1a]|#[^\r\n]*)*`)
	for want := int64(window); ; want *= 4 {
		_, err := io.CopyN(&head, text, want)
		start := len(comments.Find(head.Bytes()))
		if err == nil && start+window/2 > head.Len() && head.Len() < window<<8 {
			continue
		}
		if err != nil {
			text = codec.Failed(err)
		}
		rest := head.Bytes()[start:]
		isQCIR = isAIGER(head.Bytes()) || regexp.MustCompile(`(?i)^(?:[^\s=(]+\s*=\s*)?(?:free|exists|forall|depend|output|and|or|xor|ite)\s*\(`).Match(rest) ||
			regexp.MustCompile(`(?i)#\s*D?QCIR`).Match(head.Bytes()[:start]) && !regexp.MustCompile(`(?im)^\s*p\s+cnf\s`).Match(rest)
		return io.MultiReader(&head, text), isQCIR
	}
}

// token is a punctuation mark, or one of these.
type token byte

const (
	end  token = 0
	word token = 'w'
)

const maxName, maxSymbols = 1 << 12, 1 << 24

type lexer struct {
	in *bufio.Reader
	// buffer is what was last taken from in, and at the place of its next byte.
	buffer []byte
	at     int
	// left is how many more bytes may be read.
	left            int64
	line, tokenLine int
	afterCR         bool
	text            []byte // of the last word
	err             error
	// symbolTable has the names that comments give, once one has announced them.
	symbolTable map[string]string
}

func inName(c byte) bool {
	return c > ' ' && c != 0x7f && c != '(' && c != ')' && c != ',' && c != ';' && c != '=' && c != '#'
}

func (l *lexer) fail(line int, format string, args ...any) {
	if l.err == nil {
		l.err = &qdimacs.Error{Line: line, Err: fmt.Errorf(format, args...)}
	}
}

func (l *lexer) read() (c byte, ok bool) {
	if l.at == len(l.buffer) && !l.refill() {
		return 0, false
	}
	l.at++
	return l.buffer[l.at-1], true
}

func (l *lexer) refill() bool {
	_, err := l.in.Peek(1)
	if err != nil && !errors.Is(err, io.EOF) {
		l.fail(l.line, "%w", err)
	}
	l.buffer, _ = l.in.Peek(l.in.Buffered()) // neither call can fail on what is buffered
	_, _ = l.in.Discard(len(l.buffer))
	l.at = 0
	l.left = l.left - int64(len(l.buffer))
	if l.left < 0 {
		l.fail(l.line, "%w: its text is too long", qdimacs.ErrTooLarge)
	}
	return l.err == nil && len(l.buffer) > 0
}

// next returns the next token, or end after an error.
func (l *lexer) next() token {
	const endOfText = 0x1a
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
		if c == ' ' || c >= '\t' && c <= '\r' || c == endOfText {
			continue
		}
		l.tokenLine = l.line
		if c == 0 {
			l.fail(l.line, "%w", codec.ErrNotText)
		}
		if c < ' ' || c == 0x7f {
			l.fail(l.line, "unexpected character %q", c)
			return end
		}
		if c == '-' || !inName(c) {
			return token(c)
		}
		return l.word(c)
	}
}

// comment reads the rest of a line, and returns its end.
func (l *lexer) comment() (c byte, ok bool) {
	var text []byte
	for c, ok = l.read(); ok && c != '\r' && c != '\n'; c, ok = l.read() {
		if len(text) < maxName {
			text = append(text, c)
		}
	}
	switch words := strings.Fields(string(text)); {
	case len(words) == 1 && words[0] == "symboltable":
		l.symbolTable = map[string]string{}
	case len(words) == 2 && l.symbolTable != nil && len(l.symbolTable) < maxSymbols && !strings.ContainsFunc(words[1], unicode.IsControl):
		l.symbolTable[words[0]] = words[1]
	}
	l.afterCR = false
	return c, ok
}

func (l *lexer) word(c byte) token {
	var all byte // has the high bit if any byte has
	l.text = l.text[:0]
	for ok := true; ok; c, ok = l.read() {
		if !inName(c) {
			l.at--
			break
		}
		l.text = append(l.text, c)
		all = all | c
		if len(l.text) > maxName {
			l.fail(l.line, "a name is longer than %d bytes", maxName)
			break
		}
	}
	if all >= utf8.RuneSelf && (!utf8.Valid(l.text) || bytes.ContainsFunc(l.text, unicode.IsControl)) {
		l.fail(l.line, "the name %q is not plain text", l.text)
	}
	return word
}
