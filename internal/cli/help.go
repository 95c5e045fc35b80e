package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"qprep/internal/driver/schedule"
)

// ExitCodes explains the exit codes.
const ExitCodes = "0 undecided formula written, proof accepted or answer unknown; 10 true; 20 false; 1 bad input, failed I/O or rejected proof; 2 wrong usage"

const helpWidth = 80

// flagGroup has the flags of one purpose, separated by spaces.
type flagGroup struct{ title, flags string }

// helpPage is what a command's help says beyond its summary. Flags that no group names do not affect the command:
// they are accepted, but not listed.
type helpPage struct {
	examples []string
	groups   []flagGroup
}

func (c Command) helpPage() helpPage {
	limits := flagGroup{"Limits", "timeout memory"}
	reading := flagGroup{"Input", "assume force max-literals"}
	messages := flagGroup{"Messages", "verbose quiet version help"}
	quiet := flagGroup{"Messages", "quiet version help"}
	return map[string]helpPage{
		"": {
			[]string{"qprep --timeout=10 f.qdimacs | depqbf", "qprep --only=unit,pure,fl-sat --stats=fixed.json f.qdimacs out.qdimacs", "qprep --map=m f.qdimacs | depqbf --qdo | qprep extend m -"},
			[]flagGroup{limits, {"Choice of techniques", "effort only skip"}, reading, {"Output", "output to keep solved stats"}, {"Answers and proofs", "map keep-outer qrat"}, messages},
		},
		"solve": {
			[]string{"qprep solve --timeout=60 f.qdimacs", "qprep solve --certificate=functions.aag f.qcir", "qprep solve --minimize=a,b,c:3 f.qcir"},
			[]flagGroup{
				{"Limits", "timeout memory threads"}, {"Method", "engine no-preprocess effort only skip"}, reading,
				{"Questions", "all count project minimize maximize core play"}, {"Output", "output stats map"},
				{"Evidence", "qrat certificate certificate-numbering certificate-result certificate-omit-defined cap"}, messages,
			},
		},
		"extend": {[]string{"qprep --map=m f.qdimacs | depqbf --qdo | qprep extend m -", "qprep extend m answer.txt"}, []flagGroup{quiet}},
		"check": {
			[]string{"qprep check f.qdimacs --certificate=functions.aag", "qprep check f.qdimacs --qrat=proof.qrat --result=out.qdimacs"},
			[]flagGroup{{"What to check", "certificate qrat result"}, {"Limits", "timeout"}, reading, quiet},
		},
		"bench": {
			[]string{"qprep bench formulas/", "qprep bench --config=none --config=default --solver=depqbf formulas/", "qprep bench --merge -o all shard-*"},
			[]flagGroup{{"What to run", "config tool solver shard merge"}, {"Limits", "timeout solver-timeout memory jobs"}, {"Results", "output truth"}, messages},
		},
		"split": {
			[]string{"qprep split f.qdimacs parts/", "qprep split --parts=1000 --timeout=10m f.qcir parts/"},
			[]flagGroup{{"Parts", "parts to keep"}, limits, {"Choice of techniques", "effort only skip"}, reading, {"Output", "stats"}, messages},
		},
		"answer": {
			[]string{"qprep answer parts/part-1.qdimacs -- depqbf --qdo", "qprep join --open parts/ | parallel qprep answer {} -- qprep solve"},
			[]flagGroup{{"Limits", "timeout"}, quiet},
		},
		"join": {[]string{"qprep join parts/", "qprep join --open parts/"}, []flagGroup{{"Output", "open"}, quiet}},
		"as":   {[]string{"qprep as bloqqer --timeout=10 f.qdimacs", "qprep as --install ~/bin"}, []flagGroup{{"Links", "install"}, {"Messages", "version help"}}},
	}[c.Name]
}

// hideUnlisted keeps the flags that a command's help leaves out from its man page and completions too.
func (c Command) hideUnlisted(flags *pflag.FlagSet) {
	groups := c.helpPage().groups
	flags.VisitAll(func(f *pflag.Flag) {
		f.Hidden = !slices.ContainsFunc(groups, func(g flagGroup) bool { return slices.Contains(strings.Fields(g.flags), f.Name) })
	})
}

// entry returns a term with its explanation, which is wrapped and starts at a column.
func entry(term string, column int, explanation string) string {
	text := ""
	line := "  " + term
	if len(line)+2 > column {
		text = line + "\n"
		line = ""
	}
	for word := range strings.FieldsSeq(explanation) {
		if len(line)+1+len(word) > helpWidth {
			text = text + line + "\n"
			line = ""
		}
		line = fmt.Sprintf("%-*s %s", column-1, line, word)
	}
	return text + line + "\n"
}

func flagEntry(f *pflag.Flag) string {
	const column = 24
	term := "--" + f.Name
	if f.Shorthand != "" {
		term = "-" + f.Shorthand + ", " + term
	}
	value, usage := pflag.UnquoteUsage(f)
	switch kind := f.Value.Type(); {
	case kind == "bool" || kind == "count":
	case f.NoOptDefVal != "":
		term += "[=" + value + "]"
	default:
		term += "=" + value
	}
	if !slices.Contains([]string{"", "0", "false", "[]"}, f.DefValue) {
		usage += " (default: " + f.DefValue + ")"
	}
	return entry(term, column, usage)
}

func synopses() string {
	const column = 6
	text := "Usage:\n"
	for _, c := range Commands() {
		text += entry(c.Synopsis(), column, c.Summary)
	}
	return text
}

func help(command Command, flags *pflag.FlagSet) string {
	const techniqueColumn = 14
	page := command.helpPage()
	text := "Examples:\n  " + strings.Join(page.examples, "\n  ") + "\n\n"
	if command.Name == "" {
		text += synopses()
	} else {
		text += fmt.Sprintf("Usage: %s\n  %s\n", command.Synopsis(), command.Summary)
	}
	for _, group := range page.groups {
		text += "\n" + group.title + ":\n"
		for name := range strings.FieldsSeq(group.flags) {
			text += flagEntry(flags.Lookup(name))
		}
	}
	if flags.Lookup("only") != nil {
		text += "\nTechniques:\n"
		for _, t := range schedule.Table() {
			if t.LinearOnly {
				t.Summary += " (not for DQBF)"
			}
			if t.Bloqqer != "" {
				t.Summary += " (--" + t.Bloqqer + "=0 skips it)"
			}
			text += entry(string(t.Name), techniqueColumn, t.Summary)
		}
	}
	return text + "\nExit codes:\n  " + strings.ReplaceAll(ExitCodes, "; ", "\n  ") + "\n"
}
