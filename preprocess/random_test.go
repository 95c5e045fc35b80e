package preprocess_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"testing"

	"qprep/internal/check/qratcheck"
	"qprep/internal/driver/schedule"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
	"qprep/solve"
)

// trial is one seeded formula with one set of techniques.
type trial struct {
	*testing.T
	seed    int
	random  *rand.Rand
	in      *qdimacs.Formula
	truth   qdimacs.Truth
	options preprocess.Options
}

func clauseTechniques() (names []preprocess.Technique) {
	for _, t := range schedule.Table() {
		if !t.CircuitsOnly {
			names = append(names, t.Name)
		}
	}
	return names
}

// trials takes turns between one technique alone, a few, many and all.
func trials(t *testing.T, rounds, scale int, try func(*trial)) {
	t.Helper()
	all := clauseTechniques()
	truths := map[qdimacs.Truth]int{}
	rounds = oracle.Rounds(rounds)
	for seed := range rounds {
		tr := &trial{T: t, seed: seed, random: rand.New(rand.NewPCG(uint64(seed), 7))}
		tr.in = generate.Random(uint64(seed), scale)
		first := all[seed/4%len(all)]
		if first == "guess" || first == "negate" {
			tr.in = generate.Comparison(uint64(seed))
		}
		tr.truth = oracle.Truth(tr.in)
		truths[tr.truth]++
		tr.options.Only = []preprocess.Technique{first}
		for _, name := range all {
			if tr.random.IntN(8) < [...]int{0, 1, 4, 8}[seed%4] {
				tr.options.Only = append(tr.options.Only, name)
			}
		}
		tr.options.Renumber = tr.random.IntN(2) == 0
		try(tr)
	}
	t.Logf("%d true and %d false formulas", truths[qdimacs.True], truths[qdimacs.False])
	if min(truths[qdimacs.True], truths[qdimacs.False]) < rounds/3 {
		t.Errorf("unbalanced formulas: %v", truths)
	}
}

func (tr *trial) fail(format string, args ...any) {
	tr.Helper()
	message := fmt.Sprintf(format, args...)
	tr.Fatalf("seed %d, only %v: %s\n%s", tr.seed, tr.options.Only, message, oracle.Text(tr.in))
}

// decide is the oracle, unless expansion has made a formula too large to play
// out. Then DepQBF decides, or without it the engine that is itself tested
// against the oracle.
func (tr *trial) decide(f *qdimacs.Formula) qdimacs.Truth {
	const playable = 60 // variables
	variables := 0
	for _, b := range f.Prefix {
		variables += len(b.Vars)
	}
	if variables <= playable {
		return oracle.Truth(f)
	}
	if depqbf, err := exec.LookPath("depqbf"); err == nil {
		if truth, _ := oracle.Ask(tr.Context(), f, depqbf); truth != qdimacs.Unknown {
			return truth
		}
		tr.fail("DepQBF gave no verdict on\n%s", oracle.Text(f))
	}
	result, err := solve.Solve(tr.Context(), f, solve.Options{Engine: solve.Selection, NoPreprocess: true})
	if err != nil {
		tr.fail("%v", err)
	}
	return result.Answer.Truth
}

// run simplifies, in one trial of five with a stop at some early moment, and
// returns the result and the formula as it is written.
func (tr *trial) run() (*preprocess.Result, *qdimacs.Formula) {
	tr.Helper()
	ctx := tr.Context()
	if tr.seed%5 == 4 {
		ctx = oracle.Impatient(ctx, tr.seed/5%60)
	}
	result, err := preprocess.Run(ctx, tr.in, tr.options)
	if err != nil {
		tr.fail("%v", err)
	}
	out := qdimacs.WriteOptions{}.Narrow(result.Formula)
	if got := tr.decide(out); got != tr.truth || result.Stats.Status == -tr.truth {
		tr.fail("the input is %v, the status %v and the output %v:\n%s",
			tr.truth, result.Stats.Status, got, oracle.Text(out))
	}
	return result, out
}

// firings counts the runs in which each technique changed something.
type firings map[preprocess.Technique]int

func (f firings) add(stats preprocess.Stats) {
	for name, s := range stats.Techniques {
		if hasFired(s) {
			f[name]++
		}
	}
	if slices.Contains([]string{"guess", "negate", "cofactor"}, stats.DecidedBy) {
		f[preprocess.Technique(stats.DecidedBy)]++
	}
}

func (f firings) require(t *testing.T, except ...preprocess.Technique) {
	t.Helper()
	t.Logf("runs in which each technique fired: %v", f)
	for _, name := range clauseTechniques() {
		if (f[name] == 0) != slices.Contains(except, name) {
			t.Errorf("%s fired in %d runs", name, f[name])
		}
	}
}

func TestRandomFormulasKeepTheirTruthValue(t *testing.T) {
	t.Parallel()
	alone := firings{}
	together := firings{}
	trials(t, 8000, 18, func(tr *trial) {
		result, _ := tr.run()
		if len(tr.options.Only) == 1 {
			alone.add(result.Stats)
		} else {
			together.add(result.Stats)
		}
	})
	alone.require(t)
	together.require(t)
}

func TestFastEffortKeepsTheTruthValue(t *testing.T) {
	t.Parallel()
	fired := firings{}
	trials(t, 3000, 18, func(tr *trial) {
		tr.options.Effort = preprocess.Fast
		result, _ := tr.run()
		fired.add(result.Stats)
	})
	fired.require(t)
}

func TestRandomProofsAreAccepted(t *testing.T) {
	t.Parallel()
	fired := firings{}
	trials(t, 6000, 18, func(tr *trial) {
		var proof bytes.Buffer
		tr.options.Proof = &proof
		tr.options.KeepOuter = tr.random.IntN(6) == 0
		result, out := tr.run()
		fired.add(result.Stats)
		text := proof.String()
		shown, err := qratcheck.Options{}.Check(oracle.Problem(tr.in), &proof, oracle.Problem(out))
		if err != nil || shown != result.Stats.Status {
			tr.fail("status %v, but the proof shows %v, %v:\n%s", result.Stats.Status, shown, err, text)
		}
	})
	fired.require(t, "deps", "define", "sweep", "symmetry", "negate")
}

// winningMove plays the solver's part: it returns a winning assignment of the
// outermost block, and leaves out variables where either value wins.
func (tr *trial) winningMove(f *qdimacs.Formula) []qdimacs.Lit {
	outer := oracle.Prefix(f)[0]
	if outer.Quantifier != tr.truth.Winner() {
		return nil
	}
	var move []qdimacs.Lit
	for _, v := range outer.Vars {
		l := qdimacs.Lit(v) * qdimacs.Lit(1-2*tr.random.IntN(2))
		move = append(move, l)
		if tr.decide(oracle.Substitute(f, move...)) != tr.truth {
			move[len(move)-1] = -l
		}
	}
	last := len(move) - 1
	flipped := append(slices.Clone(move[:last]), -move[last])
	// An empty assignment would count as a missing one.
	if last > 0 && tr.decide(oracle.Substitute(f, flipped...)) == tr.truth {
		return move[:last]
	}
	return move
}

func TestRandomAssignmentsExtend(t *testing.T) {
	oracle.Slow(t)
	t.Parallel()
	checked := 0
	trials(t, 6000, 16, func(tr *trial) {
		_, plain := tr.run()
		tr.options.Map = true
		result, out := tr.run()
		if oracle.Prefix(tr.in)[0].Quantifier == qdimacs.Exists && oracle.Text(plain) != oracle.Text(out) {
			tr.fail("the map changed the output")
		}
		var stored bytes.Buffer
		if err := result.Map.Write(&stored); err != nil {
			tr.fail("%v", err)
		}
		m, err := preprocess.ReadMap(&stored)
		if err != nil {
			tr.fail("%v", err)
		}
		answer, err := m.Extend(qdimacs.Answer{Truth: tr.truth, Assignment: tr.winningMove(out)})
		if err == nil {
			err = oracle.CheckAssignment(tr.in, answer, oracle.Truth)
		}
		if err != nil {
			tr.fail("%v", err)
		}
		checked += min(len(answer.Assignment), 1)
	})
	t.Logf("%d assignments checked", checked)
}

func TestRandomOuterBlocksAreKept(t *testing.T) {
	oracle.Slow(t)
	t.Parallel()
	trials(t, 3000, 12, func(tr *trial) {
		tr.options.KeepOuter = true
		_, out := tr.run()
		outer := oracle.Prefix(tr.in)[0]
		for range 1 << min(len(outer.Vars), 4) {
			var move []qdimacs.Lit
			for _, v := range outer.Vars {
				move = append(move, qdimacs.Lit(v)*qdimacs.Lit(1-2*tr.random.IntN(2)))
			}
			before := oracle.Truth(oracle.Substitute(tr.in, move...))
			after := tr.decide(oracle.Substitute(out, move...))
			if outer.Quantifier == qdimacs.ForAll && len(out.Prefix) == 1 && out.Variables == 1 {
				after = tr.truth // the stand-in for a verdict borrows the number 1
			}
			if before != after && (outer.Quantifier == qdimacs.Exists || after == qdimacs.False) {
				tr.fail("under %v the input is %v and the output %v:\n%s",
					move, before, after, oracle.Text(out))
			}
		}
	})
}

func TestLargerFormulasAgainstDepQBF(t *testing.T) {
	oracle.Slow(t)
	t.Parallel()
	depqbf := oracle.Tool(t, "depqbf")
	all := clauseTechniques()
	for seed := range oracle.Rounds(400) {
		in := generate.Random(uint64(seed), 90)
		random := rand.New(rand.NewPCG(uint64(seed), 11))
		var proof bytes.Buffer
		options := preprocess.Options{Skip: oneIn(3, all, random)}
		if seed%2 == 0 {
			options.Proof = &proof
		}
		result, err := preprocess.Run(t.Context(), in, options)
		if err != nil {
			t.Fatal(err)
		}
		out := qdimacs.WriteOptions{}.Narrow(result.Formula)
		want, _ := oracle.Ask(t.Context(), in, depqbf)
		if got, _ := oracle.Ask(t.Context(), out, depqbf); got != want || want == qdimacs.Unknown {
			t.Fatalf("seed %d, skip %v: the input is %v, the output %v", seed, options.Skip, want, got)
		}
		if options.Proof == nil {
			continue
		}
		_, err = qratcheck.Options{}.Check(oracle.Problem(in), &proof, oracle.Problem(out))
		if err != nil {
			t.Fatalf("seed %d, skip %v: %v", seed, options.Skip, err)
		}
	}
}

// hasFired reports whether a technique has changed the formula.
func hasFired(s preprocess.TechniqueStats) bool {
	onClauses := s.ClausesRemoved + s.ClausesAdded + s.LiteralsRemoved
	onVariables := s.Fixed + s.VariablesRemoved + s.VariablesMoved
	return onClauses+onVariables > 0
}

// oneIn returns a random selection that has each technique with probability 1/n.
func oneIn(n int, techniques []preprocess.Technique, random *rand.Rand) []preprocess.Technique {
	unwanted := func(preprocess.Technique) bool { return random.IntN(n) > 0 }
	return slices.DeleteFunc(slices.Clone(techniques), unwanted)
}

// only returns the options that switch on only the named techniques.
func only(techniques ...preprocess.Technique) preprocess.Options {
	return preprocess.Options{Only: techniques}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
