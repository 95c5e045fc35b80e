// Package cli implements qprep's command line: flags, files, signals, logs and exit codes.
//
// Main runs qprep as a process, and Run runs it inside another program. Both use the library Cobra
// to select a command from the table in commands.go.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/sirupsen/logrus"

	"qprep/internal/cli/emulation"
	"qprep/internal/cli/limits"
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
	switch truth {
	case qdimacs.True:
		return ExitTrue
	case qdimacs.False:
		return ExitFalse
	default:
		return ExitOK
	}
}

// Streams are the standard streams of one call of qprep. None may be nil.
type Streams struct {
	In  io.Reader
	Out io.Writer
	Err io.Writer
}

// invocation is the state of one call of qprep.
type invocation struct {
	start   time.Time
	streams Streams
	log     *logrus.Logger
	console *console
	// manner holds the differences in behaviour that apply when qprep emulates another tool. It is
	// the zero value for qprep's own commands.
	manner   emulation.Manner
	deadline deadline
	// stopped is a context that is cancelled when a signal, or the caller of Run, asks the command
	// to stop.
	stopped context.Context
	// ownsProcess is true if qprep was started through Main, and false if another program embeds it
	// through Run. Only if it is true may qprep handle signals, set the memory limit of the Go
	// runtime, or exit.
	ownsProcess bool
	// supervises is true if a child process does the work; see limits.Supervise.
	supervises bool
	// inputMemory is the memory limit in bytes from which the largest accepted input size is
	// computed. It is the value of --memory. It is zero if --memory is absent, or if --max-literals
	// gives the largest input size directly.
	inputMemory int64
	// corePath is the value of --core, or empty.
	corePath string
	// script says how the command reads SMT-LIB.
	script scriptReading
	// mustLinearize is true if the input is a DQBF and the output must be a QBF.
	mustLinearize bool
	// exit is the exit code of a command that has ended without an error.
	exit Exit

	mutex sync.Mutex // guards outputs
	// outputs lists the output files that are open and have not yet been renamed to their final
	// names.
	outputs []*output
}

// usageError is a mistake in how qprep was called.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// errNoInput is the usage error for a call without an input. After this error, qprep also prints
// the list of its commands.
var errNoInput error = usageError{errors.New("no input file, and standard input is a terminal")}

// Main runs qprep as the whole process. args is the command line, with the program's name first.
func Main(args []string) Exit {
	s := &invocation{start: time.Now(), stopped: context.Background(), ownsProcess: true}
	// NeedsSupervisor may replace os.Stderr, so it must be called before os.Stderr is stored in
	// s.streams.
	s.supervises = limits.NeedsSupervisor()
	s.streams = Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}
	tuneCollector()
	if tool, linked := emulation.Linked(args[0]); linked {
		return s.execute(append([]string{"as", tool.Name}, args[1:]...))
	}
	return s.execute(args[1:])
}

// Run runs qprep inside the calling program. args is the command line without the program's name.
// Cancelling ctx stops the command, as a signal does under Main.
//
// Run changes no state of the process and never exits, so it may be called repeatedly and
// concurrently. Because it cannot exit, --timeout does not interrupt reading, writing or `qprep
// check`.
func Run(ctx context.Context, args []string, streams Streams) Exit {
	s := &invocation{start: time.Now(), streams: streams, stopped: ctx}
	return s.execute(args)
}

// execute runs the command that `args` selects, prints any error, and returns the exit code.
func (s *invocation) execute(args []string) Exit {
	root := s.commandTree()
	if asksForCompletions(args) {
		if err := prepareCompletions(root); err != nil {
			s.printError(err)
			return ExitError
		}
	}
	root.SetArgs(append([]string{}, args...)) // Cobra reads os.Args if it is given nil
	root.SetOut(s.streams.Out)
	root.SetErr(s.streams.Err)
	chosen, err := root.ExecuteC()
	if err == nil {
		return s.exit
	}
	s.printError(err)
	if errors.Is(err, errNoInput) {
		tell(s.streams.Err, synopses())
	}
	if errors.As(err, &usageError{}) || errors.Is(err, driver.ErrNoMeaning) {
		tell(s.streams.Err, "Try '"+chosen.CommandPath()+" --help'.\n")
		return ExitUsage
	}
	return ExitError
}

func (s *invocation) printError(err error) {
	tell(s.streams.Err, "qprep: "+printable(err.Error())+"\n")
}
