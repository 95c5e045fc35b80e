package sat_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"qprep/internal/base/logic"
	"qprep/internal/sat"
	"qprep/internal/sat/resolution"
	"qprep/internal/testkit/oracle"
)

// session is a random sequence of calls on a solver that inprocesses very often.
type session struct {
	*problem
	random      *rand.Rand
	assumptions []logic.Lit
	// proof is nil unless antecedents are kept. Clause i is alone in part i.
	proof *sat.Antecedents
}

// assumptionPart is added to an assumed literal to give the part of its unit clause.
const assumptionPart sat.Part = 1 << 20

func (s *session) keepProof() {
	s.proof = s.KeepAntecedents()
	s.proof.Spelled = true
	s.proof.AssumedIn = func(l logic.Lit) sat.Part { return assumptionPart + sat.Part(l) }
}

func (s *session) addClauses(count int) {
	for range count {
		if s.proof != nil {
			s.proof.Part = sat.Part(len(s.clauses))
		}
		s.add(randomLits(s.random, s.Vars(), 3+s.random.IntN(2)))
	}
}

// run adds clauses until they are unsatisfiable, and checks a call of Solve after every few clauses.
// Calls share a prefix of their assumptions, so that the trail is reused.
func (s *session) run(check func(result logic.Value) error) error {
	s.addClauses(4 * s.Vars())
	for {
		s.addClauses(1 + s.Vars()/6)
		s.assumptions = s.assumptions[:s.random.IntN(len(s.assumptions)+1)]
		s.assumptions = append(s.assumptions, randomLits(s.random, s.Vars(), s.random.IntN(3))...)
		result := logic.Open
		for result == logic.Open {
			s.InprocessAfter(1 + s.random.IntN(s.Vars()/4))
			s.meter.Allow(20_000)
			result = s.Solve(s.assumptions...)
		}
		if err := check(result); err != nil {
			return err
		}
		if result == logic.False && len(s.Core()) == 0 {
			return nil
		}
	}
}

// runSessions calls run on new sessions, and fails unless vivification has shortened a clause.
func runSessions(t *testing.T, count, vars int, run func(*session) error) {
	t.Helper()
	vivified := 0
	for seed := range uint64(count) {
		s := &session{problem: newProblem(t.Context(), vars), random: rand.New(rand.NewPCG(seed, 3))}
		if err := run(s); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		vivified += s.Vivified()
	}
	if vivified == 0 {
		t.Error("no clause was vivified")
	}
}

func TestInprocessingAgainstBruteForce(t *testing.T) {
	runSessions(t, oracle.Rounds(100), 16, func(s *session) error {
		return s.run(func(result logic.Value) error { return s.check(result, s.assumptions, s.bruteForce) })
	})
}

func TestInprocessingAgainstCaDiCaL(t *testing.T) {
	cadical := oracle.Tool(t, "cadical")
	runSessions(t, 4, 80, func(s *session) error {
		decide := func(assumptions []logic.Lit) logic.Value {
			truth, _ := oracle.Ask(t.Context(), s.assuming(assumptions), cadical, "-q")
			return logic.Value(truth)
		}
		return s.run(func(result logic.Value) error { return s.check(result, s.assumptions, decide) })
	})
}

func TestTheAntecedentsAreAResolutionProof(t *testing.T) {
	runSessions(t, oracle.Rounds(40), 60, func(s *session) error {
		s.keepProof()
		return s.run(func(result logic.Value) error {
			if result == logic.False {
				return s.checkRefutation()
			}
			return s.checkModel(result)
		})
	})
}

func TestTheLogOfASessionIsARefutation(t *testing.T) {
	runSessions(t, oracle.Rounds(40), 60, func(s *session) error {
		log := newProofLog()
		s.Log = log
		if err := s.run(s.checkModel); err != nil {
			return err
		}
		return log.checkRefutes(&s.formula)
	})
}

// checkModel checks the model of a satisfiable call, and accepts any other result.
func (s *session) checkModel(result logic.Value) error {
	if result != logic.True {
		return nil
	}
	return s.check(result, s.assumptions, func([]logic.Lit) logic.Value { return logic.True })
}

// literalsOf returns a clause of the proof as a set.
func (s *session) literalsOf(id resolution.ID) map[logic.Lit]bool {
	lits := s.proof.Given(id)
	if part, given := sat.PartOf(id); given && part >= assumptionPart {
		lits = []logic.Lit{logic.Lit(part - assumptionPart)}
	} else if given {
		lits = s.clauses[part]
	}
	set := map[logic.Lit]bool{}
	for _, l := range lits {
		set[l] = true
	}
	return set
}

// checkRefutation repeats each resolution step that the empty clause depends on.
func (s *session) checkRefutation() error {
	if len(s.literalsOf(s.proof.Refutation)) > 0 {
		return fmt.Errorf("clause %d is not empty", s.proof.Refutation)
	}
	for _, id := range s.proof.Core(s.proof.Refutation) {
		if part, given := sat.PartOf(id); given {
			if part >= assumptionPart && !slices.Contains(s.Core(), logic.Lit(part-assumptionPart)) {
				return fmt.Errorf("literal %d is not in the core", part-assumptionPart)
			}
			continue
		}
		chain := s.proof.Chain(id)
		resolvent := s.literalsOf(chain[0].Antecedent)
		for _, step := range chain[1:] {
			other := s.literalsOf(step.Antecedent)
			if !other[step.Pivot] || !resolvent[step.Pivot.Not()] {
				return fmt.Errorf("clause %d: literal %d is no pivot", id, step.Pivot)
			}
			delete(other, step.Pivot)
			delete(resolvent, step.Pivot.Not())
			maps.Copy(resolvent, other)
		}
		if !maps.Equal(resolvent, s.literalsOf(id)) {
			return fmt.Errorf("clause %d is not the result of its chain", id)
		}
	}
	return nil
}
