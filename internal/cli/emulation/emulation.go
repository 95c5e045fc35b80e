// Package emulation lets qprep act as other tools. It translates their command lines into qprep's,
// and qprep's answers into the lines that their callers parse.
package emulation

import (
	"io"
	"slices"

	"qprep/internal/driver"
	"qprep/qcir"
)

// Tool describes an emulated tool.
type Tool struct {
	Name string
	// Version, if set, is the version number that the emulated tool prints for --version.
	Version string
	// start is the qprep call that emulates the tool when the tool is given no arguments. Translate
	// copies this call, and modifies the copy according to the tool's arguments.
	start Call
	flags []flag
	// second handles a second file name on the tool's command line. This field is nil if the tool
	// takes only one file name.
	second effect
	// limitLast is true if the tool reads an operand that consists only of digits as a time limit.
	limitLast bool
	// negatable is true if --no-NAME means --NAME=0.
	negatable bool
	// abbreviates is true if a long flag may be shortened, as long as it stays unambiguous.
	abbreviates bool
	// answer prints a result in the format of the emulated solver. This field is nil if the
	// emulated tool is a preprocessor.
	answer func(w io.Writer, result *driver.Result, withMove bool) error
}

// Names returns the names of the tools that qprep emulates.
func Names() (names []string) {
	for _, t := range Tools() {
		names = append(names, t.Name)
	}
	return names
}

// Manner holds the differences in behaviour between an emulated tool and qprep's own commands. The
// zero value gives qprep's own behaviour.
type Manner struct {
	// ReadsDQBF is true if the tool takes DQDIMACS.
	ReadsDQBF bool
	// Tolerate identifies a kind of fault in the input that the emulated tool accepts, so that
	// qprep's reader must accept it too.
	Tolerate error
	// Adapt changes a circuit, after it is read, into the circuit that the tool would have read.
	Adapt func(*qcir.Circuit)
	// KeepsHeader is true if the "p cnf" line of the output must declare at least as many variables
	// as the input did, even if some variables were removed.
	KeepsHeader bool
	// Certify is true if the emulated tool prints a certificate with its answer, so that the run
	// must produce a certificate.
	Certify bool
	// Answer writes the verdict and the winning move in the emulated tool's output format.
	Answer func(io.Writer, *driver.Result) error
	// HasFlag reports whether the emulated tool has a flag. An error message suggests a flag only
	// if the tool has it.
	HasFlag func(name string) bool
}

// Call is the command line of an emulated tool, translated into a command of qprep.
type Call struct {
	Manner
	// Solves is true if the command is solve, and false if it is the main command.
	Solves bool
	// Flags holds the flags to pass to qprep's own command.
	Flags []string
	// In and Out are paths, or "-".
	In, Out string
	// Assignment is true if the answer is to include the winning move.
	Assignment bool
	// Enumerates is true if all winning moves are to be listed; see Enumeration.
	Enumerates bool
	// NoVerdict is true if the emulated tool exits with code 0, and not with 10 or 20, even when it
	// has decided the formula.
	NoVerdict     bool
	Help, Version bool
	// refused is true if the last flag asked for an output that qprep cannot give.
	refused bool
}

// Args returns the arguments of qprep's command.
func (c Call) Args() []string {
	return slices.Concat(c.Flags, []string{"--output=" + c.Out, "--", c.In})
}
