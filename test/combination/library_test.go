package combination

import (
	"context"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"qprep/preprocess"
	"qprep/qdimacs"
	"qprep/solve"
	"qprep/test/combination/referee"
)

// libraryCase is an input with options for one of the libraries.
type libraryCase struct {
	input   input
	options solve.Options
	// preference selects among the winning moves, when the referee answers in place of a solver.
	preference int
}

// GoString is how rapid prints a failing case.
func (c libraryCase) GoString() string { return fmt.Sprintf("%+v on\n%s", c.options, c.input.text) }

// libraryCase draws only options that fit each other and the input. The tests of the command line
// cover the refusal of the others.
func (d dice) libraryCase(admits admitted) libraryCase {
	in := d.input(admits)
	options := drawOptions[solve.Options](d, in)
	fitsCAP := options.Engine == "" || options.Engine == solve.Auto || options.Engine == solve.Abstraction
	if !fitsCAP || in.DQBF || in.isCircuit {
		options.CAP = nil
	}
	if options.Engine == solve.Relaxation && !d.oneIn(4) {
		// Relaxation runs only without a proof, and only as long as the dependency sets survive.
		options.Preprocess.Only = []preprocess.Technique{}
		options.Preprocess.Proof = nil
	}
	if options.Preprocess.Proof != nil {
		options.Preprocess.ToCircuit = false
		options.Preprocess.ToQBF = options.Preprocess.ToQBF && !in.DQBF
	}
	return libraryCase{input: in, options: options, preference: d.below(1 << 10)}
}

var (
	smallCases = drawn(func(d dice) libraryCase { return d.libraryCase(admitted{}) })
	allCases   = drawn(func(d dice) libraryCase { return d.libraryCase(admitted{large: true}) })
)

// withoutEvidence returns the options without proofs and certificates.
func withoutEvidence(options solve.Options) solve.Options {
	options.Certify = false
	options.CAP = nil
	options.Preprocess.Proof = nil
	return options
}

// callLibrary calls the one of three functions that takes the kind of formula.
func callLibrary[Clauses, Circuit, DQBF, Options, Result any](
	ctx context.Context, t *rapid.T, in input, options Options,
	onClauses func(context.Context, Clauses, Options) (Result, error),
	onCircuit func(context.Context, Circuit, Options) (Result, error),
	onDQBF func(context.Context, DQBF, Options) (Result, error),
) Result {
	f := in.forLibrary(t)
	var result Result
	var err error
	switch {
	case f.circuit != nil:
		result, err = onCircuit(ctx, any(f.circuit).(Circuit), options)
	case f.dqbf != nil:
		result, err = onDQBF(ctx, any(f.dqbf).(DQBF), options)
	default:
		result, err = onClauses(ctx, any(f.clauses).(Clauses), options)
	}
	must(t, err)
	if !reflect.DeepEqual(f.forReferee(), in.forLibrary(t).forReferee()) {
		t.Fatal("changed input: the call has changed the caller's formula")
	}
	return result
}

func (c libraryCase) formula() *referee.Formula {
	return c.input.Assume(convert[int](c.options.Preprocess.Assume)...)
}

func TestPreprocessPackage(t *testing.T) {
	explore(t, []string{"undecided"}, func(ctx context.Context, t *rapid.T, seen tally) {
		c := smallCases.Draw(t, "case")
		f := c.formula()
		options := c.options.Preprocess
		result := callLibrary(ctx, t, c.input, options,
			preprocess.Run, preprocess.RunCircuit, preprocess.RunDQBF)
		if result.Stats.Status == qdimacs.Unknown {
			seen["undecided"]++
		}
		judgeSimplified(t, f, options, result, c.preference)
	})
}

func judgeSimplified(
	t *rapid.T, f *referee.Formula, options preprocess.Options, result *preprocess.Result, preference int,
) {
	output := libraryFormula{clauses: result.Formula, circuit: result.Circuit, dqbf: result.DQBF}
	simplified := output.forReferee()
	t.Logf("the result is %+v", simplified)
	truth, move := simplified.Solve(preference)
	must(t, f.CheckVerdict(truth))
	if result.Stats.Status == truthOf(!truth) {
		t.Fatal("wrong verdict: in the statistics")
	}
	if options.KeepOuter {
		must(t, f.CheckKeptOuter(simplified))
	}
	if options.Map {
		answer, err := result.Map.Extend(qdimacs.Answer{Truth: truthOf(truth), Assignment: toLits(move)})
		must(t, err)
		must(t, f.CheckAnswer(decided(t, answer.Truth), convert[int](answer.Assignment)))
	}
}

func TestSolvePackage(t *testing.T) {
	expected := append(decidedByEachEngine(), "certificate", "core")
	explore(t, expected, func(ctx context.Context, t *rapid.T, seen tally) {
		c := allCases.Draw(t, "case")
		f := c.formula()
		result := callLibrary(ctx, t, c.input, c.options, solve.Solve, solve.SolveCircuit, solve.SolveDQBF)
		seen["decided by "+string(result.Engine)]++
		truth := decided(t, result.Answer.Truth)
		must(t, f.CheckAnswer(truth, convert[int](result.Answer.Assignment)))
		if c.options.Preprocess.Proof != nil && !truth && !result.Proved {
			t.Fatalf("open proof: it does not reach the verdict\n%s", textOf(c.options.Preprocess.Proof))
		}
		if c.options.Certify && hasStrategy(f, truth) {
			seen["certificate"]++
			judgeCertificate(t, f, result.Certificate, nil, c.options.OmitDefined)
		}
		if truth || c.preference%4 > 0 {
			return
		}
		seen["core"]++
		options := withoutEvidence(c.options)
		core := callLibrary(ctx, t, c.input, options,
			solve.FindCore, solve.FindCircuitCore, solve.FindDQBFCore)
		if core.Truth != qdimacs.False || !core.Minimal {
			t.Fatalf("no core: %+v", core)
		}
		found := libraryFormula{clauses: core.Formula, circuit: core.Circuit, dqbf: core.DQBF}
		must(t, judgeCore(found.forReferee(), f, c.input.isCircuit))
	})
}

// judgeCertificate judges a certificate of the libraries. numbers has the variables that have a name.
func judgeCertificate(
	t *rapid.T, f *referee.Formula, certificate *solve.Certificate, numbers map[string]int, partial bool,
) {
	if certificate == nil {
		t.Fatal("missing certificate: the formula was decided")
	}
	truth := decided(t, certificate.Truth())
	must(t, f.CheckVerdict(truth))
	if f.HasQuantifierGates() {
		return
	}
	var text strings.Builder
	must(t, certificate.WriteText(&text))
	t.Logf("the certificate is\n%s", &text)
	numbered := text.String()
	for name, v := range numbers {
		numbered = strings.ReplaceAll(numbered, " "+name+"\n", " "+strconv.Itoa(v)+"\n")
	}
	functions, err := referee.ReadCertificate(numbered, referee.ByNumber)
	must(t, err)
	must(t, f.CheckCertificate(functions, truth, partial))
}
