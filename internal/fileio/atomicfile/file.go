// Package atomicfile writes files that appear whole or not at all.
package atomicfile

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"

	"qprep/internal/fileio/codec"
)

// File is a destination being written. Until Commit, an existing file of its
// name is untouched. Devices and named pipes are written in place.
type File struct {
	*os.File
	target    string // empty if written in place
	temporary string // empty while the file has no name
	replaces  bool
}

// Create opens a destination, and so finds out early if it cannot be written.
func Create(path string) (*File, error) {
	target := followLinks(path)
	descriptor, own := descriptorAt(target)
	if own {
		file, err := duplicate(descriptor, path)
		return &File{File: file}, err
	}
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
		if !info.Mode().IsRegular() || descriptor >= 0 {
			return &File{File: existing}, nil
		}
		_ = existing.Close() // nothing was written
	}
	f := &File{target: target, replaces: exists}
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

// IsDescriptor reports whether a path leads to an open descriptor, which Create writes in place.
func IsDescriptor(path string) bool {
	descriptor, _ := descriptorAt(followLinks(path))
	return descriptor >= 0
}

// descriptorAt returns the descriptor that a path without links in its folder names, or
// -1, and whether that is one of this process.
func descriptorAt(path string) (descriptor int, own bool) {
	parts := regexp.MustCompile(`^/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/(\d{1,9})$`).FindStringSubmatch(path)
	if parts == nil {
		return -1, false
	}
	descriptor, _ = strconv.Atoi(parts[2]) // a few digits
	return descriptor, parts[1] == "" || parts[1] == strconv.Itoa(os.Getpid())
}

// followLinks returns the file that a symbolic link leads to, existing or not,
// so that the link survives. It stops at the name of a descriptor.
func followLinks(path string) string {
	const maxLinks = 40
	if dir, err := os.Getwd(); err == nil && !filepath.IsAbs(path) && runtime.GOOS != "windows" {
		path = dir + "/" + path
	}
	for range maxLinks {
		// Cleaning the path first would misread a ".." that follows a link.
		dir, name := filepath.Split(path)
		if dir, err := filepath.EvalSymlinks(dir); err == nil {
			path = filepath.Join(dir, name)
		}
		target, err := os.Readlink(path)
		if descriptor, _ := descriptorAt(path); err != nil || descriptor >= 0 {
			break
		}
		if !filepath.IsAbs(target) {
			target = filepath.Dir(path) + string(filepath.Separator) + target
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

// Commit closes the file and gives it its name. A file that replaces another is synced first, so that a power
// failure leaves one of the two.
func (f *File) Commit() error {
	if f.InPlace() {
		return f.Close()
	}
	if f.replaces {
		if err := f.Sync(); err != nil {
			return err
		}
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

// WritePacked is Write with the compression that the file's name asks for.
func WritePacked(path string, fill func(io.Writer) error) error {
	return Write(path, func(w io.Writer) error {
		packer, err := codec.ForName(path).Compress(w)
		if err != nil {
			return err
		}
		return cmp.Or(fill(packer), packer.Close())
	})
}
