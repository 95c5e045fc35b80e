package query

import (
	"io"

	"qprep/internal/base/logic"
	"qprep/internal/fileio/atomicfile"
	"qprep/internal/problem"
	"qprep/internal/word/smtlib"
	"qprep/qcir"
)

// EliminationFormats lists the formats in which an elimination can be written, the default first.
func EliminationFormats() []problem.Format {
	return []problem.Format{problem.QCIR, problem.TextAIGER, problem.BinaryAIGER, problem.SMTLIB}
}

// Write writes the circuit in one of the EliminationFormats, or as QCIR for NoFormat. The variables are
// free in QCIR, named inputs in AIGER, and declared constants in SMT-LIB.
func (e *Elimination) Write(w io.Writer, format problem.Format) error {
	switch format {
	case problem.TextAIGER, problem.BinaryAIGER:
		inputName := func(_ logic.Level, name string) string { return name }
		return writeAIGER(w, problem.OfCircuit(e.Circuit), format == problem.BinaryAIGER, inputName)
	case problem.SMTLIB:
		return smtlib.Write(w, e.Circuit, e.constants)
	default:
		return qcir.WriteFree(w, e.Circuit)
	}
}

// WriteFile writes the quantifier-free circuit to a file, in the format that the file's extension
// stands for. The write is atomic: a failure leaves no partial file.
func (e *Elimination) WriteFile(path string) error {
	format, err := problem.OutputFormat(path, EliminationFormats()...)
	if err != nil {
		return err
	}
	return atomicfile.WritePacked(path, func(w io.Writer) error { return e.Write(w, format) })
}
