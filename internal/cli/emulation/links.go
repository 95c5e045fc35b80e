package emulation

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
)

// Linked returns the emulated tool that is named by the last element of the path `program`. For
// example, a link to qprep that is named bloqqer selects the tool bloqqer. A suffix for a release
// or a system is ignored, as in bloqqer-031 and bloqqer-linux.
func Linked(program string) (Tool, bool) {
	name := regexp.MustCompile(`(-linux|-\d+)?(\.exe)?$`).ReplaceAllString(filepath.Base(program), "")
	for _, t := range Tools() {
		if t.Name == name {
			return t, true
		}
	}
	return Tool{}, false
}

// Install makes a link to the program for each tool. It replaces no file, and returns the paths at
// which another file was in the way.
func Install(program, dir string) (taken []string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	for _, name := range Names() {
		path := filepath.Join(dir, name)
		if runtime.GOOS == "windows" {
			path += ".exe"
		}
		if target, err := os.Readlink(path); err == nil && target == program {
			continue
		}
		err := os.Symlink(program, path)
		if errors.Is(err, fs.ErrExist) {
			taken = append(taken, path)
		} else if err != nil {
			return nil, err
		}
	}
	return taken, nil
}
