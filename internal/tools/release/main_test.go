package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"qprep/internal/testkit/oracle"
)

const checkout = "../../.."

func run(t *testing.T, dir string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return string(out)
}

func TestTheLinuxArchiveWorksOutsideTheCheckout(t *testing.T) {
	oracle.Slow(t)
	if runtime.GOOS != "linux" {
		t.Skip("needs Linux")
	}
	dir := t.TempDir()
	if err := release(checkout, "1.2.3", dir, []platform{{"linux", runtime.GOARCH}}); err != nil {
		t.Fatal(err)
	}
	got := run(t, dir, "bash", "-c", `sha256sum --quiet -c SHA256SUMS && tar xf *.tar.gz && cd qprep-*/ && ./qprep --version
		./qprep examples/copycat.qdimacs; echo $?; grep -c 'B--keep-outer' man/man1/qprep.1
		grep -cE '^==== (Go|github.com/spf13/pflag v[0-9.]+): LICENSE ' THIRD_PARTY_NOTICES.txt
		bash -n completions/qprep.bash && test -s man/man1/qprep-solve.1`)
	if want := "qprep 1.2.3\np cnf 1 1\ne 1 0\n1 0\n10\n1\n2\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestZipKeepsNamesAndContent(t *testing.T) {
	packed, err := packZip("top", []file{{"man/page", 0o644, []byte("text")}})
	if err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := fs.ReadFile(archive, "top/man/page"); string(got) != "text" {
		t.Errorf("got %q, %v", got, err)
	}
}

// The program is the one in docs/libraries.md, set up as that page says.
func TestAnotherModuleUsesTheAPI(t *testing.T) {
	root, _ := filepath.Abs(checkout)
	page, err := os.ReadFile(filepath.Join(root, "docs", "libraries.md"))
	if err != nil {
		t.Fatal(err)
	}
	_, program, _ := strings.Cut(string(page), "```go\n")
	program, _, _ = strings.Cut(program, "```")
	sums, _ := os.ReadFile(filepath.Join(root, "go.sum"))
	dir := t.TempDir()
	if os.WriteFile(filepath.Join(dir, "main.go"), []byte(program), 0o600) != nil || os.WriteFile(filepath.Join(dir, "go.sum"), sums, 0o600) != nil {
		t.Fatal("cannot write the module")
	}
	run(t, dir, "go", "mod", "init", "planner")
	run(t, dir, "go", "mod", "edit", "-require=qprep@v0.0.0", "-replace=qprep="+root)
	if got := run(t, dir, "go", "run", "-mod=mod", ".", filepath.Join(root, "examples", "detour.qdimacs")); !strings.HasSuffix(got, "true [1 -2 3]\n") {
		t.Errorf("got %q", got)
	}
}
