package test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

const (
	standardTrue  = "p cnf 1 1\ne 1 0\n1 0\n"
	standardFalse = "p cnf 1 2\ne 1 0\n1 0\n-1 0\n"
	sparse        = "p cnf 90 3\na 50 0\ne 70 90 0\n90 0\n50 70 -90 0\n-50 -70 0\n"
)

func (w workspace) stats(name string) (stats preprocess.Stats) {
	w.Helper()
	if err := json.Unmarshal([]byte(w.read(name)), &stats); err != nil {
		w.Fatal(err)
	}
	return stats
}

func TestDecidedFormulas(t *testing.T) {
	w := newWorkspace(t)
	w.equal(w.run(10, "", "copycat.qdimacs").stdout, standardTrue)
	w.equal(w.run(20, w.read("guess.qdimacs")).stdout, standardFalse)
	w.equal(w.run(10, "", "copycat.qdimacs", "--solved=empty").stdout, "p cnf 0 0\n")
	w.equal(w.run(20, "", "--solved=empty", "guess.qdimacs", "-").stdout, "p cnf 0 1\n0\n")
	w.equal(w.run(10, "p cnf 1 0\ne 1 0\n", "--keep-outer").stdout, "p cnf 2 1\ne 2 0\n2 0\n")
	w.equal(w.run(10, "p cnf 1 0\ne 1 0\n", "--keep-outer", "--solved=empty").stdout, "p cnf 0 0\n")
}

func TestNumbering(t *testing.T) {
	w := newWorkspace(t)
	w.equal(w.run(0, sparse, "--only=unit").stdout, "p cnf 70 2\na 50 0\ne 70 0\n-50 -70 0\n50 70 0\n")
	w.equal(w.run(0, sparse, "--only=unit", "--keep=0").stdout, "p cnf 2 2\na 1 0\ne 2 0\n-1 -2 0\n1 2 0\n")
}

func TestCopiesGetNumbersEvenAtTheTopOfTheRange(t *testing.T) {
	w := newWorkspace(t)
	w.write("in", strings.ReplaceAll(w.read("guess.qdimacs"), "6", "2147483647"))
	w.run(0, "", "--only=expand", "--qrat=proof", "in", "out")
	w.equal(w.run(0, "", "check", "in", "--qrat=proof", "--result=out").stdout, "s VERIFIED equivalent\n")
}

func TestOutputFiles(t *testing.T) {
	w := newWorkspace(t)
	plain := w.run(0, sparse, "--only=unit").stdout
	for name, magic := range map[string]string{"o.gz": "\x1f\x8b", "o.bz2": "BZh", "o.xz": "\xfd7zXZ", "o.zst": "\x28\xb5", "o": "p cnf"} {
		if got := w.run(0, sparse, "--only=unit", "-o", name); got.stdout+got.stderr != "" || !strings.HasPrefix(w.read(name), magic) {
			t.Errorf("%s: %+v", name, got)
		}
		w.equal(w.run(0, "", "--only=", name).stdout, plain)
	}
	w.run(20, "", "guess.qdimacs", "guess.qdimacs")
	w.equal(w.read("guess.qdimacs"), standardFalse)
}

func TestStatsAndLogs(t *testing.T) {
	w := newWorkspace(t)
	got := w.run(0, sparse, "--only=unit,fl-abs", "--stats=s.json", "-v")
	stats := w.stats("s.json")
	if stats.Stopped != preprocess.StopFixpoint || stats.Before != (preprocess.Size{Variables: 3, Universals: 1, Blocks: 2, Clauses: 3, Literals: 6}) ||
		stats.After.Literals != 4 || len(stats.Fixed) != 1 || stats.Fixed[0].Block != 2 || stats.Fixed[0].Seconds <= 0 || stats.Fixed[0].Seconds > stats.Seconds || stats.Techniques["fl-abs"].Probes == 0 {
		t.Errorf("%+v", stats)
	}
	w.contains(w.read("s.json"), `"status":"unknown"`, `"rounds":`, `"seconds":`, `"clauses_removed":`, `"propagations":`, `"literal":90,"by":"unit"`)
	w.contains(got.stderr, "c fl-abs ")
	for line := range strings.Lines(got.stderr) {
		if !strings.HasPrefix(line, "c ") {
			t.Errorf("log line %q", line)
		}
	}
	w.equal(w.run(10, "p cnf 0 0\n1 0\n", "-q").stderr, "")
	w.contains(w.run(10, "p cnf 0 1\n1 0\n").stderr, "c warning: <stdin>:1: ")
}

func TestBloqqerFlags(t *testing.T) {
	w := newWorkspace(t)
	got := w.run(0, "", "--partial-assignment=1", "--bce=0", "--ble=0", "--eq=0", "--ve=0", "--exp=0", "--hte=0", "--cce=0", "--timeout=0.000001", "--stats=s", "detour.qdimacs")
	for _, name := range []preprocess.Technique{"qbce", "ble", "equiv", "ve", "expand", "hte", "cce"} {
		if _, ran := w.stats("s").Techniques[name]; ran {
			t.Errorf("%s ran: %+v", name, got)
		}
	}
	w.equal(w.run(10, "", "--partial-assignment=1", "detour.qdimacs").stdout, "p cnf 3 3\ne 1 2 3 0\n1 0\n-2 0\n3 0\n")
}

func TestWrongUsage(t *testing.T) {
	w := newWorkspace(t)
	for message, args := range map[string][]string{
		"unit, pure, fl-abs": {"--only=units"}, "seconds (10": {"--timeout=-1"}, "500M": {"--memory=lots"}, "one of": {"--effort=max"},
		"unknown flag": {"--frobnicate"}, "too many files": {"a", "b", "c"}, "two outputs": {"--map=x", "-", "x"}, "positive": {"--max-literals=0"},
		"is an input": {"--stats=plan.py", "plan.py"}, "either --qrat": {"check", "guess.qdimacs"}, "takes a map": {"extend"},
		"only the abstraction": {"solve", "--engine=selection", "--cap=c"}, "I/N": {"bench", "--shard=3/2", "."},
	} {
		w.refused(2, message, "", args...)
	}
	w.contains(w.run(0, "", "-h").stdout, "--keep-outer", "fl-qres", "qprep solve")
	w.contains(w.run(0, "", "--version").stdout, "qprep ")
}

func TestBadInputLosesNothing(t *testing.T) {
	w := newWorkspace(t)
	w.write("out", "precious")
	before := w.files()
	w.refused(1, "<stdin>:2: file ends after 1 of 2 clauses; it looks cut off (--force", "p cnf 1 2\n1 0\n", "-o", "out", "--map=m", "--qrat=p")
	w.refused(1, "--max-literals", sparse, "--max-literals=5", "-o", "out")
	w.refused(1, `no\nsuch: `, "", "no\nsuch", "out")
	// The input is bad too, but the destination is looked at first.
	for _, flag := range []string{"--output", "--map", "--qrat", "--stats"} {
		w.refused(1, "missing/x: ", "garbage", flag+"=missing/x")
	}
	w.equal(w.read("out"), "precious")
	w.equal(w.files(), before)
	w.run(10, "p cnf 1 2\n1 0\n", "--force")
}

func TestLimitsLeaveAValidFormula(t *testing.T) {
	w := newWorkspace(t)
	// This limit passes while the input is read.
	got := w.run(0, "p cnf 3 3\ne 1 3 0\na 2 0\n1 1 2 0\n3 -3 0\n-1 3 0\n", "--timeout=1ns", "--stats=s")
	w.equal(got.stdout+string(w.stats("s").Stopped), "p cnf 3 2\ne 1 3 0\n1 0\n-1 3 0\ntimeout")
	got = w.run(0, hard(), "--timeout=200ms", "--effort=thorough", "--stats=s")
	if w.stats("s").Stopped != preprocess.StopTimeout || oracle.Parse(t, got.stdout).Matrix.Len() == 0 {
		t.Errorf("%+v", w.stats("s"))
	}
	w.run(0, large(), "--memory=1M", "--stats=s")
	if stats := w.stats("s"); stats.Stopped != preprocess.StopMemory || stats.Techniques["fl-abs"].Probes > 0 {
		t.Errorf("%+v", stats)
	}
}

func TestTheSameInputGivesTheSameBytes(t *testing.T) {
	w := newWorkspace(t)
	text := oracle.Text(generate.Large(generate.FrequentLiteral, 3000))
	first := w.run(0, text, "--skip=trivial,expand,search")
	w.equal(w.run(0, text, "--skip=trivial,expand,search").stdout, first.stdout)
}

func TestExtend(t *testing.T) {
	w := newWorkspace(t)
	const plan = "s cnf 1 6 6\nV 1 0\nV -2 0\nV 3 0\n"
	w.run(10, "", "--map=decided", "detour.qdimacs")
	w.equal(w.run(10, "", "extend", "decided").stdout, plan)
	w.equal(w.run(10, "s cnf 1 1 1\nV 1 0\n", "extend", "decided", "-").stdout, plan)
	w.refused(1, "does not belong", "UNSAT\n", "extend", "decided", "-")

	// Variable 2 is pure, and 3 becomes 2.
	w.run(0, "", "--only=pure", "--keep=0", "--map=open", "detour.qdimacs")
	w.equal(w.run(10, "", "solve", "detour.qdimacs").stdout, plan)
	w.equal(w.run(20, "UNSAT\n", "extend", "open", "-").stdout, "s cnf 0 6 6\n")
	w.equal(w.run(0, "s cnf -1\n", "extend", "open").stdout, "s cnf -1 6 6\n")
	w.refused(1, "variable 99 is not in the outermost block", "SAT\nV 99 0\n", "extend", "open", "-")
	w.refused(1, "it is for 70 variables", "s cnf 1 70 2\n", "extend", "open", "-")
	w.refused(1, "no verdict", "", "extend", "open", "-")
	w.write("cut", strings.TrimSuffix(w.read("open"), "end\n"))
	w.refused(1, "cut off", "SAT\n", "extend", "cut", "-")
}

func TestProofs(t *testing.T) {
	w := newWorkspace(t)
	w.run(20, "", "guess.qdimacs", "--qrat=p.gz", "out")
	w.equal(w.run(0, "", "check", "guess.qdimacs", "--qrat=p.gz", "--result=out").stdout, "s VERIFIED false\n")
	w.refused(1, "copycat.qdimacs: not the result", "", "check", "guess.qdimacs", "--qrat=p.gz", "--result=copycat.qdimacs")
	w.refused(1, "p.gz:", "", "check", "detour.qdimacs", "--qrat=p.gz")
	w.run(0, sparse, "--only=unit", "--keep=0", "--qrat=p", "-o", "out")
	w.equal(w.run(0, sparse, "check", "-", "--qrat=p", "--result=out").stdout, "s VERIFIED equivalent\n")
	w.refused(1, "--result", sparse, "check", "-", "--qrat=p")
}

func TestSolve(t *testing.T) {
	w := newWorkspace(t)
	for _, engine := range []string{"auto", "abstraction", "selection", "strategy"} {
		w.equal(w.run(20, "", "solve", "--engine="+engine, "--no-preprocess", "guess.qdimacs").stdout, "s cnf 0 6 5\n")
		w.equal(w.run(20, "p cnf 2 2\na 1 0\ne 2 0\n-1 2 0\n-1 -2 0\n", "--threads=1", "solve", "--engine="+engine).stdout, "s cnf 0 2 2\nV 1 0\n")
	}
	for file, magic := range map[string]string{"c.aag": "aag ", "c.aig": "aig "} {
		w.run(10, "", "solve", "--certificate="+file, "--map=m", "--stats=s", "detour.qdimacs")
		w.equal(w.read(file)[:4], magic)
		w.equal(w.run(0, "", "check", "detour.qdimacs", "--certificate="+file).stdout, "s VERIFIED true\n")
		w.refused(1, file+": ", "", "check", "guess.qdimacs", "--certificate="+file)
	}
	w.equal(w.run(10, "", "extend", "m").stdout, "s cnf 1 6 6\nV 1 0\nV -2 0\nV 3 0\n")
	for stop, limit := range map[preprocess.Stop]string{preprocess.StopTimeout: "--timeout=0.1", preprocess.StopMemory: "--memory=1M"} {
		w.equal(w.run(0, hard(), "solve", limit, "--certificate=none.aag", "--stats=s").stdout, "s cnf -1 800 3700\n")
		if stats := w.stats("s"); stats.Stopped != stop || stats.Status != qdimacs.Unknown || strings.Contains(w.files(), "none") {
			t.Errorf("%s: %+v", limit, stats)
		}
	}
}

func TestABCReadsBinaryCertificates(t *testing.T) {
	w := newWorkspace(t)
	abc := oracle.Tool(t, "berkeley-abc")
	w.run(20, "", "solve", "--certificate=c.aig", "guess.qdimacs")
	got := w.start(w.command(abc, "-c", "read c.aig; print_io"))()
	w.contains(got.stdout, "Primary inputs (4)", "Primary outputs (2)")
}

func TestTheFirstCommandOfTheReadmeShowsASimplifiedFormula(t *testing.T) {
	readme, err := os.ReadFile("../README.md")
	if err != nil {
		t.Fatal(err)
	}
	_, command, _ := strings.Cut(string(readme), "go run . ")
	command, _, _ = strings.Cut(command, "#")
	w := newWorkspace(t)
	w.contains(w.run(0, "", strings.Fields(strings.ReplaceAll(command, "examples/", ""))...).stdout, "p cnf 6 3\n")
}
