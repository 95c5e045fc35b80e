package bench

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/google/shlex"

	"qprep/internal/fileio/codec"
)

// Limits holds for every process of a run.
type Limits struct {
	Seconds       float64 `json:"seconds"`
	SolverSeconds float64 `json:"solver_seconds"`
	// Bytes of resident memory; zero is no limit.
	Bytes int64 `json:"bytes"`
}

// Kind says what a configuration runs.
type Kind uint8

// The kinds.
const (
	// Own runs qprep with some flags.
	Own Kind = iota
	// Foreign runs a command line.
	Foreign
	// Nothing hands the formula to the solvers as it is.
	Nothing
)

// Program is a named configuration or solver.
type Program struct {
	Name string
	Kind Kind
	// Args are flags of qprep, or a command line in which {} stands for the input
	// and {out} for the output. No shell sees them.
	Args []string
}

// Presets returns the configurations that need only a name.
func Presets() []Program {
	own := func(name string, flags ...string) Program { return Program{name, Own, flags} }
	method := func(name string) Program { return own(name, "--only=unit,pure,"+name, "--effort=thorough") }
	return []Program{
		own("default"), own("fast", "--effort=fast"), own("thorough", "--effort=thorough"), {Name: "none", Kind: Nothing},
		own("qbcp", "--only=unit,pure"), method("fl-abs"), method("fl-qres"), method("fl-sat"),
	}
}

// ParseProgram reads NAME=WORDS, split as a shell would. Of qprep's own
// configurations a preset's name is enough, and of others a bare command.
func ParseProgram(text string, kind Kind) (Program, error) {
	name, words, named := strings.Cut(text, "=")
	if !named && kind == Own {
		var names []string
		for _, p := range Presets() {
			names = append(names, p.Name)
			if p.Name == name {
				return p, nil
			}
		}
		return Program{}, fmt.Errorf("unknown configuration %q; give NAME=FLAGS or one of %s", name, strings.Join(names, ", "))
	}
	bare := !named || strings.ContainsAny(name, " /")
	if bare {
		words = text
	}
	args, err := shlex.Split(words)
	if err != nil || name == "" || len(args) == 0 && kind != Own {
		return Program{}, fmt.Errorf("%q is not of the form NAME=COMMAND", text)
	}
	if bare && len(args) > 0 {
		name = filepath.Base(args[0])
	}
	return Program{asStored(name), kind, args}, nil
}

func (p Program) String() string { return asStored(strings.Join(p.Args, " ")) }

// asStored returns a text as JSON stores it, with a replacement character for each byte that
// is not UTF-8. A resumed run then finds its rows again.
func asStored(text string) string { return string([]rune(text)) }

// Formula is a file of the set.
type Formula struct{ Name, Path, SHA256 string }

// Family returns the name of the folder that the file lies in.
func (f Formula) Family() string {
	path, _ := filepath.Abs(f.Path) // without one, the family is "."
	return asStored(filepath.Base(filepath.Dir(path)))
}

// nameOf returns a file's name without the suffixes of compression and format,
// and whether it had one of a formula.
func nameOf(path string) (string, bool) {
	name := filepath.Base(path)
	if codec.ForName(name) != codec.Plain {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	if suffix := filepath.Ext(name); slices.Contains([]string{".qdimacs", ".dimacs", ".cnf", ".qcnf", ".qcir", ".dqdimacs", ".dqcir", ".qaig"}, strings.ToLower(suffix)) {
		return strings.TrimSuffix(name, suffix), true
	}
	return name, false
}

// Find returns the named files and the formulas below the named folders, by name.
// Formulas that would share a name are called by their paths.
func Find(paths []string) ([]Formula, error) {
	var files []string
	for _, root := range paths {
		info, err := os.Stat(root)
		if err != nil {
			return nil, err
		}
		if !info.IsDir() {
			files = append(files, filepath.Clean(root))
			continue
		}
		// The final separator makes the walk follow a root that is a link.
		if err := filepath.WalkDir(root+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
			if _, isFormula := nameOf(path); err == nil && isFormula && !entry.IsDir() {
				files = append(files, path)
			}
			return err
		}); err != nil {
			return nil, err
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("no .qdimacs, .dimacs, .cnf, .qcnf, .qcir, .qaig, .dqdimacs or .dqcir file in %s", strings.Join(paths, ", "))
	}
	slices.Sort(files)
	formulas := []Formula{}
	uses := map[string]int{}
	for _, path := range slices.Compact(files) {
		name, _ := nameOf(asStored(path))
		formulas = append(formulas, Formula{Name: name, Path: path})
		uses[name]++
	}
	for i, f := range formulas {
		if uses[f.Name] > 1 {
			formulas[i].Name = filepath.ToSlash(f.Path)
		}
		if !utf8.ValidString(formulas[i].Name) {
			formulas[i].Name = plain(formulas[i].Name)
		}
	}
	slices.SortFunc(formulas, func(a, b Formula) int { return strings.Compare(a.Name, b.Name) })
	return formulas, nil
}

// Shard is one of Count equal parts of a set, counted from 1.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// ParseShard reads I/N.
func ParseShard(text string) (Shard, error) {
	var s Shard
	if _, err := fmt.Sscanf(text+"\n", "%d/%d\n", &s.Index, &s.Count); err != nil || s.Index < 1 || s.Index > s.Count {
		return s, fmt.Errorf("shard %q must be I/N, with I from 1 to N", text)
	}
	return s, nil
}

// Of deals the formulas out in turn, so that each shard gets some of each family.
func (s Shard) Of(formulas []Formula) []Formula {
	var part []Formula
	for i := s.Index - 1; i < len(formulas); i += s.Count {
		part = append(part, formulas[i])
	}
	return part
}
