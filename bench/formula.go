package bench

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"qprep/internal/fileio/codec"
)

// formulaSuffixes are the file endings that Find looks for in a folder.
var formulaSuffixes = []string{
	".qdimacs", ".dimacs", ".cnf", ".qcnf", ".qcir", ".qaig", ".dqdimacs", ".dqcir", ".smt2",
}

// Formula is one file of a benchmark set.
type Formula struct {
	Name, Path string
	// Family is the name of the folder that contains the file.
	Family string
}

// formulaName returns a file's name without the suffixes for compression and format. It also
// reports whether the file has a formula's suffix.
func formulaName(path string) (name string, isFormula bool) {
	name = filepath.Base(path)
	if codec.ForName(name) != codec.Plain {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	suffix := filepath.Ext(name)
	if slices.Contains(formulaSuffixes, strings.ToLower(suffix)) {
		return strings.TrimSuffix(name, suffix), true
	}
	return name, false
}

// Find returns the given files and the formulas below the given folders, sorted by name.
// Formulas that would share a name are named by their paths instead.
func Find(paths []string) ([]Formula, error) {
	var files []string
	for _, root := range paths {
		found, err := formulaFiles(root)
		if err != nil {
			return nil, err
		}
		files = append(files, found...)
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("no file in %s has one of the endings %s",
			strings.Join(paths, ", "), strings.Join(formulaSuffixes, ", "))
	}
	slices.Sort(files)
	return nameFormulas(slices.Compact(files))
}

// formulaFiles returns the paths of the formula files in the folder `root` and its subfolders. If
// `root` is a file, the result is just that file.
func formulaFiles(root string) ([]string, error) {
	info, err := os.Stat(root)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return []string{filepath.Clean(root)}, nil
	}
	var files []string
	visit := func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if _, isFormula := formulaName(path); isFormula && !entry.IsDir() {
			files = append(files, path)
		}
		return nil
	}
	// WalkDir does not follow a root that is a symbolic link, unless the path ends with a
	// separator.
	err = filepath.WalkDir(root+string(filepath.Separator), visit)
	return files, err
}

func nameFormulas(files []string) ([]Formula, error) {
	var formulas []Formula
	uses := map[string]int{}
	for _, path := range files {
		absolute, err := filepath.Abs(path)
		if err != nil {
			return nil, err
		}
		name, _ := formulaName(asStored(path))
		family := asStored(filepath.Base(filepath.Dir(absolute)))
		formulas = append(formulas, Formula{Name: name, Path: path, Family: family})
		uses[name]++
	}
	for i := range formulas {
		f := &formulas[i]
		if uses[f.Name] > 1 {
			f.Name = filepath.ToSlash(f.Path)
		}
		if !utf8.ValidString(f.Name) {
			f.Name = printable(f.Name)
		}
	}
	slices.SortFunc(formulas, func(a, b Formula) int { return strings.Compare(a.Name, b.Name) })
	return formulas, nil
}

// Shard is one portion of a benchmark set. The set is divided into Count portions, and Index
// selects one of them, counted from 1.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// ParseShard parses a text of the form I/N, which selects portion I of a benchmark set that is
// divided into N portions.
func ParseShard(text string) (Shard, error) {
	var s Shard
	_, err := fmt.Sscanf(text+"\n", "%d/%d\n", &s.Index, &s.Count)
	if err != nil || s.Index < 1 || s.Index > s.Count {
		return s, fmt.Errorf("shard %q must be I/N, with I from 1 to N", text)
	}
	return s, nil
}

// Of returns the formulas that belong to this shard of the benchmark set. It takes one formula in
// every s.Count, so that each family of formulas is spread over all shards.
func (s Shard) Of(formulas []Formula) []Formula {
	var part []Formula
	for i := s.Index - 1; i < len(formulas); i += s.Count {
		part = append(part, formulas[i])
	}
	return part
}
