//go:build unix

package test

import (
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
)

// stoppedWithFormula demands a run that wrote a formula to the file out, and this reason to the file s.
func (w workspace) stoppedWithFormula(got outcome, reason preprocess.Stop) {
	w.Helper()
	w.exited(got, 0)
	w.contains(w.read("out"), "p cnf ")
	w.equal(string(w.stats("s").Stopped), string(reason))
}

// reading starts qprep, and returns once qprep has read the text and waits for more. It returns the
// process, its standard input, and the function that waits for its outcome.
func (w workspace) reading(text string, args ...string) (*os.Process, io.Closer, func() outcome) {
	w.Helper()
	cmd := w.command(w.qprep, args...)
	in, err := cmd.StdinPipe()
	if err != nil {
		w.Fatal(err)
	}
	wait := w.start(cmd)
	// The comment is longer than a pipe's buffer, so the write returns only once qprep is reading.
	_, err = fmt.Fprintf(in, "%sc %s\n", text, strings.Repeat("x", 1<<20))
	w.must(err)
	return cmd.Process, in, wait
}

func TestASignalEndsWithTheFormulaSoFar(t *testing.T) {
	w := newWorkspace(t)
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		for command, want := range map[string]string{"--effort=thorough": "p cnf ", "solve": "s cnf -1 "} {
			process, in, wait := w.reading(hard(), command, "--stats=s")
			w.must(in.Close())
			w.must(process.Signal(signal))
			got := wait()
			w.exited(got, 0)
			w.contains(got.stdout, want)
			w.equal(string(w.stats("s").Stopped), "signal")
		}
	}
}

func TestASignalEndsTheWorkOnAFile(t *testing.T) {
	w := newWorkspace(t)
	w.write("in", hard())
	// The first line of the log shows that the work has begun.
	got := w.shell(`mkfifo log; "$QPREP" -vv --effort=thorough --stats=s in -o out 2>log &
		{ read -r line; kill $!; cat; } <log >/dev/null; wait $!`)
	w.stoppedWithFormula(got, preprocess.StopSignal)
}

func TestASecondSignalQuitsAtOnce(t *testing.T) {
	w := newWorkspace(t)
	process, _, wait := w.reading(sparse)
	go func() {
		for process.Signal(os.Interrupt) == nil {
			time.Sleep(30 * time.Millisecond)
		}
	}()
	if got := wait(); got.exit != 128+int(syscall.SIGINT) || got.stdout != "" {
		t.Errorf("%+v", got)
	}
}

func TestTheCPULimitStopsARunAndAnIgnoredInterruptDoesNot(t *testing.T) {
	oracle.Slow(t)
	w := onLinux(t)
	w.write("in", hard())
	for limit, want := range map[string]preprocess.Stop{
		"kill -XCPU": preprocess.StopSignal,
		"kill -INT":  preprocess.StopTimeout,
		"kill -HUP":  preprocess.StopTimeout,
	} {
		got := w.shell(`rm -f log; mkfifo log; trap '' INT HUP
			"$QPREP" -vv --timeout=1 --effort=thorough --stats=s in -o out 2>log &
			{ read -r line; ` + limit + ` $!; cat; } <log >/dev/null; wait $!`)
		w.stoppedWithFormula(got, want)
	}
}

func TestASignalEndsTheWaitForANamedPipe(t *testing.T) {
	oracle.Slow(t)
	w := onLinux(t)
	for _, files := range []string{"pipe", "guess.qdimacs pipe"} {
		got := w.shell(`rm -f pipe; mkfifo pipe
			timeout --preserve-status --kill-after=20 1 "$QPREP" ` + files)
		if got.exit != 1 || !strings.Contains(got.stderr, "pipe: the run was stopped") {
			t.Errorf("%s: %+v", files, got)
		}
	}
}
