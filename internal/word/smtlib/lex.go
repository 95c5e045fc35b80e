// Package smtlib reads and runs SMT-LIB 2.6 scripts over Booleans and bit-vectors.
//
// [Read] returns the [Formula] at a script's only check-sat command, and [Formula.Circuit] turns
// the formula into gates. [Run] answers a script command by command, as an SMT solver does. Read
// and Run take text that [Detect] has decompressed and decoded. Faults in a script are of type
// *qdimacs.Error.
//
// A command is read into a flat list of tokens, and terms are built from the list with an explicit
// stack, so the depth of nesting is no limit.
package smtlib

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"qprep/internal/fileio/codec"
	"qprep/qdimacs"
)

type tokenKind uint8

const (
	openToken tokenKind = iota
	closeToken
	// plainToken is a simple symbol, a reserved word, a keyword or a number.
	plainToken
	quotedSymbolToken
	stringToken
)

type token struct {
	kind tokenKind
	line int
	// text is the token's text, without the bars of a quoted symbol or the outer quotes of a
	// string.
	text string
	// end is the index of the first token after the expression that this token starts.
	end int
}

// tokenSize is about the memory of a token, counted in 32-bit literals.
const tokenSize = 12

// minMemory is the memory that a script may always take, however low the user's limit on literals
// is. The unit is the size of a literal, 32 bits. The minimum is needed because a token is much
// larger than a literal: the tokens of a script could exceed a low limit although the script's
// circuit is within the limit.
const minMemory = 1 << 20

// endOfFile is the DOS mark for the end of a text.
const endOfFile = 0x1a

// lexer reads one command at a time. It never waits for a byte after a command's last parenthesis.
type lexer struct {
	in *bufio.Reader
	// line is the line of the last byte read, and `previous` is that byte.
	line     int
	previous byte
	// limit bounds the memory of one command's tokens. `size` is the memory that the current
	// command has taken so far. The unit of both fields is the size of a literal, 32 bits.
	limit, size int
	// transcript, if not nil, receives every byte that is read.
	transcript *bytes.Buffer
}

func newLexer(text io.Reader, limit int) *lexer {
	return &lexer{in: bufio.NewReader(text), line: 1, limit: limit}
}

func errorAt(line int, format string, args ...any) error {
	return &qdimacs.Error{Line: line, Err: fmt.Errorf(format, args...)}
}

func tooLarge(line, limit int) error {
	return errorAt(line, "%w: the script takes more than %d literals", qdimacs.ErrTooLarge, limit)
}

func (l *lexer) readByte() (byte, error) {
	c, err := l.in.ReadByte()
	if err != nil {
		return 0, err
	}
	if l.previous == '\n' || l.previous == '\r' && c != '\n' {
		l.line++
	}
	l.previous = c
	if c == 0 {
		return 0, codec.ErrNotText
	}
	if l.transcript != nil {
		l.transcript.WriteByte(c)
	}
	return c, nil
}

// nextIs reports whether the next byte passes a test, without reading the byte.
func (l *lexer) nextIs(test func(byte) bool) (bool, error) {
	next, err := l.in.Peek(1)
	if errors.Is(err, io.EOF) {
		return false, nil
	}
	return err == nil && test(next[0]), err
}

func isBlank(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' || c == endOfFile }

func inPlainToken(c byte) bool { return c > ' ' && c != 0x7f && strings.IndexByte(`()|";`, c) < 0 }

// skipBlanks returns the first byte that is neither blank nor in a comment.
func (l *lexer) skipBlanks() (byte, error) {
	inComment := false
	for {
		c, err := l.readByte()
		switch {
		case err != nil:
			return 0, err
		case c == '\n' || c == '\r':
			inComment = false
		case c == ';':
			inComment = true
		case !inComment && !isBlank(c):
			return c, nil
		}
	}
}

func (l *lexer) isOverLimit(textBytes int) bool { return l.size+textBytes/4 > max(l.limit, minMemory) }

func (l *lexer) readToken() (token, error) {
	first, err := l.skipBlanks()
	t := token{line: l.line}
	switch {
	case err != nil:
	case first == '(':
		t.kind = openToken
	case first == ')':
		t.kind = closeToken
	case first == '|':
		t.kind = quotedSymbolToken
		t.text, err = l.readDelimited(first)
	case first == '"':
		t.kind = stringToken
		t.text, err = l.readDelimited(first)
	case inPlainToken(first):
		t.kind = plainToken
		t.text, err = l.readPlain(first)
	default:
		err = fmt.Errorf("the control character %q is not allowed here", first)
	}
	l.size += tokenSize + len(t.text)/4
	if err == nil && l.isOverLimit(0) {
		err = tooLarge(l.line, l.limit)
	}
	return t, err
}

func (l *lexer) readPlain(first byte) (string, error) {
	text := []byte{first}
	for !l.isOverLimit(len(text)) {
		continues, err := l.nextIs(inPlainToken)
		if !continues {
			return string(text), err
		}
		c, err := l.readByte()
		if err != nil {
			return "", err
		}
		text = append(text, c)
	}
	return "", tooLarge(l.line, l.limit)
}

// readDelimited reads the rest of a |quoted symbol| or of a "string", up to the closing delimiter.
// Inside a string, two quotes in a row do not end the string, and both are kept in the result.
func (l *lexer) readDelimited(delimiter byte) (string, error) {
	var text []byte
	for !l.isOverLimit(len(text)) {
		c, err := l.readByte()
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		if err != nil {
			return "", err
		}
		if c == delimiter {
			isDoubled, err := l.nextIs(func(next byte) bool { return c == '"' && next == '"' })
			if !isDoubled {
				return string(text), err
			}
			if _, err := l.readByte(); err != nil {
				return "", err
			}
			text = append(text, c)
		}
		text = append(text, c)
	}
	return "", tooLarge(l.line, l.limit)
}

// readCommand returns the next command, or io.EOF after the last one.
func (l *lexer) readCommand() (expression, error) {
	l.size = 0
	var tokens []token
	var unclosed []int
	for len(tokens) == 0 || len(unclosed) > 0 {
		t, err := l.readToken()
		if err != nil {
			return expression{}, l.explain(err, tokens)
		}
		t.end = len(tokens) + 1
		tokens = append(tokens, t)
		switch {
		case t.kind == openToken:
			unclosed = append(unclosed, len(tokens)-1)
		case len(unclosed) == 0:
			found := expression{tokens: tokens}
			return found, found.errorf("expected a command in parentheses, not %s", found.brief())
		case t.kind == closeToken:
			tokens[unclosed[len(unclosed)-1]].end = t.end
			unclosed = unclosed[:len(unclosed)-1]
		}
	}
	return expression{tokens: tokens}, nil
}

// explain adds the current line number to an error that occurred while a command was being read.
// `tokens` holds the tokens of the command that were read before the error.
func (l *lexer) explain(err error, tokens []token) error {
	var located *qdimacs.Error
	endsEarly := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
	switch {
	case errors.As(err, &located) || errors.Is(err, io.EOF) && len(tokens) == 0:
		return err
	case endsEarly && len(tokens) > 0:
		const format = "the script ends inside the command that starts on line %d; %w"
		return errorAt(l.line, format, tokens[0].line, qdimacs.ErrCutOff)
	}
	return &qdimacs.Error{Line: l.line, Err: err}
}

// maxDetected bounds the blanks and comments that Detect reads.
const maxDetected = 1 << 24

// Detect reports whether r holds a script, judging by its first two tokens. It also returns a
// reader of the whole text, decompressed and in UTF-8. It waits for no input after these tokens,
// so a program that drives qprep through a pipe gets its first response.
func Detect(r io.Reader) (text io.Reader, isScript bool) {
	decoded := &errorKeeper{Reader: codec.Text(r)}
	var head bytes.Buffer
	l := newLexer(io.TeeReader(io.LimitReader(decoded, maxDetected), &head), 0)
	first, err := l.skipBlanks()
	switch {
	case errors.Is(err, codec.ErrNotText):
		// The start of the input has invalid bytes. If the input starts with an SMT-LIB comment, it
		// still counts as a script, so that the script reader reports these bytes.
		isScript = bytes.HasPrefix(head.Bytes(), []byte(";"))
	case err == nil && first == '(':
		// A leading parenthesis does not prove that the input is a script: a QDIMACS file may start
		// with a banner such as "(c) 2020". So the next token is checked too.
		name, err := l.readToken()
		_, isCommand := commands[name.text]
		isScript = err != nil || isCommand || strings.Contains(name.text, "-")
	}
	return io.MultiReader(&head, decoded), isScript
}

// errorKeeper wraps a reader. After the first error, every Read returns the same error. So an error
// that occurs while Detect reads ahead also reaches the code that reads the input afterwards.
type errorKeeper struct {
	io.Reader
	err error
}

func (k *errorKeeper) Read(p []byte) (int, error) {
	if k.err != nil {
		return 0, k.err
	}
	n, err := k.Reader.Read(p)
	k.err = err
	return n, err
}
