package test

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"qprep/internal/testkit/oracle"
)

const maskScript = `(declare-const mask (_ BitVec 8))
(declare-const |is odd| Bool)
(assert (! (forall ((x (_ BitVec 8))) (= (bvand x mask) (bvurem x #x10))) :named masks))
(assert (= |is odd| (= ((_ extract 0 0) mask) #b1)))
(check-sat)
`

const maskModel = `sat
(
  (define-fun mask () (_ BitVec 8) #b00001111)
  (define-fun |is odd| () Bool true)
)
`

// hardScript asks for the factors of a prime of 62 bits.
const hardScript = `(declare-const a (_ BitVec 32)) (declare-const b (_ BitVec 32))
(assert (= (bvmul ((_ zero_extend 32) a) ((_ zero_extend 32) b)) (_ bv4611686018427387847 64)))
`

func TestSolveAnswersAScript(t *testing.T) {
	w := newWorkspace(t)
	w.equal(w.run(10, maskScript+"(get-model)", "solve").stdout, maskModel)
	twoChecks := maskScript + "(assert (not |is odd|)) (check-sat)"
	w.equal(w.run(20, twoChecks, "solve", "--stats=s.json").stdout, "sat\nunsat\n")
	w.equal(w.stats("s.json").Status.String(), "false")
	w.contains(w.run(0, "(assert true)", "solve").stderr, "has no (check-sat)")
	w.equal(w.run(0, hardScript+"(check-sat) (check-sat)", "solve", "--timeout=0.3").stdout[:8], "unknown\n")

	faulty := w.run(1, maskScript+"(declare-const i Int)", "solve")
	w.contains(faulty.stdout, "sat\n(error \"line 6: the sort Int")
	w.contains(faulty.stderr, "<stdin>:6: the sort Int")
	w.contains(w.run(1, twoChecks, "solve", "--certificate=c.aag").stderr, "6: the script has a second")
	w.absent("c.aag")
	const constantBody = "(assert (exists ((u (_ BitVec 2))) (= (bvmul u u) #b10))) (check-sat)"
	w.run(20, constantBody, "solve")
	w.refused(1, "second check", twoChecks)
	w.refused(1, "--max-literals", hardScript, "--max-literals=1000")
	w.refused(1, "other text before", "A title\n"+maskScript)
	w.refused(1, "not text", "; a\x00b\n"+maskScript)
	w.refused(1, "--force", maskScript[:100])
	w.refused(2, "SMT-LIB", maskScript, "solve", "--core=c.qcir")
}

func TestSolveIsDrivenThroughAPipe(t *testing.T) {
	w := newWorkspace(t)
	solver := w.command(w.qprep, "solve")
	commands, err := solver.StdinPipe()
	w.must(err)
	responses, err := solver.StdoutPipe()
	w.must(err)
	wait := w.start(solver)
	lines := bufio.NewScanner(responses)
	for _, exchange := range [][2]string{
		{maskScript, "sat"},
		{"(get-value (mask))", "((mask #b00001111))"},
		{"(check-sat-assuming ((not |is odd|)))", "unsat"},
		{"(get-unsat-core)", "(masks)"},
	} {
		_, err := io.WriteString(commands, exchange[0])
		w.must(err)
		lines.Scan()
		w.equal(lines.Text(), exchange[1])
	}
	_, err = io.WriteString(commands, "(exit)")
	w.must(err)
	w.exited(wait(), 20)
}

func TestExtendPrintsTheModelOfAnotherSolver(t *testing.T) {
	w := newWorkspace(t)
	depqbf := w.command(oracle.Tool(t, "depqbf"), "--qdo")
	depqbf.Stdin = strings.NewReader(w.run(0, maskScript, "--only=", "--map=m").stdout)
	w.equal(w.run(10, w.start(depqbf)().stdout, "extend", "m").stdout, maskModel)
	w.equal(w.run(10, "SAT\n", "extend", "m").stdout, "sat\n")
}

func TestANameStandsForAllItsBits(t *testing.T) {
	w := newWorkspace(t)
	const script = "(declare-const x (_ BitVec 4)) (declare-const y (_ BitVec 64)) (assert (bvugt x #x6))"
	w.contains(w.run(10, script, "solve", "--minimize=x").stdout, "c optimum 7\n")
	w.contains(w.run(10, script, "solve", "--count", "--project=x").stdout, "c count 9\n")
	w.run(10, script, "solve", "--assume=x")
	w.run(20, script, "solve", "--assume=-x")
	w.run(20, script, "solve", "--assume=x=06")
	w.run(10, script, "solve", "--assume=x=#b0111 y=-1")
	w.refused(2, "fits in the 4 bits of x", script, "solve", "--assume=x=16")
	w.refused(2, "y has too many bits", script, "solve", "--minimize=y")

	const circuit = "exists(k[0], k[1], k[2])\noutput(g)\nboth = and(k[0], k[1])\ng = or(both, k[2])\n"
	w.contains(w.run(10, circuit, "solve", "--minimize=k:5").stdout, "c optimum 5\n")
}

func TestPlayNamesTheFailingAssertion(t *testing.T) {
	w := newWorkspace(t)
	play := w.run(20, maskScript, "solve", "--assume=mask=0x1f", "--play=is%20odd").stdout
	w.contains(play, " x[4] ", "c fails masks\n")
}

// Z3 is asked for a counterexample to each model. That question has no quantifier, which old
// versions of Z3 need. Each of these examples has one assertion.
func TestModelsOfTheExamplesSatisfyZ3(t *testing.T) {
	w := newWorkspace(t)
	w.must(os.CopyFS(w.path("holes"), os.DirFS("../examples/holes")))
	declarationOrRequest := regexp.MustCompile(`(?m)^\((declare-const|set-|check-sat|get-model).*`)
	for _, name := range []string{"lock-adder", "repair-saturation", "reverse-bytes"} {
		path := filepath.Join("holes", name+".smt2")
		response := w.run(10, "", "solve", "--threads=1", path).stdout
		model := strings.TrimSuffix(strings.TrimPrefix(response, "sat\n("), ")\n")
		rest := declarationOrRequest.ReplaceAllString(w.read(path), "")
		negated := strings.Replace(rest, "(assert", "(assert (not", 1) + ")"
		z3 := exec.CommandContext(t.Context(), oracle.Tool(t, "z3"), "-in", "-T:120")
		z3.Stdin = strings.NewReader(model + negated + "(check-sat-using (then nnf qfbv))")
		w.equal(w.start(z3)().stdout, "unsat\n")
	}
}

// The file was written by the first release with maps of version 3, and must never change.
func TestVersion3MapsStillOpen(t *testing.T) {
	w := newWorkspace(t)
	path, err := filepath.Abs("../preprocess/testdata/v3.map")
	w.must(err)
	const model = "sat\n(\n  (define-fun x () (_ BitVec 2) #b00)\n  (define-fun |a b| () Bool true)\n)\n"
	w.equal(w.run(10, "SAT\nV 3 0\n", "extend", path).stdout, model)
	text, err := os.ReadFile(path)
	w.must(err)
	w.write("damaged.map", strings.Replace(string(text), "2 |x|", "2000000000 |x|", 1))
	w.refused(1, "damaged", "SAT\n", "extend", "damaged.map")
}

func TestATimeLimitKeepsTheOutputsOfTheAnsweredCheck(t *testing.T) {
	w := newWorkspace(t)
	solver := w.command(w.qprep, "solve", "--timeout=2",
		"--stats=s.json", "--certificate=c.aag", "--core=core.smt2")
	// The pipe stays open, so only the time limit ends the run.
	commands, err := solver.StdinPipe()
	w.must(err)
	wait := w.start(solver)
	const script = "(declare-const m Bool) (assert (forall ((x Bool)) (and m x))) (check-sat)\n"
	_, err = io.WriteString(commands, script)
	w.must(err)
	got := wait()
	w.exited(got, 20)
	w.equal(got.stdout, "unsat\n")
	if stats := w.stats("s.json"); stats.Status.String() != "false" || stats.Before.Variables == 0 {
		t.Errorf("statistics: %+v", stats)
	}
	w.write("f.smt2", script)
	w.verified("false", "--certificate=c.aag", "f.smt2")
	w.run(20, "", "solve", "core.smt2")
}

func TestAPlayListMayNameBoundVariables(t *testing.T) {
	w := newWorkspace(t)
	const script = "(declare-const m Bool) (assert (forall ((x Bool)) (or m x))) (check-sat)"
	const circuit = "exists(m)\noutput(all)\ng = or(m, x)\nall = forall(x; g)\n"
	for _, formula := range []string{script, circuit} {
		w.contains(w.run(10, formula, "solve", "--play=x").stdout, "P m x 0\n")
		w.contains(w.run(10, formula, "solve", "--play=m -x 0").stdout, "P m -x 0\n")
		w.refused(2, "--play", formula, "solve", "--play=x,-x")
		w.refused(2, "no variable", formula, "solve", "--assume=x")
	}
	play := w.run(10, maskScript, "solve", "--play=x=5").stdout
	w.contains(play, " x[0] -x[1] x[2] -x[3] ")
}

func TestStatisticsOfAScriptHaveOnlyItsNames(t *testing.T) {
	w := newWorkspace(t)
	for _, flags := range [][]string{{}, {"solve"}, {"--assume=mask[0]"}, {"solve", "--minimize=mask"}} {
		w.run(10, maskScript, append(flags, "--stats=s.json")...)
		names := w.stats("s.json").Names
		const declaredBits = 9
		if len(names) != declaredBits {
			t.Errorf("%q: the names are %v", flags, names)
		}
	}
}
