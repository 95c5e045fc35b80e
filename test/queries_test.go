package test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

func TestAssumptionsPlayAGame(t *testing.T) {
	w := newWorkspace(t)
	w.equal(w.run(20, "", "solve", "--assume=key[0]", "mirror.qcir").stdout, "s cnf 0 4 4\nA key[0] 0\n")
	w.write("moves", "-key[0],\nkey[1] challenge 0\n")
	w.equal(w.run(10, "", "solve", "--assume=@moves", "mirror.qcir").stdout, "s cnf 1 4 4\nV -response 0\n")
	w.run(20, "", "--assume=key[0]", "mirror.qcir")
	w.run(10, "", "solve", "--assume=challenge", "--certificate=c.aag", "mirror.qcir")
	w.verified("true", "--assume=challenge", "--certificate=c.aag", "mirror.qcir")
	w.refused(2, `no variable "lock"`, "", "solve", "--assume=lock", "mirror.qcir")
	w.refused(2, "both key[1] and its negation", "", "--assume=key[1] -key[1]", "mirror.qcir")
	w.refused(2, "cannot project on challenge", "", "solve", "--count", "--project=challenge", "mirror.qcir")
	w.refused(2, "--project goes with", "", "solve", "--project=key[0]", "mirror.qcir")
}

func TestMovesAreListedAndCounted(t *testing.T) {
	w := newWorkspace(t)
	var block strings.Builder
	for v := range 101 {
		fmt.Fprint(&block, v+1, " ")
	}
	wide := "p cnf 103 2\ne " + block.String() + "0\na 102 0\ne 103 0\n1 102 103 0\n1 102 -103 0\n"
	got := w.run(10, wide, "solve", "--all", "--count")
	w.equal(got.stdout, "s cnf 1 103 2\nV 1 0\nc count 1267650600228229401496703205376\n")
	w.equal(w.run(10, wide, "solve", "--count", "--project=1,2").stdout, "s cnf 1 103 2\nc count 2\n")
	got = w.run(20, wide, "solve", "--count", "--assume=2,-1")
	w.equal(got.stdout, "s cnf 0 103 2\nA -1 0\nc count 0\n")
	const parity = "p cnf 3 4\na 1 2 0\ne 3 0\n1 2 3 0\n1 2 -3 0\n-1 -2 3 0\n-1 -2 -3 0\n"
	got = w.run(20, parity, "solve", "--all", "--count")
	w.contains(got.stdout, "V 1 2 0\n", "V -1 -2 0\n", "c count 2\n")
	w.equal(fmt.Sprint(strings.Count(w.run(20, parity, "solve", "--all=1").stdout, "V")), "1")
	w.contains(w.run(0, hard(), "solve", "--count", "--timeout=0.2").stdout, "s cnf -1", "c count >= 0\n")
}

func TestCoresKeepTheInputsClausesAndNames(t *testing.T) {
	w := newWorkspace(t)
	w.run(20, "p cnf 9 3\ne 5 7 0\na 9 0\n5 7 0\n7 9 0\n-7 9 0\n", "solve", "--core=core")
	w.equal(w.read("core"), "p cnf 9 2\ne 7 0\na 9 0\n7 9 0\n-7 9 0\n")
	w.run(20, "exists(on)\nforall(rain)\noutput(all)\nsame = xor(on, rain)\nall = and(on, same)\n",
		"solve", "--core=core")
	w.contains(w.read("core"), "xor(on, rain)")
	w.run(20, "", "solve", "core")
	w.contains(w.run(10, "", "solve", "--core=none", "mirror.qcir").stderr, "is true")
}

// Both doors must open on request, but never together.
const airlock = `forall(in, out, power)
exists(inner, outer, lamp)
output(spec)
enter = or(-in, outer)
leave = or(-out, inner)
sealed = or(-inner, -outer)
lit = or(-inner, lamp)
doors = and(enter, leave)
promises = and(doors, sealed, lit)
spec = or(-power, promises)
`

func TestACoreAndAPlaySayWhyASpecificationIsFalse(t *testing.T) {
	w := newWorkspace(t)
	got := w.run(20, airlock, "solve", "--core=core", "--play=inner")
	w.contains(got.stdout, "\nP in out power inner -outer -lamp 0\nc fails enter\nc fails lit\n")
	core := w.read("core")
	w.contains(core, "enter = or(-in, outer)", "leave = ", "sealed = ", "promises = and(doors, sealed)",
		"spec = or(-power, promises)")
	w.lacks(core, "lit")
	w.run(20, "", "solve", "core")
	w.contains(w.run(20, "", "solve", "--play", "guess.qdimacs").stdout, "\nP ", "\nc fails ")
	got = w.run(10, "", "solve", "--play=challenge", "mirror.qcir")
	w.contains(got.stdout, "\nP -key[0] key[1] challenge -response 0\n")
	w.equal(w.run(20, "", "solve", "--assume=-spare", "mirror.qcir").stdout, "s cnf 0 4 4\nA -spare 0\n")
}

func TestRandomOptimaInTheShell(t *testing.T) {
	oracle.Slow(t)
	w := newWorkspace(t)
	for seed := range uint64(oracle.Rounds(40)) {
		f := generate.Random(seed, 12)
		first := oracle.Prefix(f)[0]
		list := ""
		best := -1
		for i, v := range first.Vars {
			list += fmt.Sprintf("%d:%d ", v, 1<<i)
		}
		for cost := 1<<len(first.Vars) - 1; cost >= 0; cost-- {
			played := f
			for i, v := range first.Vars {
				played = oracle.Substitute(played, problem.Signed(v, cost>>i&1 == 1))
			}
			if oracle.Truth(played).Winner() == first.Quantifier {
				best = cost
			}
		}
		w.write("f", fmt.Sprintf("p cnf %d %d\n", f.MaxVar(), f.Matrix.Len())+prefixAndClauses(f))
		got := w.run(exitCode(oracle.Truth(f)), "", "solve", "--minimize="+list, "f").stdout
		lastCost := regexp.MustCompile(fmt.Sprintf(`(?m)^o %d\n(c lower bound .*\n)*s cnf`, best))
		announced := lastCost.MatchString(got)
		proved := strings.HasSuffix(got, fmt.Sprintf("c optimum %d\n", best))
		if (announced && proved) != (best >= 0) {
			t.Fatalf("seed %d: want %d:\n%s", seed, best, got)
		}
	}
	got := w.run(10, "", "solve", "--maximize=key[0]:5,key[1]:2", "--certificate=c.aag", "mirror.qcir")
	w.contains(got.stdout, "o 2\ns cnf 1", "c optimum 2\n")
	w.run(0, "", "check", "--certificate=c.aag", "mirror.qcir")
	w.run(10, "", "solve", "--minimize=key[0],key[1]", "--stats=s", "mirror.qcir")
	if stats := w.stats("s"); stats.Before.Variables == 0 || len(stats.Techniques) == 0 {
		t.Errorf("an optimisation has empty statistics: %+v", stats)
	}
	// Two of the three variables must be true, and the first core shows that one must.
	const triangle = "p cnf 3 3\n1 2 0\n2 3 0\n1 3 0\n"
	got = w.run(10, triangle, "solve", "--minimize=1,2,3")
	w.contains(got.stdout, "c lower bound 1\n", "c optimum 2\n")
	got = w.run(10, triangle, "solve", "--maximize=1:-1,2:-1,3:-1,-3:0")
	w.contains(got.stdout, "c upper bound -1\n", "c optimum -2\n")
	for list, message := range map[string]string{
		"key[0]:1.5": "whole weight",
		"response":   "first block",
		"lock":       "no variable",
	} {
		w.refused(2, message, "", "solve", "--minimize="+list, "mirror.qcir")
	}
}

// prefixAndClauses writes a formula with all its declared variables, used or not.
func prefixAndClauses(f *qdimacs.Formula) (text string) {
	for _, b := range oracle.Prefix(f) {
		text += fmt.Sprintf("%c %s 0\n", b.Quantifier, strings.Trim(fmt.Sprint(b.Vars), "[]"))
	}
	for clause := range f.Matrix.All() {
		text += strings.Trim(fmt.Sprint(clause), "[]") + " 0\n"
	}
	return text
}

func TestACoreHasItsAssumptionsPutIn(t *testing.T) {
	w := newWorkspace(t)
	for assumed, formula := range map[string]string{
		"-3":    "p cnf 3 3\ne 1 3 0\n3 1 0\n3 -1 0\n1 -3 0\n",
		"armed": "exists(armed, safe)\noutput(all)\nfire = or(-armed, -safe)\nall = and(fire, safe)\n",
	} {
		w.run(20, formula, "solve", "--assume="+assumed, "--core=core")
		w.run(20, "", "solve", "core")
	}
}

func TestAListingSaysThatItIsIncomplete(t *testing.T) {
	w := newWorkspace(t)
	w.run(0, hard(), "solve", "--all", "--timeout=0.2", "-o", "list")
	if list := w.read("list"); !strings.HasSuffix(list, "\nc incomplete: a limit cut the listing short\n") {
		t.Error(list)
	}
}
