package cli

import (
	"github.com/spf13/pflag"

	"qprep/internal/problem"
)

// This file checks the names of output files. If a name's ending stands for a format, the output
// must be written in that format. If that is impossible, the run ends with a usage error.

// These lists give the file formats that each kind of output can have. A QBF format and its DQBF
// variant, such as QDIMACS and DQDIMACS, are always listed together, because every QBF is also a
// DQBF.
var (
	clauseFormats      = []problem.Format{problem.QDIMACS, problem.DQDIMACS}
	circuitFormats     = []problem.Format{problem.QCIR, problem.DQCIR}
	formulaFormats     = []problem.Format{problem.QDIMACS, problem.DQDIMACS, problem.QCIR, problem.DQCIR}
	scriptFormats      = []problem.Format{problem.SMTLIB}
	certificateFormats = []problem.Format{problem.TextAIGER, problem.BinaryAIGER}
)

// outputFlag is a flag that names an output file.
type outputFlag struct {
	name string
	// formats lists the file formats in which this output can be written. The extension of the file
	// name must not stand for any other format.
	formats []problem.Format
}

// checkOutputNames returns a usage error if the extension of an output file stands for a format in
// which that output cannot be written.
func (s *invocation) checkOutputNames(c command, flags *pflag.FlagSet) error {
	value := func(name string) string { return flags.Lookup(name).Value.String() }
	for _, out := range c.outputs {
		source := "--" + out.name
		formats := out.formats
		if out.name == "certificate" && value("certificate-numbering") == "variables" {
			source = "--certificate-numbering=variables"
			formats = []problem.Format{problem.TextAIGER}
		}
		if out.name == "core" {
			s.corePath = value(out.name)
		}
		if err := checkOutputName(value(out.name), source, formats); err != nil {
			return err
		}
	}
	return nil
}

const coreFormatSource = "a core has the form of its input"

// checkCoreName checks that the file name of --core fits the input's format, because a core is
// written in the same format as the input. It can be called only after the input has been read.
func (s *invocation) checkCoreName(input *problem.Problem) error {
	formats := clauseFormats
	switch {
	case input.Script != nil:
		formats = scriptFormats
	case input.IsCircuit():
		formats = circuitFormats
	}
	return checkOutputName(s.corePath, coreFormatSource, formats)
}

// checkOutputName returns a usage error if the extension of `path` stands for a format that is not
// in `formats`. `source` is used in the error message, and names the flag or rule that determines
// the file's format.
func checkOutputName(path, source string, formats []problem.Format) error {
	if asked := problem.FormatOf(path); asked != problem.NoFormat && len(formats) == 0 {
		return usagef("%s: the name asks for %s, which %s does not write; choose another ending",
			path, asked, source)
	}
	if _, err := problem.OutputFormat(path, formats...); err != nil {
		return usagef("%w (%s)", err, source)
	}
	return nil
}
