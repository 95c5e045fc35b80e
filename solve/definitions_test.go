package solve

import (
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

// Other workers would decide these formulas first, so the engines get only the circuit with the definitions.
func TestRandomVerdictsOnDefinitions(t *testing.T) {
	t.Parallel()
	decided := map[qdimacs.Truth]int{}
	for seed := range uint64(oracle.Rounds(3000)) {
		f := generate.Random(seed, 16)
		options := Options{Threads: 1, Certify: seed%2 == 0, Preprocess: preprocess.Options{Only: []preprocess.Technique{"define"}}}.withDefaults()
		loaded, err := schedule.Load(t.Context(), plain.Formula{Clauses: f}, options.config())
		if err != nil {
			t.Fatal(err)
		}
		r := &run{Run: loaded, options: options, engines: portfolio.New(options.portfolioOptions()), levels: loaded.F.Moment().Levels}
		r.Gates()
		if r.OfferDefinitions(r.engines); r.engines.Exhausted() {
			continue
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
		decided[result.Answer.Truth]++
	}
	if min(decided[qdimacs.True], decided[qdimacs.False]) < 20 {
		t.Errorf("too few formulas had definitions: %v", decided)
	}
}
