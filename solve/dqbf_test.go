package solve_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	qbf "qprep/internal/circuit"
	"qprep/internal/problem"

	"qprep/internal/check/certcheck"
	"qprep/internal/fileio/aiger"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
	"qprep/solve"
)

func TestRandomDQBFAgreeWithTheOracle(t *testing.T) {
	t.Parallel()
	instantiated := map[qdimacs.Truth]int{}
	for seed := range oracle.Rounds(2000) {
		d := generate.DQBF(uint64(seed))
		options := optionsFor(solve.Engines()[seed/3%6], seed)
		options.Certify = seed%5 < 3
		options.OmitDefined = seed%5 == 0
		result, err := solve.SolveDQBF(t.Context(), d, options)
		if err != nil || result.Answer.Truth != oracle.DQBFTruth(d) || oracle.DQBFTruth(d, result.Answer.Assignment...) != result.Answer.Truth {
			t.Fatalf("seed %d: %+v, %v\n%s", seed, result, err, oracle.DQBFText(d))
		}
		if result.Engine == solve.Instantiation {
			instantiated[result.Answer.Truth]++
		}
		if !options.Certify || result.Answer.Truth == qdimacs.False {
			continue
		}
		var file bytes.Buffer
		_ = result.Certificate.WriteText(&file)
		functions, _ := aiger.Read(&file)
		if shown, err := certcheck.Check(t.Context(), problem.OfDQBF(d), functions, qbf.LoadOptions{}); shown != qdimacs.True {
			t.Fatalf("seed %d: %v\n%s", seed, err, oracle.DQBFText(d))
		}
	}
	if min(instantiated[qdimacs.True], instantiated[qdimacs.False]) < oracle.Rounds(2000)/20 {
		t.Errorf("too few verdicts by instantiation: %v", instantiated)
	}
}

func TestRandomQuestionsOnDQBF(t *testing.T) {
	t.Parallel()
	for seed := range oracle.Rounds(500) {
		d := generate.DQBF(uint64(seed))
		tr := &tester{T: t, Rand: rand.New(rand.NewPCG(uint64(seed), 9)), model: model{blocks: d.Relaxed().Prefix}}
		solver, _ := solve.NewDQBFSolver(d, optionsFor(solve.Auto, seed))
		for range 4 {
			assumed := tr.literals(3)
			reply, err := solver.Solve(t.Context(), assumed...)
			want := oracle.DQBFTruth(d, assumed...)
			tr.check(err == nil && reply.Truth == want && oracle.DQBFTruth(d, slices.Concat(assumed, reply.Move)...) == want, "seed %d, %v: %+v, %v", seed, assumed, reply, err)
			tr.check(reply.Core == nil || oracle.DQBFTruth(d, reply.Core...) == want, "the core loses")
			moves, _ := solver.Moves(assumed, nil)
			var count int64
			for bits := range 1 << len(moves.Vars()) {
				count += int64(max(oracle.DQBFTruth(d, slices.Concat(assumed, assignment(moves.Vars(), bits))...), 0))
			}
			for !moves.Complete() {
				_, _, _ = moves.Next(t.Context())
			}
			tr.check(moves.Count().Int64() == count, "count %v, want %d", moves.Count(), count)
		}
		solver.Close()
	}
}
