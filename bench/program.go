package bench

import (
	"fmt"
	"path/filepath"
	"strings"

	"mvdan.cc/sh/v3/shell"
)

// Kind says whether a Program is qprep, another tool, or no program at all.
type Kind uint8

// These are the kinds of Program.
const (
	// Own is the kind of a program that runs qprep itself, with some flags.
	Own Kind = iota
	// Foreign is the kind of a program other than qprep, which is run by its own command line.
	Foreign
	// Nothing is the kind of a configuration that runs no preprocessor, so that the solvers get the
	// input formula.
	Nothing
)

// Unprocessed is the name of the predefined configuration that runs no preprocessor.
const Unprocessed = "none"

// Program is a preprocessor configuration or a solver that the benchmark runs, with the name under
// which it is reported.
type Program struct {
	Name string
	Kind Kind
	// Args are flags of qprep, or a command line in which {} stands for the input file and
	// {out} for the output file. They are not passed through a shell.
	Args []string
}

// Presets returns the configurations that can be chosen by name alone.
func Presets() []Program {
	probing := func(methods string) []string {
		return []string{"--only=unit,pure," + methods, "--effort=thorough"}
	}
	return []Program{
		{Name: "default"},
		{Name: "fast", Args: []string{"--effort=fast"}},
		{Name: "thorough", Args: []string{"--effort=thorough"}},
		{Name: Unprocessed, Kind: Nothing},
		{Name: "qbcp", Args: []string{"--only=unit,pure"}},
		{Name: "fl-abs", Args: probing("fl-abs")},
		{Name: "fl-qres", Args: probing("fl-qres")},
		{Name: "fl-sat", Args: probing("fl-sat")},
		{Name: "abs+sat", Args: probing("fl-abs,fl-sat")},
		{Name: "qres+sat", Args: probing("fl-qres,fl-sat")},
	}
}

// PresetNames returns the names of the predefined configurations, separated by commas.
func PresetNames() string {
	var names []string
	for _, preset := range Presets() {
		names = append(names, preset.Name)
	}
	return strings.Join(names, ", ")
}

func findPreset(name string) (Program, error) {
	for _, preset := range Presets() {
		if strings.EqualFold(preset.Name, name) {
			return preset, nil
		}
	}
	return Program{}, fmt.Errorf("unknown configuration %q; give NAME=FLAGS or one of %s",
		name, PresetNames())
}

// ParseProgram parses a program that is given as NAME=WORDS. WORDS is split into arguments by the
// shell's rules. A predefined configuration of qprep needs only its NAME. If a command is given
// without NAME=, the name of its executable is used.
func ParseProgram(text string, kind Kind) (Program, error) {
	name, words, hasEquals := strings.Cut(text, "=")
	if !hasEquals && kind == Own {
		return findPreset(name)
	}
	// In "solver --flag=1", the equals sign belongs to the command.
	unnamed := !hasEquals || strings.ContainsAny(name, " /")
	if unnamed {
		words = text
	}
	args, err := shell.Fields(words, nil)
	if err != nil {
		return Program{}, fmt.Errorf("cannot split %q into arguments: %w; "+
			"close each quote, and put pipes and redirections inside sh -c '...'", words, err)
	}
	lacksCommand := len(args) == 0 && kind != Own
	if name == "" || lacksCommand {
		return Program{}, fmt.Errorf("%q is not of the form NAME=COMMAND", text)
	}
	if unnamed && len(args) > 0 {
		name = filepath.Base(args[0])
	}
	return Program{Name: asStored(name), Kind: kind, Args: args}, nil
}

// String returns the program's arguments as one string, in the form in which they are stored with
// the results.
func (p Program) String() string { return asStored(strings.Join(p.Args, " ")) }

// solves reports whether the program is `qprep solve`, which writes an answer and no formula.
func (p Program) solves() bool { return p.Kind == Own && len(p.Args) > 0 && p.Args[0] == "solve" }

// asStored replaces each byte that is not UTF-8 by U+FFFD, as encoding/json does when the results
// are stored. Names are converted in advance, so that a resumed benchmark finds the same names in
// its stored results.
func asStored(text string) string { return string([]rune(text)) }
