package smtlib

import (
	"encoding/binary"
	"math"
	"math/big"
	"strings"

	"qprep/internal/word"
)

// value is a term with its sort.
type value struct {
	term word.Term
	sort Sort
	// binder is the nesting depth of the outermost quantifier or function definition that binds a
	// free variable of the term. If the term has no such variable, `binder` has the special value
	// `closed`.
	binder int
}

const closed = math.MaxInt

// function is what a declared or defined name stands for. A constant has no parameters.
type function struct {
	parameters []value
	body       value
	// calls caches the results of applying this function. The key is an encoding of the arguments.
	calls map[string]word.Term
	// isUsed is true once a term has mentioned the name.
	isUsed bool
}

// elaborator turns one expression into a term.
type elaborator struct {
	*script
	// locals maps each locally bound name to a stack of values, with the innermost binding on top.
	// A name is bound locally by `let`, by a quantifier or as a function's parameter.
	locals map[string][]value
	// depth counts the quantifiers and functions around the current expression.
	depth int
	// steps is the stack of the pending steps that convert expressions to terms. The conversion of
	// an expression pushes one value on `results`.
	steps   []func() error
	results []value
}

// elaborate converts an expression to a term with its sort. Inside the expression, `names[i]`
// stands for `parameters[i]`.
func (s *script) elaborate(e expression, names []string, parameters []value) (value, error) {
	el := &elaborator{script: s, locals: map[string][]value{}}
	el.bind(names, parameters)
	el.schedule([]expression{e}, nil)
	for len(el.steps) > 0 {
		step := el.steps[len(el.steps)-1]
		el.steps = el.steps[:len(el.steps)-1]
		if err := step(); err != nil {
			return value{}, err
		}
	}
	return el.results[0], nil
}

// formula converts an expression to a term, and returns an error unless the expression is Boolean.
func (s *script) formula(e expression) (word.Term, error) {
	result, err := s.elaborate(e, nil, nil)
	if err != nil {
		return 0, err
	}
	return result.term, expectSort(e, result, Bool)
}

func expectSort(e expression, v value, want Sort) error {
	if v.sort != want {
		return e.errorf("%s has the sort %v, but %v is needed here", e.brief(), v.sort, want)
	}
	return nil
}

// schedule queues the expressions for conversion to terms, in order. After the conversion, `then`
// is called with the resulting values. If `then` is nil, the values stay on el.results.
func (el *elaborator) schedule(expressions []expression, then func([]value) error) {
	if then != nil {
		el.steps = append(el.steps, func() error {
			start := len(el.results) - len(expressions)
			values := append([]value(nil), el.results[start:]...)
			el.results = el.results[:start]
			return then(values)
		})
	}
	for i := len(expressions) - 1; i >= 0; i-- {
		el.steps = append(el.steps, func() error { return el.start(expressions[i]) })
	}
}

// finish ends the conversion of the expression e to a term. On success it pushes `result` on
// el.results. On failure it returns the error, with the line number of e added.
func (el *elaborator) finish(e expression, result value, err error) error {
	if err == nil {
		err = el.store.CheckSize()
	}
	if err != nil {
		return el.locate(e.first().line, err)
	}
	el.results = append(el.results, result)
	return nil
}

func (el *elaborator) bind(names []string, values []value) {
	for i, name := range names {
		el.locals[name] = append(el.locals[name], values[i])
	}
}

func (el *elaborator) unbind(names []string) {
	for _, name := range names {
		el.locals[name] = el.locals[name][:len(el.locals[name])-1]
	}
}

// start begins to turn an expression into a term. An atom is converted at once. For a list, the
// conversion of its parts is queued.
func (el *elaborator) start(e expression) error {
	if !e.isList() {
		result, err := el.atom(e)
		return el.finish(e, result, err)
	}
	items := e.items()
	switch head := e.head(); {
	case len(items) < 2:
		return e.errorf("%s is no term: an operator needs operands, and a name no parentheses", e.brief())
	case head == "_":
		result, err := el.decimalLiteral(e)
		return el.finish(e, result, err)
	case head == "!":
		el.schedule(items[1:2], func(values []value) error { return el.annotate(e, values[0]) })
		return nil
	case head == "let" || head == "forall" || head == "exists" || head == "as":
		return el.startReserved(e, items)
	case head == "match" || head == "lambda":
		return e.errorf("%s is not supported; qprep reads only Booleans and bit-vectors", head)
	}
	el.schedule(items[1:], func(arguments []value) error {
		result, err := el.apply(items, arguments)
		return el.finish(e, result, err)
	})
	return nil
}

// startReserved begins to convert an expression that starts with a reserved word: a let, a
// quantifier, or an identifier with a sort annotation.
func (el *elaborator) startReserved(e expression, items []expression) error {
	if len(items) != 3 {
		return e.errorf("%s takes two parts, not %d", e.head(), len(items)-1)
	}
	if e.head() == "as" {
		sort, err := el.sort(items[2])
		el.schedule(items[1:2], func(values []value) error {
			return el.finish(e, values[0], expectSort(items[1], values[0], sort))
		})
		return err
	}
	names, seconds, err := items[1].pairs()
	if err != nil {
		return err
	}
	if e.head() != "let" {
		return el.startQuantifier(e, names, seconds, items[2])
	}
	// All right-hand sides of the `let` are converted to terms before any name is bound, because
	// `let` binds its names in parallel.
	el.schedule(seconds, func(values []value) error {
		el.bind(names, values)
		el.schedule(items[2:], func(body []value) error {
			el.unbind(names)
			return el.finish(e, body[0], nil)
		})
		return nil
	})
	return nil
}

func (el *elaborator) startQuantifier(
	e expression, names []string, sorts []expression, body expression,
) error {
	el.depth++
	var variables []word.Term
	var values []value
	for i, name := range names {
		sort, err := el.sort(sorts[i])
		if err != nil {
			return err
		}
		variables = append(variables, el.store.Variable(label(name, sort), sort.Width()))
		values = append(values, value{term: variables[i], sort: sort, binder: el.depth})
	}
	el.bind(names, values)
	el.schedule([]expression{body}, func(values []value) error {
		result := values[0]
		if err := expectSort(body, result, Bool); err != nil {
			return err
		}
		if e.head() == "forall" {
			result.term = el.store.ForAll(variables, result.term)
		} else {
			result.term = el.store.Exists(variables, result.term)
		}
		if result.binder >= el.depth {
			result.binder = closed
		}
		el.unbind(names)
		el.depth--
		return el.finish(e, result, nil)
	})
	return nil
}

// annotate defines the names that (! term :named name) gives. It ignores other attributes.
func (el *elaborator) annotate(e expression, annotated value) error {
	for _, nameExpression := range namesOf(e) {
		if annotated.binder != closed {
			return e.errorf("the term named %s has a bound variable", nameExpression.brief())
		}
		name, err := el.define(nameExpression, &function{body: annotated})
		if err != nil {
			return err
		}
		el.labels = append(el.labels, name)
	}
	return el.finish(e, annotated, nil)
}

// namesOf returns the values of an expression's own :named attributes.
func namesOf(e expression) []expression {
	if e.head() != "!" {
		return nil
	}
	var names []expression
	items := e.items()
	for i := 2; i+1 < len(items); i++ {
		if items[i].plain() == ":named" {
			names = append(names, items[i+1])
		}
	}
	return names
}

func (el *elaborator) atom(e expression) (value, error) {
	text := e.plain()
	switch {
	case strings.HasPrefix(text, "#b"):
		return el.literal(e, text[2:], 2, len(text[2:]))
	case strings.HasPrefix(text, "#x"):
		return el.literal(e, text[2:], 16, 4*len(text[2:]))
	case text != "" && isNumeral(text[:1]):
		return value{}, e.errorf("%s is an integer or a real, which qprep does not support; "+
			"a bit-vector is written as #b0101, #x05 or (_ bv5 8)", e.brief())
	}
	name, err := e.symbol()
	if err != nil {
		return value{}, err
	}
	if meanings := el.locals[name]; len(meanings) > 0 {
		return meanings[len(meanings)-1], nil
	}
	if f := el.functions[name]; f != nil {
		return el.call(f, []expression{e}, nil)
	}
	// Z3 writes an empty conjunction or disjunction as the bare operator.
	if name == "true" || name == "false" || name == "and" || name == "or" {
		return value{term: el.store.Bool(name == "true" || name == "and"), binder: closed}, nil
	}
	return value{}, e.errorf("%s is not declared", e.brief())
}

func (el *elaborator) literal(e expression, digits string, base, width int) (value, error) {
	if err := word.CheckWidth(max(width, len(digits))); err != nil {
		return value{}, err
	}
	number, isNumber := new(big.Int).SetString(digits, base)
	if !isNumber || strings.ContainsAny(digits, "+-") {
		return value{}, e.errorf("%s is no bit-vector", e.brief())
	}
	return value{term: el.store.Constant(number, width), sort: Sort(width), binder: closed}, nil
}

// decimalLiteral reads (_ bvN width).
func (el *elaborator) decimalLiteral(e expression) (value, error) {
	items := e.items()
	digits, isLiteral := strings.CutPrefix(items[1].first().text, "bv")
	if !isLiteral || !isNumeral(digits) || len(items) != 3 {
		return value{}, e.errorf("%s is no bit-vector such as (_ bv5 8)", e.brief())
	}
	sort, err := widthSort(items[2])
	if err != nil {
		return value{}, err
	}
	return el.literal(e, digits, 10, sort.Width())
}

// apply applies a function or operator to its arguments. `items[0]` names the function or operator,
// and the remaining items are the expressions of the arguments.
func (el *elaborator) apply(items []expression, arguments []value) (value, error) {
	name, indices, err := identifier(items[0])
	if err != nil {
		return value{}, err
	}
	if len(indices) == 0 && len(el.locals[name]) > 0 {
		return value{}, items[0].errorf("%s is a variable, and takes no operands", items[0].brief())
	}
	if f := el.functions[name]; f != nil && len(indices) == 0 {
		return el.call(f, items, arguments)
	}
	signature, found := signatureOf(name)
	if !found {
		return value{}, items[0].errorf("%s is neither defined nor an operator on Booleans or bit-vectors",
			items[0].brief())
	}
	if err := checkOperands(signature, items, arguments); err != nil {
		return value{}, err
	}
	result := value{binder: outermostBinder(arguments)}
	result.term, err = applyOperator(el.store, name, indices, termsOf(arguments))
	if err != nil {
		return value{}, err
	}
	if signature == word.Arithmetic || signature == word.Choice && arguments[1].sort != Bool {
		result.sort = Sort(el.store.Width(result.term))
	}
	return result, nil
}

// identifier reads a name, or a name with indices such as (_ extract 7 0).
func identifier(e expression) (name string, indices []int, err error) {
	items := e.items()
	if e.head() != "_" || len(items) < 3 {
		name, err = e.symbol()
		return name, nil, err
	}
	for _, item := range items[2:] {
		index, err := item.index()
		if err != nil {
			return "", nil, err
		}
		indices = append(indices, index)
	}
	name, err = items[1].symbol()
	return name, indices, err
}

// checkOperands checks that each operand is a Boolean or a bit-vector, as the operator's signature
// demands. word.Store checks the widths of bit-vectors later.
func checkOperands(signature word.Signature, items []expression, arguments []value) error {
	for i, argument := range arguments {
		var err error
		switch {
		case signature == word.Connective || signature == word.Choice && i == 0:
			err = expectSort(items[i+1], argument, Bool)
		case signature == word.Equality:
			err = expectSort(items[i+1], argument, arguments[0].sort)
		case signature == word.Choice:
			err = expectSort(items[i+1], argument, arguments[1].sort)
		case argument.sort == Bool:
			err = items[i+1].errorf("%s takes bit-vectors, but %s is a Boolean",
				items[0].brief(), items[i+1].brief())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func termsOf(values []value) []word.Term {
	terms := make([]word.Term, len(values))
	for i, v := range values {
		terms[i] = v.term
	}
	return terms
}

func outermostBinder(values []value) int {
	binder := closed
	for _, v := range values {
		binder = min(binder, v.binder)
	}
	return binder
}

// call applies a defined function, by substituting the arguments into the function's body. `items`
// is used only for error messages. It holds the expressions for the function's name and arguments.
func (el *elaborator) call(f *function, items []expression, arguments []value) (value, error) {
	f.isUsed = true
	if len(arguments) != len(f.parameters) {
		return value{}, items[0].errorf("%s takes %d operands, not %d",
			items[0].brief(), len(f.parameters), len(arguments))
	}
	result := value{term: f.body.term, sort: f.body.sort, binder: outermostBinder(arguments)}
	var key []byte
	values := map[word.Term]word.Term{}
	for i, parameter := range f.parameters {
		if err := expectSort(items[i+1], arguments[i], parameter.sort); err != nil {
			return value{}, err
		}
		key = binary.AppendUvarint(key, uint64(arguments[i].term))
		if arguments[i].term != parameter.term {
			values[parameter.term] = arguments[i].term
		}
	}
	if len(values) == 0 {
		return result, nil
	}
	if f.calls[string(key)] == 0 {
		f.calls[string(key)] = el.store.Substitute(f.body.term, values)
	}
	result.term = f.calls[string(key)]
	return result, nil
}
