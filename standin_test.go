//go:build unix

package main

import (
	"strings"
	"testing"

	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

func TestCommandLinesOfOtherTools(t *testing.T) {
	w := newWorkspace(t)
	const emptyTrue, emptyFalse, plan = "p cnf 0 0\n", "p cnf 0 1\n0\n", "s cnf 1 2 2\nV -1 0\nV 2 0\n"
	w.write("units", "p cnf 2 2\ne 1 2 0\n-1 0\n2 0\n")
	w.write("units.qcir", "exists(1, b)\noutput(g)\ng = and(-1, b)\n")
	w.write("hard", pigeons(13))
	for _, c := range []struct {
		line, stdout string
		exit         int
	}{
		{"bloqqer --timeout=100 units", emptyTrue, 10},
		{"bloqqer --keep=0 --no-hte --excess=3 guess.qdimacs -", emptyFalse, 20},
		{"bloqqer --partial-assignment=1 --keep=1 units", "p cnf 2 2\ne 1 2 0\n-1 0\n2 0\n", 10},
		{"bloqqer -n units", "", 10},
		{"hqspre --hidden 2 --univ_exp 2 guess.qdimacs --outfile /dev/stdout", emptyFalse, 20},
		{"hqspre --pipe --timeout 5 units", emptyTrue, 10},
		{"hqspre units", "", 10},
		{"qratpre+ --print-formula --no-qat --soft-time-limit=5 units 30", emptyTrue, 0},
		{"qratpre+ units", "", 0},
		{"depqbf units 30", "SAT\n", 10},
		{"depqbf --dep-man=simple guess.qdimacs", "UNSAT\n", 20},
		{"depqbf units --qdo --no-dynamic-nenofex", plan, 10},
		{"depqbf --max-secs=0.2 hard", "UNKNOWN\n", 0},
		{"depqbf --pretty-print units", w.read("units"), 0},
		{"caqe --preprocessor=bloqqer --qdo units", plan + "c Satisfiable\n", 10},
		{"caqe --preprocessor hqspre --miniscoping 0 guess.qdimacs", "c Unsatisfiable\n", 20},
		{"quabs --preprocessing 0 --partial-assignment units.qcir", "V -1 b 0\nr SAT\n", 10},
		{"quabs guess.qdimacs", "r UNSAT\n", 20},
	} {
		w.equal(w.run(c.exit, "", append([]string{"as"}, strings.Fields(c.line)...)...).stdout, c.stdout)
	}
	for line, message := range map[string]string{
		"depqbf --trace units": "--trace of depqbf", "quabs -c units": "-c of quabs", "bloqqer --typo units": "no flag --typo",
		"caqe units more": "no further file", "hqspre units -o": "needs a value", "minisat": "one of bloqqer",
	} {
		w.refused(2, message, "", append([]string{"as"}, strings.Fields(line)...)...)
	}
	got := w.run(0, "", "as", "depqbf", "--version")
	w.contains(got.stdout, "qprep")
	w.equal(strings.Fields(got.stderr)[1], "6.03")
}

func TestLinksStandInAndReplaceNothing(t *testing.T) {
	w := newWorkspace(t)
	w.write("caqe", "precious")
	w.refused(1, "caqe: exists", "", "as", "--install", ".")
	w.equal(w.read("caqe"), "precious")
	w.run(0, "", "as", "--install=bin")
	w.run(0, "", "as", "--install=bin")
	got := w.shell(`PATH=$PWD/bin:$PATH; bloqqer --partial-assignment=1 <detour.qdimacs | caqe --qdo`)
	answer, err := qdimacs.ReadAnswer(strings.NewReader(got.stdout))
	if f := oracle.Parse(t, w.read("detour.qdimacs")); err != nil || len(answer.Assignment) == 0 || oracle.Truth(oracle.Substitute(f, answer.Assignment...)) != qdimacs.True {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestExtendReadsEveryDialect(t *testing.T) {
	w := newWorkspace(t)
	w.write("in", "p cnf 2 1\ne 1 2 0\n1 2 0\n")
	w.run(0, "", "--only=", "--map=m", "in")
	for _, answer := range []string{"V -1 2 0\nr SAT\n", "v -1 +2\ns cnf 1\n", "V 2\nc Satisfiable\n", "SATISFIABLE\n\nv -1 2 0"} {
		w.equal(w.run(10, answer, "extend", "m").stdout, "s cnf 1 2 1\nV -1 0\nV 2 0\n")
	}
}
