//go:build unix

package test

import (
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// shell runs a script in which $QPREP is the program.
func (w workspace) shell(script string) outcome { return w.start(w.command("sh", "-c", script))() }

// reading starts qprep and returns once it has read the text, but not its end.
func (w workspace) reading(text string, args ...string) (*os.Process, io.Closer, func() outcome) {
	w.Helper()
	cmd := w.command(w.qprep, args...)
	in, err := cmd.StdinPipe()
	if err != nil {
		w.Fatal(err)
	}
	wait := w.start(cmd)
	feed(w.T, in, text)
	return cmd.Process, in, wait
}

func TestASignalEndsWithTheFormulaSoFar(t *testing.T) {
	w := newWorkspace(t)
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		for command, want := range map[string]string{"--effort=thorough": "p cnf ", "solve": "s cnf -1 "} {
			process, in, wait := w.reading(hard(), command, "--stats=s")
			_ = in.Close()
			_ = process.Signal(signal)
			if got := wait(); got.exit != 0 || !strings.HasPrefix(got.stdout, want) || w.stats("s").Stopped != preprocess.StopSignal {
				t.Errorf("%v to %s: exit %d, %+v", signal, command, got.exit, w.stats("s"))
			}
		}
	}
}

func TestASignalEndsTheWorkOnAFile(t *testing.T) {
	w := newWorkspace(t)
	w.write("in", hard())
	// The first line of the log shows that the work has begun.
	got := w.shell(`mkfifo log; "$QPREP" -vv --effort=thorough --stats=s in -o out 2>log &
		{ read -r line; kill $!; cat; } <log >/dev/null; wait $!`)
	if got.exit != 0 || !strings.HasPrefix(w.read("out"), "p cnf ") || w.stats("s").Stopped != preprocess.StopSignal {
		t.Errorf("%+v, %+v", got, w.stats("s"))
	}
}

func TestASecondSignalQuitsAtOnce(t *testing.T) {
	w := newWorkspace(t)
	process, _, wait := w.reading(pigeons(3))
	go func() {
		for process.Signal(os.Interrupt) == nil {
			time.Sleep(30 * time.Millisecond)
		}
	}()
	if got := wait(); got.exit != 128+int(syscall.SIGINT) || got.stdout != "" {
		t.Errorf("%+v", got)
	}
}

func TestAClosedPipeEndsQuietly(t *testing.T) {
	w := newWorkspace(t)
	w.write("in", large())
	got := w.shell(`{ "$QPREP" --only= in; echo "exit $?" >&2; } | head -c 5`)
	w.equal(got.stdout+got.stderr, "p cnfexit 0\n")
}

func TestSpecialDestinationsAreWrittenInPlace(t *testing.T) {
	w := newWorkspace(t)
	got := w.shell(`mkfifo pipe; "$QPREP" guess.qdimacs pipe & cat pipe; wait; test -p pipe || echo replaced
		echo old >file; chmod 640 file; ln -s file link; "$QPREP" guess.qdimacs link; test -L link && cat file; ls -l file | cut -c1-10
		echo kept >log; "$QPREP" guess.qdimacs /dev/stdout >>log; cat log`)
	w.equal(got.stdout+got.stderr, standardFalse+standardFalse+"-rw-r-----\nkept\n"+standardFalse)
}

func onLinux(t *testing.T) workspace {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("needs Linux")
	}
	return newWorkspace(t)
}

func TestAFullDiskLeavesNothingPartial(t *testing.T) {
	w := onLinux(t)
	w.write("in", large())
	for _, name := range []string{"out", "map", "proof"} {
		w.write(name, "precious")
	}
	before := w.files()
	for _, full := range []string{"--output", "--map", "--qrat"} {
		w.refused(1, "/dev/full: no space left", "", "in", "--effort=fast", "--output=out", "--map=map", "--qrat=proof", full+"=/dev/full")
	}
	// A limit on file size makes a regular file fail half way.
	if got := w.shell(`trap '' XFSZ; ulimit -f 8; "$QPREP" --only= in -o out --map=map`); got.exit != 1 {
		t.Errorf("%+v", got)
	}
	w.equal(w.read("out")+w.read("map")+w.read("proof"), strings.Repeat("precious", 3))
	w.equal(w.files(), before)
}

func TestAKillLeavesNothingPartial(t *testing.T) {
	w := onLinux(t)
	w.write("proof", "precious")
	// The report goes to a pipe that nobody empties, so that qprep is stuck after
	// writing the proof and the map, and before making them appear.
	if err := syscall.Mkfifo(w.path("pipe"), 0o600); err != nil {
		t.Fatal(err)
	}
	w.write("in", oracle.Text(generate.Large(generate.Chains, 200000)))
	before := w.files()
	cmd := w.command(w.qprep, "--only=pure", "in", "out", "--qrat=proof", "--map=map", "--stats=pipe")
	wait := w.start(cmd)
	pipe, err := os.Open(w.path("pipe"))
	if err == nil {
		_, err = pipe.Read(make([]byte, 1))
	}
	if err != nil || cmd.Process.Kill() != nil || wait().exit != -1 {
		t.Fatal("qprep was not killed while writing", err)
	}
	w.equal(w.read("proof"), "precious")
	w.equal(w.files(), before)
}

func TestMemoryIsHonouredUnderAnAddressSpaceCap(t *testing.T) {
	w := onLinux(t)
	w.write("in", oracle.Text(generate.Large(generate.ManyBlocks, 300000)))
	got := w.shell(`ulimit -v 1100000; "$QPREP" --memory=64M --stats=s in -o out`)
	if stats := w.stats("s"); got.exit != 0 || stats.Stopped != preprocess.StopMemory || stats.After.Clauses >= stats.Before.Clauses {
		t.Errorf("%+v, %+v", got, stats.After)
	}
}

func TestThePipelineGivesAWinningAssignment(t *testing.T) {
	w := newWorkspace(t)
	oracle.Tool(t, "depqbf")
	for seed := range uint64(40) {
		f := generate.Random(seed, 20)
		w.write("in", oracle.Text(f))
		only := [...]string{"unit,pure,qbce", "ve,equiv,ble", "expand,gates", "qrat,cce,fl-abs"}[seed%4]
		got := w.shell(fmt.Sprintf(`rm -f m; "$QPREP" --only=%s --keep=%d --map=m in | depqbf --qdo | "$QPREP" extend m -`, only, seed/4%2))
		answer, err := qdimacs.ReadAnswer(strings.NewReader(got.stdout))
		if err == nil {
			err = oracle.CheckAssignment(f, answer, oracle.Truth)
		}
		if err != nil || answer.Truth != oracle.Truth(f) {
			t.Fatalf("seed %d: %v, %+v", seed, err, got)
		}
	}
}

func TestBenchRunsToolsAndSolversUnderLimits(t *testing.T) {
	oracle.Slow(t)
	w := newWorkspace(t)
	w.write(`=<b>$(touch hacked).cnf`, sparse)
	w.write("truth.tsv", "name\ttruth\nguess\tfalse\ncopycat\ttrue\n")
	args := []string{
		"bench", "-o", "r", ".", "--truth=truth.tsv", "--timeout=5", "--solver-timeout=0.3", "-j2", "--config=none", "--config=qbcp", "--config=mine=--skip=ve",
		"--tool=copy=cp {} {out}", "--tool=crash=sh -c 'exit 3'", "--solver=own=" + w.qprep + " solve", "--solver=slow=sh -c 'sleep 60'",
	}
	got := w.run(1, "", args...)
	w.contains(got.stderr, "crash never ran properly")
	w.contains(strings.Join(strings.Fields(got.stdout), " "), "Table 1", "Table 2", "mine slow 5 4 1", "crash 5 0 5", "none slow 0 0 0")
	w.contains(w.read("r/results.csv"), "2,guess,mine,finished,false,", "2,'=<b>$(touch hacked),copy,finished,unknown,", "crash,failed")
	w.contains(w.read("r/report.html"), "&lt;b&gt;$(touch hacked)", "data:image/svg")
	if strings.Contains(w.read("r/report.html"), "<b>") || strings.Contains(w.files(), " hacked ") {
		t.Error("a file name did not stay text")
	}

	// An interruption leaves a row cut off; only that one is run again.
	journal := w.read("r/runs.jsonl")
	w.write("r/runs.jsonl", journal[:len(journal)-20])
	got = w.run(1, "", append(args, "-v")...)
	if strings.Count(w.read("r/runs.jsonl"), "\n") != 25 || strings.Count(got.stderr, "/25 ") != 1 {
		t.Errorf("resumed with\n%s", got.stderr)
	}
	w.refused(1, "other flags", "", append(args, "--timeout=6")...)
	w.contains(w.run(1, "", "bench", "-o", "liar", "guess.qdimacs", "--truth=truth.tsv", "--tool=liar=sh -c 'exit 10'").stderr,
		"guess is true by liar and false by the table")
	w.contains(w.run(1, "", "bench", "-o", "both", "guess.qdimacs", "--config=default", "--tool=liar=sh -c 'exit 10'").stderr, "false by default")
}

func TestBenchLeavesBrokenPipesFatalToItsTools(t *testing.T) {
	w := newWorkspace(t)
	w.run(1, "", "bench", "-o", "r", "guess.qdimacs", `--tool=piped=sh -c 'kill -PIPE $$; exit 20'`)
	w.contains(w.read("r/results.csv"), "piped,failed")
}

func TestBenchKillsAtTheMemoryLimit(t *testing.T) {
	w := onLinux(t)
	w.run(0, "", "bench", "-o", "r", "guess.qdimacs", "--memory=30M", `--tool=hog=sh -c 'head -c 200000000 /dev/zero | tail -c 200000000 | sleep 9'`)
	w.contains(w.read("r/results.csv"), "hog,memory")
}

func TestShardsUnderGNUParallelMergeToTheWholeSet(t *testing.T) {
	w := newWorkspace(t)
	oracle.Tool(t, "parallel")
	got := w.shell(`parallel -j2 "$QPREP" bench --config=default --shard={}/4 -o shard-{} . ::: 1 2 3 4 >/dev/null &&
		"$QPREP" bench --merge -o all shard-* >/dev/null && cut -d, -f2,5 all/results.csv`)
	w.equal(got.stdout+got.stderr, "formula,truth\ncopycat,true\ndetour,true\nguess,false\nmirror,true\n")
}

func TestALinkToADescriptorIsWrittenAsThatDescriptor(t *testing.T) {
	w := onLinux(t)
	got := w.shell(`ln -s /dev/stdout first; ln -s first out; ln -s /dev/fd fds; echo kept >log
		"$QPREP" guess.qdimacs out >>log; "$QPREP" guess.qdimacs fds/3 3>>log
		{ echo before; "$QPREP" guess.qdimacs out; echo after; } >plain; cat log plain`)
	w.equal(got.stdout+got.stderr, "kept\n"+standardFalse+standardFalse+"before\n"+standardFalse+"after\n")
}

func TestTheCPULimitStopsARunAndAnIgnoredInterruptDoesNot(t *testing.T) {
	oracle.Slow(t)
	w := onLinux(t)
	w.write("in", hard())
	for limit, want := range map[string]preprocess.Stop{"kill -XCPU": preprocess.StopSignal, "kill -INT": preprocess.StopTimeout, "kill -HUP": preprocess.StopTimeout} {
		got := w.shell(`rm -f log; mkfifo log; trap '' INT HUP; "$QPREP" -vv --timeout=1 --effort=thorough --stats=s in -o out 2>log &
			{ read -r line; ` + limit + ` $!; cat; } <log >/dev/null; wait $!`)
		if got.exit != 0 || w.stats("s").Stopped != want {
			t.Errorf("%s: %+v, stopped by %v", limit, got, w.stats("s").Stopped)
		}
	}
}

func TestUlimitGivesAFormulaOrOneLine(t *testing.T) {
	w := onLinux(t)
	w.write("in", hard())
	got := w.shell(`ulimit -d 200000; { echo p cnf 2 1; yes 1 2 0; } 2>/dev/null | "$QPREP" - out`)
	if got.exit != 1 || strings.Count(got.stderr, "\n") != 1 || !strings.Contains(got.stderr, "out of memory") || strings.Contains(w.files(), "out") {
		t.Errorf("%+v", got)
	}
	got = w.shell(`ulimit -d 200000; mkfifo log; "$QPREP" -vv --effort=thorough --stats=s in -o out 2>log &
		{ read -r line; kill $!; cat; } <log >/dev/null; wait $!`)
	if got.exit != 0 || !strings.HasPrefix(w.read("out"), "p cnf ") || w.stats("s").Stopped != preprocess.StopSignal {
		t.Errorf("%+v", got)
	}
}

// A Go program starts its children from any of its threads.
func TestBenchCountsTheChildrenOfEveryThread(t *testing.T) {
	w := onLinux(t)
	w.write("hog", "head -c 200000000 /dev/zero | tail -c 200000000 | sleep 9")
	w.run(0, "", "bench", "-o", "r", "guess.qdimacs", "--memory=100M", "--tool=hog="+w.qprep+" bench -o inner --tool='sh hog'")
	w.contains(w.read("r/results.csv"), "hog,memory")
}

func TestNoOtherOutputIsTheInputHoweverThatIsOpened(t *testing.T) {
	w := newWorkspace(t)
	before := w.read("guess.qdimacs")
	for _, line := range []string{"solve -o $f <$f", "--map=$f <$f", "--stats=$f /dev/stdin <$f", "solve $f >>$f", "--map=m $f >m", "--assume=@$f --qrat=$f detour.qdimacs"} {
		if got := w.shell(`f=guess.qdimacs; "$QPREP" ` + line); got.exit != 2 || w.read("guess.qdimacs") != before {
			t.Errorf("%s: %+v", line, got)
		}
	}
}

func TestASignalEndsTheWaitForANamedPipe(t *testing.T) {
	oracle.Slow(t)
	w := onLinux(t)
	for _, files := range []string{"pipe", "guess.qdimacs pipe"} {
		got := w.shell(`rm -f pipe; mkfifo pipe; timeout --preserve-status --kill-after=20 1 "$QPREP" ` + files)
		if got.exit != 1 || !strings.Contains(got.stderr, "pipe: the run was stopped") {
			t.Errorf("%s: %+v", files, got)
		}
	}
}

func TestBenchCountsFailuresApartAndKnowsItsFormulas(t *testing.T) {
	w := newWorkspace(t)
	for _, solver := range []string{`sh -c 'echo no such flag >&2; exit 1'`, `sh -c 'echo no such flag >&2'`} {
		got := w.run(1, "", "bench", "-o", fmt.Sprint("r", len(solver)), "--config=none", "--solver=s="+solver, "guess.qdimacs")
		w.contains(got.stderr, "s never ran properly", "no such flag")
		w.contains(got.stdout, "Failures")
	}
	w.run(0, "", "bench", "--config=default", "guess.qdimacs")
	w.write("guess.qdimacs", w.read("detour.qdimacs"))
	w.refused(1, "another formula named guess", "", "bench", "--config=default", "guess.qdimacs")
}
