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
	// start has the defaults of the translated command line, before any argument is read.
	start Call
	flags []flag
	// second handles a second file name on the command line. It is nil if the tool takes only one
	// file name.
	second effect
	// limitLast is true if the tool reads an operand that consists only of digits as a time limit.
	limitLast bool
	// negatable is true if --no-NAME means --NAME=0.
	negatable bool
	// abbreviates is true if a long flag may be shortened, as long as it stays unambiguous.
	abbreviates bool
	// answer writes a solver's answer. It is nil for a preprocessor.
	answer func(w io.Writer, result *driver.Result, withMove bool) error
}

// Names returns the names of all tools.
func Names() (names []string) {
	for _, t := range Tools() {
		names = append(names, t.Name)
	}
	return names
}

// Manner says how an emulated tool differs from qprep's own commands, whose manner is the zero value.
type Manner struct {
	// ReadsDQBF is true if the tool takes DQDIMACS.
	ReadsDQBF bool
	// Tolerate identifies a kind of fault in the input that the emulated tool accepts, so that
	// qprep's reader must accept it too.
	Tolerate error
	// Adapt changes a circuit, after it is read, into the circuit that the tool would have read.
	Adapt func(*qcir.Circuit)
	// KeepsHeader is true if the output's header counts all the input's variables.
	KeepsHeader bool
	// Certify is true if Answer needs a certificate.
	Certify bool
	// Answer writes the verdict and the move as the tool does.
	Answer func(io.Writer, *driver.Result) error
	// HasFlag reports whether the emulated tool has a flag. An error message suggests a flag only
	// if the tool has it.
	HasFlag func(name string) bool
}

// Call is a translated command line.
type Call struct {
	Manner
	// Solves is true if the command is solve, and false if it is the main command.
	Solves bool
	// Flags has the flags of qprep's command.
	Flags []string
	// In and Out are paths, or "-".
	In, Out string
	// Assignment is true if the answer is to include the winning move.
	Assignment bool
	// Enumerates is true if all winning moves are to be listed; see Enumeration.
	Enumerates bool
	// NoVerdict is true if the exit code is zero for a decided formula too.
	NoVerdict     bool
	Help, Version bool
	// refused is true if the last flag asked for an output that qprep cannot give.
	refused bool
}

// Args returns the arguments of qprep's command.
func (c Call) Args() []string {
	return slices.Concat(c.Flags, []string{"--output=" + c.Out, "--", c.In})
}
