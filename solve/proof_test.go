package solve_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"qprep/internal/check/qratcheck"
	"qprep/internal/circuit"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
	"qprep/solve"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func solveAny(t *testing.T, p *problem.Problem, options solve.Options) (*solve.Result, error) {
	f, c, d := p.Public()
	switch {
	case c != nil:
		return solve.SolveCircuit(t.Context(), c, options)
	case d != nil:
		return solve.SolveDQBF(t.Context(), d, options)
	}
	return solve.Solve(t.Context(), f, options)
}

func textOf(t *testing.T, p *problem.Problem) string {
	t.Helper()
	var text strings.Builder
	must(t, p.Write(&text, qdimacs.WriteOptions{}))
	return text.String()
}

// proofOf solves with a proof, and checks the proof with qprep's own checker. Only an engine's true
// verdict may lack a proof; both results are then empty.
func proofOf(
	t *testing.T, seed int, p *problem.Problem, truth qdimacs.Truth, options solve.Options,
) (solve.Engine, string) {
	t.Helper()
	var proof bytes.Buffer
	options.Preprocess.Proof = &proof
	result, err := solveAny(t, p, options)
	must(t, err)
	needsProof := truth == qdimacs.False || result.Engine == ""
	if result.Answer.Truth != truth || needsProof && !result.Proved {
		t.Fatalf("seed %d: %+v", seed, result)
	}
	if !result.Proved {
		return "", ""
	}
	if shown, err := checkProof(p, proof.String()); shown != truth {
		t.Fatalf("seed %d, by %q with %v: %v\n%s\n%s",
			seed, result.Engine, options.Preprocess.Only, err, textOf(t, p), &proof)
	}
	return result.Engine, proof.String()
}

func checkProof(p *problem.Problem, proof string) (qdimacs.Truth, error) {
	plain, err := circuit.Encode(p, circuit.LoadOptions{Early: true})
	if err != nil {
		return qdimacs.Unknown, err
	}
	return qratcheck.Options{}.Check(plain, strings.NewReader(proof), nil)
}

// proofOptions cycles through the engines, and chooses techniques at random.
func proofOptions(seed int) solve.Options {
	engines := solve.Engines()
	options := optionsFor(engines[seed/3%len(engines)], seed)
	options.Certify = seed%11 == 0
	return options
}

// clausesFor returns a random formula without tautologies, which qrat-trim cannot delete.
func clausesFor(seed int) *qdimacs.Formula {
	f := generate.Random(uint64(seed), 18)
	if seed%2 == 0 {
		f = generate.Dense(uint64(seed), 14)
	}
	var rest qdimacs.Matrix
	for clause := range f.Matrix.All() {
		if !slices.ContainsFunc(clause, func(l qdimacs.Lit) bool { return slices.Contains(clause, -l) }) {
			rest.Add(clause...)
		}
	}
	f.Matrix = rest
	return f
}

func TestRandomFalseVerdictsAreProved(t *testing.T) {
	t.Parallel()
	proved := map[solve.Engine]int{}
	for seed := range oracle.Rounds(1800) {
		options := proofOptions(seed)
		f := clausesFor(seed)
		c := generate.Circuit(uint64(seed), 8)
		d := generate.DQBF(uint64(seed))
		onClauses, _ := proofOf(t, seed, problem.OfClauses(f), oracle.Truth(f), options)
		onGates, _ := proofOf(t, seed, problem.OfCircuit(c), oracle.CircuitTruth(c), options)
		onSets, _ := proofOf(t, seed, problem.OfDQBF(d), oracle.DQBFTruth(d), options)
		proved[onClauses]++
		proved[onGates]++
		proved[onSets+" on DQBF"]++
	}
	for _, engine := range []solve.Engine{
		solve.Search, solve.Expansion, solve.Abstraction, solve.Selection, solve.Instantiation,
		"instantiation on DQBF",
	} {
		if proved[engine] == 0 {
			t.Errorf("too few proofs by %s: %v", engine, proved)
		}
	}
}

// verifies reports whether another checker prints VERIFIED for a proof, and returns its output.
func verifies(t *testing.T, checker, dir, formula, proof string) (verified bool, said string) {
	t.Helper()
	formulaFile := filepath.Join(dir, "formula")
	proofFile := filepath.Join(dir, "proof")
	must(t, os.WriteFile(formulaFile, []byte(formula), 0o600))
	must(t, os.WriteFile(proofFile, []byte(proof), 0o600))
	out, err := exec.CommandContext(t.Context(), checker, formulaFile, proofFile).CombinedOutput()
	// The checkers' exit codes say nothing that their output does not.
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		must(t, err)
	}
	return bytes.Contains(out, []byte("s VERIFIED")), fmt.Sprintf("%s(%v)", out, err)
}

// qrat-trim dies of a fault in its own memory on a few proofs. It must verify all others.
func TestQRATTrimVerifiesRefutations(t *testing.T) {
	trim := oracle.UnpackagedTool(t, "qrat-trim")
	t.Parallel()
	dir := t.TempDir()
	verified := 0
	crashes := 0
	// There are few rounds, because each start of the checker takes a tenth of a second.
	for seed := range oracle.Rounds(270) {
		f := clausesFor(seed)
		if oracle.Truth(f) == qdimacs.True {
			continue
		}
		p := problem.OfClauses(f)
		_, proof := proofOf(t, seed, p, qdimacs.False, proofOptions(seed))
		accepted, said := verifies(t, trim, dir, textOf(t, p), proof)
		switch {
		case accepted:
			verified++
		case strings.Contains(said, "(signal: "):
			crashes++
		default:
			t.Fatalf("seed %d: %s\n%s\n%s", seed, said, textOf(t, p), proof)
		}
	}
	t.Logf("%d proofs were verified, and %d crashed the checker", verified, crashes)
	if verified <= 20*crashes {
		t.Error("too few proofs were verified")
	}
}

// forDQRATCheck writes a DQBF as dqrat-check needs it: the universals come first, and no clause
// repeats a literal.
func forDQRATCheck(d *qdimacs.DQBF) string {
	var text strings.Builder
	line := func(start string, numbers any) {
		fmt.Fprint(&text, start, strings.Trim(fmt.Sprint(numbers), "[]"), " 0\n")
	}
	fmt.Fprintln(&text, "p cnf", problem.OfDQBF(d).MaxVar(), d.Matrix.Len())
	line("a ", slices.Sorted(slices.Values(d.Universals)))
	for _, e := range d.Existentials {
		for _, v := range e.Vars {
			line(fmt.Sprint("d ", v, " "), e.On)
		}
	}
	for clause := range d.Matrix.All() {
		line("", slices.Compact(slices.Sorted(slices.Values(clause))))
	}
	return text.String()
}

// dqrat-check drops a watched literal that is still in use, and so misses units and rejects about a
// sixth of these valid proofs. The test demands its VERIFIED for at least two thirds.
func TestDQRATCheckVerifiesMostRefutations(t *testing.T) {
	checker := oracle.UnpackagedTool(t, "dqrat-check")
	t.Parallel()
	dir := t.TempDir()
	verified := 0
	tried := 0
	for seed := range oracle.Rounds(900) {
		p := problem.OfDQBF(generate.DQBF(uint64(seed)))
		_, _, d := p.Public()
		if len(p.Depends) == 0 || oracle.DQBFTruth(d) == qdimacs.True {
			continue
		}
		_, proof := proofOf(t, seed, p, qdimacs.False, proofOptions(seed))
		tried++
		accepted, said := verifies(t, checker, dir, forDQRATCheck(d), proof)
		if strings.Contains(said, "(signal: ") {
			t.Fatalf("seed %d: the checker crashed: %s\n%s\n%s", seed, said, forDQRATCheck(d), proof)
		}
		if accepted {
			verified++
		}
	}
	t.Logf("%d of %d proofs were verified", verified, tried)
	if verified == 0 || 3*verified < 2*tried {
		t.Error("too few proofs were verified")
	}
}

// weaken widens one dependency set of a DQBF, and drops a few clauses.
func weaken(d *qdimacs.DQBF, random *rand.Rand) {
	d.Existentials[random.IntN(len(d.Existentials))].On = d.Universals
	var fewer qdimacs.Matrix
	for clause := range d.Matrix.All() {
		if random.IntN(30) > 0 {
			fewer.Add(clause...)
		}
	}
	d.Matrix = fewer
}

// damage deletes a line of a proof, flips a sign in it, or replaces it by another line.
func damage(lines []string, random *rand.Rand) {
	at := random.IntN(len(lines))
	replacements := []string{
		"",
		strings.Replace(lines[at], "-", "", 1),
		strings.Replace(lines[at], " ", " -", 1),
		lines[random.IntN(len(lines))],
	}
	lines[at] = replacements[random.IntN(len(replacements))]
}

// A false formula is weakened until it is true. Neither its refutation nor damaged copies of that
// may be accepted for the true formula.
func TestNoChangedRefutationFitsATrueFormula(t *testing.T) {
	t.Parallel()
	rounds := oracle.Rounds(1200)
	tried := 0
	for seed := range rounds {
		d := generate.DQBF(uint64(seed))
		random := rand.New(rand.NewPCG(uint64(seed), 3))
		truth := func() qdimacs.Truth { return oracle.DQBFTruth(d) }
		if seed%2 == 0 {
			// These dependency sets form a chain, so the QBF oracle decides the formula.
			d = oracle.AsDQBF(generate.Dense(uint64(seed), 12))
			truth = func() qdimacs.Truth { return oracle.Truth(&problem.OfDQBF(d).Formula) }
		}
		if truth() == qdimacs.True {
			continue
		}
		options := solve.Options{NoPreprocess: true, Threads: 1}
		_, proof := proofOf(t, seed, problem.OfDQBF(d), qdimacs.False, options)
		for truth() == qdimacs.False {
			weaken(d, random)
		}
		lines := strings.Split(proof, "\n")
		for range 10 {
			changed := strings.Join(lines, "\n")
			if shown, err := checkProof(problem.OfDQBF(d), changed); shown == qdimacs.False {
				t.Fatalf("seed %d: a true formula is refuted (%v)\n%s\n%s",
					seed, err, oracle.DQBFText(d), changed)
			}
			damage(lines, random)
			tried++
		}
	}
	if tried < rounds {
		t.Errorf("only %d proofs were tried", tried)
	}
}
