package scan

import (
	"errors"
	"fmt"
	"strings"

	"qprep/internal/fileio/codec"
)

// lineAndCause is the type constraint for the scanner's errors: a struct with a line number and a
// cause.
type lineAndCause interface {
	~struct {
		Line int
		Err  error
	}
}

type errorPointer[E any] interface {
	*E
	error
}

// ErrTooLong is the cause when a text is longer than Scanner.MaxBytes.
var ErrTooLong = errors.New("text is too long")

// Err returns the failure that ended the text early, or nil.
func (s *Scanner) Err() error {
	if s.err == nil {
		return nil
	}
	return s.locate(s.Line(), s.err)
}

// Errorf returns an error that has the line number of the last token. If reading the stream has
// failed or the stream is not text, Errorf reports this fault instead of the given message, because
// the fault probably caused the error.
func (s *Scanner) Errorf(format string, args ...any) error {
	if s.err != nil {
		return s.Err()
	}
	if s.sawZeroByte {
		return s.locate(s.Line(), codec.ErrNotText)
	}
	return s.locate(s.Line(), fmt.Errorf(format, args...))
}

// NoNumber returns the error for the case that a number was expected, but the last token is a word.
func (s *Scanner) NoNumber() error {
	text := s.Text()
	digits := text
	if strings.HasPrefix(text, "-") || strings.HasPrefix(text, "+") {
		digits = text[1:]
	}
	onlyDigits := strings.Trim(digits, "0123456789") == ""
	if onlyDigits && strings.Trim(digits, "0") != "" {
		return s.Errorf("number %s is out of range: the largest variable is 2^31-1", text)
	}
	return s.Errorf("%q is not a number", text)
}

// Some lists the names of the first ten items for a message, and counts the remaining items.
func Some[T any](items []T, name func(T) string) string {
	const shown = 10
	var names []string
	for _, item := range items[:min(len(items), shown)] {
		names = append(names, name(item))
	}
	list := strings.Join(names, ", ")
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", list, len(items)-shown)
	}
	return list
}
