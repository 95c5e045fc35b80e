// Command release builds static archives for Linux, macOS and Windows, each with man pages and shell
// completions, and their checksums. If Python and a C compiler are installed, it also builds the
// Python wheel for the machine that it runs on:
//
//	go run ./internal/tools/release VERSION [DIR]
//
// VERSION is a tag such as v1.2.0 or v1.2.0-rc1, with or without the v.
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

var platforms = []platform{
	{"linux", "amd64"},
	{"linux", "arm64"},
	{"darwin", "amd64"},
	{"darwin", "arm64"},
	{"windows", "amd64"},
}

func main() {
	if len(os.Args) < 2 || len(os.Args) > 3 {
		fail(2, "usage: go run ./internal/tools/release VERSION [DIR], in the root of the checkout")
	}
	version, err := versionOf(os.Args[1])
	if err != nil {
		fail(2, err)
	}
	dir := "dist"
	if len(os.Args) == 3 {
		dir = os.Args[2]
	}
	if err := release(".", version, dir, platforms); err != nil {
		fail(1, err)
	}
}

func fail(exit int, message any) {
	fmt.Fprintln(os.Stderr, "release:", message)
	os.Exit(exit)
}

// versionOf returns the version number of a release tag, such as 1.2.0 for v1.2.0. It returns an
// error if the tag is not a version number, because package managers must be able to order the
// releases.
func versionOf(tag string) (string, error) {
	if !regexp.MustCompile(`^v?\d+(\.\d+)*(-[0-9A-Za-z.-]+)?(\+[0-9A-Za-z.-]+)?$`).MatchString(tag) {
		return "", fmt.Errorf("%q is not a version such as 1.2.0 or v1.2.0-rc1", tag)
	}
	return strings.TrimPrefix(tag, "v"), nil
}

// release writes the archives, the wheel and the file of their checksums to dir.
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
		archive, err := buildArchive(checkout, version, p, common)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, archive.name), archive.content, 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive.content), archive.name)
	}
	if err := writeWheel(checkout, version, dir, &sums); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), []byte(sums.String()), 0o666)
}

// buildArchive builds qprep for the platform p, and returns the release archive for that platform.
// The archive holds the executable, the licence notices and the files in `common`.
func buildArchive(checkout, version string, p platform, common []file) (file, error) {
	program, err := build(checkout, version, p)
	if err != nil {
		return file{}, err
	}
	licences, err := notices(checkout, ".", p.environment())
	if err != nil {
		return file{}, err
	}
	folder := fmt.Sprintf("qprep-%s-%s-%s", version, p.system, p.architecture)
	files := append([]file{program, licences}, common...)
	if p.system == "windows" {
		content, err := packZip(folder, files)
		return document(folder+".zip", content), err
	}
	content, err := packTar(folder, files)
	return document(folder+".tar.gz", content), err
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
	linking := "-ldflags=-s -w -X qprep/internal/base/version.release=" + version
	cmd := exec.Command("go", "build", "-trimpath", linking, "-o", path, ".")
	cmd.Dir = checkout
	cmd.Env = p.environment()
	cmd.Stderr = os.Stderr
	if err := cmd.Run(); err != nil {
		return program, fmt.Errorf("building for %s/%s: %w", p.system, p.architecture, err)
	}
	program.content, err = os.ReadFile(path)
	return program, err
}

// documents returns the files that are the same in every archive.
func documents(checkout fs.FS, version string) ([]file, error) {
	files, err := manual(version)
	if err != nil {
		return nil, err
	}
	for _, pattern := range []string{"README.md", "CHANGELOG.md", "docs/*.md", "examples/*.*"} {
		names, err := fs.Glob(checkout, pattern)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			content, err := fs.ReadFile(checkout, name)
			if err != nil {
				return nil, err
			}
			files = append(files, document(name, content))
		}
	}
	return files, nil
}
