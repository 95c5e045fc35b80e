package cli

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"qprep/internal/base/version"
	"qprep/internal/cli/emulation"
)

// defineAs defines the flag --install of `qprep as`, and returns the function that executes `qprep
// as --install DIR`. Calls of the form `qprep as TOOL` are handled by subcommands.
func defineAs(flags *pflag.FlagSet) action {
	dir := flags.String("install", "", "make a link for each tool in `DIR`, and replace no file")
	return func(_ *invocation, operands []string) (Exit, error) {
		if *dir == "" || len(operands) > 0 {
			tools := strings.Join(emulation.Names(), ", ")
			return 0, usagef("as takes --install DIR, or one of %s and then its arguments", tools)
		}
		self, err := os.Executable()
		if err != nil {
			return 0, err
		}
		taken, err := emulation.Install(self, *dir)
		if err != nil {
			return 0, withPath(err)
		}
		if len(taken) > 0 {
			paths := strings.Join(taken, ", ")
			return 0, fmt.Errorf("%s: exists and was left as it is; the other links were made", paths)
		}
		return ExitOK, nil
	}
}

// toolCommands returns a command below `qprep as` for each emulated tool.
func (s *invocation) toolCommands() []*cobra.Command {
	var tools []*cobra.Command
	for _, tool := range emulation.Tools() {
		tools = append(tools, &cobra.Command{
			Use:                   tool.Name + " [its arguments]",
			Short:                 "take the command line of " + tool.Name + ", and print what it prints",
			DisableFlagParsing:    true,
			DisableFlagsInUseLine: true,
			RunE: func(_ *cobra.Command, args []string) (err error) {
				s.exit, err = s.emulate(tool, args)
				return err
			},
		})
	}
	return tools
}

// emulate translates a tool's arguments into a command of qprep, and runs that command.
func (s *invocation) emulate(tool emulation.Tool, args []string) (Exit, error) {
	call, err := tool.Translate(args)
	if err != nil {
		return 0, usageError{err}
	}
	if call.Help || call.Version {
		s.introduce(tool, call.Help)
		return ExitOK, nil
	}
	table := commands()
	c := table[0]
	if call.Solves {
		c = table[slices.IndexFunc(table, func(c command) bool { return c.name == "solve" })]
	}
	flags := pflag.NewFlagSet(tool.Name, pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	common, run := c.defineFlags(flags)
	if err := flags.Parse(call.Args()); err != nil {
		return 0, usageError{err}
	}
	s.manner = call.Manner
	exit, err := s.run(c, common, func() (Exit, error) {
		if call.Enumerates {
			return s.enumerate(func() (Exit, error) { return run(s, flags.Args()) })
		}
		return run(s, flags.Args())
	})
	if call.NoVerdict && (exit == ExitTrue || exit == ExitFalse) {
		exit = ExitOK
	}
	return exit, err
}

// enumerate prints all winning moves in the output format of the solver CQESTO. It calls `solve`,
// which must run `qprep solve --all`, and converts the output of that command.
func (s *invocation) enumerate(solve func() (Exit, error)) (Exit, error) {
	list := emulation.NewEnumeration(s.stopped, s.streams.Out)
	s.manner.Answer = list.Begin
	stdout := s.streams.Out
	s.streams.Out = list
	exit, err := solve()
	s.streams.Out = stdout
	if err != nil {
		return 0, err
	}
	return exit, s.printText(list.End())
}

// introduce answers an emulated tool's --help or --version.
func (s *invocation) introduce(tool emulation.Tool, help bool) {
	tell(s.streams.Out, fmt.Sprintf("qprep %s, emulating %s\n", version.String(), tool.Name))
	switch {
	case help:
		const text = "It takes the command line of %s. Flags that only tune %[1]s have no effect.\n"
		tell(s.streams.Out, fmt.Sprintf(text, tool.Name))
	case tool.Version != "":
		// Programs that call the emulated tool read the second word of this line, the version, to
		// decide which flags to pass.
		tell(s.streams.Err, fmt.Sprintf("%s %s as emulated by qprep\n", tool.Name, tool.Version))
	}
}
