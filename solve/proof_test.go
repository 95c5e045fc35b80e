package solve_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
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

// proofOf solves with a proof, and checks that it reaches the false verdicts and those of the techniques.
func proofOf(t *testing.T, seed int, p *problem.Problem, truth qdimacs.Truth, options solve.Options) (solve.Engine, string) {
	t.Helper()
	var proof bytes.Buffer
	options.Preprocess.Proof = &proof
	var result *solve.Result
	var err error
	switch f, c, d := p.Public(); {
	case c != nil:
		result, err = solve.SolveCircuit(t.Context(), c, options)
	case d != nil:
		result, err = solve.SolveDQBF(t.Context(), d, options)
	default:
		result, err = solve.Solve(t.Context(), f, options)
	}
	if err != nil || result.Answer.Truth != truth || !result.Proved && (truth == qdimacs.False || result.Engine == "") {
		t.Fatalf("seed %d: %+v, %v", seed, result, err)
	}
	if !result.Proved {
		return "", ""
	}
	if shown, err := checkProof(p, proof.String()); shown != truth {
		var text strings.Builder
		_ = p.Write(&text, qdimacs.WriteOptions{})
		t.Fatalf("seed %d, by %q with %v: %v\n%s\n%s", seed, result.Engine, options.Preprocess.Only, err, &text, &proof)
	}
	if truth == qdimacs.False {
		askOtherChecker(t, seed, p, proof.String())
	}
	return result.Engine, proof.String()
}

func checkProof(p *problem.Problem, proof string) (qdimacs.Truth, error) {
	plain, err := circuit.Encode(p, circuit.LoadOptions{Early: true})
	if err != nil {
		return qdimacs.Unknown, err
	}
	return qratcheck.Check(plain, strings.NewReader(proof), nil)
}

// askOtherChecker has qrat-trim or dqrat-check verify a refutation of clauses, if that is installed.
func askOtherChecker(t *testing.T, seed int, p *problem.Problem, proof string) {
	t.Helper()
	tool, err := exec.LookPath(map[bool]string{false: "qrat-trim", true: "dqrat-check"}[p.IsDQBF()])
	if err != nil || p.IsCircuit() || p.IsDQBF() && len(p.Depends) == 0 || new(withoutTautologies(&p.Matrix)).Len() < p.Matrix.Len() && !p.IsDQBF() {
		return
	}
	var text bytes.Buffer
	dir := t.TempDir()
	if _, _, d := p.Public(); d == nil {
		_ = p.Write(&text, qdimacs.WriteOptions{})
	} else {
		// dqrat-check reads only files that start with the universals, numbered from 1. It misses units in a clause that
		// repeats a literal.
		numbers := func(list string) string { return strings.Trim(list, "[]") + " 0\n" }
		fmt.Fprintf(&text, "p cnf %d %d\na %s", p.MaxVar(), d.Matrix.Len(), numbers(fmt.Sprint(slices.Sorted(slices.Values(d.Universals)))))
		for _, e := range d.Existentials {
			for _, v := range e.Vars {
				fmt.Fprint(&text, "d ", v, " ", numbers(fmt.Sprint(e.On)))
			}
		}
		for clause := range d.Matrix.All() {
			text.WriteString(numbers(fmt.Sprint(slices.Compact(slices.Sorted(slices.Values(clause))))))
		}
	}
	formula := filepath.Join(dir, "f")
	file := filepath.Join(dir, "p")
	if err := errors.Join(os.WriteFile(formula, text.Bytes(), 0o600), os.WriteFile(file, []byte(proof), 0o600)); err != nil {
		t.Fatal(err)
	}
	// A crash is no verdict. dqrat-check overlooks a unit clause that contradicts another, so it is excused if the
	// input has two by reduction.
	given, _, _ := strings.Cut(proof, "e ")
	excused := p.IsDQBF() && len(regexp.MustCompile(`(?m)^u \S+ \S+ 0`).FindAllString(given, 2)) == 2
	said, _ := exec.CommandContext(t.Context(), tool, formula, file).Output()
	if regexp.MustCompile(`s (NOT VERIFIED|FAILED|UNKNOWN)`).Match(said) && !excused {
		t.Fatalf("seed %d: %s\n%s\n%s", seed, said, &text, proof)
	}
}

// withoutTautologies leaves out the clauses that qrat-trim cannot delete.
func withoutTautologies(m *qdimacs.Matrix) (rest qdimacs.Matrix) {
	for clause := range m.All() {
		if !slices.ContainsFunc(clause, func(l qdimacs.Lit) bool { return slices.Contains(clause, -l) }) {
			rest.Add(clause...)
		}
	}
	return rest
}

func TestRandomFalseVerdictsAreProved(t *testing.T) {
	t.Parallel()
	rounds := oracle.Rounds(1800)
	proved := map[solve.Engine]int{}
	for seed := range rounds {
		options := optionsFor(solve.Engines()[seed/3%6], seed)
		options.Certify = seed%11 == 0
		f := generate.Random(uint64(seed), 18)
		if seed%2 == 0 {
			f = generate.Dense(uint64(seed), 14)
		}
		f.Matrix = withoutTautologies(&f.Matrix)
		c := generate.Circuit(uint64(seed), 8)
		d := generate.DQBF(uint64(seed))
		byClauses, _ := proofOf(t, seed, problem.OfClauses(f), oracle.Truth(f), options)
		byGates, _ := proofOf(t, seed, problem.OfCircuit(c), oracle.CircuitTruth(c), options)
		bySets, _ := proofOf(t, seed, problem.OfDQBF(d), oracle.DQBFTruth(d), options)
		proved[byClauses]++
		proved[byGates]++
		proved[bySets+" on DQBF"]++
	}
	for _, engine := range []solve.Engine{solve.Search, solve.Expansion, solve.Abstraction, solve.Selection, "instantiation on DQBF"} {
		if proved[engine] == 0 {
			t.Errorf("too few proofs by %s: %v", engine, proved)
		}
	}
}

// A refutation, changed at random, is tried on true formulas that differ from the false one in a clause or a dependency.
func TestNoChangedRefutationFitsATrueFormula(t *testing.T) {
	t.Parallel()
	rounds := oracle.Rounds(1200)
	tried := 0
	for seed := range rounds {
		d := generate.DQBF(uint64(seed))
		random := rand.New(rand.NewPCG(uint64(seed), 3))
		truth := func() qdimacs.Truth { return oracle.DQBFTruth(d) }
		// These sets form a chain, so the problem's prefix is exact.
		if seed%2 == 0 {
			d, truth = oracle.AsDQBF(generate.Dense(uint64(seed), 12)), func() qdimacs.Truth { return oracle.Truth(&problem.OfDQBF(d).Formula) }
		}
		if truth() == qdimacs.True {
			continue
		}
		_, proof := proofOf(t, seed, problem.OfDQBF(d), qdimacs.False, solve.Options{NoPreprocess: true, Threads: 1})
		for truth() == qdimacs.False {
			d.Existentials[random.IntN(len(d.Existentials))].On = d.Universals
			var fewer qdimacs.Matrix
			for clause := range d.Matrix.All() {
				if random.IntN(30) > 0 {
					fewer.Add(clause...)
				}
			}
			d.Matrix = fewer
		}
		lines := strings.Split(proof, "\n")
		for range 10 {
			if shown, _ := checkProof(problem.OfDQBF(d), strings.Join(lines, "\n")); shown == qdimacs.False {
				t.Fatalf("seed %d: a true formula is refuted\n%s\n%s", seed, oracle.DQBFText(d), strings.Join(lines, "\n"))
			}
			at := random.IntN(len(lines))
			lines[at] = [...]string{"", strings.Replace(lines[at], "-", "", 1), strings.Replace(lines[at], " ", " -", 1), lines[random.IntN(len(lines))]}[random.IntN(4)]
			tried++
		}
	}
	if tried < rounds {
		t.Errorf("only %d proofs were tried", tried)
	}
}
