// Package atomicfile writes files that appear whole or not at all.
//
// The content goes to a temporary file in the destination's folder, and this file is renamed when
// it is complete. On Linux the temporary file has no name until then, so it disappears even if the
// process is killed.
package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"

	"qprep/internal/fileio/codec"
)

// File is a destination being written. Until Commit, an existing file of its name is untouched.
// Devices, named pipes and open descriptors are written in place.
type File struct {
	*os.File
	// target is the destination's path, to which Commit renames the temporary file. It is empty if
	// the destination is written directly, as a device or a pipe is.
	target string
	// temporary is the path of the temporary file that Commit will rename. It is empty while that
	// file has no name.
	temporary string
	// replaces is true if the target existed when the file was created.
	replaces bool
}

// Create opens a file for writing at path. It fails at once if path cannot be written, although the
// content replaces a regular file only at Commit.
func Create(path string) (*File, error) {
	target := followLinks(path)
	descriptor, own := descriptorAt(target)
	if own {
		file, err := duplicate(descriptor, path)
		return &File{File: file}, err
	}
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return createTemporary(target)
	}
	if err != nil {
		return nil, err
	}
	// A device or a pipe is opened here to be written directly. A regular file will be replaced by
	// a rename, but it is opened too, to detect write protection, which the rename would ignore.
	existing, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() || descriptor != noDescriptor {
		return &File{File: existing}, nil
	}
	if err := existing.Close(); err != nil {
		return nil, err
	}
	f, err := createTemporary(target)
	if err != nil {
		return nil, err
	}
	f.replaces = true
	f.Chmod(info.Mode().Perm()) //nolint:errcheck // some file systems have no modes
	return f, nil
}

func createTemporary(target string) (*File, error) {
	unnamed, err := openUnnamed(filepath.Dir(target))
	if err == nil {
		return &File{File: unnamed, target: target}, nil
	}
	temporary := temporaryName(target)
	named, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	return &File{File: named, target: target, temporary: temporary}, nil
}

func temporaryName(target string) string {
	return filepath.Join(filepath.Dir(target), ".qprep-"+strconv.FormatUint(rand.Uint64(), 36)+".tmp")
}

// InPlace reports whether f writes directly to its destination, such as a pipe, and not to a
// temporary file.
func (f *File) InPlace() bool { return f.target == "" }

// Commit closes the temporary file and renames it to the destination.
func (f *File) Commit() error {
	_, err := CommitAll(f)
	return err
}

// CommitAll commits several files. All steps that can fail on a full disk are done for all files
// before any file is renamed, so a full disk changes no destination. If there is an error,
// CommitAll also returns the file that failed.
func CommitAll(files ...*File) (failed *File, err error) {
	for _, step := range []func(*File) error{(*File).flush, (*File).closeUnderTemporaryName, (*File).rename} {
		for _, f := range files {
			if err := step(f); err != nil {
				return f, err
			}
		}
	}
	return nil, nil
}

// flush syncs the new file to disk if it will replace an existing file. A power failure then leaves
// either the old content or the complete new content.
func (f *File) flush() error {
	if !f.replaces {
		return nil
	}
	return f.Sync()
}

func (f *File) closeUnderTemporaryName() error {
	if !f.InPlace() && f.temporary == "" {
		name := temporaryName(f.target)
		if err := giveName(f.File, name); err != nil {
			return err
		}
		f.temporary = name
	}
	return f.Close()
}

func (f *File) rename() error {
	if f.InPlace() {
		return nil
	}
	if err := os.Rename(f.temporary, f.target); err != nil {
		return err
	}
	f.temporary = ""
	return nil
}

// Discard drops what was written, and leaves the destination unchanged. After Commit, Discard does
// nothing.
func (f *File) Discard() {
	f.Close() //nolint:errcheck // the content is not wanted, or Commit has closed the file
	if f.temporary != "" {
		os.Remove(f.temporary) //nolint:errcheck // the caller reports the failure that led here
	}
}

// Remove discards what was written to f. It also deletes the regular file at the destination, which
// Commit would have replaced.
func (f *File) Remove() error {
	f.Discard()
	if f.InPlace() {
		return nil
	}
	if err := os.Remove(f.target); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// Write creates a file from what `fill` writes.
func Write(path string, fill func(io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := fill(f); err != nil {
		return err
	}
	return f.Commit()
}

// WritePacked is like Write, but compresses the content if the file's name has a suffix such as
// .gz.
func WritePacked(path string, fill func(io.Writer) error) error {
	return Write(path, func(w io.Writer) error {
		packer, err := codec.ForName(path).Compress(w)
		if err != nil {
			return err
		}
		if err := fill(packer); err != nil {
			return err
		}
		return packer.Close()
	})
}
