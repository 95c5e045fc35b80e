package combination

import (
	"io"
	"reflect"
	"strings"
	"testing"

	"qprep/preprocess"
	"qprep/solve"
)

// fieldRule says how to draw a field of solve.Options or preprocess.Options.
// A Boolean field, and a field that is itself a struct of options, needs no rule.
type fieldRule struct {
	// oneIn is how rarely the field is set. Zero means usualRarity.
	oneIn int
	value func(dice, input) any
}

// fieldRules has the rules by the struct's type and the field's name.
var fieldRules = map[string]fieldRule{
	"solve.Options.Engine":   {oneIn: 2, value: func(d dice, in input) any { return d.engine(in) }},
	"solve.Options.Threads":  {oneIn: 1, value: func(d dice, _ input) any { return d.threads() }},
	"solve.Options.Certify":  {oneIn: 3},
	"solve.Options.CAP":      {oneIn: 12, value: newText},
	"solve.Options.Progress": {value: func(dice, input) any { return func(solve.Progress) {} }},

	"preprocess.Options.Only":        {oneIn: 1, value: drawOnly},
	"preprocess.Options.Skip":        {oneIn: 4, value: func(d dice, _ input) any { return d.techniques() }},
	"preprocess.Options.Effort":      {oneIn: 4, value: func(d dice, _ input) any { return d.effort() }},
	"preprocess.Options.Memory":      {value: func(dice, input) any { return 1 << 30 }},
	"preprocess.Options.Threads":     {oneIn: 2, value: func(d dice, _ input) any { return d.threads() }},
	"preprocess.Options.MaxLiterals": {value: func(dice, input) any { return 1_000_000 }},
	"preprocess.Options.Map":         {oneIn: 2},
	"preprocess.Options.KeepOuter":   {oneIn: 3},
	"preprocess.Options.Proof":       {oneIn: 3, value: newText},
	"preprocess.Options.Progress":    {value: func(dice, input) any { return func(preprocess.Progress) {} }},
	"preprocess.Options.Assume": {oneIn: 3, value: func(d dice, in input) any {
		return toLits(d.assumptions(in.Formula, nil))
	}},
}

// threads is mostly 1, because a failure with more threads may not repeat.
func (d dice) threads() int { return pick(d, 1, 1, 1, 1, 1, 2, 4, 0) }

func newText(dice, input) any { return &strings.Builder{} }

// textOf returns what was written to a writer from newText.
func textOf(w io.Writer) string {
	if text, isText := w.(*strings.Builder); isText {
		return text.String()
	}
	return ""
}

func drawOnly(d dice, _ input) any {
	if d.oneIn(5) {
		return []preprocess.Technique(nil)
	}
	return d.techniques()
}

// visitFields calls visit for each field of a struct of options, and of the structs within it.
func visitFields(options reflect.Value, visit func(name string, field reflect.Value)) {
	for i := range options.NumField() {
		field := options.Field(i)
		if field.Kind() == reflect.Struct {
			visitFields(field, visit)
		} else {
			visit(options.Type().String()+"."+options.Type().Field(i).Name, field)
		}
	}
}

// drawOptions returns a struct of options with random fields set.
func drawOptions[Options any](d dice, in input) Options {
	var options Options
	visitFields(reflect.ValueOf(&options).Elem(), func(name string, field reflect.Value) {
		rule := fieldRules[name]
		if rule.oneIn == 0 {
			rule.oneIn = usualRarity
		}
		switch {
		case !d.oneIn(rule.oneIn):
		case rule.value != nil:
			field.Set(reflect.ValueOf(rule.value(d, in)).Convert(field.Type()))
		case field.Kind() == reflect.Bool:
			field.SetBool(true)
		}
	})
	return options
}

func TestEveryOptionIsDrawn(t *testing.T) {
	exists := map[string]bool{}
	visitFields(reflect.ValueOf(solve.Options{}), func(name string, field reflect.Value) {
		exists[name] = true
		if field.Kind() != reflect.Bool && fieldRules[name].value == nil {
			t.Errorf("%s needs a row in fieldRules", name)
		}
	})
	for name := range fieldRules {
		if !exists[name] {
			t.Errorf("fieldRules has a row for %s, which does not exist", name)
		}
	}
}
