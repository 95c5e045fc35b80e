package solve

import (
	"math/rand/v2"
	"slices"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/core/plain"
	"qprep/internal/engine/portfolio"
	"qprep/internal/schedule"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/preprocess"
	"qprep/qdimacs"
)

// Other workers would decide these formulas first, so the engines get only what one call offers. It returns the
// verdict, which is unknown if there was no offer.
func solveOffer(t *testing.T, seed uint64, f *qdimacs.Formula, only []preprocess.Technique, offer func(*run)) qdimacs.Truth {
	t.Helper()
	options := Options{Threads: 1, Certify: seed%2 == 0, Preprocess: preprocess.Options{Only: only}}.withDefaults()
	loaded, err := schedule.Load(t.Context(), plain.Formula{Clauses: f}, options.config())
	if err != nil {
		t.Fatal(err)
	}
	r := &run{Run: loaded, options: options, engines: portfolio.New(options.portfolioOptions()), levels: loaded.F.Moment().Levels}
	if offer(r); r.engines.Exhausted() {
		return qdimacs.Unknown
	}
	verdict := r.engines.Run(work.Unlimited, func() bool { return false })
	r.engines.Close()
	result := r.result(t.Context(), verdict)
	if err = oracle.CheckAssignment(f, result.Answer, oracle.Truth); err == nil && options.Certify {
		err = oracle.CheckFunctions(f, result.Certificate.circuit, result.Answer.Truth)
	}
	if err != nil || result.Answer.Truth != oracle.Truth(f) {
		t.Fatalf("seed %d: %v, %v\n%s", seed, result.Answer.Truth, err, oracle.Text(f))
	}
	return result.Answer.Truth
}

func TestRandomVerdictsOnDefinitions(t *testing.T) {
	t.Parallel()
	decided := map[qdimacs.Truth]int{}
	for seed := range uint64(oracle.Rounds(3000)) {
		decided[solveOffer(t, seed, generate.Random(seed, 16), []preprocess.Technique{"define"}, func(r *run) {
			r.Gates()
			r.OfferDefinitions(r.engines)
		})]++
	}
	if min(decided[qdimacs.True], decided[qdimacs.False]) < 20 {
		t.Errorf("too few formulas had definitions: %v", decided)
	}
}

func TestRandomVerdictsOnExpansions(t *testing.T) {
	t.Parallel()
	decided := map[qdimacs.Truth]int{}
	for seed := range uint64(oracle.Rounds(600)) {
		random := rand.New(rand.NewPCG(seed, 5))
		only := slices.DeleteFunc(preprocess.Techniques(), func(name preprocess.Technique) bool { return name != "expand" && random.IntN(8) > 0 })
		decided[solveOffer(t, seed, generate.Game(seed, 18), only, func(r *run) { r.OfferExpansion(r.engines) })]++
	}
	if min(decided[qdimacs.True], decided[qdimacs.False]) < 20 {
		t.Errorf("too few formulas were expanded: %v", decided)
	}
}
