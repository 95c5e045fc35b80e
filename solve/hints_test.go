package solve_test

import (
	"bytes"
	"math/bits"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"qprep/internal/check/certcheck"
	"qprep/internal/circuit"
	"qprep/internal/fileio/aiger"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
	"qprep/solve"
)

var bySearch = solve.Options{Engine: solve.Search, NoPreprocess: true, Certify: true, Threads: 1}

// shownBy returns the truth value that a certificate in text form shows, or Unknown if it is malformed
// or rejected.
func shownBy(t *testing.T, f *qdimacs.Formula, text string, options aiger.ReadOptions) qdimacs.Truth {
	functions, err := options.Read(strings.NewReader(text))
	if err != nil {
		return qdimacs.Unknown
	}
	shown, err := certcheck.Check(t.Context(), problem.OfClauses(f), functions, circuit.LoadOptions{})
	if err != nil {
		return qdimacs.Unknown
	}
	return shown
}

// A certificate's gates and hints are changed at random. The check must give the same result with
// and without the hints.
func TestHintsNeverChangeTheVerdictOfACheck(t *testing.T) {
	t.Parallel()
	rounds := oracle.Rounds(60)
	checks := map[qdimacs.Truth]int{}
	for seed := range uint64(rounds) {
		f := generate.Dense(seed, 34)
		random := rand.New(rand.NewPCG(seed, 4))
		if seed%4 == 0 {
			f = parity(5 + int(seed/4%3))
		}
		result, err := solve.Solve(t.Context(), f, bySearch)
		must(t, err)
		var file strings.Builder
		must(t, result.Certificate.WriteText(&file))
		lines := strings.Split(file.String(), "\n")
		for round := 0; round < 8 && strings.Contains(file.String(), "qprep-hints"); round++ {
			text := strings.Join(lines, "\n")
			hinted := shownBy(t, f, text, aiger.ReadOptions{Hints: true})
			plain := shownBy(t, f, text, aiger.ReadOptions{})
			checks[hinted]++
			originalRejected := round == 0 && hinted == qdimacs.Unknown
			if hinted != plain || hinted == -result.Answer.Truth || originalRejected {
				t.Fatalf("seed %d: %v with hints, and %v without\n%s", seed, hinted, plain, text)
			}
			for range 3 {
				negateLast(&lines[1+random.IntN(len(lines)-2)])
			}
		}
	}
	if len(checks) < 3 {
		t.Errorf("the checks of certificates with hints showed only %v", checks)
	}
}

// negateLast changes the sign of the literal that a line of several numbers ends with.
func negateLast(line *string) {
	if text := []byte(*line); bytes.Count(text, []byte(" ")) > 1 {
		text[len(text)-1] ^= 1
		*line = string(text)
	}
}

func TestABCReadsACertificateWithHints(t *testing.T) {
	abc := oracle.Tool(t, "berkeley-abc")
	path := filepath.Join(t.TempDir(), "c.aig")
	result, err := solve.Solve(t.Context(), generate.Pigeons(5), bySearch)
	must(t, err)
	var file bytes.Buffer
	must(t, result.Certificate.WriteBinary(&file))
	must(t, os.WriteFile(path, file.Bytes(), 0o600))
	script := "read_aiger " + path + "; print_stats"
	out, err := exec.CommandContext(t.Context(), abc, "-c", script).CombinedOutput()
	hasHints := bytes.Contains(file.Bytes(), []byte("qprep-hints 1\n"))
	if err != nil || !hasHints || !bytes.Contains(out, []byte("i/o =   30/")) {
		t.Errorf("%v: %s", err, out)
	}
}

// parity returns a true formula in which the existential player must answer with the parity of n
// universals.
func parity(n int) *qdimacs.Formula {
	last := qdimacs.Var(n + 1)
	f := &qdimacs.Formula{Prefix: []qdimacs.Block{
		{Quantifier: qdimacs.ForAll},
		{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{last}},
	}}
	for v := range last - 1 {
		f.Prefix[0].Vars = append(f.Prefix[0].Vars, v+1)
	}
	for signs := range uint(1) << last {
		var clause []qdimacs.Lit
		for v := range last {
			clause = append(clause, problem.Signed(v+1, signs>>v&1 == 0))
		}
		if bits.OnesCount(signs)%2 == 0 {
			f.Matrix.Add(clause...)
		}
	}
	return f
}
