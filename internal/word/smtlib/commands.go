package smtlib

// This file executes the commands that declare, define, assert, push, pop and set options.

import (
	"slices"

	"qprep/internal/word"
)

// changeStack runs a command that changes the names or the assertions.
// It reports false for any other command.
func (s *script) changeStack(c command) (changes bool, err error) {
	arguments := c.arguments
	switch c.name {
	case "assert":
		err = s.assert(c)
	case "declare-const":
		err = s.declare(arguments[0], arguments[1])
	case "declare-fun":
		if !arguments[1].isList() || len(arguments[1].items()) > 0 {
			return true, c.errorf("%s is a function with arguments and without a definition, "+
				"which qprep does not support", arguments[0].brief())
		}
		err = s.declare(arguments[0], arguments[2])
	case "define-const":
		err = s.defineFunction(arguments[0], nil, nil, arguments[1:])
	case "define-fun":
		names, sorts, failure := arguments[1].pairs()
		if failure != nil {
			return true, failure
		}
		err = s.defineFunction(arguments[0], names, sorts, arguments[2:])
	case "define-sort":
		err = s.defineSort(arguments[0], arguments[1], arguments[2])
	case "push", "pop":
		err = s.pushOrPop(c)
	case "reset-assertions":
		s.scopes = nil
		s.backTo(scope{})
	case "reset":
		s.reset()
	default:
		return false, nil
	}
	return true, err
}

func (s *script) assert(c command) error {
	earlierLabels := len(s.labels)
	term, err := s.formula(c.arguments[0])
	if err != nil {
		return err
	}
	a := assertion{term: term, line: c.first().line, start: c.start, end: s.textOffset()}
	if names := namesOf(c.arguments[0]); len(names) > 0 {
		a.name = names[0].first().text
	}
	for _, name := range s.labels[earlierLabels:] {
		a.labelled = append(a.labelled, s.functions[name])
	}
	s.assertions = append(s.assertions, a)
	return nil
}

// define binds a new name to f, and returns the name. The name may be that of a built-in operator,
// because older scripts define their own versions of the overflow predicates.
func (s *script) define(nameExpression expression, f *function) (string, error) {
	name, err := nameExpression.symbol()
	if err != nil {
		return "", err
	}
	if s.functions[name] != nil || name == "true" || name == "false" {
		return "", nameExpression.errorf("%s is declared already", nameExpression.brief())
	}
	s.functions[name] = f
	s.functionNames = append(s.functionNames, name)
	return name, nil
}

func (s *script) declare(nameExpression, sortExpression expression) error {
	sort, err := s.sort(sortExpression)
	if err != nil {
		return err
	}
	variable := s.store.Variable("", sort.Width())
	name, err := s.define(nameExpression, &function{body: value{term: variable, sort: sort}})
	if err != nil {
		return err
	}
	constant := Constant{Name: name, Sort: sort}
	s.constants = append(s.constants, declared{Constant: constant, variable: variable})
	return nil
}

// defineFunction defines a function whose parameters have the given names and sorts. `definition`
// holds two expressions: the sort of the result, and the function's body.
func (s *script) defineFunction(name expression, names []string, sorts, definition []expression) error {
	f := &function{calls: map[string]word.Term{}}
	for place, e := range sorts {
		sort, err := s.sort(e)
		if err != nil {
			return err
		}
		key := parameter{place: place, sort: sort}
		if s.parameters[key] == 0 {
			s.parameters[key] = s.store.Variable("", sort.Width())
		}
		f.parameters = append(f.parameters, value{term: s.parameters[key], sort: sort})
	}
	sort, err := s.sort(definition[0])
	if err != nil {
		return err
	}
	f.body, err = s.elaborate(definition[1], names, f.parameters)
	if err != nil {
		return err
	}
	if err := expectSort(definition[1], f.body, sort); err != nil {
		return err
	}
	_, err = s.define(name, f)
	return err
}

func (s *script) defineSort(nameExpression, parameterList, body expression) error {
	name, err := nameExpression.symbol()
	if err != nil {
		return err
	}
	if _, isTaken := s.sorts[name]; isTaken {
		return nameExpression.errorf("the sort %s is defined already", nameExpression.brief())
	}
	if !parameterList.isList() {
		return parameterList.errorf("expected a list of names, not %s", parameterList.brief())
	}
	var parameters []string
	for _, e := range parameterList.items() {
		parameter, err := e.symbol()
		if err != nil {
			return err
		}
		parameters = append(parameters, parameter)
	}
	definition, err := s.resolveSort(body, parameters)
	if err != nil {
		return err
	}
	definition.arity = len(parameters)
	s.sorts[name] = definition
	s.sortNames = append(s.sortNames, name)
	return nil
}

func (s *script) pushOrPop(c command) error {
	count := 1
	if len(c.arguments) > 0 {
		var err error
		count, err = c.arguments[0].numeral()
		if err != nil {
			return err
		}
	}
	if c.name == "push" {
		s.push(count)
		return nil
	}
	for left := count; left > 0; {
		if len(s.scopes) == 0 {
			return c.errorf("pop of %d levels, but only %d were pushed", count, count-left)
		}
		top := &s.scopes[len(s.scopes)-1]
		s.backTo(*top)
		popped := min(left, top.count)
		left -= popped
		top.count -= popped
		if top.count == 0 {
			s.scopes = s.scopes[:len(s.scopes)-1]
		}
	}
	return nil
}

func (s *script) push(count int) {
	if count == 0 {
		return
	}
	s.scopes = append(s.scopes, scope{
		count:      count,
		functions:  len(s.functionNames),
		sorts:      len(s.sortNames),
		labels:     len(s.labels),
		constants:  len(s.constants),
		assertions: len(s.assertions),
	})
}

// backTo undoes the commands since a push command. It removes the later assertions. It also removes
// the later declarations and definitions, unless :global-declarations is set.
func (s *script) backTo(pushed scope) {
	s.assertions = s.assertions[:pushed.assertions]
	if s.flags[":global-declarations"] {
		return
	}
	for _, name := range s.functionNames[pushed.functions:] {
		delete(s.functions, name)
	}
	for _, name := range s.sortNames[pushed.sorts:] {
		delete(s.sorts, name)
	}
	s.functionNames = s.functionNames[:pushed.functions]
	s.sortNames = s.sortNames[:pushed.sorts]
	s.labels = s.labels[:pushed.labels]
	s.constants = s.constants[:pushed.constants]
}

// flagOptions are the Boolean options that qprep knows. Models and cores are always available, so
// only :print-success and :global-declarations have an effect.
var flagOptions = []string{
	":print-success", ":global-declarations", ":produce-models", ":produce-assignments",
	":produce-unsat-cores", ":produce-unsat-assumptions",
}

// idleOptions are the standard's other options that qprep accepts. They have no effect.
var idleOptions = []string{":diagnostic-output-channel", ":random-seed", ":verbosity"}

// setOption runs set-option, and reports whether qprep knows the option.
func (s *script) setOption(c command) (isKnown bool, err error) {
	keyword := c.arguments[0]
	if !keyword.isKeyword() {
		return false, c.errorf("expected an option such as :print-success, not %s", keyword.brief())
	}
	if !slices.Contains(flagOptions, keyword.plain()) {
		return slices.Contains(idleOptions, keyword.plain()), nil
	}
	setting := c.arguments[len(c.arguments)-1].plain()
	if setting != "true" && setting != "false" {
		return true, c.errorf("%s must be true or false", keyword.brief())
	}
	s.flags[keyword.plain()] = setting == "true"
	return true, nil
}
