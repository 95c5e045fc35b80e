package solve_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	qbf "qprep/internal/circuit"
	"qprep/internal/problem"

	"qprep/internal/check/certcheck"
	"qprep/internal/fileio/aiger"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/solve"
)

// optionsFor leaves most formulas to the engine: two in three are not simplified
// at all, the others by a few techniques.
func optionsFor(engine solve.Engine, seed int) solve.Options {
	random := rand.New(rand.NewPCG(uint64(seed), 3))
	options := solve.Options{Engine: engine, Threads: 1 + seed%2, NoPreprocess: seed%3 > 0}
	unwanted := func(preprocess.Technique) bool { return random.IntN(6) > 0 }
	options.Preprocess.Only = slices.DeleteFunc(preprocess.Techniques(), unwanted)
	return options
}

// mustSolve solves a formula, and checks the verdict and the move against decide.
func mustSolve(
	t *testing.T, seed int, f *qdimacs.Formula, options solve.Options,
	decide func(*qdimacs.Formula) qdimacs.Truth,
) *solve.Result {
	t.Helper()
	result, err := solve.Solve(t.Context(), f, options)
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	if want := decide(f); result.Answer.Truth != want {
		t.Fatalf("seed %d: %v, want %v\n%s", seed, result.Answer.Truth, want, oracle.Text(f))
	}
	if err := oracle.CheckAssignment(f, result.Answer, decide); err != nil {
		t.Fatalf("seed %d: %v\n%s", seed, err, oracle.Text(f))
	}
	return result
}

func TestEnginesAgreeWithTheOracle(t *testing.T) {
	for _, engine := range solve.Engines() {
		t.Run(string(engine), func(t *testing.T) {
			t.Parallel()
			rounds := oracle.Rounds(3000)
			byEngine := 0
			for seed := range rounds {
				f := generate.Random(uint64(seed), 18)
				if mustSolve(t, seed, f, optionsFor(engine, seed), oracle.Truth).Engine != "" {
					byEngine++
				}
			}
			t.Logf("an engine decided %d of %d", byEngine, rounds)
			if byEngine < rounds/2 {
				t.Error("too few formulas reached an engine")
			}
		})
	}
}

func TestEnginesAgreeWithDepQBF(t *testing.T) {
	oracle.Slow(t)
	t.Parallel()
	depqbf := oracle.Tool(t, "depqbf")
	engines := solve.Engines()
	ask := func(f *qdimacs.Formula) qdimacs.Truth {
		truth, out := oracle.Ask(t.Context(), f, depqbf)
		if truth == qdimacs.Unknown {
			t.Fatalf("DepQBF gave no verdict: %s\n%s", out, oracle.Text(f))
		}
		return truth
	}
	for seed := range oracle.Rounds(400) {
		engine := engines[seed/6%len(engines)]
		scale := 90
		// Expansion is exponential in the number of blocks, and instantiation in the number of universals.
		if engine == solve.Expansion || engine == solve.Instantiation {
			scale = 30
		}
		mustSolve(t, seed, generate.Random(uint64(seed), scale), optionsFor(engine, seed), ask)
	}
}

// certified solves with a certificate, and returns that as it is read back.
func certified(
	t *testing.T, seed int, f *qdimacs.Formula, options solve.Options,
) (*aiger.Circuit, *solve.Result) {
	t.Helper()
	options.Certify = true
	result := mustSolve(t, seed, f, options, oracle.Truth)
	var file bytes.Buffer
	write := result.Certificate.WriteText
	if seed%2 == 0 {
		write = result.Certificate.WriteBinary
	}
	if err := write(&file); err != nil {
		t.Fatal(err)
	}
	circuit, err := aiger.ReadOptions{Hints: true}.Read(&file)
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	return circuit, result
}

func TestRandomCertificatesAreAccepted(t *testing.T) {
	engines := []solve.Engine{solve.Auto, solve.Abstraction, solve.Selection, solve.Search, solve.Expansion}
	for _, engine := range engines {
		t.Run(string(engine), func(t *testing.T) {
			t.Parallel()
			for seed := range oracle.Rounds(2000) {
				f := generate.Random(uint64(seed), 18)
				options := optionsFor(engine, seed)
				if engine == solve.Auto {
					options.NoPreprocess = false
					options.Preprocess.Skip = options.Preprocess.Only
					options.Preprocess.Only = nil
				}
				options.OmitDefined = seed%7 == 0
				circuit, result := certified(t, seed, f, options)
				truth := result.Answer.Truth
				if err := checkShows(t, problem.OfClauses(f), circuit, truth); err != nil {
					t.Fatalf("seed %d: %v\n%s", seed, err, oracle.Text(f))
				}
			}
		})
	}
}

func TestEnginesAgreeWithTheOracleOnCircuits(t *testing.T) {
	for _, engine := range solve.Engines() {
		t.Run(string(engine), func(t *testing.T) {
			t.Parallel()
			for seed := range oracle.Rounds(1500) {
				c := generate.Circuit(uint64(seed), 9)
				options := optionsFor(engine, seed/3)
				options.Certify = seed%5 < 2
				result, err := solve.SolveCircuit(t.Context(), c, options)
				if err == nil {
					err = oracle.CheckCircuitAnswer(c, result.Answer)
				}
				if err == nil && options.Certify {
					err = checkCircuitCertificate(t, c, result, seed%5 == 0)
				}
				if err != nil {
					t.Fatalf("seed %d: %v\n%s", seed, err, oracle.CircuitText(c))
				}
			}
		})
	}
}

func checkCircuitCertificate(t *testing.T, c *qcir.Circuit, result *solve.Result, numbered bool) error {
	var file bytes.Buffer
	write := result.Certificate.WriteBinary
	if numbered {
		write = result.Certificate.WriteNumbered
	}
	if err := write(&file); err != nil {
		return err
	}
	functions, err := aiger.ReadOptions{Hints: true}.Read(&file)
	if err != nil {
		return err
	}
	return checkShows(t, problem.OfCircuit(c), functions, result.Answer.Truth)
}

// checkShows reports a certificate that the checker does not accept for the given truth value.
func checkShows(t *testing.T, p *problem.Problem, functions *aiger.Circuit, truth qdimacs.Truth) error {
	shown, err := certcheck.Check(t.Context(), p, functions, qbf.LoadOptions{})
	if err != nil {
		return err
	}
	if shown != truth {
		return fmt.Errorf("the formula is %v, but the certificate shows %v", truth, shown)
	}
	return nil
}

// readBack writes a certificate as binary AIGER, and reads it again.
func readBack(t *testing.T, c *solve.Certificate) *aiger.Circuit {
	t.Helper()
	var file bytes.Buffer
	must(t, c.WriteBinary(&file))
	functions, err := aiger.ReadOptions{Hints: true}.Read(&file)
	must(t, err)
	return functions
}

// These formulas have so many conflicts that long-distance steps, restarts, forgetting and the
// learning of strategies all take place.
func TestEnginesAgreeOnHarderFormulas(t *testing.T) {
	oracle.Slow(t)
	t.Parallel()
	for seed := range uint64(oracle.Rounds(40)) {
		f := generate.Dense(seed, 40)
		want := qdimacs.Unknown
		for _, engine := range []solve.Engine{
			solve.Search, solve.Expansion, solve.Selection, solve.Abstraction, solve.Strategy,
		} {
			options := solve.Options{Engine: engine, NoPreprocess: true, Certify: engine.Certifies()}
			result, err := solve.Solve(t.Context(), f, options)
			if err != nil || result.Answer.Truth == -want {
				t.Fatalf("seed %d: %s says %v, want %v: %v", seed, engine, result.Answer.Truth, want, err)
			}
			want = result.Answer.Truth
			if !options.Certify {
				continue
			}
			if err := checkShows(t, problem.OfClauses(f), readBack(t, result.Certificate), want); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
		}
	}
}

// A constant gate has no input to follow in the prefix. Outer to the universal, it would let
// reduction take away the move that the answer needs.
func TestAConstantGateLeavesTheFirstMoveIntact(t *testing.T) {
	for _, universal := range []string{"u", "-u"} {
		text := "forall(u)\nexists(x)\noutput(o)\nnever = or()\no = ite(never, x, " + universal + ")\n"
		c, err := qcir.Read(strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		for _, engine := range solve.Engines() {
			options := solve.Options{Engine: engine, NoPreprocess: true}
			result, err := solve.SolveCircuit(t.Context(), c, options)
			if err == nil {
				err = oracle.CheckCircuitAnswer(c, result.Answer)
			}
			if err != nil {
				t.Errorf("%s, with %s: %v", engine, universal, err)
			}
		}
	}
}
