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
	if err := release(checkout, "1.2.3-rc1", dir, []platform{{"linux", runtime.GOARCH}}); err != nil {
		t.Fatal(err)
	}
	got := run(t, dir, "bash", "-c", `sha256sum --quiet -c SHA256SUMS && tar xf *.tar.gz && cd qprep-*/
		./qprep --version
		./qprep examples/copycat.qdimacs; echo $?
		grep -c 'B--keep-outer' man/man1/qprep.1
		grep -c 'EXIT STATUS' man/man1/qprep-solve.1
		grep -cE '^==== (Go|github.com/spf13/pflag v[0-9.]+): LICENSE ' THIRD_PARTY_NOTICES.txt
		bash -n completions/qprep.bash`)
	if want := "qprep 1.2.3-rc1\np cnf 1 1\ne 1 0\n1 0\n10\n1\n1\n2\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	wheels, err := fs.Glob(os.DirFS(dir), "*.whl")
	if err != nil {
		t.Fatal(err)
	}
	for _, wheel := range wheels {
		if !strings.HasPrefix(wheel, "qprep-1.2.3rc1-") {
			t.Errorf("the wheel %s does not have the version of the pre-release", wheel)
		}
	}
}

func TestTheManualHasAPageForEachCommand(t *testing.T) {
	files, err := manual("1.0.0")
	if err != nil {
		t.Fatal(err)
	}
	texts := map[string]string{}
	for _, f := range files {
		texts[f.name] = string(f.content)
	}
	for name, want := range map[string]string{
		"man/man1/qprep.1":       `\fB--memory\fP=SIZE`,
		"man/man1/qprep-check.1": "the proof or certificate is accepted",
		"man/man1/qprep-solve.1": `\fB--all\fP[=N]`,
		"completions/_qprep":     "#compdef qprep",
	} {
		if !strings.Contains(texts[name], want) {
			t.Errorf("%s lacks %q", name, want)
		}
	}
}

func TestTagsBecomeVersions(t *testing.T) {
	for tag, want := range map[string]string{
		"1.0.0":         "1.0.0",
		"v1.1.0-rc1":    "1.1.0-rc1",
		"v2.0-beta.2+x": "2.0-beta.2+x",
		"nightly":       "",
		"1.0 -X y":      "",
	} {
		if got, err := versionOf(tag); got != want || (err != nil) != (want == "") {
			t.Errorf("%q gives %q, want %q: %v", tag, got, want, err)
		}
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
	root, err := filepath.Abs(checkout)
	if err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile(filepath.Join(root, "docs", "libraries.md"))
	if err != nil {
		t.Fatal(err)
	}
	_, program, _ := strings.Cut(string(page), "```go\n")
	program, _, _ = strings.Cut(program, "```")
	sums, err := os.ReadFile(filepath.Join(root, "go.sum"))
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for name, content := range map[string][]byte{"main.go": []byte(program), "go.sum": sums} {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	run(t, dir, "go", "mod", "init", "planner")
	run(t, dir, "go", "mod", "edit", "-require=qprep@v0.0.0", "-replace=qprep="+root)
	got := run(t, dir, "go", "run", "-mod=mod", ".", filepath.Join(root, "examples", "detour.qdimacs"))
	if !strings.HasSuffix(got, "true [1 -2 3]\n") {
		t.Errorf("got %q", got)
	}
}
