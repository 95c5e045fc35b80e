package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"qprep/internal/driver/schedule"
)

// helpWidth is the number of columns at which the help text is wrapped. Each other constant is the
// column at which the explanations start in one section of the help text.
const (
	helpWidth       = 80
	synopsisColumn  = 6
	exitColumn      = 6
	techniqueColumn = 14
	flagColumn      = 24
)

// definition is a term with its explanation.
type definition struct{ term, explanation string }

// help returns the text of --help.
func (c command) help(flags *pflag.FlagSet) string {
	text := "Examples:\n  " + strings.Join(c.examples, "\n  ") + "\n\n"
	if c.name == "" {
		text += synopses()
	} else {
		text += fmt.Sprintf("Usage: %s\n  %s\n", c.synopsis(), c.summary)
	}
	for _, group := range c.groups {
		var listed []definition
		for name := range strings.FieldsSeq(group.flags) {
			listed = append(listed, describeFlag(flags.Lookup(name)))
		}
		text += "\n" + section(group.title, flagColumn, listed)
	}
	if flags.Lookup("only") != nil {
		text += "\n" + section("Techniques", techniqueColumn, describeTechniques())
	}
	return text + "\n" + section("Exit codes", exitColumn, c.describeExits())
}

// synopses returns the "Usage" section of the help text, which shows how each command is called and
// what it does.
func synopses() string {
	var usages []definition
	for _, c := range commands() {
		usages = append(usages, definition{c.synopsis(), c.summary})
	}
	usages = append(usages,
		definition{"qprep help [COMMAND]", "print a command's flags and exit codes"},
		definition{"qprep completion bash|zsh|fish|powershell", "print the shell's completion script"},
	)
	return section("Usage", synopsisColumn, usages)
}

// section formats one section of the help text: a title, followed by a list of terms with
// explanations. Each explanation starts at the given column, and is wrapped.
func section(title string, column int, definitions []definition) string {
	lines := []string{title + ":"}
	for _, d := range definitions {
		line := "  " + d.term
		if len(line)+2 > column {
			lines = append(lines, line)
			line = ""
		}
		for word := range strings.FieldsSeq(d.explanation) {
			if len(line)+1+len(word) > helpWidth {
				lines = append(lines, line)
				line = ""
			}
			line = fmt.Sprintf("%-*s %s", column-1, line, word)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n") + "\n"
}

func describeFlag(f *pflag.Flag) definition {
	term := "--" + f.Name
	if f.Shorthand != "" {
		term = "-" + f.Shorthand + ", " + term
	}
	value, usage := pflag.UnquoteUsage(f)
	kind := f.Value.Type()
	if values, isChoice := f.Value.(*enumValue); isChoice && len(value) > helpWidth/2 {
		value = "NAME"
		usage += "; NAME is one of " + strings.Join(values.allowed, ", ")
	}
	switch {
	case kind == "bool" || kind == "count":
	case f.NoOptDefVal != "":
		term += "[=" + value + "]"
	default:
		term += "=" + value
	}
	if !slices.Contains([]string{"", "0", "false", "[]", "default"}, f.DefValue) {
		usage += " (default: " + f.DefValue + ")"
	}
	return definition{term, usage}
}

func describeTechniques() []definition {
	var techniques []definition
	for _, t := range schedule.Table() {
		summary := t.Summary
		if t.LinearOnly {
			summary += " (not for DQBF)"
		}
		if t.Bloqqer != "" {
			summary += " (--" + t.Bloqqer + "=0 skips it)"
		}
		techniques = append(techniques, definition{string(t.Name), summary})
	}
	return techniques
}

func (c command) describeExits() []definition {
	var exits []definition
	for _, exit := range slices.Concat(c.exits, []exitMeaning{{ExitUsage, "wrong usage"}}) {
		exits = append(exits, definition{strconv.Itoa(int(exit.code)), exit.meaning})
	}
	return exits
}

// hideUnlisted marks each flag that --help does not list as hidden, so that the man page and the
// shell completions omit the flag too.
func (c command) hideUnlisted(flags *pflag.FlagSet) {
	var listed []string
	for _, group := range c.groups {
		listed = append(listed, strings.Fields(group.flags)...)
	}
	flags.VisitAll(func(f *pflag.Flag) { f.Hidden = !slices.Contains(listed, f.Name) })
}

// visitCommands calls `visit` for each Cobra command that was built from the table in commands.go.
// Cobra's own commands, such as `help`, are skipped.
func visitCommands(root *cobra.Command, visit func(command, *cobra.Command)) {
	for _, cmd := range append([]*cobra.Command{root}, root.Commands()...) {
		if c, own := commandOf(cmd); own {
			visit(c, cmd)
		}
	}
}

// Manual returns the tree of commands from which Cobra writes the man pages and the completion
// scripts. Each command's long description is in Markdown. The returned commands are only for
// generating documentation, and must not be executed.
func Manual() *cobra.Command {
	root := new(invocation).commandTree()
	root.DisableAutoGenTag = true
	visitCommands(root, func(c command, cmd *cobra.Command) {
		c.hideUnlisted(cmd.Flags())
		cmd.Flags().VisitAll(showPlaceholder)
		if cmd != root {
			cmd.RemoveCommand(cmd.Commands()...) // the emulated tools need no pages of their own
		}
		cmd.Example = strings.Join(c.examples, "\n")
		cmd.Long = c.summary + "\n" + markdownSection("EXIT STATUS", c.describeExits())
	})
	root.Short = "simplify, solve and check quantified Boolean formulas"
	root.Long = "qprep reads a formula, and writes a simpler one with the same truth value. " +
		"At a time limit or a first signal it writes the formula that it has reached.\n" +
		markdownSection("EXIT STATUS", commands()[0].describeExits()) +
		markdownSection("TECHNIQUES", describeTechniques())
	return root
}

// showPlaceholder makes the man page show a flag with its placeholder, as in --timeout=T, just as
// --help does. Cobra prints a flag's default value after the equals sign. So showPlaceholder
// replaces the default value by the placeholder.
func showPlaceholder(f *pflag.Flag) {
	described := describeFlag(f)
	_, placeholder, _ := strings.Cut(described.term, "=")
	f.Usage = described.explanation
	f.DefValue = strings.TrimSuffix(placeholder, "]")
	if placeholder == "" {
		f.DefValue = f.NoOptDefVal
	}
}

func markdownSection(title string, definitions []definition) string {
	text := "\n# " + title + "\n"
	for _, d := range definitions {
		text += fmt.Sprintf("**%s**\n: %s\n\n", d.term, d.explanation)
	}
	return text
}
