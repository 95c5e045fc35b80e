package solve_test

import (
	"fmt"
	"strings"
	"testing"

	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/solve"
)

func TestExpansionCertifiesCircuits(t *testing.T) {
	t.Parallel()
	byExpansion := map[qdimacs.Truth]int{}
	certify := func(c *qcir.Circuit) solve.Engine {
		options := solve.Options{Engine: solve.Expansion, NoPreprocess: true, Certify: true}
		result, err := solve.SolveCircuit(t.Context(), c, options)
		if err == nil {
			err = checkCircuitCertificate(t, c, result, false)
		}
		if err != nil {
			t.Fatalf("%v\n%s", err, oracle.CircuitText(c))
		}
		if result.Engine == solve.Expansion {
			byExpansion[result.Answer.Truth]++
		}
		return result.Engine
	}
	for seed := range oracle.Rounds(1500) {
		certify(generate.Circuit(uint64(seed), 9))
	}
	if byExpansion[qdimacs.True] < 50 || byExpansion[qdimacs.False] < 50 {
		t.Errorf("too few verdicts of the expansion engine: %v", byExpansion)
	}
	// The second player must copy 20 bits, which takes learnt strategies.
	var first, second, equal []string
	var gates strings.Builder
	for i := range 20 {
		first = append(first, fmt.Sprint("a", i))
		second = append(second, fmt.Sprint("b", i))
		equal = append(equal, fmt.Sprint("-d", i))
		fmt.Fprintf(&gates, "d%d = xor(a%[1]d, b%[1]d)\n", i)
	}
	fmt.Fprintf(&gates, "same = and(%s)\n", strings.Join(equal, ","))
	for _, head := range []string{
		"forall(%s)\nexists(%s)\noutput(same)\n",
		"exists(%s)\nforall(%s)\noutput(-same)\n",
	} {
		text := fmt.Sprintf(head, strings.Join(first, ","), strings.Join(second, ",")) + gates.String()
		c, err := qcir.Read(strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		if engine := certify(c); engine != solve.Expansion {
			t.Errorf("decided by %q:\n%s", engine, text)
		}
	}
}

// The engines would decide these formulas at once, so each technique gets them first.
func TestCertificatesLastThroughEachTechnique(t *testing.T) {
	for _, only := range [][]preprocess.Technique{
		{"sweep"}, {"define"}, {"gates"}, {"expand"}, {"hte"}, {"cce"}, {"qrat"},
		{"expand", "gates", "define", "unit", "ve"},
		nil,
	} {
		t.Run(fmt.Sprint(only), func(t *testing.T) {
			t.Parallel()
			fired := map[qdimacs.Truth]int{}
			for seed := range oracle.Rounds(1000) {
				f := generate.Random(uint64(seed), 18)
				if seed%10 == 0 {
					f = generate.Dense(uint64(seed), 18)
				}
				options := solve.Options{Engine: solve.Search, Threads: 1}
				options.Preprocess.Only = only
				functions, result := certified(t, seed, f, options)
				if err := oracle.CheckFunctions(f, functions, result.Answer.Truth); err != nil {
					t.Fatalf("seed %d: %v\n%s", seed, err, oracle.Text(f))
				}
				if err := checkShows(t, problem.OfClauses(f), functions, result.Answer.Truth); err != nil {
					t.Fatalf("seed %d: %v\n%s", seed, err, oracle.Text(f))
				}
				for _, did := range result.Stats.Techniques {
					if did.ClausesRemoved+did.VariablesRemoved+did.VariablesMoved > 0 {
						fired[result.Answer.Truth]++
					}
				}
			}
			if min(fired[qdimacs.True], fired[qdimacs.False]) < 5 {
				t.Errorf("it fired too rarely: %v", fired)
			}
		})
	}
}
