package main

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const noticesHead = `qprep is compiled together with the Go standard library and the modules below. Their
notices follow as their authors wrote them.

Portions of this software are copyright The FreeType Project (www.freetype.org), and are used
under the FreeType License. The plot module embeds the fonts Roboto (copyright Google, Apache
License 2.0) and Noto Sans (copyright The Noto Project Authors, SIL Open Font License 1.1).
`

// dependency is a Go package that is compiled into a released program or library.
type dependency struct {
	// module is the module's path and version, or "Go" for the standard library.
	module    string
	moduleDir string
	dir       string
}

// listFormat makes `go list` print the fields of a dependency, separated by tabs. The package
// `runtime` stands for the whole standard library.
const listFormat = "{{if eq .ImportPath `runtime`}}Go\t{{.Root}}\t{{.Root}}" +
	"{{else if and .Module (not .Module.Main)}}" +
	"{{.Module.Path}} {{.Module.Version}}\t{{.Module.Dir}}\t{{.Dir}}{{end}}"

func dependencies(checkout, pkg string, env []string) ([]dependency, error) {
	cmd := exec.Command("go", "list", "-deps", "-f", listFormat, pkg)
	cmd.Dir = checkout
	cmd.Env = env
	cmd.Stderr = os.Stderr
	listing, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("listing the modules: %w", err)
	}
	var found []dependency
	for _, line := range slices.Sorted(strings.Lines(string(listing))) {
		if fields := strings.Split(strings.TrimSpace(line), "\t"); len(fields) == 3 {
			found = append(found, dependency{module: fields[0], moduleDir: fields[1], dir: fields[2]})
		}
	}
	return found, nil
}

// notices returns one file with the licences of everything that is compiled into a package.
func notices(checkout, pkg string, env []string) (file, error) {
	compiled, err := dependencies(checkout, pkg, env)
	if err != nil {
		return file{}, err
	}
	text := []byte(noticesHead)
	seen := map[string]bool{}
	covered := map[string]bool{}
	for _, d := range compiled {
		// Licence files are collected from the package's folder and from each parent folder up to
		// the module's root. The root alone is not enough, because a module may contain a copy of a
		// third-party package with its own licence.
		for dir := d.dir; strings.HasPrefix(dir, d.moduleDir) && !seen[dir]; dir = filepath.Dir(dir) {
			seen[dir] = true
			paths, err := licenceFiles(dir)
			if err != nil {
				return file{}, err
			}
			for _, path := range paths {
				content, err := os.ReadFile(path)
				if err != nil {
					return file{}, err
				}
				name := filepath.ToSlash(path[len(d.moduleDir)+1:])
				text = fmt.Appendf(text, "\n==== %s: %s ====\n\n%s", d.module, name, content)
				covered[d.module] = true
			}
		}
		if !covered[d.module] {
			return file{}, fmt.Errorf("%s has no licence file", d.module)
		}
	}
	return document("THIRD_PARTY_NOTICES.txt", text), nil
}

// licenceFiles returns the paths of the licences in a folder, and in its subfolder "licenses".
func licenceFiles(dir string) ([]string, error) {
	var paths []string
	for _, pattern := range []string{"COPYING*", "LICEN[CS]E*", "NOTICE*", "PATENTS*", "licenses/*.txt"} {
		names, err := fs.Glob(os.DirFS(dir), pattern)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			path := filepath.Join(dir, name)
			info, err := os.Stat(path)
			if err != nil {
				return nil, err
			}
			if !info.IsDir() {
				paths = append(paths, path)
			}
		}
	}
	return paths, nil
}
