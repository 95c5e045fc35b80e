// Package cli is the command line: flags, files, signals, logs and exit codes.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/sirupsen/logrus"
	"github.com/spf13/pflag"

	"qprep/internal/base/version"
	"qprep/internal/cli/limits"
	"qprep/internal/cli/standin"
	"qprep/internal/driver"
	"qprep/qdimacs"
)

// Exit is an exit code.
type Exit int

// The exit codes.
const (
	ExitOK    Exit = 0
	ExitError Exit = 1
	ExitUsage Exit = 2
	ExitTrue  Exit = 10
	ExitFalse Exit = 20
)

func exitFor(truth qdimacs.Truth) Exit {
	return map[qdimacs.Truth]Exit{qdimacs.True: ExitTrue, qdimacs.False: ExitFalse}[truth]
}

// Command is one of qprep's commands. The man page and the shell completions
// are made from these.
type Command struct {
	// Name is empty for the main command.
	Name     string
	Operands string
	Summary  string
	define   func(*pflag.FlagSet) action
	// stoppable commands answer a signal with what they have.
	stoppable bool
}

type action func(s *session, operands []string) (Exit, error)

// Commands lists the commands, the main one first.
func Commands() []Command {
	return []Command{
		{"", "[flags] [IN [OUT]]", "simplify a formula; IN and OUT default to the standard streams", defineSimplify, true},
		{"extend", "MAP [ANSWER]", "turn a solver's answer on the output into one on the input", defineExtend, false},
		{"solve", "[flags] [IN]", "simplify, then decide with the built-in engines", defineSolve, true},
		{"check", "IN --qrat=F [--result=OUT] | --certificate=F", "check a proof or a certificate", defineCheck, false},
		{"bench", "[flags] FILE|DIR...", "measure configurations and other tools over a set of formulas", defineBench, true},
		{"split", "[flags] IN DIR", "cut a formula into parts for many machines", defineSplit, true},
		{"answer", "[--timeout=T] PART -- COMMAND...", "run a solver on one part, and store its answer", defineAnswer, true},
		{"join", "[--open] DIR", "turn the parts' answers into the formula's", defineJoin, false},
		{"as", "TOOL [its arguments] | --install DIR", "stand in for another tool; a link named TOOL does the same", defineAs, false},
	}
}

// Synopsis returns how the command is called.
func (c Command) Synopsis() string {
	return strings.Join(strings.Fields("qprep "+c.Name+" "+c.Operands), " ")
}

// Flags returns the command's flags.
func (c Command) Flags() *pflag.FlagSet {
	flags, _, _ := c.prepare()
	c.hideUnlisted(flags)
	return flags
}

type commonFlags struct {
	verbose              int
	quiet, help, version bool
}

func (c Command) prepare() (*pflag.FlagSet, *commonFlags, action) {
	flags := pflag.NewFlagSet("qprep", pflag.ContinueOnError)
	common := &commonFlags{}
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	run := c.define(flags)
	flags.CountVarP(&common.verbose, "verbose", "v", "log what was done and what it cost; -vv logs more")
	flags.BoolVarP(&common.quiet, "quiet", "q", false, "no warnings and no status line")
	flags.BoolVar(&common.version, "version", false, "print the version")
	flags.BoolVarP(&common.help, "help", "h", false, "print this help")
	return flags, common, run
}

// session is what every command works with.
type session struct {
	start   time.Time
	log     *logrus.Logger
	console *console
	// manner says what a stand-in does differently from qprep's own commands.
	manner   standin.Manner
	deadline deadline
	// stopped ends at the first signal that asks for a stop, if the command is stoppable.
	stopped context.Context
	// supervises tells that a child process does the work.
	supervises bool

	mutex   sync.Mutex // guards outputs
	outputs []*output
}

// usageError is a mistake in how qprep was called.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// errNoInput asks for the short usage.
var errNoInput error = usageError{errors.New("no input file, and standard input is a terminal")}

// Main runs qprep with a command line, the program's name first.
func Main(args []string) Exit {
	s := &session{start: time.Now(), supervises: limits.NeedsSupervisor()}
	tuneCollector()
	command, rest := choose(args[1:])
	run := func() (Exit, error) { return s.run(command, rest) }
	if tool, rest, found := toolOf(args); found {
		command = Command{Name: "as"}
		run = func() (Exit, error) { return s.standIn(tool, rest) }
	}
	exit, err := run()
	if err == nil {
		return exit
	}
	printError(err)
	if errors.Is(err, errNoInput) {
		fmt.Fprint(os.Stderr, synopses())
	}
	if errors.As(err, &usageError{}) || errors.Is(err, driver.ErrNoMeaning) {
		fmt.Fprintf(os.Stderr, "Try '%s --help'.\n", strings.TrimSpace("qprep "+command.Name))
		return ExitUsage
	}
	return ExitError
}

func printError(err error) { fmt.Fprintf(os.Stderr, "qprep: %s\n", printable(err.Error())) }

// choose finds the command, which only flags with their values attached may precede.
func choose(args []string) (Command, []string) {
	commands := Commands()
	for i, arg := range args {
		for _, c := range commands[1:] {
			if arg == c.Name {
				return c, append(args[:i:i], args[i+1:]...)
			}
		}
		if !strings.HasPrefix(arg, "-") || arg == "-" || arg == "--" {
			break
		}
		if strings.Contains(arg, "=") {
			continue
		}
		if flag := commands[0].Flags().Lookup(strings.TrimLeft(arg, "-")); arg == "-o" || flag != nil && flag.NoOptDefVal == "" {
			break
		}
	}
	return commands[0], args
}

func (s *session) run(command Command, args []string) (Exit, error) {
	flags, common, run := command.prepare()
	if err := flags.Parse(args); err != nil {
		return 0, usageError{err}
	}
	if common.help {
		fmt.Print(help(command, flags))
		return ExitOK, nil
	}
	if common.version {
		fmt.Println("qprep", version.String())
		return ExitOK, nil
	}
	s.console = newConsole(s.start, common.quiet)
	s.log = newLogger(s.console, common)
	defer s.console.close()
	defer s.discardOutputs()
	defer s.deadline.lift()
	ignoreBrokenPipes()
	return s.guarded(command, func() (Exit, error) { return run(s, flags.Args()) })
}
