package cli

import (
	"github.com/spf13/pflag"

	"qprep/internal/problem"
)

// This file checks the names of output files. If a name's ending stands for a format, the output
// must be written in that format. If that is impossible, the run ends with a usage error.

// The formats of the outputs. A QBF is also a DQBF, so each pair is one family of formats.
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
	// formats lists the formats that the file's name may ask for.
	formats []problem.Format
}

// checkOutputNames returns a usage error if the name of an output asks for a format that the
// output cannot have.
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

// checkOutputName checks one name. source tells the user what decides the file's format.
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
