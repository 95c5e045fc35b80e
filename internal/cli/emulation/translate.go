package emulation

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"qprep/internal/driver"
)

// Translate converts the command-line arguments of the emulated tool into an equivalent call of
// qprep.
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

// find returns the tool's flag with this name. If the tool allows abbreviations, an unambiguous
// prefix of a name matches too. It returns nil if no flag matches.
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

// flagUse is the parsed form of one command-line argument that starts with a dash.
type flagUse struct {
	// flag is the matching entry in the emulated tool's table of flags. It is nil if the tool has
	// no such flag.
	flag     *flag
	value    string
	hasValue bool
	// moreLetters holds the remaining letters of an argument that combines several one-letter
	// flags. For -vvv it is "vv".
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
	// In an argument with a single dash, a one-letter flag may be followed directly by its value
	// (-t5) or by further one-letter flags (-vvv).
	f := t.find(arg[1:2])
	if f != nil && f.arity == separate {
		return flagUse{flag: f, value: arg[2:], hasValue: true}
	}
	return flagUse{flag: f, moreLetters: arg[2:]}
}

// applyFlag applies the command-line flag `arg` of the emulated tool to the translated command line
// c. It returns the arguments that remain after the flag and its value.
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
