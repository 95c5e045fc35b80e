package preprocess_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// Without symmetry breaking, resolution needs exponential time for the pigeons.
func TestShuffledPigeonsAreRefutedThroughTheirSymmetries(t *testing.T) {
	const holes = 20
	pigeons := generate.Pigeons(holes)
	random := rand.New(rand.NewPCG(1, 2))
	numbers := random.Perm(holes * (holes + 1))
	f := &qdimacs.Formula{}
	for clause := range pigeons.Matrix.All() {
		clause = slices.Clone(clause)
		for j, l := range clause {
			clause[j] = qdimacs.Lit(numbers[l.Var()-1]+1) * (l / qdimacs.Lit(l.Var()))
		}
		f.Matrix.Add(clause...)
	}
	result, err := preprocess.Run(t.Context(), f, preprocess.Options{})
	must(t, err)
	if result.Stats.Status != qdimacs.False || result.Stats.Techniques["symmetry"].ClausesAdded == 0 {
		t.Errorf("%+v", result.Stats)
	}
}

func TestSymmetricFormulasKeepTheirTruthValueAndMoves(t *testing.T) {
	t.Parallel()
	rounds := oracle.Rounds(2000)
	fired := firings{}
	for round := range rounds {
		// The generators make the formulas of these seeds symmetric.
		seed := 7*round + 3
		options := preprocess.Options{Only: []preprocess.Technique{"symmetry"}, Map: true}
		tr := &trial{T: t, seed: 5 * round, random: rand.New(rand.NewPCG(1, 1)), options: options}
		tr.in = generate.Random(uint64(seed), 12)
		tr.truth = oracle.Truth(tr.in)
		result, _ := tr.run()
		fired.add(result.Stats)
		answer, err := tr.extended(result)
		must(t, err)
		if err := oracle.CheckAssignment(tr.in, answer, oracle.Truth); err != nil {
			tr.fail("%v does not win: %v", answer, err)
		}
		checkDQBF(t, seed, options)
		c := circuitTrial{tr, generate.Circuit(uint64(6*round+1), 8)}
		c.truth = oracle.CircuitTruth(c.circuit)
		fired["on circuits"] += int(min(c.run().Stats.Techniques["symmetry"].ClausesAdded, 1))
	}
	if min(fired["symmetry"], fired["on circuits"]) < rounds/20 {
		t.Errorf("of %d rounds it fired in %v", rounds, fired)
	}
}

// Each clause of the pigeons is demanded under a random value of the universal, so the input has no symmetry.
func TestSymmetriesThatOnlySimplificationUncoversAreBroken(t *testing.T) {
	const holes = 14
	f := &qdimacs.Formula{}
	next := qdimacs.Var(holes * (holes + 1))
	var pigeons []qdimacs.Var
	for v := range next {
		pigeons = append(pigeons, v+1)
	}
	random := rand.New(rand.NewPCG(1, 2))
	u := qdimacs.Lit(next + 1)
	e := qdimacs.Lit(next + 2)
	f.Prefix = []qdimacs.Block{
		{Quantifier: qdimacs.Exists, Vars: pigeons},
		{Quantifier: qdimacs.ForAll, Vars: []qdimacs.Var{u.Var()}},
		{Quantifier: qdimacs.Exists, Vars: []qdimacs.Var{e.Var()}},
	}
	f.Matrix.Add(u, -e)
	f.Matrix.Add(-u, e)
	for clause := range generate.Pigeons(holes).Matrix.All() {
		f.Matrix.Add(append(slices.Clone(clause), []qdimacs.Lit{e, -e}[random.IntN(2)])...)
	}
	result, err := preprocess.Run(t.Context(), f, preprocess.Options{})
	must(t, err)
	if result.Stats.Status != qdimacs.False || result.Stats.Techniques["symmetry"].ClausesAdded == 0 {
		t.Errorf("%+v", result.Stats)
	}
}
