//go:build unix

package test

import (
	"fmt"
	"strings"
	"syscall"
	"testing"

	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
)

// rebinding returns a circuit whose prenex form doubles in size with each of its 40 layers.
func rebinding() string {
	text := "exists(a, b)\noutput(g40)\ng0 = xor(a, b)\n"
	for i := range 40 {
		text += fmt.Sprintf("e%d = exists(a; g%[1]d)\nf%[1]d = forall(b; g%[1]d)\n", i)
		text += fmt.Sprintf("g%d = xor(e%d, f%[2]d, a, b)\n", i+1, i)
	}
	return text
}

func TestLimitsEndPrenexing(t *testing.T) {
	w := newWorkspace(t)
	for limit, message := range map[string]string{
		"--timeout=0.1": "qprep: ",
		"--memory=20M":  "memory limit",
	} {
		w.refused(1, message, rebinding(), limit)
		w.contains(w.run(0, rebinding(), "solve", limit).stdout, "s cnf -1 ")
	}
	process, in, wait := w.reading(rebinding() + "#")
	w.must(in.Close())
	w.must(process.Signal(syscall.SIGTERM))
	if got := wait(); got.exit != 1 || !strings.Contains(got.stderr, "prenex form") {
		t.Errorf("%+v", got)
	}
}

func TestTheTimeLimitEndsAnInputThatNeverDoes(t *testing.T) {
	w := newWorkspace(t)
	for command, want := range map[string]outcome{
		"--output=out":     {exit: 1, stderr: "too short"},
		"solve":            {stdout: "s cnf -1 0 0\n"},
		"check - --qrat=p": {exit: 1, stderr: "ran out of time"},
	} {
		cmd := w.command(w.qprep, append(strings.Fields(command), "--timeout=50ms")...)
		if _, err := cmd.StdinPipe(); err != nil {
			t.Fatal(err)
		}
		got := w.start(cmd)()
		w.exited(got, want.exit)
		w.equal(got.stdout, want.stdout)
		w.contains(got.stderr, want.stderr)
		w.absent("out")
	}
}

func TestMemoryIsHonouredUnderAnAddressSpaceCap(t *testing.T) {
	w := onLinux(t)
	w.write("in", oracle.Text(generate.Large(generate.ManyBlocks, 300000)))
	got := w.shell(`ulimit -v 1100000; "$QPREP" --memory=64M --stats=s in -o out`)
	w.stoppedWithFormula(got, preprocess.StopMemory)
	if stats := w.stats("s"); stats.After.Clauses >= stats.Before.Clauses {
		t.Errorf("no clause was removed: %+v", stats.After)
	}
}

func TestUlimitGivesAFormulaOrOneLine(t *testing.T) {
	w := onLinux(t)
	w.write("in", hard())
	got := w.shell(`ulimit -d 200000; { echo p cnf 2 1; yes 1 2 0; } 2>/dev/null | "$QPREP" - out`)
	if got.exit != 1 || strings.Count(got.stderr, "\n") != 1 {
		t.Errorf("%+v", got)
	}
	w.contains(got.stderr, "out of memory")
	w.absent("out")
	got = w.shell(`ulimit -d 200000; mkfifo log; "$QPREP" -vv --effort=thorough --stats=s in -o out 2>log &
		{ read -r line; kill $!; cat; } <log >/dev/null; wait $!`)
	w.stoppedWithFormula(got, preprocess.StopSignal)
}

func TestTheMemoryLimitEndsAnInputThatNeverDoes(t *testing.T) {
	w := newWorkspace(t)
	for _, endless := range []string{
		"echo p cnf 2 1; yes 1 2 0",
		"echo 'exists(a)'; echo 'g = and('; yes a,",
	} {
		got := w.shell(`{ ` + endless + `; } 2>/dev/null | "$QPREP" --memory=40M`)
		if got.exit != 1 || !strings.Contains(got.stderr, "all that fits in --memory") {
			t.Errorf("%s: %+v", endless, got)
		}
	}
}
