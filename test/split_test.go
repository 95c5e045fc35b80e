package test

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestJoinJudgesTheAnswers(t *testing.T) {
	w := newWorkspace(t)
	w.write("f", "p cnf 14 4\ne 1 12 0\na 13 0\ne 14 0\n1 12 14 0\n-1 12 14 0\n13 -14 0\n1 -12 13 14 0\n")
	w.run(0, "", "split", "--parts=1", "--only=", "f", "d")
	w.run(0, "", "split", "--only=", "--parts", "1", "-v", "f", "d")
	w.refused(1, "d: the folder is not empty and was split with the flags", "", "split", "f", "d")
	w.refused(1, "d: the folder is not empty and was split from another formula", "", "split",
		"--parts=1", "--only=", "guess.qdimacs", "d")
	const part = "d/part-1.qdimacs"
	for _, missing := range []string{
		"",
		"s cnf -1 14 4\n",
		"Killed\n",
		"UNSA",
		"s cnf 1 14 4\nV 1 0\nV 1",
		"s cnf 1 14 4\nV 1 0\n",
	} {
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
	for _, foreign := range []string{"s cnf 0 3 3\n", "c qprep-answer 1 sha256 00ff\nUNSAT\n"} {
		w.write(part+".answer", foreign)
		w.refused(1, "part-1.qdimacs.answer: the answer belongs to another formula", "", "join", "d")
	}
	w.write(part+".answer", "SAT\nUNSAT\n")
	w.refused(1, "part-1.qdimacs.answer:2: the answer says both", "", "join", "d")
	w.write(part, w.read(part)+"c\n")
	w.refused(1, "part-1.qdimacs: the part was changed", "", "join", "d")
	w.write("d/manifest.json", strings.Replace(w.read("d/manifest.json"), `"version":2`, `"version":3`, 1))
	w.refused(1, "manifest.json: the manifest has format version 3", "", "join", "d")
	w.refused(1, "split has not finished", "", "join", ".")
}
