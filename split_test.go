package main

import (
	"os"
	"path/filepath"
	"qprep/internal/testkit/oracle"
	"strings"
	"testing"
)

func TestJoinJudgesTheAnswers(t *testing.T) {
	w := newWorkspace(t)
	w.write("f", "p cnf 14 4\ne 1 12 0\na 13 0\ne 14 0\n1 12 14 0\n-1 12 14 0\n13 -14 0\n1 -12 13 14 0\n")
	w.run(0, "", "split", "--parts=1", "--only=", "f", "d")
	w.refused(1, "not empty", "", "split", "f", "d")
	const part = "d/part-1.qdimacs"
	for _, missing := range []string{"", "s cnf -1 14 4\n", "Killed\n", "UNSA", "s cnf 1 14 4\nV 1 0\nV 1", "s cnf 1 14 4\nV 1 0\n"} {
		w.write(part+".answer", missing)
		w.equal(w.run(0, "", "join", "d").stdout, "s cnf -1 14 4\n")
		w.equal(w.run(0, "", "join", "--open", "d").stdout, filepath.FromSlash(part)+"\n")
	}
	w.write(part+".answer", "r SAT\nv 1 12 0")
	w.equal(w.run(10, "", "join", "d").stdout, "s cnf 1 14 4\nV 1 0\nV 12 0\n")
	w.write(part+".answer", "SAT\n")
	got := w.run(10, "", "join", "d")
	w.equal(got.stdout, "s cnf 1 14 4\n")
	w.contains(got.stderr, "has no assignment")
	w.write(part+".answer", "SAT\nUNSAT\n")
	w.refused(1, "part-1.qdimacs.answer:2: the answer says both", "", "join", "d")
	w.write(part, w.read(part)+"c\n")
	w.refused(1, "part-1.qdimacs: the part was changed", "", "join", "d")
	w.write("d/manifest.json", strings.Replace(w.read("d/manifest.json"), `"version":1`, `"version":2`, 1))
	w.refused(1, "manifest.json: the manifest has format version 2", "", "join", "d")
	w.refused(1, "split has not finished", "", "join", ".")
}

// The solver gives up on the first parts, as if it had timed out or was killed, so that they are split again.
func TestTheRecipeForGNUParallel(t *testing.T) {
	oracle.Tool(t, "parallel")
	w := newWorkspace(t)
	if err := os.Symlink(w.qprep, w.path("qprep")); err != nil {
		t.Fatal(err)
	}
	w.write("f", pigeons(9))
	w.write("solver", `case $1 in *.split/*) exec qprep solve --threads=1 "$1" ;; */part-1.*) exit 1 ;; *) exec qprep solve "$1" ;; esac`)
	script := `PATH="$PWD:$PATH"; qprep split --parts=3 --only= f "my parts"; sh split-parallel.sh f "my parts" 3 60 sh solver`
	if got := w.start(w.command("sh", "-c", script))(); got.exit != 20 || got.stdout != "s cnf 0 90 415\n" {
		t.Errorf("%+v", got)
	}
	w.contains(w.read("my parts/part-1.qdimacs.split/manifest.json"), "qprep-split")
}
