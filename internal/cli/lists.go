package cli

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"qprep/internal/fileio/codec"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// lists has the values of a flag that takes literals and may be repeated. Each value is a list of
// literals, or @ and the name of a file that holds such a list.
type lists []string

func defineAssume(flags *pflag.FlagSet, to *lists) {
	flags.StringArrayVar((*[]string)(to), "assume", nil,
		"make the literals in `LIST` true first, by number or name; a word's name stands for "+
			"its bits, and WORD=NUMBER for a value; @FILE reads them from a file")
}

// files returns the paths from those values of the flag that have the form @FILE.
func (l lists) files() []string {
	var paths []string
	for _, list := range l {
		if path, isFile := strings.CutPrefix(list, "@"); isFile {
			paths = append(paths, path)
		}
	}
	return paths
}

// listTexts returns the values of a flag that takes lists of literals. Each value of the form @FILE
// is replaced by the content of that file.
func (s *invocation) listTexts(given lists) ([]string, error) {
	texts := slices.Clone(given)
	for i, list := range given {
		path, isFile := strings.CutPrefix(list, "@")
		if !isFile {
			continue
		}
		text, err := readFile(s, path, func(r io.Reader) ([]byte, error) { return io.ReadAll(codec.Text(r)) })
		if err != nil {
			return nil, err
		}
		texts[i] = string(text)
	}
	return texts, nil
}

// literals parses the values of a flag such as --assume into literals. It returns nil if there are
// no literals. Contradictory literals are an error, except for the flag --project, which ignores
// signs.
func (s *invocation) literals(p *problem.Problem, flag string, given lists) ([]qdimacs.Lit, error) {
	texts, err := s.listTexts(given)
	if err != nil {
		return nil, err
	}
	var all []qdimacs.Lit
	for _, text := range texts {
		lits, err := p.Literals(text)
		if err != nil {
			return nil, usagef("--%s: %w", flag, err)
		}
		all = append(all, lits...)
	}
	if len(all) > 0 && flag != "project" {
		if _, err := p.ValuesOf(all); err != nil {
			return nil, usagef("--%s: %w", flag, err)
		}
	}
	return all, nil
}
