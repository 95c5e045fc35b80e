// Package atomicfile writes files that appear whole or not at all.
package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// File is a destination being written. Until Commit, an existing file of its
// name is untouched. Devices and named pipes are written in place.
type File struct {
	*os.File
	target    string // empty if written in place
	temporary string // empty while the file has no name
}

// Create opens a destination, and so finds out early if it cannot be written.
func Create(path string) (*File, error) {
	info, err := os.Stat(path)
	exists := err == nil
	if !exists && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if exists {
		// Also for a regular file: a rename would ignore its write protection.
		existing, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return nil, err
		}
		if !info.Mode().IsRegular() || namesDescriptor(path) {
			return &File{File: existing}, nil
		}
		_ = existing.Close() // nothing was written
	}
	f := &File{target: followLinks(path)}
	if f.File, err = openUnnamed(filepath.Dir(f.target)); err != nil {
		f.temporary = f.temporaryName()
		if f.File, err = os.OpenFile(f.temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
			return nil, err
		}
	}
	if exists {
		_ = f.Chmod(info.Mode().Perm()) // some file systems have no modes
	}
	return f, nil
}

func namesDescriptor(path string) bool {
	path = filepath.Clean(path)
	return path == "/dev/stdout" || path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/")
}

// followLinks returns the file that a symbolic link leads to, existing or not,
// so that the link survives.
func followLinks(path string) string {
	const maxLinks = 40
	for range maxLinks {
		if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
			path = filepath.Join(dir, filepath.Base(path))
		}
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			target = filepath.Join(filepath.Dir(path), target)
		}
		path = target
	}
	return path
}

func (f *File) temporaryName() string {
	return filepath.Join(filepath.Dir(f.target), ".qprep-"+strconv.FormatUint(rand.Uint64(), 36)+".tmp")
}

// InPlace reports whether what is written is visible at once.
func (f *File) InPlace() bool { return f.target == "" }

// Commit closes the file and gives it its name.
func (f *File) Commit() error {
	if f.InPlace() {
		return f.Close()
	}
	if f.temporary == "" {
		name := f.temporaryName()
		if err := giveName(f.File, name); err != nil {
			return err
		}
		f.temporary = name
	}
	if err := f.Close(); err != nil {
		return err
	}
	if err := os.Rename(f.temporary, f.target); err != nil {
		return err
	}
	f.temporary = ""
	return nil
}

// Discard drops what was not committed. It may follow Commit.
func (f *File) Discard() {
	_ = f.Close() // the content is not wanted
	if f.temporary != "" {
		_ = os.Remove(f.temporary)
	}
}

// Write creates a file from what fill writes.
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
