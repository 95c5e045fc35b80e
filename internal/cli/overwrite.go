package cli

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"qprep/internal/fileio/atomicfile"
	"qprep/internal/fileio/codec"
	"qprep/internal/problem"
	"qprep/qcir"
	"qprep/qdimacs"
)

// place is the file behind the name of an input or output, however that is spelt or opened.
type place struct {
	name string
	// info is nil if there is no such file yet.
	info fs.FileInfo
}

// placeOf returns the place of a name, where "-" stands for a standard stream.
func placeOf(name string, standard any) place {
	info, _ := os.Stat(name) // nil if there is none
	if name == standardStream {
		file, isFile := standard.(*os.File)
		if !isFile {
			return place{}
		}
		info, _ = file.Stat()
		return place{file.Name(), info}
	}
	folder, _ := filepath.EvalSymlinks(filepath.Dir(name)) // creating the file reports a missing one
	name, _ = filepath.Abs(filepath.Join(cmp.Or(folder, filepath.Dir(name)), filepath.Base(name)))
	return place{name, info}
}

// is reports whether two places are one regular file, or will be.
func (p place) is(other place) bool {
	if p.info == nil || other.info == nil {
		return p.name == other.name && p.name != ""
	}
	return p.info.Mode().IsRegular() && os.SameFile(p.info, other.info)
}

// createAll opens the destinations; an empty path gives nil. They must differ from each other and from the inputs. Only
// a file named replacing may take the place of the first input.
func (s *session) createAll(inputs []string, replacing string, paths ...string) ([]*output, error) {
	for i, path := range paths {
		if path == "" {
			continue
		}
		to := placeOf(path, s.streams.Out)
		if slices.ContainsFunc(paths[:i], func(other string) bool {
			return other == path && path != os.DevNull || other != "" && to.is(placeOf(other, s.streams.Out))
		}) {
			return nil, usagef("two outputs go to %s", path)
		}
		for j, in := range inputs {
			if to.is(placeOf(in, s.streams.In)) && (j > 0 || path != replacing || path == standardStream || atomicfile.IsDescriptor(path)) {
				return nil, usagef("%s is the input; writing it would lose the formula", strings.Replace(inputName(path), "<stdin>", "<stdout>", 1))
			}
		}
	}
	outputs := make([]*output, len(paths))
	for i, path := range paths {
		var err error
		if outputs[i], err = s.create(path); err != nil {
			return nil, err
		}
	}
	return outputs, nil
}

// refuseSecondInput refuses an OUT that a pattern such as *.qcir has likely put there: it lies beside IN with the
// same ending, and holds a formula in a form that qprep never writes.
func (s *session) refuseSecondInput(in, out string) error {
	from := placeOf(in, s.streams.In)
	to := placeOf(out, s.streams.Out)
	if in == standardStream || out == standardStream || to.info == nil || !to.info.Mode().IsRegular() || to.is(from) ||
		filepath.Dir(from.name) != filepath.Dir(to.name) || codec.Suffix(in) != codec.Suffix(out) {
		return nil
	}
	if foreign, _ := readFile(s, out, holdsForeignFormula); foreign { // what cannot be read is no input
		return usagef("%s looks like a second input, and would be overwritten; qprep takes one formula, and -o FILE names an output", out)
	}
	return nil
}

// holdsForeignFormula reports whether a file is a formula that qprep would have written otherwise.
func holdsForeignFormula(r io.Reader) (bool, error) {
	given := sha256.New()
	written := sha256.New()
	p, err := problem.Read(io.TeeReader(codec.Decompress(r), given), qdimacs.ReadOptions{Force: true}, nil)
	if err != nil {
		return false, err
	}
	handMade := func(g qcir.Gate) bool { return g.Name != "" || g.Kind != qcir.And && g.Kind != qcir.Or }
	if len(p.Names) > 0 || slices.ContainsFunc(p.Gates, handMade) {
		return true, nil
	}
	err = p.Write(written, qdimacs.WriteOptions{SolvedEmpty: true})
	return err != nil || !bytes.Equal(given.Sum(nil), written.Sum(nil)), nil
}
