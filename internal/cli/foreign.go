package cli

import (
	"bytes"
	"io"
	"regexp"
	"slices"

	"qprep/internal/fileio/codec"
	"qprep/internal/problem"
)

// foreignFormats lists formats that qprep does not read, each with a pattern for the start of a file.
var foreignFormats = []struct{ name, pattern string }{
	{"a ZIP archive", `\APK\x03\x04`},
	{"a tar archive", `(?s)\A.{200,257}ustar`},
	{"a 7-Zip archive", `\A7z..'\x1c`},
	{"compressed with LZ4", `\A\x04"M\x18`},
	{"a PDF document", `\A%PDF-`},
	{"a Git LFS pointer", `\Aversion https://git-lfs`},
	{"HTML or XML", `(?i)\A\s*<(!doctype|html|\?xml)`},
	{"JSON", `\A\s*(\{\s*"|\[\s*[\[{"])`},
	{"a map of qprep", `\Aqprep-map \d`},
	{"a solver's answer", `\A(c.*\n)*s (cnf -?[01]|(UN)?SATISFIABLE)`},
	{"Verilog", `(?m)^\s*module\s+\S+\s*[(#;]`},
	{"BLIF", `(?m)^\.(model|inputs)\s`},
	{"PLA", `(?m)^\.i\s+\d+`},
	{"ISCAS bench", `(?m)^INPUT\(`},
	{"BTOR", `(?m)^\d+ sort (bitvec|array) `},
	{"SMV", `(?m)^MODULE\s`},
	{"OPB", `\A\* #variable=`},
	{"WCNF", `(?m)^(p\s+wcnf\s|h( -?\d+)* 0\s*$)`},
}

// readableFormats lists the formats that a file's name can ask for and that qprep reads.
var readableFormats = slices.Concat(formulaFormats, certificateFormats,
	[]problem.Format{problem.NoFormat, problem.QAIGER, problem.SMTLIB})

// fileStart is a writer that keeps the first bytes of a file.
type fileStart struct{ bytes []byte }

const fileStartSize = 2048

func (f *fileStart) Write(p []byte) (int, error) {
	f.bytes = append(f.bytes, p[:min(len(p), fileStartSize-len(f.bytes))]...)
	return len(p), nil
}

// foreignFormat returns the name of the format of a file that could not be read, or "" if the file
// seems to be a faulty one in a format that qprep reads. The content counts before the file's name.
func (f *fileStart) foreignFormat(path string) string {
	text := make([]byte, fileStartSize)
	n, err := io.ReadFull(codec.Text(bytes.NewReader(f.bytes)), text)
	text = text[:n]
	if err != nil && n == 0 {
		text = f.bytes
	}
	own := regexp.MustCompile(`(?im)^\s*(p\s+cnf\s|#D?QCIR|(exists|forall)\s*\()`)
	if isText := bytes.IndexByte(text, 0) < 0; isText && own.Match(text) {
		return ""
	}
	for _, format := range foreignFormats {
		if regexp.MustCompile(format.pattern).Match(text) {
			return format.name
		}
	}
	if named := problem.FormatOf(path); !slices.Contains(readableFormats, named) {
		return string(named)
	}
	return ""
}
