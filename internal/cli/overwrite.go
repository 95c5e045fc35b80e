package cli

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"qprep/internal/fileio/atomicfile"
	"qprep/internal/fileio/codec"
)

// place identifies the file that an input or output path refers to, so that different paths to the
// same file can be recognised.
type place struct {
	// path is absolute, and its folder is free of symbolic links. It is empty for a standard stream.
	path string
	// info is the file's metadata. It is nil if the file does not exist.
	info fs.FileInfo
}

// placeOf identifies the file that `name` refers to. The name "-" refers to `standard`, which is
// standard input or standard output. A path that cannot be resolved is not an error here, because
// opening the file will report the problem.
func placeOf(name string, standard any) place {
	var p place
	if name == standardStream {
		if file, isFile := standard.(*os.File); isFile {
			p.info = infoOrNil(file.Stat())
		}
		return p
	}
	p.info = infoOrNil(os.Stat(name))
	p.path = name
	if folder, err := filepath.EvalSymlinks(filepath.Dir(name)); err == nil {
		p.path = filepath.Join(folder, filepath.Base(name))
	}
	if absolute, err := filepath.Abs(p.path); err == nil {
		p.path = absolute
	}
	return p
}

func infoOrNil(info fs.FileInfo, err error) fs.FileInfo {
	if err != nil {
		return nil
	}
	return info
}

// is reports whether p and `other` refer to the same regular file. If either file does not exist
// yet, the two paths are compared.
func (p place) is(other place) bool {
	if p.info == nil || other.info == nil {
		return p.path != "" && p.path == other.path
	}
	return p.info.Mode().IsRegular() && os.SameFile(p.info, other.info)
}

// hasContent reports whether the place is a regular file that is not empty.
func (p place) hasContent() bool {
	return p.info != nil && p.info.Mode().IsRegular() && p.info.Size() > 0
}

// refuseClashes returns a usage error if two outputs are the same file, or if an output is also an
// input. As an exception, the output at the path `replacing` may overwrite the first input,
// provided that this output is written to a temporary file and then renamed.
func (s *invocation) refuseClashes(inputs []string, replacing string, outputs []string) error {
	for i, path := range outputs {
		if path == "" || path == os.DevNull {
			continue
		}
		to := placeOf(path, s.streams.Out)
		isSameOutput := func(other string) bool {
			return other == path || other != "" && to.is(placeOf(other, s.streams.Out))
		}
		if slices.ContainsFunc(outputs[:i], isSameOutput) {
			return usagef("two outputs go to %s; give each its own file", outputName(path))
		}
		mayReplace := path == replacing && path != standardStream && !atomicfile.IsDescriptor(path)
		for j, in := range inputs {
			if to.is(placeOf(in, s.streams.In)) && (j > 0 || !mayReplace) {
				return usagef("%s is an input, and writing it would lose its content", outputName(path))
			}
		}
	}
	return nil
}

// refuseSecondInput returns a usage error if the output operand looks like a second input file, as
// happens with `qprep *.qdimacs`. That is the case if the output file is not empty, is in the same
// directory as the input, and has the same extension.
func (s *invocation) refuseSecondInput(in, out string) error {
	if in == standardStream || out == standardStream {
		return nil
	}
	from := placeOf(in, s.streams.In)
	to := placeOf(out, s.streams.Out)
	liesBeside := from.info != nil && filepath.Dir(from.path) == filepath.Dir(to.path)
	if to.hasContent() && liesBeside && codec.Suffix(in) == codec.Suffix(out) && !to.is(from) {
		return usagef("%s exists and may be a second input, but qprep takes one formula; "+
			"to replace the file with the output, name it with -o FILE", out)
	}
	return nil
}
