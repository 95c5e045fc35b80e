package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// writeWheel builds the Python wheel in `dir`, and writes the wheel's checksum to `sums`. The wheel
// is only for this machine's platform, because it contains qprep's C library, which would need a
// cross compiler for other platforms.
func writeWheel(checkout, version, dir string, sums io.Writer) (err error) {
	for _, tool := range []string{"python3", "cc"} {
		if _, err := exec.LookPath(tool); err != nil {
			fmt.Fprintf(os.Stderr, "release: there is no %s, so no wheel is built\n", tool)
			return nil
		}
	}
	licences, err := notices(checkout, "./capi", append(os.Environ(), "CGO_ENABLED=1"))
	if err != nil {
		return err
	}
	path := filepath.Join(dir, licences.name)
	if err := os.WriteFile(path, licences.content, 0o666); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.Remove(path)) }()
	backend := filepath.Join(checkout, "python", "build_backend.py")
	cmd := exec.Command("python3", "-B", backend, dir, version, path)
	cmd.Stderr = os.Stderr
	printed, err := cmd.Output()
	if err != nil {
		return fmt.Errorf("building the wheel: %w", err)
	}
	name := strings.TrimSpace(string(printed))
	wheel, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(sums, "%x  %s\n", sha256.Sum256(wheel), name)
	return err
}
