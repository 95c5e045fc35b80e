package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const noticesHead = `qprep is compiled together with the Go standard library and the modules below. Their
notices follow as their authors wrote them.

Portions of this software are copyright The FreeType Project (www.freetype.org), and are used
under the FreeType License. The plot module embeds the fonts Roboto (copyright Google, Apache
License 2.0) and Noto Sans (copyright The Noto Project Authors, SIL Open Font License 1.1).
`

// notices returns the licence files of everything that is compiled into a package.
func notices(checkout, pkg string, env []string) (file, error) {
	cmd := exec.Command("go", "list", "-deps", "-f",
		`{{if eq .ImportPath "runtime"}}Go	{{.Root}}	{{.Root}}{{else if and .Module (not .Module.Main)}}{{.Module.Path}} {{.Module.Version}}	{{.Module.Dir}}	{{.Dir}}{{end}}`, pkg)
	cmd.Dir = checkout
	cmd.Env = env
	cmd.Stderr = os.Stderr
	listing, err := cmd.Output()
	if err != nil {
		return file{}, fmt.Errorf("listing the modules: %w", err)
	}
	text := []byte(noticesHead)
	seen := map[string]bool{}
	covered := map[string]bool{}
	for _, line := range slices.Sorted(strings.Lines(string(listing))) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		if len(fields) < 3 {
			continue
		}
		module := fields[0]
		root := fields[1]
		// A package that was taken into a module can have a licence of its own.
		for dir := fields[2]; strings.HasPrefix(dir, root) && !seen[dir]; dir = filepath.Dir(dir) {
			seen[dir] = true
			for _, path := range licenceFiles(dir) {
				content, err := os.ReadFile(path)
				if err != nil {
					return file{}, err
				}
				text = fmt.Appendf(text, "\n==== %s: %s ====\n\n%s", module, filepath.ToSlash(path[len(root)+1:]), content)
				covered[module] = true
			}
		}
		if !covered[module] {
			return file{}, fmt.Errorf("%s has no licence file", module)
		}
	}
	return file{"THIRD_PARTY_NOTICES.txt", 0o644, text}, nil
}

func licenceFiles(dir string) (paths []string) {
	entries, _ := os.ReadDir(dir) // none, if it fails
	for _, entry := range entries {
		switch path := filepath.Join(dir, entry.Name()); {
		case entry.IsDir() && entry.Name() == "licenses":
			inside, _ := filepath.Glob(filepath.Join(path, "*.txt")) // the pattern is valid
			paths = append(paths, inside...)
		case !entry.IsDir() && regexp.MustCompile(`^(LICEN[CS]E|COPYING|NOTICE|PATENTS)`).MatchString(entry.Name()):
			paths = append(paths, path)
		}
	}
	return paths
}
