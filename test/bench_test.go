//go:build unix

package test

import (
	"fmt"
	"strings"
	"testing"

	"qprep/internal/testkit/oracle"
)

func TestBenchReportsHowItWasRun(t *testing.T) {
	w := onLinux(t)
	w.write("caf\xe9.qdimacs", w.read("guess.qdimacs"))
	const name = `<a&b_\%>`
	for range 2 {
		w.run(0, "", "bench", "--config=default", "--config="+name+"=--only=",
			"--solver=true=sh -c 'exit 20'", "--shard=1/4", "-o", "one", "caf\xe9.qdimacs")
	}
	if rows := strings.Count(w.read("one/results.csv"), "caf"); rows != 2 {
		t.Errorf("%d rows for one formula and two configurations", rows)
	}
	got := w.run(0, "", "bench", "--merge", "-o", "all", "one")
	w.contains(got.stderr, "of 4 shards, these are missing: 2-4")
	w.contains(w.read("all/report.html"), "qprep bench --config=default", "10 s for a configuration",
		"SHA-256", "cores", "<button>CPU</button>", "&lt;a&amp;b")
	w.contains(w.read("all/tables.tex"), `\begin{tabular}`,
		`\textless{}a\&b\_\textbackslash{}\%\textgreater{} & 1 &`)
	w.run(0, "", "bench", "--config=default", "--solver=depqbf=true", "-o", "two", "guess.qdimacs",
		"detour.qdimacs")
	w.contains(w.read("two/plots/cactus-depqbf.svg"), "formulas solved", "seconds, with depqbf", ">default<")
	w.contains(w.read("all/runs.jsonl"), `"cpu_seconds":`)
}

func TestBenchRunsToolsAndSolversUnderLimits(t *testing.T) {
	oracle.Slow(t)
	w := newWorkspace(t)
	w.write(`=<b>$(touch hacked).cnf`, sparse)
	w.write("truth.tsv", "name\ttruth\nguess\tfalse\ncopycat\ttrue\n")
	args := []string{
		"bench",
		"-o",
		"r",
		".",
		"--truth=truth.tsv",
		"--timeout=5",
		"--solver-timeout=0.3",
		"-j2",
		"--config=none",
		"--config=qbcp",
		"--config=mine=--skip=ve",
		"--tool=copy=cp {} {out}",
		"--tool=crash=sh -c 'exit 3'",
		"--solver=own=" + w.qprep + " solve",
		"--solver=slow=sh -c 'sleep 60'",
	}
	got := w.run(1, "", args...)
	w.contains(got.stderr, "crash never ran properly")
	w.contains(strings.Join(strings.Fields(got.stdout), " "), "Table 1", "Table 2", "mine slow 5 4 1",
		"crash 5 0 5", "none slow 0 0 0")
	w.contains(w.read("r/results.csv"), "2,guess,mine,finished,false,",
		"2,'=<b>$(touch hacked),copy,finished,unknown,", "crash,failed")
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
	w.contains(w.run(1, "", "bench", "-o", "liar", "guess.qdimacs", "--truth=truth.tsv",
		"--tool=liar=sh -c 'exit 10'").stderr,
		"guess is true by liar and false by the table")
	got = w.run(1, "", "bench", "-o", "both", "guess.qdimacs", "--config=default",
		"--tool=liar=sh -c 'exit 10'")
	w.contains(got.stderr, "false by default")
}

func TestBenchLeavesBrokenPipesFatalToItsTools(t *testing.T) {
	w := newWorkspace(t)
	w.run(1, "", "bench", "-o", "r", "guess.qdimacs", `--tool=piped=sh -c 'kill -PIPE $$; exit 20'`)
	w.contains(w.read("r/results.csv"), "piped,failed")
}

func TestBenchKillsAtTheMemoryLimit(t *testing.T) {
	w := onLinux(t)
	w.run(0, "", "bench", "-o", "r", "guess.qdimacs", "--memory=30M",
		`--tool=hog=sh -c 'head -c 200000000 /dev/zero | tail -c 200000000 | sleep 9'`)
	w.contains(w.read("r/results.csv"), "hog,memory")
}

func TestShardsUnderGNUParallelMergeToTheWholeSet(t *testing.T) {
	w := newWorkspace(t)
	oracle.Tool(t, "parallel")
	got := w.shell(`seq 4 |
		parallel -j2 "$QPREP" bench --config=default --shard={}/4 -o shard-{} . >/dev/null &&
		"$QPREP" bench --merge -o all shard-* >/dev/null && cut -d, -f2,5 all/results.csv`)
	w.equal(got.stdout+got.stderr, "formula,truth\ncopycat,true\ndetour,true\nguess,false\nmirror,true\n")
}

// A Go program starts its children from any of its threads.
func TestBenchCountsTheChildrenOfEveryThread(t *testing.T) {
	w := onLinux(t)
	w.write("hog", "head -c 200000000 /dev/zero | tail -c 200000000 | sleep 9")
	w.run(0, "", "bench", "-o", "r", "guess.qdimacs", "--memory=100M",
		"--tool=hog="+w.qprep+" bench -o inner --tool='sh hog'")
	w.contains(w.read("r/results.csv"), "hog,memory")
}

func TestBenchCountsFailuresApartAndKnowsItsFormulas(t *testing.T) {
	w := newWorkspace(t)
	for _, solver := range []string{
		`sh -c 'echo no such flag >&2; exit 1'`,
		`sh -c 'echo no such flag >&2'`,
	} {
		got := w.run(1, "", "bench", "-o", fmt.Sprint("r", len(solver)), "--config=none",
			"--solver=s="+solver, "guess.qdimacs")
		w.contains(got.stderr, "s never ran properly", "no such flag")
		w.contains(got.stdout, "Failures")
	}
	w.run(0, "", "bench", "--config=default", "guess.qdimacs")
	w.write("guess.qdimacs", w.read("detour.qdimacs"))
	w.refused(1, "another formula named guess", "", "bench", "--config=default", "guess.qdimacs")
}

func TestBenchNamesAScriptByItsFormat(t *testing.T) {
	w := newWorkspace(t)
	w.write("mask.smt2", maskScript)
	solver := `--solver=own=sh -c 'basename "$0" >"$1"; exit 10' {} '` + w.path("seen") + `'`
	w.run(0, "", "bench", "--config=none", solver, "-o", "r", "mask.smt2")
	w.equal(w.read("seen"), "in.smt2\n")
}
