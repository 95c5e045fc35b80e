package qdimacs

import "fmt"

// Truth is the truth value of a formula, or Unknown.
type Truth int8

// The truth values. The zero value is Unknown.
const (
	False   Truth = -1
	Unknown Truth = 0
	True    Truth = 1
)

// String returns "true", "false" or "unknown".
func (t Truth) String() string {
	switch t {
	case True:
		return "true"
	case False:
		return "false"
	default:
		return "unknown"
	}
}

// MarshalText gives the same text as String.
func (t Truth) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (t *Truth) UnmarshalText(text []byte) error {
	for _, known := range []Truth{False, Unknown, True} {
		if string(text) == known.String() {
			*t = known
			return nil
		}
	}
	return fmt.Errorf("%q is not true, false or unknown", text)
}

// Winner returns the quantifier of the player who wins a decided formula.
func (t Truth) Winner() Quantifier {
	if t == False {
		return ForAll
	}
	return Exists
}
