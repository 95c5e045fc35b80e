package test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOutputFiles(t *testing.T) {
	w := newWorkspace(t)
	plain := w.run(0, sparse, "--only=unit").stdout
	for name, magic := range map[string]string{
		"o":     "p cnf",
		"o.gz":  "\x1f\x8b",
		"o.bz2": "BZh",
		"o.xz":  "\xfd7zXZ",
		"o.zst": "\x28\xb5",
	} {
		got := w.run(0, sparse, "--only=unit", "-o", name)
		w.equal(got.stdout+got.stderr, "")
		w.equal(w.read(name)[:len(magic)], magic)
		w.equal(w.run(0, "", "--only=", name).stdout, plain)
	}
	w.run(20, "", "guess.qdimacs", "guess.qdimacs")
	w.equal(w.read("guess.qdimacs"), standardFalse)
}

func TestBadInputLosesNothing(t *testing.T) {
	w := newWorkspace(t)
	w.write("out", "precious")
	before := w.files()
	const short = "p cnf 1 2\n1 0\n"
	w.refused(1, "<stdin>:2: file ends after 1 of 2 clauses; it looks cut off (--force", short,
		"-o", "out", "--map=m", "--qrat=p")
	w.refused(1, "cut off", short, "solve", "--certificate=out", "--core=core")
	w.refused(1, "--max-literals", sparse, "--max-literals=5", "-o", "out")
	w.refused(1, `no\nsuch: `, "", "no\nsuch", "out")
	// The input is bad too, but the destination is opened first.
	for _, flag := range []string{"--output", "--map", "--qrat", "--stats"} {
		w.refused(1, "missing/x: ", "garbage", flag+"=missing/x")
	}
	w.equal(w.read("out"), "precious")
	w.equal(w.files(), before)
	w.run(10, short, "--force")
}

func TestASecondFileNameThatMayBeAnInputIsRefused(t *testing.T) {
	w := newWorkspace(t)
	// What qprep wrote itself is protected too: it may be the input of a later experiment.
	for in, out := range map[string]string{"guess.qdimacs": "tidy.qdimacs", "mirror.qcir": "tidy.QCIR.gz"} {
		w.run(0, "", "--only=", in, out)
		tidy := w.read(out)
		w.refused(2, "-o FILE", "", in, out)
		w.equal(w.read(out), tidy)
	}
	w.must(os.Mkdir(w.path("elsewhere"), 0o700))
	for name, content := range map[string]string{
		"empty.qdimacs":                         "",
		"other.cnf":                             standardTrue,
		filepath.Join("elsewhere", "f.qdimacs"): standardTrue,
	} {
		w.write(name, content)
		w.run(20, "", "guess.qdimacs", name)
		w.equal(w.read(name), standardFalse)
	}
	w.run(20, "", "guess.qdimacs", "-o", "tidy.qdimacs")
	w.equal(w.read("tidy.qdimacs"), standardFalse)
	w.run(10, "", "as", "bloqqer", "copycat.qdimacs", "tidy.qdimacs")
	w.equal(w.read("tidy.qdimacs"), "p cnf 0 0\n")
}

func TestAnOutputThatARunDoesNotFillIsDeleted(t *testing.T) {
	w := newWorkspace(t)
	outputs := []string{"--map=map", "--qrat=proof", "--certificate=functions", "--core=core"}
	solve := func(exit int, formula string, flags ...string) {
		t.Helper()
		for _, name := range []string{"map", "proof", "functions", "core", "cap"} {
			w.write(name, "stale")
		}
		w.run(exit, formula, append([]string{"solve"}, flags...)...)
	}
	solve(0, hard(), append(outputs, "--timeout=0.1")...)
	w.absent("map", "proof", "functions", "core")
	solve(0, hard(), "--timeout=0.1", "--cap=cap")
	w.absent("cap")
	solve(10, w.read("detour.qdimacs"), append(outputs, "--no-preprocess")...)
	w.absent("proof", "core")
	w.lacks(w.read("map")+w.read("functions"), "stale")
	solve(20, strings.Replace(copies, "d 4 2 0", "d 4 1 0", 1), outputs...)
	w.absent("functions")
	w.lacks(w.read("map")+w.read("proof")+w.read("core"), "stale")

	// The second split finds its folder finished, and so has no statistics.
	w.run(0, "", "split", "--only=", "--parts=1", "--stats=s", "guess.qdimacs", "d")
	w.contains(w.read("s"), `"status"`)
	w.run(0, "", "split", "--only=", "--parts=1", "--stats=s", "guess.qdimacs", "d")
	w.absent("s")
}

func TestANameGetsItsFormatOrIsRefused(t *testing.T) {
	w := newWorkspace(t)
	before := w.files()
	for line, message := range map[string]string{
		"mirror.qcir out.aig":                      "can only be QDIMACS (.qdimacs)",
		"mirror.qcir -o out.v.gz":                  "asks for Verilog",
		"mirror.qcir --to=qcir out.qdimacs":        "--to=qcir",
		"mirror.qcir --to=qdimacs -o out.qcir":     "--to=qdimacs",
		"mirror.qcir --map=out.qdimacs":            "which --map does not write",
		"mirror.qcir --qrat=out.aag":               "which --qrat does not write",
		"split mirror.qcir d --stats=out.cnf":      "which --stats does not write",
		"solve mirror.qcir -o out.qcir":            "which --output does not write",
		"solve mirror.qcir --certificate=out.blif": "can only be text AIGER (.aag) or binary AIGER",
		"solve guess.qdimacs --core=out.qcir":      "can only be QDIMACS",
		"solve mirror.qcir --core=out.qdimacs":     "can only be QCIR",
		"solve guess.qdimacs --core=out.aig":       "asks for binary AIGER",
	} {
		w.refused(2, message, "", strings.Fields(line)...)
	}
	w.refused(2, "can only be text AIGER", "",
		"solve", "guess.qdimacs", "--certificate=c.aig", "--certificate-numbering=variables")
	w.equal(w.files(), before)
	for name, start := range map[string]string{"out.cnf": "p cnf", "out.QCIR": "#QCIR", "out.txt": "p cnf"} {
		w.run(0, "", "--only=", "mirror.qcir", "-o", name)
		w.equal(w.read(name)[:len(start)], start)
	}
	w.contains(w.run(0, copies, "--only=", "-o", "out.qdimacs").stderr, "out.qdimacs gets DQDIMACS")
}

// The released program wrote these files.
func TestCertificatesOfEveryVersionOpen(t *testing.T) {
	w := newWorkspace(t)
	w.must(os.CopyFS(w.dir, os.DirFS("testdata/certificates")))
	w.verified("true", "parity.qdimacs", "--assume=1", "--certificate=comment1.aag")
	w.refused(1, `made with --assume="1"`, "", "check", "parity.qdimacs", "--certificate=comment1.aag")
	w.contains(w.read("hints1.aag"), "\nqprep-hints 1\n")
	w.verified("true", "parity.qdimacs", "--certificate=hints1.aag")
}
