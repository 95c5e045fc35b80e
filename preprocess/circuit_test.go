package preprocess_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qprep/internal/check/qratcheck"
	"qprep/internal/circuit"
	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qcir"
	"qprep/qdimacs"
)

// circuitTrial is a trial whose input is a circuit or whose output is.
type circuitTrial struct {
	*trial
	circuit *qcir.Circuit
}

// circuitTrials takes turns between one technique alone, a few, many and all.
func circuitTrials(t *testing.T, rounds int, try func(circuitTrial)) {
	t.Helper()
	all := preprocess.Techniques()
	for seed := range oracle.Rounds(rounds) {
		random := rand.New(rand.NewPCG(uint64(seed), 8))
		tr := circuitTrial{&trial{T: t, seed: seed, random: random}, generate.Circuit(uint64(seed), 8)}
		tr.truth = oracle.CircuitTruth(tr.circuit)
		tr.options.Only = []preprocess.Technique{all[tr.random.IntN(len(all))]}
		for _, name := range all {
			if tr.random.IntN(8) < [...]int{0, 0, 1, 3, 8}[seed%5] {
				tr.options.Only = append(tr.options.Only, name)
			}
		}
		tr.options.Renumber = tr.random.IntN(2) == 0
		tr.options.ToCircuit = tr.random.IntN(2) == 0
		try(tr)
	}
}

func (tr circuitTrial) fail(format string, args ...any) {
	tr.Helper()
	message := fmt.Sprintf(format, args...)
	tr.Fatalf("seed %d, %+v: %s\n%s", tr.seed, tr.options, message, oracle.CircuitText(tr.circuit))
}

func (tr circuitTrial) run() *preprocess.Result {
	tr.Helper()
	ctx := tr.Context()
	if tr.seed%7 == 6 {
		ctx = oracle.Impatient(ctx, tr.seed/7%60)
	}
	result, err := preprocess.RunCircuit(ctx, tr.circuit, tr.options)
	if err != nil {
		tr.fail("%v", err)
	}
	if got := tr.decide(tr.clausesOf(result)); got != tr.truth || result.Stats.Status == -tr.truth {
		tr.fail("the input is %v, the status %v and the output %v", tr.truth, result.Stats.Status, got)
	}
	return result
}

// clausesOf returns a result in either format as clauses, after checking that a circuit
// is cleansed. The gates get a block of their own at the end.
func (tr *trial) clausesOf(result *preprocess.Result) *qdimacs.Formula {
	c := result.Circuit
	if c == nil {
		return qdimacs.WriteOptions{}.Narrow(result.Formula)
	}
	again, err := qcir.Read(strings.NewReader(oracle.CircuitText(c)))
	if err != nil || len(again.Names) > 0 || len(again.Prefix) == 0 {
		tr.Fatalf("seed %d: not cleansed: %v\n%s", tr.seed, err, oracle.CircuitText(c))
	}
	f := &qdimacs.Formula{}
	gates := qdimacs.Block{Quantifier: qdimacs.Exists}
	for _, g := range c.Gates {
		sign := map[qcir.Kind]qdimacs.Lit{qcir.And: 1, qcir.Or: -1}[g.Kind]
		long := []qdimacs.Lit{sign * qdimacs.Lit(g.Output)}
		for _, l := range g.Inputs {
			f.Matrix.Add(-long[0], sign*l)
			long = append(long, -sign*l)
		}
		f.Matrix.Add(long...)
		gates.Vars = append(gates.Vars, g.Output)
	}
	f.Matrix.Add(c.Output)
	f.Prefix = append(slices.Clone(c.Prefix), gates)
	return f
}

// extended plays the solver's part on a result, and returns the answer for the input by
// way of the stored map.
func (tr *trial) extended(result *preprocess.Result) (qdimacs.Answer, error) {
	var stored bytes.Buffer
	if err := result.Map.Write(&stored); err != nil {
		return qdimacs.Answer{}, err
	}
	m, err := preprocess.ReadMap(&stored)
	if err != nil {
		return qdimacs.Answer{}, err
	}
	move := tr.winningMove(tr.clausesOf(result))
	if c := result.Circuit; c != nil {
		isInner := func(l qdimacs.Lit) bool { return !slices.Contains(c.Prefix[0].Vars, l.Var()) }
		move = slices.DeleteFunc(move, isInner)
	}
	return m.Extend(qdimacs.Answer{Truth: tr.truth, Assignment: move})
}

func TestRandomCircuitsKeepTheirTruthValueAndAnswers(t *testing.T) {
	oracle.Slow(t)
	t.Parallel()
	alone := firings{}
	circuitTrials(t, 8000, func(tr circuitTrial) {
		tr.options.Map = tr.random.IntN(3) > 0
		result := tr.run()
		if len(tr.options.Only) == 1 {
			alone.add(result.Stats)
		}
		if !tr.options.Map {
			return
		}
		answer, err := tr.extended(result)
		if err == nil {
			err = oracle.CheckCircuitAnswer(tr.circuit, answer)
		}
		if err != nil {
			tr.fail("%v", err)
		}
	})
	for _, name := range []preprocess.Technique{
		"unit", "pure", "sweep", "constants", "hash", "cone", "flatten", "rewrite", "miniscope", "prenex",
	} {
		if alone[name] == 0 {
			t.Errorf("%s never fired", name)
		}
	}
}

func TestRandomClausesBecomeCircuits(t *testing.T) {
	oracle.Slow(t)
	t.Parallel()
	trials(t, 4000, 12, func(tr *trial) {
		tr.options.ToCircuit = true
		tr.options.Map = true
		result, err := preprocess.Run(t.Context(), tr.in, tr.options)
		if err != nil || tr.decide(tr.clausesOf(result)) != tr.truth {
			tr.fail("not %v: %v", tr.truth, err)
		}
		answer, err := tr.extended(result)
		if err == nil {
			err = oracle.CheckAssignment(tr.in, answer, oracle.Truth)
		}
		if err != nil {
			tr.fail("%v\n%s", err, oracle.CircuitText(result.Circuit))
		}
	})
}

func TestRandomCircuitsKeepTheirOuterBlock(t *testing.T) {
	oracle.Slow(t)
	t.Parallel()
	circuitTrials(t, 4000, func(tr circuitTrial) {
		tr.options.KeepOuter = true
		out := tr.clausesOf(tr.run())
		outer := tr.circuit.Prefix[0]
		for range 8 {
			var move []qdimacs.Lit
			for _, v := range outer.Vars {
				move = append(move, qdimacs.Lit(v)*qdimacs.Lit(1-2*tr.random.IntN(2)))
			}
			before := oracle.CircuitTruth(tr.circuit, move...)
			after := tr.decide(oracle.Substitute(out, move...))
			foundTrue := len(oracle.Prefix(out)) == 1 && tr.truth == qdimacs.True
			if outer.Quantifier == qdimacs.ForAll && foundTrue {
				after = tr.truth // the stand-in for a verdict borrows the number 1
			}
			if before != after && (outer.Quantifier == qdimacs.Exists || after == qdimacs.False) {
				tr.fail("under %v the input is %v and the output %v:\n%s",
					move, before, after, oracle.Text(out))
			}
		}
	})
}

func TestProofsOfCircuitsSpeakOfThePlainEncoding(t *testing.T) {
	t.Parallel()
	circuitTrials(t, 1500, func(tr circuitTrial) {
		var proof bytes.Buffer
		tr.options.Proof = &proof
		tr.options.ToCircuit = false
		result := tr.run()
		loading := circuit.LoadOptions{Early: true, MaxLiterals: 1 << 20}
		c, _, err := circuit.Load(problem.OfCircuit(tr.circuit), loading)
		must(t, err)
		plain, _ := c.Clauses(circuit.Encoding{})
		shown, err := qratcheck.Options{}.Check(
			oracle.Problem(plain), &proof, oracle.Problem(tr.clausesOf(result)))
		if err != nil || shown != result.Stats.Status {
			tr.fail("status %v, but the proof shows %v, %v", result.Stats.Status, shown, err)
		}
	})
}

func TestAStopNeverLeavesACircuitLargerThanTheInput(t *testing.T) {
	c := &qcir.Circuit{Prefix: []qdimacs.Block{{Quantifier: qdimacs.ForAll}, {Quantifier: qdimacs.Exists}}}
	const variables, gates = 40, 3000
	random := rand.New(rand.NewPCG(1, 1))
	for v := range qdimacs.Var(variables) {
		c.Prefix[v%2].Vars = append(c.Prefix[v%2].Vars, v+1)
	}
	for c.Output = variables; len(c.Gates) < gates; c.Output++ {
		inputs := []qdimacs.Lit{c.Output, qdimacs.Lit(1 + random.IntN(variables))}
		c.Gates = append(c.Gates, qcir.Gate{Output: c.Output.Var() + 1, Kind: qcir.Xor, Inputs: inputs})
	}
	undecided := 0
	for patience := 0; patience < 400; patience += 1 + patience/3 {
		options := preprocess.Options{ToCircuit: true, Skip: []preprocess.Technique{"expand"}}
		result, err := preprocess.RunCircuit(oracle.Impatient(t.Context(), patience), c, options)
		if err != nil || len(result.Circuit.Gates) > 3*gates {
			t.Fatalf("stopped after %d polls: %d gates, %v", patience, len(result.Circuit.Gates), err)
		}
		if result.Stats.Status == qdimacs.Unknown {
			undecided++
		}
	}
	if undecided < 5 {
		t.Errorf("only %d runs were stopped", undecided)
	}
}
