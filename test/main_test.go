// Package test uses qprep as its users do: as a process, with files, pipes and signals.
package test

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"qprep/internal/cli"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// The test binary acts as qprep when this variable is set. Its child processes inherit the variable.
const asQprep = "QPREP_TEST_AS_MAIN"

func TestMain(m *testing.M) {
	if os.Getenv(asQprep) != "" {
		os.Exit(int(cli.Main(os.Args)))
	}
	os.Exit(m.Run())
}

// workspace is a folder with a copy of the examples, in which commands run.
type workspace struct {
	*testing.T
	dir string
	// qprep is the path of the program.
	qprep string
}

func newWorkspace(t *testing.T) workspace {
	t.Helper()
	w := workspace{T: t, dir: t.TempDir()}
	self, err := os.Executable()
	w.must(err)
	w.qprep = self
	w.must(os.CopyFS(w.dir, os.DirFS("../examples")))
	// Some tests run on every formula in the workspace, and the SMT-LIB examples would be too slow.
	w.must(os.RemoveAll(w.path("holes")))
	return w
}

// must ends the test if there is an error.
func (w workspace) must(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

func (w workspace) path(name string) string { return filepath.Join(w.dir, name) }

func (w workspace) write(name, text string) {
	w.Helper()
	w.must(os.WriteFile(w.path(name), []byte(text), 0o600))
}

func (w workspace) read(name string) string {
	w.Helper()
	text, err := os.ReadFile(w.path(name))
	w.must(err)
	return string(text)
}

// stats reads the report that --stats wrote.
func (w workspace) stats(name string) (stats preprocess.Stats) {
	w.Helper()
	w.must(json.Unmarshal([]byte(w.read(name)), &stats))
	return stats
}

// files returns the names in the folder, separated by spaces.
func (w workspace) files() string {
	w.Helper()
	entries, err := os.ReadDir(w.dir)
	w.must(err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return strings.Join(names, " ")
}

// absent fails the test if one of the files exists.
func (w workspace) absent(names ...string) {
	w.Helper()
	for _, name := range names {
		if _, err := os.Stat(w.path(name)); !errors.Is(err, os.ErrNotExist) {
			w.Errorf("%s exists: %v", name, err)
		}
	}
}

func (w workspace) command(program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(w.Context(), program, args...)
	cmd.Dir = w.dir
	cmd.Env = append(os.Environ(), asQprep+"=1", "QPREP="+w.qprep)
	return cmd
}

type outcome struct {
	exit           int
	stdout, stderr string
}

// start starts a command, and returns the function that waits for its outcome.
func (w workspace) start(cmd *exec.Cmd) func() outcome {
	w.Helper()
	var stdout, stderr bytes.Buffer
	cmd.Stderr = &stderr
	if cmd.Stdout == nil {
		cmd.Stdout = &stdout
	}
	w.must(cmd.Start())
	return func() outcome {
		w.Helper()
		err := cmd.Wait()
		if _, isExitCode := errors.AsType[*exec.ExitError](err); !isExitCode {
			w.must(err)
		}
		return outcome{exit: cmd.ProcessState.ExitCode(), stdout: stdout.String(), stderr: stderr.String()}
	}
}

// run runs qprep with a text on standard input, and demands the exit code.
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

func (w workspace) exited(got outcome, exit int) {
	w.Helper()
	if got.exit != exit {
		w.Fatalf("%+v, want exit %d", got, exit)
	}
}

// refused demands the exit code, no result, and an error that contains the message. With exit code 1
// the error must be one line.
func (w workspace) refused(exit int, message, stdin string, args ...string) {
	w.Helper()
	got := w.run(exit, stdin, args...)
	hasMessage := strings.HasPrefix(got.stderr, "qprep: ") && strings.Contains(got.stderr, message)
	isOneLine := strings.Count(got.stderr, "\n") == 1
	if got.stdout != "" || !hasMessage || exit == 1 && !isOneLine {
		w.Errorf("qprep %q: %+v, want the message %q", args, got, message)
	}
}

// verified runs `qprep check`, and demands that it accepts with this verdict.
func (w workspace) verified(verdict string, args ...string) {
	w.Helper()
	w.equal(w.run(0, "", append([]string{"check"}, args...)...).stdout, "s VERIFIED "+verdict+"\n")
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

func (w workspace) lacks(text string, parts ...string) {
	w.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			w.Errorf("%q is in:\n%.2000s", part, text)
		}
	}
}

// exitCode returns the exit code for a decided formula.
func exitCode(truth qdimacs.Truth) int {
	if truth == qdimacs.True {
		return 10
	}
	return 20
}

// large returns a formula that is larger than a pipe's buffer, even when it is simplified.
func large() string { return oracle.Text(generate.Large(generate.ManyBlocks, 20000)) }

// hard returns a formula that no run of a test decides.
func hard() string { return oracle.Text(generate.Hard()) }
