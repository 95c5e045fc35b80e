package schedule

import (
	"math/rand/v2"
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/core/formula"
	"qprep/internal/core/plain"
	"qprep/internal/engine/portfolio"
	"qprep/internal/evidence/outermap"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// The techniques go another way after the expansion, so the winning move leads back through rules that they have undone.
func TestRandomVerdictsOnAnExpansionLeadBackToTheInput(t *testing.T) {
	decided := map[qdimacs.Truth]int{}
	for seed := range uint64(oracle.Rounds(600)) {
		in, random, only := generate.Game(seed, 18), rand.New(rand.NewPCG(seed, 5)), []string{"expand", "search"}
		for _, technique := range Techniques() {
			if random.IntN(8) == 0 {
				only = append(only, technique.Name)
			}
		}
		config := NewConfig(only, nil, "")
		config.Recording = formula.RecordOuter
		r, err := Load(t.Context(), plain.Formula{Clauses: in}, config)
		if err != nil {
			t.Fatal(err)
		}
		engines := portfolio.New(r.searchOptions())
		r.OfferExpansion(engines)
		if seed%2 == 0 {
			r.fund(r.steps, whole)
			r.incrementalTurn()
		}
		if engines.Exhausted() || r.F.Decided() {
			continue
		}
		r.runEngines(engines, work.Unlimited)
		engines.Close()
		answer, err := outermap.New(r.F, r.Input, outermap.Output{Numbers: make([]qdimacs.Var, r.F.Vars())}).Extend(qdimacs.Answer{Truth: r.F.Truth()})
		if err == nil {
			err = oracle.CheckAssignment(in, answer, oracle.Truth)
		}
		if err != nil || answer.Truth != oracle.Truth(in) {
			t.Fatalf("seed %d: %v, %v\n%s", seed, answer.Truth, err, oracle.Text(in))
		}
		decided[answer.Truth]++
	}
	if min(decided[qdimacs.True], decided[qdimacs.False]) < 20 {
		t.Errorf("too few formulas were expanded: %v", decided)
	}
}
