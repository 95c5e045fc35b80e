// Package standin translates the command lines of other tools into qprep's, and qprep's
// answers into what their callers parse.
package standin

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"qprep/internal/driver"

	"qprep/qcir"
)

// Tool is a row of the table.
type Tool struct {
	Name string
	// start is the call before any argument is read.
	start Call
	flags []flag
	// second says what an operand after the input is, or is nil if there can be none.
	second func(c *Call, value string)
	// limitLast tells that an operand of digits is a time limit.
	limitLast bool
	// negatable tells that --no-NAME means --NAME=0.
	negatable bool
	// Version, if set, is the release that callers take the tool for.
	Version string
	// abbreviates tells that the start of a long flag is enough, if no other starts so.
	abbreviates bool
	answer      func(w io.Writer, result *driver.Result, assignment bool) error
}

// Manner is what a stand-in does differently from qprep's own commands, whose manner is the
// zero value.
type Manner struct {
	// ReadsDQBF tells that the tool takes DQDIMACS.
	ReadsDQBF bool
	// Tolerate is a fault in the input that the tool reads past.
	Tolerate error
	// Adapt changes a circuit that was read into what the tool takes it for.
	Adapt func(*qcir.Circuit)
	// KeepsHeader tells that an output's header counts all the input's variables.
	KeepsHeader bool
	// Certify tells that Answer needs a certificate.
	Certify bool
	Answer  func(io.Writer, *driver.Result) error
	// HasFlag reports whether the command line has a flag, so that a message may advise it.
	HasFlag func(name string) bool
}

// Call is a translated command line.
type Call struct {
	Manner
	// Solves tells that the command is solve, and not the main one.
	Solves bool
	Flags  []string
	// In and Out are files, or "-".
	In, Out string
	// Assignment tells that the answer is to have one.
	Assignment bool
	// NoVerdict tells that the exit code of success is always zero.
	NoVerdict     bool
	Help, Version bool
	// refused tells that the last flag asked for an output that qprep cannot give.
	refused bool
}

// Args returns the arguments of qprep's command.
func (c Call) Args() []string {
	return slices.Concat(c.Flags, []string{"--output=" + c.Out, "--", c.In})
}

// arity says how a flag gets its value.
type arity uint8

const (
	// attached flags have a value after "=", or else the value 1.
	attached arity = iota
	// separate flags take the next argument if there is no "=".
	separate
	// optional ones take it only if it is one of the words for a setting.
	optional
)

type flag struct {
	// names has the spellings, separated by blanks and without the dashes.
	names string
	arity arity
	apply func(c *Call, value string)
}

// Named returns the tool of a name.
func Named(name string) (Tool, bool) {
	tools := Tools()
	at := slices.IndexFunc(tools, func(t Tool) bool { return t.Name == name })
	if at < 0 {
		return Tool{}, false
	}
	return tools[at], true
}

// Linked returns the tool that a program's path is named for. The name may end in the
// suffix that some callers give a release or a system.
func Linked(program string) (Tool, bool) {
	return Named(regexp.MustCompile(`(-linux|-\d+)?(\.exe)?$`).ReplaceAllString(filepath.Base(program), ""))
}

// Names returns the names of all tools.
func Names() (names []string) {
	for _, t := range Tools() {
		names = append(names, t.Name)
	}
	return names
}

// Translate reads the tool's arguments.
func (t Tool) Translate(args []string) (Call, error) {
	c := t.start
	for operands, flagsEnded := 0, false; len(args) > 0; {
		arg := args[0]
		args = args[1:]
		var err error
		switch {
		case arg == "--" && !flagsEnded:
			flagsEnded = true
		case len(arg) > 1 && arg[0] == '-' && !flagsEnded:
			args, err = t.flag(&c, arg, args)
		case t.limitLast && arg != "" && strings.Trim(arg, "0123456789") == "":
			pass("timeout")(&c, arg)
		case operands == 0:
			c.In = arg
			operands = 1
		case operands == 1 && t.second != nil:
			t.second(&c, arg)
			operands++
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

// find returns the flag of a name, or nil.
func (t Tool) find(name string) *flag {
	flags := append(slices.Clone(t.flags),
		flag{"h help", attached, func(c *Call, _ string) { c.Help = true }}, flag{"version V", attached, func(c *Call, _ string) { c.Version = true }})
	var longer []*flag
	for i, f := range flags {
		for _, spelling := range strings.Fields(f.names) {
			if spelling == name {
				return &flags[i]
			}
			if t.abbreviates && len(name) > 1 && strings.HasPrefix(spelling, name) {
				longer = append(longer, &flags[i])
			}
		}
	}
	if len(longer) == 1 {
		return longer[0]
	}
	return nil
}

// flag applies one flag, and returns the arguments that are left.
func (t Tool) flag(c *Call, arg string, rest []string) ([]string, error) {
	spelt, value, given := strings.Cut(arg, "=")
	name := strings.TrimLeft(spelt, "-")
	f := t.find(name)
	if positive, negated := strings.CutPrefix(name, "no-"); f == nil && negated && t.negatable {
		f = t.find(positive)
		value = "0"
		given = true
	}
	// After one dash, a letter may be followed by its value, or by further letters as in -vvv.
	if f == nil && arg[1] != '-' && len(arg) > 2 {
		f = t.find(arg[1:2])
		value = arg[2:]
		given = true
		if f != nil && f.arity != separate {
			given = false
			rest = append([]string{"-" + arg[2:]}, rest...)
		}
	}
	switch {
	case f == nil:
		return nil, fmt.Errorf("%s has no flag %s", t.Name, spelt)
	case given:
	case f.arity == separate && len(rest) == 0:
		return nil, fmt.Errorf("%s needs a value", spelt)
	case f.arity == separate || f.arity == optional && len(rest) > 0 && isSetting(rest[0]):
		value = rest[0]
		rest = rest[1:]
	default:
		value = "1"
	}
	f.apply(c, value)
	if c.refused {
		return nil, fmt.Errorf("%s of %s asks for an output that qprep cannot give", spelt, t.Name)
	}
	return rest, nil
}

func isSetting(arg string) bool {
	return slices.Contains([]string{"0", "1", "true", "false", "on", "off", "yes", "no", "none", "light", "full", "horizontal", "vertical"}, arg)
}

// Install makes a link to the program for each tool. It replaces no file, and returns the
// paths at which something else was in the way.
func Install(program, dir string) (taken []string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	for _, name := range Names() {
		path := filepath.Join(dir, name)
		if runtime.GOOS == "windows" {
			path += ".exe"
		}
		if err := os.Symlink(program, path); errors.Is(err, fs.ErrExist) {
			if target, _ := os.Readlink(path); target != program {
				taken = append(taken, path)
			}
		} else if err != nil {
			return nil, err
		}
	}
	return taken, nil
}
