package problem

import (
	"fmt"
	"slices"
	"strings"

	"qprep/internal/fileio/codec"
)

// Format is a file format. Its value is the name that messages use.
type Format string

// The formats that some output of qprep can have.
const (
	// NoFormat is the format of a file whose name asks for none, such as "out" or "out.txt".
	NoFormat    Format = ""
	QDIMACS     Format = "QDIMACS"
	DQDIMACS    Format = "DQDIMACS"
	QCIR        Format = "QCIR"
	DQCIR       Format = "DQCIR"
	QAIGER      Format = "QAIGER"
	TextAIGER   Format = "text AIGER"
	BinaryAIGER Format = "binary AIGER"
	SMTLIB      Format = "SMT-LIB"
)

// fileEndings lists the file name endings of each format, with the usual ending first. qprep cannot
// write the formats that are listed after SMT-LIB. They are in the list so that qprep refuses an
// output file with such an ending, and does not write another format into the file.
var fileEndings = []struct {
	format  Format
	endings []string
}{
	{QDIMACS, []string{".qdimacs", ".qcnf", ".cnf", ".dimacs"}},
	{DQDIMACS, []string{".dqdimacs"}},
	{QCIR, []string{".qcir"}},
	{DQCIR, []string{".dqcir"}},
	{QAIGER, []string{".qaig"}},
	{TextAIGER, []string{".aag"}},
	{BinaryAIGER, []string{".aig"}},
	{SMTLIB, []string{".smt2", ".smt"}},
	{"Verilog", []string{".v", ".sv"}},
	{"VHDL", []string{".vhd", ".vhdl"}},
	{"BLIF", []string{".blif"}},
	{"PLA", []string{".pla"}},
	{"ISCAS bench", []string{".bench"}},
	{"BTOR", []string{".btor", ".btor2"}},
	{"SMV", []string{".smv"}},
	{"OPB", []string{".opb", ".wbo"}},
	{"WCNF", []string{".wcnf"}},
	{"Graphviz", []string{".dot"}},
	{"an archive", []string{".zip", ".tar", ".tgz", ".7z"}},
}

// FormatOf returns the format that a file name's extension stands for. It ignores case and a
// compression suffix, so "f.QCIR.gz" gives QCIR.
func FormatOf(path string) Format {
	ending := codec.Suffix(path)
	for _, row := range fileEndings {
		if slices.Contains(row.endings, ending) {
			return row.format
		}
	}
	return NoFormat
}

// Ending returns the usual ending of a file in this format, with its dot.
func (f Format) Ending() string {
	for _, row := range fileEndings {
		if row.format == f {
			return row.endings[0]
		}
	}
	return ""
}

// OutputFormat returns the format that an output's name asks for, or NoFormat if the name
// leaves the choice to the caller. If the name asks for a format that is not supported, the
// error lists the supported ones.
func OutputFormat(path string, supported ...Format) (Format, error) {
	format := FormatOf(path)
	if format != NoFormat && !slices.Contains(supported, format) {
		return NoFormat, fmt.Errorf("%s: the name asks for %s, but this output can only be %s",
			path, format, listFormats(supported))
	}
	return format, nil
}

// RequiredFormat is like OutputFormat, but is for an output that has no default format. So it also
// returns an error if the file's name does not indicate a format.
func RequiredFormat(path string, supported ...Format) (Format, error) {
	if FormatOf(path) == NoFormat {
		return NoFormat, fmt.Errorf("%s: the name must end in the format: %s",
			path, listFormats(supported))
	}
	return OutputFormat(path, supported...)
}

// listFormats returns a list such as "QDIMACS (.qdimacs) or QCIR (.qcir)".
func listFormats(formats []Format) string {
	var list strings.Builder
	for i, format := range formats {
		switch {
		case i == 0:
		case i == len(formats)-1:
			list.WriteString(" or ")
		default:
			list.WriteString(", ")
		}
		fmt.Fprintf(&list, "%s (%s)", format, format.Ending())
	}
	return list.String()
}
