package test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qprep/internal/check/certcheck"
	"qprep/internal/circuit"
	"qprep/internal/driver"
	"qprep/internal/driver/schedule"
	"qprep/internal/fileio/aiger"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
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
func dqbfTruth(t *testing.T, p *problem.Problem) qdimacs.Truth {
	t.Helper()
	p, err := circuit.Encode(p, circuit.LoadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return oracle.DQBFTruth((&qdimacs.Formula{Prefix: p.Blocks(), Matrix: p.Matrix}).WithDependencies(p.Depends))
}

func TestRandomDQCIRIsSolvedSimplifiedAndWritten(t *testing.T) {
	withSets := 0
	for seed := range uint64(oracle.Rounds(600)) {
		d, text := randomDQCIR(seed)
		p := readProblem(t, text)
		want := oracle.DQBFTruth(d)
		random := rand.New(rand.NewPCG(seed, 3))
		options := driver.Options{Threads: 1, Certify: seed%2 == 0}
		options.Only = slices.DeleteFunc(schedule.Techniques(), func(schedule.Technique) bool { return random.IntN(4) > 0 })
		solved, err := driver.Solve(t.Context(), p, options)
		if err != nil || solved.Answer.Truth != want || oracle.DQBFTruth(d, solved.Answer.Assignment...) != want {
			t.Fatalf("seed %d: %+v, %v\n%s", seed, solved, err, text)
		}
		var written bytes.Buffer
		if solved.Certificate != nil {
			_ = solved.Certificate.WriteText(&written)
			functions, _ := aiger.Read(&written)
			if shown, err := certcheck.Check(t.Context(), p, functions, circuit.LoadOptions{}); shown != want {
				t.Fatalf("seed %d: %v\n%s", seed, err, text)
			}
		}
		options.Certify = false
		options.ToCircuit = seed%3 > 0
		options.Renumber = seed%5 == 0
		options.Map = true
		simpler, err := driver.Simplify(t.Context(), p, options)
		written.Reset()
		if err != nil || simpler.Problem.Write(&written, qdimacs.WriteOptions{}) != nil {
			t.Fatal(err)
		}
		again := readProblem(t, written.String())
		solved, _ = driver.Solve(t.Context(), again, driver.Options{Threads: 1})
		answer, err := simpler.Map.Extend(solved.Answer)
		if err != nil || dqbfTruth(t, again) != want || oracle.DQBFTruth(d, answer.Assignment...) != want {
			t.Fatalf("seed %d: %v\n%s\n%s", seed, err, text, &written)
		}
		withSets += strings.Count(written.String(), "depend(")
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
	w.run(0, "forall(1, 2)\ndepend(3, 1)\ndepend(4, 2)\noutput(g)\ng = xor(1, 2, 3, 4)\n", "--only=", "-o", "out.dqcir")
	w.contains(w.read("out.dqcir"), "#QCIR-G14", "depend(4, 2)")
	w.run(10, "", "solve", "out.dqcir")
	w.refused(1, ":2: variable guess depends on other, which is negated or not universal", "exists(other)\ndepend(guess, other)\noutput(guess)\n", "solve")
	w.refused(1, "quantifier gates", "forall(u)\ndepend(y)\noutput(g)\ng = exists(z; y)\n", "solve")
}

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
	text += fmt.Sprintf(" 0\ne%s 0\nd %d 1 0\nd %d 2 0\n%s1 %[2]d 0\n2 %[3]d 0\n", wide, 2*n+1, 2*n+2, clauses)
	for _, only := range []string{"", "deps"} {
		if out := w.run(0, text, "--only="+only).stdout; len(out) > 2*len(text) {
			t.Errorf("--only=%s: %d bytes became %d", only, len(text), len(out))
		}
	}
}
