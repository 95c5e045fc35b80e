package cli

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"qprep/internal/base/version"
	"qprep/internal/cli/standin"
)

// defineAs serves `qprep as` when no tool follows.
func defineAs(flags *pflag.FlagSet) action {
	dir := flags.String("install", "", "make a link for each tool in `DIR`, and replace no file")
	return func(_ *session, operands []string) (Exit, error) {
		if *dir == "" || len(operands) > 0 {
			return 0, usagef("as takes --install DIR, or one of %s and then its arguments", strings.Join(standin.Names(), ", "))
		}
		self, err := os.Executable()
		if err != nil {
			return 0, err
		}
		taken, err := standin.Install(self, *dir)
		if err == nil && len(taken) > 0 {
			err = fmt.Errorf("%s: exists and was left as it is; the other links were made", strings.Join(taken, ", "))
		}
		return ExitOK, err
	}
}

// toolOf returns the tool that a command line asks qprep to stand in for, with its arguments.
func toolOf(args []string) (tool standin.Tool, rest []string, found bool) {
	tool, found = standin.Linked(args[0])
	if found {
		return tool, args[1:], true
	}
	if len(args) > 2 && args[1] == "as" {
		tool, found = standin.Named(args[2])
		rest = args[3:]
	}
	return tool, rest, found
}

func (s *session) standIn(tool standin.Tool, args []string) (Exit, error) {
	call, err := tool.Translate(args)
	if err != nil {
		return 0, usageError{err}
	}
	if call.Help || call.Version {
		fmt.Printf("qprep %s, standing in for %s\n", version.String(), tool.Name)
		if call.Help {
			fmt.Printf("It takes the command line of %s; flags that only tune that have no effect.\n", tool.Name)
		} else if tool.Version != "" {
			// Callers read the second word here to choose their flags.
			fmt.Fprintf(os.Stderr, "%s %s as played by qprep\n", tool.Name, tool.Version)
		}
		return ExitOK, nil
	}
	commands := Commands()
	command := commands[0]
	if call.Solves {
		command = commands[slices.IndexFunc(commands, func(c Command) bool { return c.Name == "solve" })]
	}
	s.manner = call.Manner
	exit, err := s.run(command, call.Args())
	if call.NoVerdict && (exit == ExitTrue || exit == ExitFalse) {
		exit = ExitOK
	}
	return exit, err
}
