package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"qprep/internal/base/version"
)

// commonFlags are the flags that every command takes.
type commonFlags struct {
	verbose int
	quiet   bool
	version bool
}

// defineFlags adds all flags of the command to the flag set. It returns the flags that all commands
// share, and the function that runs the command once the flags are parsed.
func (c command) defineFlags(flags *pflag.FlagSet) (*commonFlags, action) {
	flags.SortFlags = false
	run := c.define(flags)
	common := &commonFlags{}
	flags.CountVarP(&common.verbose, "verbose", "v", "log what was done and what it cost; -vv logs more")
	flags.BoolVarP(&common.quiet, "quiet", "q", false, "print no warnings and no status line")
	flags.BoolVar(&common.version, "version", false, "print the version")
	flags.BoolP("help", "h", false, "print this help")
	return common, run
}

// FlagSets returns a newly built flag set for each command, keyed by the command's name. The main
// command has the name "". A flag is marked as hidden if the command's help does not list it.
func FlagSets() map[string]*pflag.FlagSet {
	sets := map[string]*pflag.FlagSet{}
	for _, c := range commands() {
		flags := pflag.NewFlagSet(c.path(), pflag.ContinueOnError)
		c.defineFlags(flags)
		c.hideUnlisted(flags)
		sets[c.name] = flags
	}
	return sets
}

// commandTree returns the main command, with the other commands below it.
func (s *invocation) commandTree() *cobra.Command {
	table := commands()
	root := s.cobraCommand(table[0])
	root.SilenceErrors = true
	root.SilenceUsage = true
	root.SetFlagErrorFunc(explainFlagError)
	for _, c := range table[1:] {
		child := s.cobraCommand(c)
		if c.name == "as" {
			child.AddCommand(s.toolCommands()...)
		}
		root.AddCommand(child)
		announceSwitches(root, child)
	}
	// qprep formats the help text of its commands itself. The commands that Cobra adds, `help` and
	// `completion`, keep Cobra's help text.
	cobraHelp := root.HelpFunc()
	root.SetHelpFunc(func(cmd *cobra.Command, args []string) {
		if c, own := commandOf(cmd); own {
			tell(cmd.OutOrStdout(), c.help(cmd.Flags()))
		} else {
			cobraHelp(cmd, args)
		}
	})
	return root
}

// announceSwitches takes each flag of the subcommand `child` that needs no value, and registers it
// on the main command too. Without this, Cobra would misread `qprep --count solve`: it would not
// know that --count takes no value, and would take "solve" for the value.
func announceSwitches(root, child *cobra.Command) {
	child.Flags().VisitAll(func(f *pflag.Flag) {
		if f.NoOptDefVal != "" && root.Flags().Lookup(f.Name) == nil {
			root.Flags().AddFlag(&pflag.Flag{
				Name:        f.Name,
				NoOptDefVal: f.NoOptDefVal,
				Value:       foreignFlag{},
				Hidden:      true,
			})
		}
	})
}

// foreignFlag is a flag value that refuses to be set. If a subcommand has a flag that takes no
// argument, such as --count, that flag is also registered on the main command, with a foreignFlag
// as its value. The main command then knows the flag's syntax, but does not accept the flag.
type foreignFlag struct{}

var errForeignFlag = errors.New("the flag belongs to another command")

func (foreignFlag) Set(string) error { return errForeignFlag }
func (foreignFlag) String() string   { return "" }
func (foreignFlag) Type() string     { return "bool" }

func (s *invocation) cobraCommand(c command) *cobra.Command {
	cmd := &cobra.Command{
		Use:                   c.name + " " + c.operands,
		Short:                 c.summary,
		Args:                  cobra.ArbitraryArgs,
		DisableFlagsInUseLine: true,
	}
	if c.name == "" {
		cmd.Use = c.synopsis()
	}
	common, run := c.defineFlags(cmd.Flags())
	cmd.RunE = func(_ *cobra.Command, operands []string) (err error) {
		s.exit, err = s.run(c, common, func() (Exit, error) {
			if err := s.checkOutputNames(c, cmd.Flags()); err != nil {
				return 0, err
			}
			return run(s, operands)
		})
		return err
	}
	return cmd
}

// commandOf returns the entry of the command table in commands.go from which a Cobra command was
// made.
func commandOf(cmd *cobra.Command) (c command, found bool) {
	for _, c := range commands() {
		if c.path() == cmd.CommandPath() {
			return c, true
		}
	}
	return command{}, false
}

// run sets up the log, and calls `work` to execute the command. If `work` succeeds, the temporary
// output files are renamed to their final names.
func (s *invocation) run(c command, common *commonFlags, work func() (Exit, error)) (Exit, error) {
	if common.version {
		_, err := fmt.Fprintln(s.streams.Out, "qprep", version.String())
		return ExitOK, err
	}
	s.console = newConsole(s.streams.Err, s.start, common.quiet)
	s.log = newLogger(s.console, common)
	defer s.console.close()
	defer s.discardOutputs()
	defer s.deadline.lift()
	workAndCommit := func() (Exit, error) {
		exit, err := work()
		if err != nil {
			return 0, err
		}
		s.deadline.lift()
		return exit, s.commit()
	}
	if s.ownsProcess {
		return s.guarded(c, workAndCommit)
	}
	return workAndCommit()
}

// explainFlagError turns an error of pflag into a usage error. If this command does not know the
// flag, the message names the commands that take the flag.
func explainFlagError(cmd *cobra.Command, err error) error {
	var name string
	var isShort bool
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		name = unknown.GetSpecifiedName()
		isShort = unknown.GetSpecifiedShortnames() != ""
	}
	if refused, ok := errors.AsType[*pflag.InvalidValueError](err); ok && errors.Is(err, errForeignFlag) {
		name = refused.GetFlag().Name
	}
	spelling := "--" + name
	if isShort {
		spelling = "-" + name
	}
	sets := FlagSets()
	var owners []string
	for _, c := range commands() {
		flag := sets[c.name].Lookup(name)
		if isShort && len(name) == 1 {
			flag = sets[c.name].ShorthandLookup(name)
		}
		if flag != nil && !flag.Hidden {
			owners = append(owners, "'"+c.path()+"'")
		}
	}
	if len(owners) == 0 {
		return usageError{err}
	}
	return usagef("%s is a flag of %s, not of '%s'", spelling, inWords(owners), cmd.CommandPath())
}

// inWords returns a list such as "a, b and c". There must be at least one item.
func inWords(items []string) string {
	last := len(items) - 1
	if last == 0 {
		return items[0]
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
