package parts_test

import (
	"testing"

	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/engine/parts"
	"qprep/internal/formula"
	"qprep/internal/problem"
	"qprep/internal/reconstruct/answermap"
	"qprep/internal/testkit/generate"
	"qprep/internal/testkit/oracle"
	"qprep/qdimacs"
)

// substitute is the least that a cutter can do to a part: it only substitutes the assumed values.
func substitute(p *problem.Problem, request parts.Request) (parts.Simplified, error) {
	p, err := p.Assume(request.Assume)
	if err != nil {
		return parts.Simplified{}, err
	}
	simplified := parts.Simplified{Problem: p}
	outer := p.Outer()
	if len(outer.Vars) == 0 {
		simplified.Truth = oracle.Truth(&p.Formula)
	}
	if request.Map {
		// This map copies the values of the outermost block.
		simplified.Map = &answermap.Map{Block: outer, Sources: outer.Vars}
		simplified.Map.Output.Variables = p.MaxVar()
	}
	return simplified, nil
}

// byOracle decides a part, and builds a winning move one variable at a time.
func byOracle(p *problem.Problem, _ work.Ticks) (qdimacs.Answer, error) {
	answer := qdimacs.Answer{Truth: oracle.Truth(&p.Formula)}
	outer := p.Outer()
	if outer.Quantifier != answer.Truth.Winner() {
		return answer, nil
	}
	for i, v := range outer.Vars {
		answer.Assignment = append(answer.Assignment, qdimacs.Lit(v))
		if oracle.Truth(oracle.Substitute(&p.Formula, answer.Assignment...)) != answer.Truth {
			answer.Assignment[i] = -qdimacs.Lit(v)
		}
	}
	return answer, nil
}

func TestTheJoinedAnswersOfThePartsAreRight(t *testing.T) {
	mostSteps := 0
	for seed := range uint64(oracle.Rounds(60)) {
		meter := work.NewMeter(t.Context())
		f, _, err := formula.Load(problem.OfClauses(generate.Dense(seed, 12)), formula.Config{}, meter)
		if err != nil {
			t.Fatal(err)
		}
		if f.Decided() {
			continue
		}
		clauses := game.New(f)
		engine := parts.New(clauses, &parts.Conquest{}, meter, parts.Host{
			Cutter:   func() parts.Cutter { return parts.Cutter{Context: t.Context(), Simplify: substitute} },
			Solve:    byOracle,
			Recruit:  func() {},
			Literals: f.NumLiterals(),
		})
		outcome := engine.Solve()
		mostSteps = max(mostSteps, engine.Status().Steps)

		whole := clauses.Problem()
		answer := qdimacs.Answer{Truth: outcome.Truth}
		if outcome.Play != nil {
			for _, v := range whole.Outer().Vars {
				answer.Assignment = append(answer.Assignment, problem.Signed(v, outcome.Play[v-1]))
			}
		}
		err = oracle.CheckAssignment(&whole.Formula, answer, oracle.Truth)
		if err != nil || outcome.Err != nil || outcome.Truth != oracle.Truth(&whole.Formula) {
			t.Fatalf("seed %d: %+v, %v\n%s", seed, outcome, err, oracle.Text(&whole.Formula))
		}
	}
	if mostSteps < 3 {
		t.Errorf("no formula took more than %d steps", mostSteps)
	}
}
