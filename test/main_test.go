package test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"qprep/internal/cli"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
)

// The tests of this package use qprep as its users do. The test binary stands in
// for it when this variable is set, and so do the processes that it starts.
const asQprep = "QPREP_TEST_AS_MAIN"

func TestMain(m *testing.M) {
	if os.Getenv(asQprep) != "" {
		os.Exit(int(cli.Main(os.Args)))
	}
	os.Exit(m.Run())
}

// workspace is a folder with the examples in it, in which commands run.
type workspace struct {
	*testing.T
	dir, qprep string
}

func newWorkspace(t *testing.T) workspace {
	t.Helper()
	self, err := os.Executable()
	w := workspace{t, t.TempDir(), self}
	if err != nil || os.CopyFS(w.dir, os.DirFS("../examples")) != nil {
		t.Fatal("cannot set up a workspace", err)
	}
	return w
}

func (w workspace) path(name string) string { return filepath.Join(w.dir, name) }

func (w workspace) write(name, text string) {
	w.Helper()
	if err := os.WriteFile(w.path(name), []byte(text), 0o600); err != nil {
		w.Fatal(err)
	}
}

func (w workspace) read(name string) string {
	w.Helper()
	text, err := os.ReadFile(w.path(name))
	if err != nil {
		w.Fatal(err)
	}
	return string(text)
}

func (w workspace) files() string {
	var names []string
	entries, _ := os.ReadDir(w.dir)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return strings.Join(names, " ")
}

func (w workspace) command(program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(w.Context(), program, args...)
	cmd.Dir, cmd.Env = w.dir, append(os.Environ(), asQprep+"=1", "QPREP="+w.qprep)
	return cmd
}

type outcome struct {
	exit           int
	stdout, stderr string
}

// start starts a command, and returns what waits for it.
func (w workspace) start(cmd *exec.Cmd) func() outcome {
	w.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stderr = &stderr
	if cmd.Stdout == nil {
		cmd.Stdout = &stdout
	}
	if err := cmd.Start(); err != nil {
		w.Fatal(err)
	}
	return func() outcome {
		_ = cmd.Wait()
		return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
	}
}

// run runs qprep with a text on standard input, and wants that exit code.
func (w workspace) run(exit int, stdin string, args ...string) outcome {
	w.Helper()
	cmd := w.command(w.qprep, args...)
	cmd.Stdin = strings.NewReader(stdin)
	got := w.start(cmd)()
	if got.exit != exit {
		w.Fatalf("qprep %q: exit %d, want %d\n%s", args, got.exit, exit, got.stderr)
	}
	return got
}

// refused wants that exit code, no result, and a message with that text.
func (w workspace) refused(exit int, message, stdin string, args ...string) {
	w.Helper()
	got := w.run(exit, stdin, args...)
	if got.stdout != "" || !strings.HasPrefix(got.stderr, "qprep: ") || !strings.Contains(got.stderr, message) ||
		exit == 1 && strings.Count(got.stderr, "\n") != 1 {
		w.Errorf("qprep %q: %+v, want the message %q", args, got, message)
	}
}

func (w workspace) equal(got, want string) {
	w.Helper()
	if got != want {
		w.Errorf("got %q, want %q", got, want)
	}
}

func (w workspace) contains(text string, parts ...string) {
	w.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			w.Errorf("no %q in:\n%.2000s", part, text)
		}
	}
}

func pigeons(holes int) string { return oracle.Text(generate.Pigeons(holes)) }

// large is more than a pipe holds, even when simplified.
func large() string { return oracle.Text(generate.Large(generate.ManyBlocks, 20000)) }

// feed writes a text to a command's standard input, with more padding than a pipe
// holds. When it returns, the command is reading.
func feed(t *testing.T, in io.Writer, text string) {
	t.Helper()
	if _, err := fmt.Fprintf(in, "%sc %s\n", text, strings.Repeat("x", 1<<20)); err != nil {
		t.Fatal(err)
	}
}

// hard is a formula that no run of a test decides.
func hard() string { return oracle.Text(generate.Hard()) }
