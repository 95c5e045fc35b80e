package solve_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"qprep/internal/problem"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
	"qprep/solve"
)

// isRightFor reports whether an answer has a DQBF's truth value, and a move that keeps that value.
func isRightFor(d *qdimacs.DQBF, answer qdimacs.Answer) bool {
	return answer.Truth == oracle.DQBFTruth(d) && answer.Truth == oracle.DQBFTruth(d, answer.Assignment...)
}

func TestRandomDQBFAgreeWithTheOracle(t *testing.T) {
	t.Parallel()
	instantiated := map[qdimacs.Truth]int{}
	for seed := range oracle.Rounds(2000) {
		d := generate.DQBF(uint64(seed))
		engines := solve.Engines()
		options := optionsFor(engines[seed/3%len(engines)], seed)
		options.Certify = seed%5 < 3
		options.OmitDefined = seed%5 == 0
		result, err := solve.SolveDQBF(t.Context(), d, options)
		if err != nil || !isRightFor(d, result.Answer) {
			t.Fatalf("seed %d: %+v, %v\n%s", seed, result, err, oracle.DQBFText(d))
		}
		if result.Engine == solve.Instantiation {
			instantiated[result.Answer.Truth]++
		}
		if !options.Certify || result.Answer.Truth == qdimacs.False {
			continue
		}
		functions := readBack(t, result.Certificate)
		if err := checkShows(t, problem.OfDQBF(d), functions, qdimacs.True); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, oracle.DQBFText(d))
		}
	}
	if min(instantiated[qdimacs.True], instantiated[qdimacs.False]) < oracle.Rounds(2000)/20 {
		t.Errorf("too few verdicts by instantiation: %v", instantiated)
	}
}

func TestRandomQueriesOnDQBF(t *testing.T) {
	t.Parallel()
	for seed := range oracle.Rounds(500) {
		d := generate.DQBF(uint64(seed))
		tr := &tester{T: t, Rand: rand.New(rand.NewPCG(uint64(seed), 9))}
		tr.blocks = d.Relaxed().Prefix
		solver, err := solve.NewDQBFSolver(d, optionsFor(solve.Auto, seed))
		must(t, err)
		for range 4 {
			assumed := tr.literals(3)
			truthAfter := func(move []qdimacs.Lit) qdimacs.Truth {
				return oracle.DQBFTruth(d, slices.Concat(assumed, move)...)
			}
			reply, err := solver.Solve(t.Context(), assumed...)
			must(t, err)
			want := truthAfter(nil)
			isRight := reply.Truth == want && truthAfter(reply.Move) == want
			tr.check(isRight, "seed %d, %v: %+v", seed, assumed, reply)
			tr.check(reply.Core == nil || oracle.DQBFTruth(d, reply.Core...) == want, "the core loses")
			moves, err := solver.Moves(assumed, nil)
			must(t, err)
			var count int64
			for bits := range 1 << len(moves.Vars()) {
				if truthAfter(assignment(moves.Vars(), bits)) == qdimacs.True {
					count++
				}
			}
			for !moves.Complete() {
				_, _, err := moves.Next(t.Context())
				must(t, err)
			}
			tr.check(moves.Count().Int64() == count, "count %v, want %d", moves.Count(), count)
		}
		solver.Close()
	}
}
