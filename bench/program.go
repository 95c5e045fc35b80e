package bench

import (
	"fmt"
	"path/filepath"
	"strings"

	"mvdan.cc/sh/v3/shell"
)

// Kind says whether a Program is qprep, another tool, or no program at all.
type Kind uint8

// The kinds.
const (
	// Own runs qprep with some flags.
	Own Kind = iota
	// Foreign runs another tool's command line.
	Foreign
	// Nothing runs no preprocessor, so the solvers get the input formula.
	Nothing
)

// Unprocessed is the name of the preset that runs no preprocessor.
const Unprocessed = "none"

// Program is a named configuration or solver.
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

// PresetNames returns the names of the presets, separated by commas.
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

// ParseProgram reads NAME=WORDS, where WORDS follows the shell's rules for the arguments of one
// command. A preset of qprep needs only its NAME. A command without NAME= is named for its
// executable.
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

// String returns the arguments in the form in which rows store them.
func (p Program) String() string { return asStored(strings.Join(p.Args, " ")) }

// solves reports whether the program is `qprep solve`, which writes an answer and no formula.
func (p Program) solves() bool { return p.Kind == Own && len(p.Args) > 0 && p.Args[0] == "solve" }

// asStored replaces each byte that is not UTF-8 by U+FFFD, as encoding/json does. Names must
// have this form, or else a resumed run would not recognise its stored rows.
func asStored(text string) string { return string([]rune(text)) }
