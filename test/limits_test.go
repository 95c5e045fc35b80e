//go:build unix

package test

import (
	"fmt"
	"strings"
	"syscall"
	"testing"
)

// rebinding needs copies of its quantifier gates that double with each of its layers.
func rebinding() string {
	text := "exists(a, b)\noutput(g40)\ng0 = xor(a, b)\n"
	for i := range 40 {
		text += fmt.Sprintf("e%d = exists(a; g%[1]d)\nf%[1]d = forall(b; g%[1]d)\ng%d = xor(e%[1]d, f%[1]d, a, b)\n", i, i+1)
	}
	return text
}

func TestLimitsEndPrenexing(t *testing.T) {
	w := newWorkspace(t)
	for limit, message := range map[string]string{"--timeout=0.1": "qprep: ", "--memory=20M": "memory limit"} {
		w.refused(1, message, rebinding(), limit)
		w.contains(w.run(0, rebinding(), "solve", limit).stdout, "s cnf -1 ")
	}
	process, in, wait := w.reading(rebinding() + "#")
	_ = in.Close()
	_ = process.Signal(syscall.SIGTERM)
	if got := wait(); got.exit != 1 || !strings.Contains(got.stderr, "prenex form") {
		t.Errorf("%+v", got)
	}
}

func TestTheTimeLimitEndsAnInputThatNeverDoes(t *testing.T) {
	w := newWorkspace(t)
	for command, want := range map[string]outcome{
		"--output=out": {1, "", "too short"}, "solve": {0, "s cnf -1 0 0\n", ""}, "check - --qrat=p": {1, "", "ran out of time"},
	} {
		cmd := w.command(w.qprep, append(strings.Fields(command), "--timeout=50ms")...)
		if _, err := cmd.StdinPipe(); err != nil {
			t.Fatal(err)
		}
		if got := w.start(cmd)(); got.exit != want.exit || got.stdout != want.stdout || !strings.Contains(got.stderr, want.stderr) || strings.Contains(w.files(), "out") {
			t.Errorf("%s: %+v, with the files %s", command, got, w.files())
		}
	}
}
