package cli

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"qprep/internal/fileio/atomicfile"
	"qprep/internal/fileio/codec"
)

// place is the file behind the name of an input or output, however that name is spelt.
type place struct {
	// path is absolute, and its folder is free of symbolic links. It is empty for a standard stream.
	path string
	// info is nil if the file does not exist.
	info fs.FileInfo
}

// placeOf identifies the file that a name refers to, where "-" stands for the stream standard. It
// reports no error for a path that cannot be resolved, because opening the file will report one.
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

// is reports whether two places are one regular file, or will be once the file is created.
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

// refuseClashes returns a usage error if two outputs are the same file, or if an output is an
// input. As an exception, the output whose path equals replacing may be the first input, provided
// that it is written to a temporary file and then renamed.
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

// refuseSecondInput refuses an OUT operand that may be a second input, as in `qprep *.qdimacs`:
// a file with content that lies beside IN and has the same ending.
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
