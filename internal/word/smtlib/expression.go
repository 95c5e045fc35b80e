package smtlib

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// expression is an atom or a list among the tokens of a command.
type expression struct {
	tokens []token
	// at is the position of the expression's first token.
	at int
}

func (e expression) first() token { return e.tokens[e.at] }

func (e expression) isList() bool { return e.first().kind == openToken }

// items returns the members of a list, and nil for an atom.
func (e expression) items() []expression {
	var items []expression
	for at := e.at + 1; at < e.first().end-1; at = e.tokens[at].end {
		items = append(items, expression{tokens: e.tokens, at: at})
	}
	return items
}

// plain returns the text of an atom that is neither quoted nor a string, and otherwise "".
func (e expression) plain() string {
	if e.first().kind == plainToken {
		return e.first().text
	}
	return ""
}

// head returns the plain atom that starts a list, or "".
func (e expression) head() string {
	if !e.isList() {
		return ""
	}
	return expression{tokens: e.tokens, at: e.at + 1}.plain()
}

func (e expression) isKeyword() bool { return strings.HasPrefix(e.plain(), ":") }

// reservedWords cannot be symbols unless they are quoted.
var reservedWords = []string{"_", "!", "as", "let", "exists", "forall", "match", "par"}

// symbol returns the name of a simple or quoted symbol.
func (e expression) symbol() (string, error) {
	text := e.plain()
	isSimple := text != "" && !strings.ContainsAny(text[:1], "0123456789#:")
	if e.first().kind == quotedSymbolToken || isSimple && !slices.Contains(reservedWords, text) {
		return e.first().text, nil
	}
	return "", e.errorf("expected a name, not %s", e.brief())
}

func isNumeral(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// numeral returns a number that fits in 31 bits.
func (e expression) numeral() (int, error) {
	if strings.HasPrefix(e.plain(), "-") {
		return 0, e.errorf("expected a number without a sign, not %s", e.brief())
	}
	return e.index()
}

// index returns the value of a numeral that may have a minus sign. Z3 writes such signs before the
// negative weights of pseudo-Boolean operators.
func (e expression) index() (int, error) {
	if !isNumeral(strings.TrimPrefix(e.plain(), "-")) {
		return 0, e.errorf("expected a number, not %s", e.brief())
	}
	number, err := strconv.ParseInt(e.plain(), 10, 32)
	if err != nil {
		return 0, e.errorf("the number %s is too large", e.brief())
	}
	return int(number), nil
}

// pairs splits a list of pairs such as ((x Bool) (y Bool)). It returns the name that starts each
// pair, and the expression that follows the name.
func (e expression) pairs() (names []string, seconds []expression, err error) {
	if !e.isList() {
		return nil, nil, e.errorf("expected a list of pairs in parentheses, not %s", e.brief())
	}
	isTaken := map[string]bool{}
	for _, item := range e.items() {
		pair := item.items()
		if len(pair) != 2 {
			return nil, nil, item.errorf("expected a name and its sort or value, not %s", item.brief())
		}
		name, err := pair[0].symbol()
		if err != nil {
			return nil, nil, err
		}
		if isTaken[name] {
			return nil, nil, item.errorf("%s is bound twice in one list", pair[0].brief())
		}
		isTaken[name] = true
		names = append(names, name)
		seconds = append(seconds, pair[1])
	}
	return names, seconds, nil
}

func (e expression) errorf(format string, args ...any) error {
	return errorAt(e.first().line, format, args...)
}

// String returns the expression on one line, without comments.
func (e expression) String() string { return spell(e.tokens[e.at:e.first().end]) }

func spell(tokens []token) string {
	var text strings.Builder
	for i, t := range tokens {
		if i > 0 && t.kind != closeToken && tokens[i-1].kind != openToken {
			text.WriteByte(' ')
		}
		switch t.kind {
		case openToken:
			text.WriteByte('(')
		case closeToken:
			text.WriteByte(')')
		case quotedSymbolToken:
			text.WriteString("|" + t.text + "|")
		case stringToken:
			text.WriteString(`"` + t.text + `"`)
		case plainToken:
			text.WriteString(t.text)
		}
	}
	return text.String()
}

// brief returns the start of the expression for a message, with control characters escaped.
func (e expression) brief() string {
	const maxLength = 60
	text := spell(e.tokens[e.at:min(e.first().end, e.at+maxLength)])
	if utf8.RuneCountInString(text) > maxLength {
		text = string([]rune(text)[:maxLength]) + "..."
	}
	isUnprintable := func(r rune) bool { return !strconv.IsPrint(r) }
	if !utf8.ValidString(text) || strings.ContainsFunc(text, isUnprintable) {
		return strconv.Quote(text)
	}
	return text
}

// Quote returns a name as an SMT-LIB symbol, between bars if it needs them.
// The name must not contain a bar.
func Quote(name string) string {
	const digits = "0123456789"
	const others = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ~!@$%^&*_-+=<>.?/"
	_, isCommand := commands[name]
	isReserved := isCommand || slices.Contains(reservedWords, name)
	if name == "" || isReserved || strings.Trim(name, digits+others) != "" || isNumeral(name[:1]) {
		return "|" + name + "|"
	}
	return name
}

// quoteString returns a text as an SMT-LIB string.
func quoteString(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }
