//go:build unix

package test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

func TestCommandLinesOfOtherTools(t *testing.T) {
	w := newWorkspace(t)
	const (
		emptyTrue  = "p cnf 0 0\n"
		emptyFalse = "p cnf 0 1\n0\n"
		plan       = "s cnf 1 2 2\nV -1 0\nV 2 0\n"
	)
	w.write("units", "p cnf 2 2\ne 1 2 0\n-1 0\n2 0\n")
	w.write("units.qcir", "exists(1, b)\noutput(g)\ng = and(-1, b)\n")
	w.write("gate.qcir", "output(-4)\n3 = or(1, -2)\n4 = forall(1, 2; 3)\n#symboltable\n#1 7\n#2 key\n")
	w.write("redefined.qcir", "output(1)\n1 = or()\n1 = and()\n")
	w.write("short", "p cnf 1 2\ne 1 0\n1 0\n")
	w.write("hard", hard())
	for _, c := range []struct {
		line, stdout string
		exit         int
	}{
		{"bloqqer --timeout=100 units", emptyTrue, 10},
		{"bloqqer --keep=0 --no-hte --excess=3 guess.qdimacs -", emptyFalse, 20},
		{"bloqqer --partial-assignment=1 --keep=1 units", "p cnf 2 2\ne 1 2 0\n-1 0\n2 0\n", 10},
		{"bloqqer -n units", "", 10},
		{"hqspre --hidden 2 --univ_exp 2 guess.qdimacs --outfile /dev/stdout", emptyFalse, 20},
		{"hqspre --pipe --timeout 5 --compress false units", emptyTrue, 0},
		{"hqspre units", "", 10},
		{"qratpre+ --print-formula --no-qat --soft-time-limit=5 units 30", emptyTrue, 0},
		{"qratpre+ units", "", 0},
		{"depqbf units 30", "SAT\n", 10},
		{"depqbf --dep-man=simple guess.qdimacs", "UNSAT\n", 20},
		{"depqbf units --qdo --no-dynamic-nenofex", plan, 10},
		{"depqbf --max-secs=0.2 hard", "UNKNOWN\n", 0},
		{"depqbf --pretty-print units", w.read("units"), 0},
		{"caqe --preprocessor=bloqqer --qdo units", plan + "\nc Satisfiable\n", 10},
		{"quabs --num-variables 9 --use-partial-deref 1 units.qcir", "r SAT\n", 10},
		{"qute --rrs clauses -- units.qcir", "SAT\n", 10},
		{"qfun -- units.qcir", "s cnf 1\nv -1 +b\n", 10},
		{"caqe --preprocessor hqspre --miniscoping 0 guess.qdimacs", "c Unsatisfiable\n", 20},
		{"quabs --preprocessing 0 --partial-assignment units.qcir", "V -1 b 0\nr SAT\n", 10},
		{"quabs guess.qdimacs", "r UNSAT\n", 20},
		{"quabs --assignment-minimization 1 --partial-assignment gate.qcir", "V -7 key 0\nr SAT\n", 10},
		{"quabs -c units.qcir", "aag 0 0 0 3 0\n0\n1\n1\no0 1\no1 b\no2 result\nc\nSAT\n", 10},
		{"quabs redefined.qcir", "r SAT\n", 10},
		{"qfun -vv -S3 --no-a -b 2 units.qcir", "s cnf 1\nv -1 +b\n", 10},
		{"qute --restarts luby --partial-cert units.qcir", "SAT\nv -1 b 0\n", 10},
		{"qute -t 0.2 hard", "UNDEF\n", 0},
		{"caqe -vvv units", "c Satisfiable\n", 10},
		{"depqbf --seed=1 short", "SAT\n", 10},
		{"qratpre+ --limit-global-iterations=1 short", "", 0},
	} {
		w.equal(w.run(c.exit, "", append([]string{"as"}, strings.Fields(c.line)...)...).stdout, c.stdout)
	}
	for line, message := range map[string]string{
		"depqbf --trace units":      "--trace of depqbf",
		"bloqqer --split=4 units":   "--split of bloqqer",
		"bloqqer --no-quantify-all": "quantify-all of bloqqer",
		"qfun -E":                   "-E of qfun",
		"bloqqer --typo units":      "no flag --typo",
		"caqe units more":           "no further file",
		"hqspre units -o":           "needs a value",
		"minisat":                   "one of bloqqer",
	} {
		w.refused(2, message, "", append([]string{"as"}, strings.Fields(line)...)...)
	}
	got := w.run(1, "", "as", "caqe", "short")
	w.equal(got.stderr, "qprep: short:3: file ends after 1 of 2 clauses; it looks cut off\n")
	w.refused(1, "--force", "", "as", "bloqqer", "short")
	wide := strings.Replace(hard(), "p cnf 800", "p cnf 900", 1)
	for _, line := range []string{"bloqqer --timeout=0.1", "qratpre+ --print-formula --soft-time-limit=0.1"} {
		w.contains(w.run(0, wide, append([]string{"as"}, strings.Fields(line)...)...).stdout, "p cnf 900 ")
	}
	got = w.run(0, "", "as", "depqbf", "--version")
	w.contains(got.stdout, "qprep")
	w.equal(strings.Fields(got.stderr)[1], "6.03")
}

func TestCQESTOHasItsMoveOnTheFourthLine(t *testing.T) {
	w := newWorkspace(t)
	got := w.run(10, "exists(1, b)\noutput(g)\ng = and(-1, b)\n", "as", "cqesto", "-af").stdout
	if !regexp.MustCompile(`^(c .*\n){3}v -1 \+b 0\nc solved [0-9.]+\ns cnf 1\n$`).MatchString(got) {
		t.Error(got)
	}
}

func TestCQESTOListsEveryWinningMove(t *testing.T) {
	w := newWorkspace(t)
	several := 0
	for seed := range uint64(oracle.Rounds(200)) {
		f := generate.Random(seed, 8)
		text := fmt.Sprintf("p cnf %d %d\n", f.MaxVar(), f.Matrix.Len()) + prefixAndClauses(f)
		first := oracle.Prefix(f)[0]
		var want []string
		for values := range 1 << len(first.Vars) {
			played := f
			line := "v"
			for i, v := range first.Vars {
				l := problem.Signed(v, values>>i&1 == 1)
				played = oracle.Substitute(played, l)
				line += fmt.Sprintf(" %+d", l)
			}
			if oracle.Truth(played).Winner() == first.Quantifier {
				want = append(want, line+" 0")
			}
		}
		lines := strings.Split(w.inProcess(text, "as", "cqesto", "-X"), "\n")
		moves := slices.Sorted(slices.Values(lines[3 : len(lines)-4]))
		slices.Sort(want)
		if !slices.Equal(moves, want) {
			t.Fatalf("seed %d: got %q, want %q\n%s", seed, lines, want, text)
		}
		if oracle.Truth(f) == qdimacs.True {
			w.equal(lines[len(lines)-4], fmt.Sprintf("c found %d models", len(want)))
		}
		several += min(len(want)/2, 1)
	}
	if several == 0 {
		t.Error("no formula had several winning moves")
	}
	got := w.run(10, "exists(a, b)\noutput(g)\ng = and(-b)\n", "as", "cqesto", "--enumerate").stdout
	w.contains(got, "\nv -a -b 0\nv +a -b 0\nc found 2 models\n", "\ns cnf 1\n")
}

func TestLinksEmulateAndReplaceNothing(t *testing.T) {
	w := newWorkspace(t)
	w.write("caqe", "precious")
	w.refused(1, "caqe: exists", "", "as", "--install", ".")
	w.equal(w.read("caqe"), "precious")
	w.run(0, "", "as", "--install=bin")
	w.run(0, "", "as", "--install=bin")
	got := w.shell(`PATH=$PWD/bin:$PATH; bloqqer --partial-assignment=1 <detour.qdimacs | caqe --qdo`)
	answer, err := qdimacs.ReadAnswer(strings.NewReader(got.stdout))
	w.must(err)
	played := oracle.Substitute(oracle.Parse(t, w.read("detour.qdimacs")), answer.Assignment...)
	if len(answer.Assignment) == 0 || oracle.Truth(played) != qdimacs.True {
		t.Errorf("the move does not win: %+v", got)
	}
}
