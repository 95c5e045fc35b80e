package problem

// This file recognises formats that qprep does not read, so that an error can name them.

import (
	"fmt"
	"io"
	"regexp"
	"strings"

	"qprep/qdimacs"
)

const (
	convertCircuit = "convert it to QCIR or QAIGER first"
	convertClauses = "convert it to QDIMACS first"
	extract        = "extract the formula first"
	formatsRead    = "it reads QDIMACS, QCIR, QAIGER, SMT-LIB and the like"
)

// binaryFormats lists formats by the magic bytes at some offset of the file.
var binaryFormats = []struct {
	offset              int
	magic, name, advice string
}{
	{0, "PK\x03\x04", "a ZIP archive", extract},
	{0, "7z\xbc\xaf", "a 7-Zip archive", extract},
	{0, "Rar!\x1a", "a RAR archive", extract},
	{257, "ustar", "a tar archive", extract},
	{0, "\x04\x22\x4d\x18", "compressed with LZ4", "unpack it first"},
	{0, "\x5d\x00\x00", "compressed with LZMA", "unpack it first"},
	{0, "\x1f\x9d", "compressed with compress (.Z)", "unpack it first"},
	{0, "%PDF-", "a PDF document", formatsRead},
	{0, "\x7fELF", "a program", formatsRead},
}

// textFormats lists formats by a regular expression that matches the start of one of the file's
// first lines.
var textFormats = []struct{ lineStart, name, advice string }{
	{`p\s+wcnf\b|h(\s+-?\d+)*\s+0\s*$`, "WCNF, a MaxSAT format", convertClauses},
	{`\*\s*#variable=|min:.*;|([+-]?\d+\s+~?x\d+\s+)+>?=`, "OPB, a pseudo-Boolean format", convertClauses},
	{`\.(model|inputs|names)\b`, "BLIF", convertCircuit},
	{`\.i\s+\d+\s*$`, "PLA", convertCircuit},
	{`module\s+\S+\s*[(;#]`, "Verilog", convertCircuit},
	{`INPUT\(`, "ISCAS bench", convertCircuit},
	{`\d+\s+sort\s+(bitvec|array)\b`, "BTOR2", convertCircuit},
	{`MODULE\s+\w+`, "SMV", convertCircuit},
	{
		`\((set-logic|assert|declare-const|declare-fun)\s`,
		"SMT-LIB with other text before its first command",
		"remove that text, or start each of its lines with ;",
	},
	{`qprep-map\s+\d`, "a map for qprep extend", formatsRead},
	{`s\s+cnf\s+-?\d`, "a solver's answer", formatsRead},
	{`version https://git-lfs`, "a Git LFS pointer", "fetch the file with git lfs pull"},
	{`(?i:<!doctype html|<html)`, "a web page", "download the raw file"},
}

// foreignFormat takes the first bytes of a file. If they show a known format that qprep does not
// read, foreignFormat returns an error that names the format. Otherwise it returns nil.
func foreignFormat(start string) error {
	refuse := func(name, advice string) error {
		cause := fmt.Errorf("this is %s, which qprep does not read; %s", name, advice)
		return &qdimacs.Error{Line: 1, Err: cause}
	}
	hasLine := func(lineStart string) bool {
		return regexp.MustCompile(`(?m)^\s*(?:` + lineStart + `)`).MatchString(start)
	}
	for _, f := range binaryFormats {
		if len(start) > f.offset && strings.HasPrefix(start[f.offset:], f.magic) {
			return refuse(f.name, f.advice)
		}
	}
	if hasLine(`(?i:p\s+cnf\s)`) {
		return nil
	}
	for _, f := range textFormats {
		if hasLine(f.lineStart) {
			return refuse(f.name, f.advice)
		}
	}
	return nil
}

// startRecorder is an io.Reader that keeps a copy of the first bytes that pass through it.
type startRecorder struct {
	r     io.Reader
	start []byte
}

func (s *startRecorder) Read(p []byte) (int, error) {
	const kept = 1 << 14
	n, err := s.r.Read(p)
	s.start = append(s.start, p[:min(n, kept-len(s.start))]...)
	return n, err
}
