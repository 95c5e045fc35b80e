package smtlib

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"

	"qprep/internal/base/version"
	"qprep/internal/word"
	"qprep/qdimacs"
)

// Solver decides the formulas of a running script. Each answer refers to the circuit that is built
// from the formula. The answer's truth value is unknown if a limit ended the search.
type Solver interface {
	// Check answers check-sat or check-sat-assuming.
	Check(f *Formula) (qdimacs.Answer, error)
	// Evaluate decides a formula that has no declared constants. The command get-value uses it to
	// evaluate a term that has a quantifier.
	Evaluate(f *Formula) (qdimacs.Truth, error)
	// Core returns an unsatisfiable core of a false formula, as ascending indices. The indices
	// count the assertions and then the assumptions, as in the form [ByAssertion].
	Core(f *Formula) ([]int, error)
}

// runner executes a script command by command, and answers each command.
type runner struct {
	*script
	solver Solver
	// checked is the formula of the last check-sat command. It is nil if the assertions have
	// changed since that command.
	checked *Formula
	answer  qdimacs.Answer
	// core caches the unsatisfiable core of the last checked formula. It is nil until a command
	// asks for a core.
	core []int
}

// refusal is the error of a command that is right in itself but has no answer now, such as
// get-model after unsat. It gets an error response, and the script goes on.
type refusal string

func (r refusal) Error() string { return string(r) }

// Run executes a script as an SMT solver does, and writes each response to out in one call, before
// it reads the next command. A fault in the script gets an error response and ends the run.
// A read that fails with context.Canceled ends the run without a response.
func Run(text io.Reader, out io.Writer, solver Solver, options Options) error {
	r := &runner{script: newScript(text, options), solver: solver}
	for {
		c, err := r.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		response := ""
		if err == nil {
			response, err = r.respond(c)
		}
		var refused refusal
		if errors.As(err, &refused) {
			response = errorResponse(c.errorf("%s: %w", c.name, err))
		} else if errors.Is(err, context.Canceled) {
			return err
		} else if err != nil {
			_, writeErr := fmt.Fprintln(out, errorResponse(err))
			return cmp.Or(err, writeErr)
		}
		if response != "" {
			if _, err := fmt.Fprintln(out, response); err != nil {
				return err
			}
		}
		if c.name == "exit" {
			return nil
		}
	}
}

func errorResponse(err error) string { return "(error " + quoteString(err.Error()) + ")" }

// standardAttributes are the attributes of set-info that the standard defines.
var standardAttributes = []string{":smt-lib-version", ":source", ":license", ":category", ":status", ":notes"}

// respond runs a command, and returns its response, which is "" if there is none to print.
func (r *runner) respond(c command) (string, error) {
	// The option :print-success is read before the command runs. The reason is that `reset` turns
	// the option off, but the program that sent `reset` still waits for the response "success".
	wasPrintingSuccess := r.flags[":print-success"]
	changes, err := r.changeStack(c)
	isKnown := true
	switch {
	case changes:
		r.checked = nil
	case c.name == "set-option":
		isKnown, err = r.setOption(c)
		wasPrintingSuccess = false
	case c.name == "set-info":
		isKnown = slices.Contains(standardAttributes, c.arguments[0].plain())
	case c.name != "set-logic" && c.name != "exit":
		return r.query(c)
	}
	switch {
	case !wasPrintingSuccess && !r.flags[":print-success"]:
		return "", err
	case !isKnown:
		return "unsupported", err
	}
	return "success", err
}

// query runs a command that always has a response.
func (r *runner) query(c command) (string, error) {
	switch c.name {
	case "check-sat", "check-sat-assuming":
		return r.check(c)
	case "echo":
		if c.arguments[0].first().kind != stringToken {
			return "", c.errorf("echo takes a string in double quotes, not %s", c.arguments[0].brief())
		}
		return c.arguments[0].String(), nil
	case "get-info":
		return r.info(c.arguments[0].plain())
	case "get-option":
		if option := c.arguments[0].plain(); slices.Contains(flagOptions, option) {
			return fmt.Sprint(r.flags[option]), nil
		}
	case "get-model":
		if err := r.require(qdimacs.True); err != nil {
			return "", err
		}
		return spellModel(r.checked.Constants(), r.answer.Assignment), nil
	case "get-value":
		return r.getValue(c.arguments[0])
	case "get-assignment":
		return r.getAssignment()
	case "get-unsat-core", "get-unsat-assumptions":
		return r.getCore(c.name == "get-unsat-assumptions")
	}
	return "unsupported", nil
}

func (r *runner) check(c command) (string, error) {
	var err error
	r.core = nil
	r.checked, err = r.formulaAt(c)
	if err != nil {
		return "", err
	}
	r.answer, err = r.solver.Check(r.checked)
	if err != nil {
		return "", r.locate(c.first().line, err)
	}
	return spellTruth(r.answer.Truth), nil
}

// require returns an error unless the last check-sat command had the given result, and the
// assertions have not changed since that command.
func (r *runner) require(truth qdimacs.Truth) error {
	switch {
	case r.checked == nil:
		return refusal("there was no check since the assertions last changed")
	case r.answer.Truth != truth:
		return refusal("the last check gave " + spellTruth(r.answer.Truth))
	}
	return nil
}

func (r *runner) info(keyword string) (string, error) {
	var text string
	switch keyword {
	case ":name":
		text = `"qprep"`
	case ":version":
		text = quoteString(version.String())
	case ":authors":
		text = `"the authors of qprep"`
	case ":error-behavior":
		text = "immediate-exit"
	case ":assertion-stack-levels":
		levels := 0
		for _, pushed := range r.scopes {
			levels += pushed.count
		}
		text = fmt.Sprint(levels)
	case ":reason-unknown":
		if err := r.require(qdimacs.Unknown); err != nil {
			return "", err
		}
		text = `"a limit or a signal ended the search"`
	default:
		return "unsupported", nil
	}
	return "(" + keyword + " " + text + ")", nil
}

func (r *runner) getValue(list expression) (string, error) {
	terms := list.items()
	if len(terms) == 0 {
		return "", list.errorf("get-value takes a list of terms, not %s", list.brief())
	}
	var texts []string
	var values []value
	for _, e := range terms {
		v, err := r.elaborate(e, nil, nil)
		if err != nil {
			return "", err
		}
		texts = append(texts, e.String())
		values = append(values, v)
	}
	return r.spellValues(texts, values)
}

func (r *runner) getAssignment() (string, error) {
	var texts []string
	var values []value
	for _, name := range r.labels {
		if body := r.functions[name].body; body.sort == Bool {
			texts = append(texts, Quote(name))
			values = append(values, body)
		}
	}
	return r.spellValues(texts, values)
}

// spellValues returns an SMT-LIB list of pairs. Each pair has the text of a term and the term's
// value in the model.
func (r *runner) spellValues(texts []string, values []value) (string, error) {
	if err := r.require(qdimacs.True); err != nil {
		return "", err
	}
	model := map[word.Term]word.Term{}
	for i, number := range valuesOf(r.checked.Constants(), r.answer.Assignment) {
		c := r.checked.constants[i]
		model[c.variable] = r.store.Constant(number, c.Sort.Width())
	}
	var pairs []string
	for i, v := range values {
		number, err := r.evaluate(r.store.Substitute(v.term, model))
		if err != nil {
			return "", err
		}
		pairs = append(pairs, "("+texts[i]+" "+spellValue(number, v.sort)+")")
	}
	return "(" + strings.Join(pairs, "\n ") + ")", nil
}

// evaluate returns the value of a term without free variables.
// If the term has a quantifier, the solver decides each of its bits.
func (r *runner) evaluate(t word.Term) (*big.Int, error) {
	if number := r.store.Value(t); number != nil {
		return number, nil
	}
	number := new(big.Int)
	for position := range r.store.Width(t) {
		bit := &Formula{store: r.store, limit: r.limit, line: r.lexer.line}
		bit.assertions = []assertion{{term: r.store.Bit(t, position)}}
		truth, err := r.solver.Evaluate(bit)
		switch {
		case err != nil:
			return nil, err
		case truth == qdimacs.Unknown:
			return nil, refusal("a limit ended the evaluation of a quantifier")
		case truth == qdimacs.True:
			number.SetBit(number, position, 1)
		}
	}
	return number, nil
}

// getCore returns the response that lists an unsatisfiable core. It lists the core's assumptions if
// listsAssumptions is true, and otherwise the core's named assertions.
func (r *runner) getCore(listsAssumptions bool) (string, error) {
	if err := r.require(qdimacs.False); err != nil {
		return "", err
	}
	if r.core == nil {
		var err error
		r.core, err = r.solver.Core(r.checked)
		if err != nil {
			return "", err
		}
	}
	var members []string
	for _, place := range r.core {
		switch a := r.checked.assertions[place]; {
		case listsAssumptions && a.assumption != "":
			members = append(members, a.assumption)
		case !listsAssumptions && a.name != "":
			members = append(members, Quote(a.name))
		}
	}
	return "(" + strings.Join(members, " ") + ")", nil
}
