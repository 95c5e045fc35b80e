package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"qprep/internal/driver/schedule"
)

// ExitCodes explains the exit codes.
const ExitCodes = "0 undecided formula written, proof accepted or answer unknown; 10 true; 20 false; 1 bad input, failed I/O or rejected proof; 2 wrong usage"

const helpWidth = 100

func synopses() string {
	var text strings.Builder
	text.WriteString("Usage:\n")
	for _, c := range Commands() {
		fmt.Fprintf(&text, "  %s\n      %s\n", c.Synopsis(), c.Summary)
	}
	return text.String()
}

func help(command Command, flags *pflag.FlagSet) string {
	var text strings.Builder
	if command.Name == "" {
		text.WriteString(synopses())
	} else {
		fmt.Fprintf(&text, "Usage: %s\n  %s\n", command.Synopsis(), command.Summary)
	}
	fmt.Fprintf(&text, "\nFlags:\n%s", flags.FlagUsagesWrapped(helpWidth))
	if flags.Lookup("only") != nil {
		text.WriteString("\nTechniques:\n")
		for _, t := range schedule.Table() {
			fmt.Fprintf(&text, "  %-11s %s", t.Name, t.Summary)
			if t.LinearOnly {
				text.WriteString(" (not for DQBF)")
			}
			if t.Bloqqer != "" {
				fmt.Fprintf(&text, " (--%s=0 skips it)", t.Bloqqer)
			}
			text.WriteString("\n")
		}
	}
	fmt.Fprintf(&text, "\nExit codes:\n  %s\n", strings.ReplaceAll(ExitCodes, "; ", "\n  "))
	return text.String()
}
