// Command release builds static archives for Linux, macOS and Windows, each with
// a man page and shell completions, and their checksums. For the machine that it runs
// on it also builds the Python wheel, if there are Python and a C compiler:
//
//	go run ./internal/tools/release VERSION [DIR]
package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

type platform struct{ system, architecture string }

func (p platform) environment() []string {
	return append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.system, "GOARCH="+p.architecture)
}

var platforms = []platform{{"linux", "amd64"}, {"linux", "arm64"}, {"darwin", "amd64"}, {"darwin", "arm64"}, {"windows", "amd64"}}

func main() {
	if len(os.Args) < 2 || len(os.Args) > 3 || !regexp.MustCompile(`^\w[\w.+-]*$`).MatchString(os.Args[1]) {
		fmt.Fprintln(os.Stderr, "usage: go run ./internal/tools/release VERSION [DIR], in the root of the checkout")
		os.Exit(2)
	}
	if err := release(".", os.Args[1], append(os.Args, "dist")[2], platforms); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(checkout, version, dir string, platforms []platform) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	common, err := documents(os.DirFS(checkout), version)
	if err != nil {
		return err
	}
	var sums strings.Builder
	for _, p := range platforms {
		program, err := build(checkout, version, p)
		if err != nil {
			return err
		}
		licences, err := notices(checkout, ".", p.environment())
		if err != nil {
			return err
		}
		name := fmt.Sprintf("qprep-%s-%s-%s", version, p.system, p.architecture)
		suffix := ".tar.gz"
		pack := packTar
		if p.system == "windows" {
			suffix = ".zip"
			pack = packZip
		}
		archive, err := pack(name, append([]file{program, licences}, common...))
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name+suffix), archive, 0o666)
		}
		if err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name+suffix)
	}
	if err := writeWheel(checkout, version, dir, &sums); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), []byte(sums.String()), 0o666)
}

func build(checkout, version string, p platform) (program file, err error) {
	scratch, err := os.MkdirTemp("", "qprep-release-")
	if err != nil {
		return program, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	program.name = "qprep"
	program.mode = 0o755
	if p.system == "windows" {
		program.name += ".exe"
	}
	path := filepath.Join(scratch, program.name)
	cmd := exec.Command("go", "build", "-trimpath", "-ldflags=-s -w -X qprep/internal/base/version.release="+version, "-o", path, ".")
	cmd.Dir, cmd.Env, cmd.Stderr = checkout, p.environment(), os.Stderr
	if err := cmd.Run(); err != nil {
		return program, fmt.Errorf("building for %s/%s: %w", p.system, p.architecture, err)
	}
	program.content, err = os.ReadFile(path)
	return program, err
}

func documents(checkout fs.FS, version string) ([]file, error) {
	files, err := manual(version)
	if err != nil {
		return nil, err
	}
	for _, pattern := range []string{"README.md", "CHANGELOG.md", "docs/*.md", "examples/*.*"} {
		names, _ := fs.Glob(checkout, pattern) // the patterns are valid
		for _, name := range names {
			content, err := fs.ReadFile(checkout, name)
			if err != nil {
				return nil, err
			}
			files = append(files, file{name, 0o644, content})
		}
	}
	return files, nil
}
