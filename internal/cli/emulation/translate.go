package emulation

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"qprep/internal/driver"
)

// Translate reads the tool's arguments.
func (t Tool) Translate(args []string) (Call, error) {
	c := t.start
	files := 0
	flagsEnded := false
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		var err error
		switch {
		case arg == "--" && !flagsEnded:
			flagsEnded = true
		case len(arg) > 1 && arg[0] == '-' && !flagsEnded:
			args, err = t.applyFlag(&c, arg, args)
		case t.limitLast && arg != "" && strings.Trim(arg, "0123456789") == "":
			pass("timeout")(&c, arg)
		case files == 0:
			c.In = arg
			files++
		case files == 1 && t.second != nil:
			t.second(&c, arg)
			files++
		default:
			err = fmt.Errorf("%s takes no further file, but got %q", t.Name, arg)
		}
		if err != nil {
			return c, err
		}
	}
	c.HasFlag = func(name string) bool { return t.find(name) != nil }
	if t.answer != nil {
		c.Answer = func(w io.Writer, result *driver.Result) error { return t.answer(w, result, c.Assignment) }
	}
	return c, nil
}

// find returns the flag with this name, or the only one that the name abbreviates, or nil.
func (t Tool) find(name string) *flag {
	var abbreviated []*flag
	for _, f := range slices.Concat(t.flags, commonFlags) {
		for spelling := range strings.FieldsSeq(f.names) {
			if spelling == name {
				return &f
			}
			if t.abbreviates && len(name) > 1 && strings.HasPrefix(spelling, name) {
				abbreviated = append(abbreviated, &f)
			}
		}
	}
	if len(abbreviated) == 1 {
		return abbreviated[0]
	}
	return nil
}

// flagUse is one argument that starts with a dash.
type flagUse struct {
	// flag is nil if the tool has no such flag.
	flag     *flag
	value    string
	hasValue bool
	// moreLetters has the further flags of an argument such as -vvv.
	moreLetters string
}

func (t Tool) parseFlag(arg string) flagUse {
	spelt, value, hasValue := strings.Cut(arg, "=")
	name := strings.TrimLeft(spelt, "-")
	if f := t.find(name); f != nil {
		return flagUse{flag: f, value: value, hasValue: hasValue}
	}
	positive, negated := strings.CutPrefix(name, "no-")
	if negated && t.negatable && t.find(positive) != nil {
		return flagUse{flag: t.find(positive), value: "0", hasValue: true}
	}
	if arg[1] == '-' || len(arg) <= 2 {
		return flagUse{}
	}
	// After one dash, a letter may be followed by its value or by further letters.
	f := t.find(arg[1:2])
	if f != nil && f.arity == separate {
		return flagUse{flag: f, value: arg[2:], hasValue: true}
	}
	return flagUse{flag: f, moreLetters: arg[2:]}
}

// applyFlag applies one flag to the call, and returns the arguments that are left.
func (t Tool) applyFlag(c *Call, arg string, rest []string) ([]string, error) {
	spelt, _, _ := strings.Cut(arg, "=")
	use := t.parseFlag(arg)
	if use.flag == nil {
		return nil, fmt.Errorf("%s has no flag %s", t.Name, spelt)
	}
	if use.moreLetters != "" {
		rest = slices.Concat([]string{"-" + use.moreLetters}, rest)
	}
	settingFollows := len(rest) > 0 && slices.Contains(settings, rest[0])
	switch {
	case use.hasValue:
	case use.flag.arity == separate && len(rest) == 0:
		return nil, fmt.Errorf("%s needs a value", spelt)
	case use.flag.arity == separate || use.flag.arity == optional && settingFollows:
		use.value = rest[0]
		rest = rest[1:]
	default:
		use.value = "1"
	}
	use.flag.apply(c, use.value)
	if c.refused {
		return nil, fmt.Errorf("%s of %s asks for an output that qprep cannot give", spelt, t.Name)
	}
	return rest, nil
}
