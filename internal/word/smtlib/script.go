package smtlib

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"qprep/internal/word"
	"qprep/qdimacs"
)

// Options adjusts the reading of a script.
type Options struct {
	qdimacs.ReadOptions
	// KeepText keeps the script's text, which [Formula.WriteOnly] needs.
	KeepText bool
}

// script is the state of a script that is being read: its names and its assertion stack.
type script struct {
	lexer   *lexer
	options Options
	// limit is the largest number of literals that the script's circuit may have.
	limit int
	state
}

// state is the part of a script that the SMT-LIB command `reset` forgets.
type state struct {
	store     *word.Store
	functions map[string]*function
	sorts     map[string]sortDefinition
	// parameters holds the variables that stand for the parameters of defined functions. Two
	// parameters share a variable if they have the same position and sort, even in different
	// functions. So if f(x, y) is defined as g(x, y), the body of g can be reused without a
	// substitution.
	parameters map[parameter]word.Term

	// The following lists are in the script's order, and the `pop` command shortens them.
	functionNames, sortNames []string
	// labels has the names that :named has defined.
	labels     []string
	constants  []declared
	assertions []assertion
	scopes     []scope

	// flags has the Boolean options that are true.
	flags map[string]bool
}

type parameter struct {
	place int
	sort  Sort
}

// declared pairs a constant that the script declares with the word-level variable that stands for
// the constant.
type declared struct {
	Constant
	variable word.Term
}

// assertion is an asserted formula, or an assumption of check-sat-assuming.
type assertion struct {
	term word.Term
	line int
	// name is the name of an assertion of the form (! term :named name), and "" otherwise.
	name string
	// assumption is the text of an assumption, and "" for an asserted formula.
	assumption string
	// start and end are the offsets that delimit the assert command in the script's text. They are
	// meaningful only if Options.KeepText is set.
	start, end int
	// labelled lists the definitions that :named attributes make anywhere inside this assertion.
	labelled []*function
}

// scope records the lengths of the lists of names and assertions at a push command, so that `pop`
// can restore them. `count` is the number of levels pushed at once.
type scope struct {
	count                                           int
	functions, sorts, labels, constants, assertions int
}

func newScript(text io.Reader, options Options) *script {
	s := &script{options: options, limit: options.MaxLiterals}
	if s.limit == 0 {
		s.limit = qdimacs.DefaultMaxLiterals
	}
	s.lexer = newLexer(text, s.limit)
	if options.KeepText {
		s.lexer.transcript = &bytes.Buffer{}
	}
	s.reset()
	return s
}

func (s *script) reset() {
	s.state = state{
		store:      word.NewStore(s.limit),
		functions:  map[string]*function{},
		sorts:      map[string]sortDefinition{"Bool": {sort: Bool}},
		parameters: map[parameter]word.Term{},
		flags:      map[string]bool{},
	}
}

// locate adds a line number to an error, unless the error already has a line number.
func (s *script) locate(line int, err error) error {
	var located *qdimacs.Error
	switch {
	case errors.As(err, &located):
		return err
	case errors.Is(err, word.ErrTooLarge):
		return tooLarge(line, s.limit)
	}
	return &qdimacs.Error{Line: line, Err: err}
}

// command is a parsed SMT-LIB command.
type command struct {
	expression
	name      string
	arguments []expression
	// start is the command's offset in the script's text. It is meaningful only if Options.KeepText
	// is set.
	start int
}

// entrySize is about the memory of a name, an assertion or a scope, counted in 32-bit literals.
const entrySize = 32

// textOffset returns how much of the script's text has been read and kept.
func (s *script) textOffset() int {
	if s.lexer.transcript == nil {
		return 0
	}
	return s.lexer.transcript.Len()
}

// next returns the next command, or io.EOF at the end of the script.
func (s *script) next() (command, error) {
	c := command{start: s.textOffset()}
	entries := len(s.functionNames) + len(s.sortNames) + len(s.assertions) + len(s.scopes)
	if entries*entrySize+c.start/4 > max(s.limit, minMemory) {
		return c, tooLarge(s.lexer.line, s.limit)
	}
	var err error
	c.expression, err = s.lexer.readCommand()
	if errors.Is(err, qdimacs.ErrCutOff) && s.options.Accepts(qdimacs.ErrCutOff) {
		if s.options.Warn != nil {
			s.options.Warn(qdimacs.Warning{Line: s.lexer.line, Message: "the last command is cut off"})
		}
		if s.lexer.transcript != nil {
			s.lexer.transcript.Truncate(c.start)
		}
		return c, io.EOF
	}
	if err != nil {
		return c, err
	}
	c.name = c.head()
	syntax, isKnown := commands[c.name]
	if !isKnown {
		return c, c.errorf("%s is no command of SMT-LIB 2.6", c.brief())
	}
	c.arguments = c.items()[1:]
	if syntax.unsupported != "" {
		return c, c.errorf("%s is not supported: qprep reads no %s", c.name, syntax.unsupported)
	}
	if len(c.arguments) < syntax.least || len(c.arguments) > syntax.most {
		return c, c.errorf("expected (%s%s), not %s", c.name, syntax.usage, c.brief())
	}
	return c, nil
}

// commandSyntax describes the arguments of a command.
type commandSyntax struct {
	least, most int
	usage       string
	// unsupported is set if qprep does not support the command, and names the feature that the
	// command would introduce.
	unsupported string
}

var commands = map[string]commandSyntax{
	"assert":                {least: 1, most: 1, usage: " FORMULA"},
	"check-sat":             {},
	"check-sat-assuming":    {least: 1, most: 1, usage: " (LITERAL ...)"},
	"declare-const":         {least: 2, most: 2, usage: " NAME SORT"},
	"declare-datatype":      {unsupported: "datatypes"},
	"declare-datatypes":     {unsupported: "datatypes"},
	"declare-fun":           {least: 3, most: 3, usage: " NAME () SORT"},
	"declare-sort":          {unsupported: "uninterpreted sorts"},
	"define-const":          {least: 3, most: 3, usage: " NAME SORT TERM"},
	"define-fun":            {least: 4, most: 4, usage: " NAME ((NAME SORT) ...) SORT TERM"},
	"define-fun-rec":        {unsupported: "recursive functions"},
	"define-funs-rec":       {unsupported: "recursive functions"},
	"define-sort":           {least: 3, most: 3, usage: " NAME (NAME ...) SORT"},
	"echo":                  {least: 1, most: 1, usage: " STRING"},
	"exit":                  {},
	"get-assertions":        {},
	"get-assignment":        {},
	"get-info":              {least: 1, most: 1, usage: " KEYWORD"},
	"get-model":             {},
	"get-option":            {least: 1, most: 1, usage: " KEYWORD"},
	"get-proof":             {},
	"get-unsat-assumptions": {},
	"get-unsat-core":        {},
	"get-value":             {least: 1, most: 1, usage: " (TERM ...)"},
	"pop":                   {most: 1, usage: " NUMBER"},
	"push":                  {most: 1, usage: " NUMBER"},
	"reset":                 {},
	"reset-assertions":      {},
	"set-info":              {least: 1, most: 2, usage: " KEYWORD VALUE"},
	"set-logic":             {least: 1, most: 1, usage: " NAME"},
	"set-option":            {least: 1, most: 2, usage: " KEYWORD VALUE"},
}

func isCheck(c command) bool { return c.name == "check-sat" || c.name == "check-sat-assuming" }

// formulaAt returns the formula that a check-sat or check-sat-assuming command asks about.
func (s *script) formulaAt(check command) (*Formula, error) {
	f := s.snapshot(check.first().line, check.start)
	if len(check.arguments) == 0 {
		return f, nil
	}
	if !check.arguments[0].isList() {
		return nil, check.errorf("expected a list of assumptions, not %s", check.arguments[0].brief())
	}
	for _, e := range check.arguments[0].items() {
		term, err := s.formula(e)
		if err != nil {
			return nil, err
		}
		f.assertions = append(f.assertions, assertion{term: term, line: f.line, assumption: e.String()})
	}
	return f, nil
}

// snapshot returns the current assertions as a formula. `line` and `textEnd` are the line number
// and the text offset of the check-sat command that asks about the formula.
func (s *script) snapshot(line, textEnd int) *Formula {
	return &Formula{
		store:      s.store,
		limit:      s.limit,
		line:       line,
		constants:  slices.Clone(s.constants),
		assertions: slices.Clone(s.assertions),
		text:       s.lexer.transcript,
		textEnd:    textEnd,
	}
}

// Read returns the conjunction of the assertions that are in force at the script's check-sat
// command. A script may have at most one such command. If it has none, Read takes the assertions at
// the end of the script. Read ignores the commands that only ask for a response.
func Read(text io.Reader, options Options) (*Formula, error) {
	s := newScript(text, options)
	var checked *Formula
	for {
		c, err := s.next()
		switch {
		case errors.Is(err, io.EOF) || err == nil && c.name == "exit":
			if checked == nil {
				checked = s.snapshot(s.lexer.line, c.start)
			}
			return checked, nil
		case err != nil:
		case isCheck(c) && checked != nil:
			err = c.errorf("the script has a second check, and the first is on line %d; "+
				"only a plain qprep solve answers several", checked.line)
		case isCheck(c):
			checked, err = s.formulaAt(c)
		case c.name == "set-option":
			_, err = s.setOption(c)
		default:
			_, err = s.changeStack(c)
		}
		if err != nil {
			return nil, err
		}
	}
}
