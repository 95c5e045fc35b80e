package test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"qprep/internal/circuit"
	"qprep/internal/cli"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// randomDQCIR returns a DQBF with the DQCIR text of the same formula, in which each clause is a gate.
func randomDQCIR(seed uint64) (*qdimacs.DQBF, string) {
	d := generate.DQBF(seed)
	text := "#QCIR-G14\n"
	list := func(numbers any) string {
		return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ", ")
	}
	text += "forall(" + list(d.Universals) + ")\n"
	for _, e := range d.Existentials {
		text += "depend(" + list(append(e.Vars[:1:1], e.On...)) + ")\n"
	}
	var gates []string
	for clause := range d.Matrix.All() {
		gates = append(gates, fmt.Sprint("c", len(gates)))
		text += gates[len(gates)-1] + " = or(" + list(clause) + ")\n"
	}
	return d, text + "all = and(" + list(gates) + ")\noutput(all)\n"
}

func readProblem(t *testing.T, text string) *problem.Problem {
	t.Helper()
	p, err := problem.Read(strings.NewReader(text), qdimacs.ReadOptions{}, nil)
	if err != nil {
		t.Fatal(err, text)
	}
	return p
}

// dqbfTruth asks the oracle about a problem of any kind.
func (w workspace) dqbfTruth(p *problem.Problem) qdimacs.Truth {
	w.Helper()
	p, err := circuit.Encode(p, circuit.LoadOptions{})
	w.must(err)
	clauses := &qdimacs.Formula{Prefix: p.Blocks(), Matrix: p.Matrix}
	return oracle.DQBFTruth(clauses.WithDependencies(p.Depends))
}

// inProcess runs qprep without a process of its own, which random tests cannot afford.
func (w workspace) inProcess(stdin string, args ...string) string {
	w.Helper()
	var stdout, stderr strings.Builder
	exit := cli.Run(w.Context(), args, cli.Streams{In: strings.NewReader(stdin), Out: &stdout, Err: &stderr})
	if exit == cli.ExitError || exit == cli.ExitUsage {
		w.Fatalf("qprep %q: %s\n%s", args, &stderr, stdin)
	}
	return stdout.String()
}

// checkAnswer demands the right verdict for a DQBF, and a move that keeps it.
func (w workspace) checkAnswer(d *qdimacs.DQBF, text string) {
	w.Helper()
	answer, err := qdimacs.ReadAnswer(strings.NewReader(text))
	w.must(err)
	want := oracle.DQBFTruth(d)
	if answer.Truth != want || oracle.DQBFTruth(d, answer.Assignment...) != want {
		w.Fatalf("a wrong answer for a %v formula:\n%s\n%s", want, text, oracle.DQBFText(d))
	}
}

func TestRandomDQCIRIsSolvedSimplifiedAndWritten(t *testing.T) {
	w := newWorkspace(t)
	withSets := 0
	for seed := range uint64(oracle.Rounds(600)) {
		d, text := randomDQCIR(seed)
		want := oracle.DQBFTruth(d)
		random := rand.New(rand.NewPCG(seed, 3))
		only := "--only="
		for _, technique := range preprocess.Techniques() {
			if random.IntN(4) == 0 {
				only += string(technique) + ","
			}
		}

		solve := []string{"solve", "--threads=1", only}
		certificate := "--certificate=" + w.path(fmt.Sprint(seed, ".aag"))
		if seed%2 == 0 {
			solve = append(solve, certificate)
		}
		w.checkAnswer(d, w.inProcess(text, solve...))
		if seed%2 == 0 && want == qdimacs.True {
			w.equal(w.inProcess(text, "check", "-", certificate), "s VERIFIED true\n")
		}

		answerMap := w.path(fmt.Sprint(seed, ".map"))
		out := fmt.Sprint(seed, []string{".dqdimacs", ".dqcir", ".dqcir"}[seed%3])
		w.inProcess(text, only, fmt.Sprint("--keep=", min(seed%5, 1)), "--map", answerMap, "-o", w.path(out))
		simpler := w.read(out)
		if w.dqbfTruth(readProblem(t, simpler)) != want {
			t.Fatalf("seed %d: the truth value has changed\n%s\n%s", seed, text, simpler)
		}
		w.checkAnswer(d, w.inProcess(w.inProcess(simpler, "solve", "--threads=1"), "extend", answerMap, "-"))
		withSets += strings.Count(simpler, "depend(")
	}
	if withSets == 0 {
		t.Error("no output had a dependency set")
	}
}

func TestDQCIRInTheShell(t *testing.T) {
	w := newWorkspace(t)
	const blind = "forall(seen, hidden)\ndepend(guess, seen)\noutput(-wrong)\nwrong = xor(guess, hidden)\n"
	w.run(20, blind, "solve")
	w.run(10, strings.Replace(blind, "guess, seen", "guess, hidden", 1), "solve")
	w.run(0, "forall(1, 2)\ndepend(3, 1)\ndepend(4, 2)\noutput(g)\ng = xor(1, 2, 3, 4)\n", "--only=",
		"-o", "out.dqcir")
	w.contains(w.read("out.dqcir"), "#QCIR-G14", "depend(4, 2)")
	w.run(10, "", "solve", "out.dqcir")
	w.refused(1, ":2: variable guess depends on other, which is negated or not universal",
		"exists(other)\ndepend(guess, other)\noutput(guess)\n", "solve")
	w.refused(1, "quantifier gates", "forall(u)\ndepend(y)\noutput(g)\ng = exists(z; y)\n", "solve")
}

// An existential that depends on all universals is written on an e line, so the output stays small.
func TestAnELineStaysOne(t *testing.T) {
	w := newWorkspace(t)
	const n = 400
	text := fmt.Sprintf("p cnf %d %d\na", 2*n+2, 2*n+2)
	var wide, clauses string
	for u := 1; u <= n; u++ {
		text = fmt.Sprint(text, " ", u)
		wide = fmt.Sprint(wide, " ", n+u)
		clauses += fmt.Sprintf("%d %d %d 0\n%d %d %d 0\n", u, n+u, 2*n+1, -u, -n-u%n-1, -2*n-2)
	}
	text += fmt.Sprintf(" 0\ne%s 0\nd %d 1 0\nd %d 2 0\n", wide, 2*n+1, 2*n+2)
	text += clauses + fmt.Sprintf("1 %d 0\n2 %d 0\n", 2*n+1, 2*n+2)
	for _, only := range []string{"", "deps"} {
		if out := w.run(0, text, "--only="+only).stdout; len(out) > 2*len(text) {
			t.Errorf("--only=%s: %d bytes became %d", only, len(text), len(out))
		}
	}
}
