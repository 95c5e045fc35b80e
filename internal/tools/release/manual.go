package main

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"qprep/internal/cli"
	"qprep/internal/driver/schedule"
)

func visibleFlags(c cli.Command) []*pflag.Flag {
	var flags []*pflag.Flag
	c.Flags().VisitAll(func(f *pflag.Flag) {
		if !f.Hidden {
			flags = append(flags, f)
		}
	})
	return flags
}

func roff(text string) string {
	return `\&` + strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`).Replace(text)
}

func manPage(version string) string {
	var page strings.Builder
	entry := func(term, text string) { fmt.Fprintf(&page, ".TP\n\\fB%s\\fR\n%s\n", roff(term), roff(text)) }
	fmt.Fprintf(&page, ".TH QPREP 1 \"\" \"qprep %s\"\n.SH NAME\nqprep \\- simplify, solve and check quantified Boolean formulas\n.SH SYNOPSIS\n", version)
	commands := cli.Commands()
	for _, c := range commands {
		entry(c.Synopsis(), c.Summary)
	}
	page.WriteString(".SH DESCRIPTION\nqprep reads QDIMACS, plain or compressed, and writes a simpler formula with the same truth value.\n" +
		"At a time limit or a first signal it writes the formula reached so far.\n.SH OPTIONS\n")
	described := map[string]bool{}
	for _, c := range commands {
		heading := fmt.Sprintf(".SS %s\n", strings.TrimSpace("qprep "+c.Name))
		for _, f := range visibleFlags(c) {
			value, usage := pflag.UnquoteUsage(f)
			if described[usage] {
				continue
			}
			term := "--" + f.Name
			if f.Shorthand != "" {
				term = "-" + f.Shorthand + ", " + term
			}
			if f.NoOptDefVal == "" {
				term += "=" + value
			}
			page.WriteString(heading)
			entry(term, usage)
			described[usage] = true
			heading = ""
		}
	}
	page.WriteString(".PP\nsolve also takes the options of the main command.\n.SH TECHNIQUES\n")
	for _, t := range schedule.Table() {
		entry(string(t.Name), t.Summary)
	}
	page.WriteString(".SH EXIT STATUS\n")
	for code := range strings.SplitSeq(cli.ExitCodes, "; ") {
		number, meaning, _ := strings.Cut(code, " ")
		entry(number, meaning)
	}
	fmt.Fprintf(&page, ".SH EXAMPLES\n.nf\n%s\n%s\n.fi\n", roff("qprep --timeout=10 f.qdimacs | depqbf"), roff("qprep --map=m f.qdimacs | depqbf --qdo | qprep extend m -"))
	return page.String()
}
