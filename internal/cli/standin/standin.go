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

	"qprep/qdimacs"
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
	answer  func(w io.Writer, a qdimacs.Answer, assignment bool) error
}

// Call is a translated command line.
type Call struct {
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
	// apply is nil for a flag that asks for what qprep cannot give.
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
	for operands := 0; len(args) > 0; {
		arg := args[0]
		args = args[1:]
		var err error
		switch {
		case len(arg) > 1 && arg[0] == '-':
			args, err = t.flag(&c, arg, args)
		case t.limitLast && arg != "" && strings.Trim(arg, "0123456789") == "":
			pass("timeout")(&c, arg)
		case operands == 0:
			c.In, operands = arg, 1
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
	return c, nil
}

// flag applies one flag, and returns the arguments that are left.
func (t Tool) flag(c *Call, arg string, rest []string) ([]string, error) {
	spelt, value, given := strings.Cut(arg, "=")
	name := strings.TrimLeft(spelt, "-")
	flags := append(slices.Clone(t.flags),
		flag{"h help", attached, func(c *Call, _ string) { c.Help = true }}, flag{"version V", attached, func(c *Call, _ string) { c.Version = true }})
	find := func(name string) int {
		return slices.IndexFunc(flags, func(f flag) bool { return slices.Contains(strings.Fields(f.names), name) })
	}
	at := find(name)
	if positive, negated := strings.CutPrefix(name, "no-"); at < 0 && negated && t.negatable {
		at, value, given = find(positive), "0", true
	}
	if at < 0 {
		return nil, fmt.Errorf("%s has no flag %s", t.Name, spelt)
	}
	switch f := flags[at]; {
	case f.apply == nil && value == "0":
		return rest, nil
	case f.apply == nil:
		return nil, fmt.Errorf("%s of %s asks for an output that qprep cannot give", spelt, t.Name)
	case given:
	case f.arity == separate && len(rest) == 0:
		return nil, fmt.Errorf("%s needs a value", spelt)
	case f.arity == separate || f.arity == optional && len(rest) > 0 && isSetting(rest[0]):
		value, rest = rest[0], rest[1:]
	default:
		value = "1"
	}
	flags[at].apply(c, value)
	return rest, nil
}

func isSetting(arg string) bool {
	return slices.Contains([]string{"0", "1", "none", "light", "full", "horizontal", "vertical"}, arg)
}

// Answer writes an answer as the tool does.
func (t Tool) Answer(c Call) func(io.Writer, qdimacs.Answer) error {
	return func(w io.Writer, a qdimacs.Answer) error { return t.answer(w, a, c.Assignment) }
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
