package search

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
)

// A cube must account for every conjunct, also for those that only say which early moves are legal. That
// would tie it to one history. So the universal player has one more gate for each existential move but the
// last: the conjunction of what that move settles. A cube names this gate, and so holds after any legal
// history. The gate has no constraints. It becomes true once the move is made, and gets its reason only when
// learning goes back past that move.

// stage has the conjuncts that are settled by the end of an existential move.
type stage struct {
	level logic.Level
	// gate is NoLit in the last stage.
	gate game.Lit
	// clauses are the conjuncts that need a choice, and units the others.
	clauses []choice
	units   []circuit.Lit
}

// prepareStages sorts the conjuncts into stages. add gives a node a variable in the search.
func (e *encoding) prepareStages(add func(circuit.Node, logic.Level) game.Lit) {
	byLevel := make([][]circuit.Lit, e.innermost+1)
	for _, l := range e.conjuncts {
		level := (e.Level(l) + 1) &^ 1
		byLevel[level] = append(byLevel[level], l)
	}
	for level, conjuncts := range byLevel {
		s := stage{level: logic.Level(level), gate: game.NoLit}
		if s.level < e.innermost {
			if len(conjuncts) == 0 {
				continue
			}
			s.gate = add(e.Gate(conjuncts).Node(), s.level+1)
			e.lits = [2]nodeLits{append(e.lits[Existential], game.NoLit), append(e.lits[Universal], game.NoLit)}
		}
		for _, l := range conjuncts {
			if e.lits[Existential][l.Node()] == game.NoLit {
				s.clauses = append(s.clauses, choice{gate: l.Node()})
			} else {
				s.units = append(s.units, l)
			}
		}
		slices.SortStableFunc(s.clauses, func(a, b choice) int { return len(e.Inputs(a.gate)) - len(e.Inputs(b.gate)) })
		e.stages = append(e.stages, s)
	}
}

// Check sets the gates of the stages that are over. Once all variables have values, it returns literals
// that make the circuit true.
func (e *encoding) Check(next game.Var) *Loss {
	for len(e.passed) > 0 && e.passed[len(e.passed)-1] > e.unchanged {
		e.passed = e.passed[:len(e.passed)-1]
	}
	for len(e.passed) < len(e.stages)-1 && (next == NoVar || e.levels[next] > e.stages[len(e.passed)].level) {
		switch s := &e.stages[len(e.passed)]; e.values[s.gate] {
		case logic.False:
			return e.cubeOf(s)
		case logic.Open:
			e.assign(s.gate, unexplained)
		case logic.True:
		}
		e.passed = append(e.passed, len(e.trail))
	}
	e.unchanged = len(e.trail)
	switch {
	case e.head < len(e.trail):
		return nil
	case next != NoVar:
		e.steer(next)
		return nil
	}
	cube := e.cubeOf(&e.stages[len(e.passed)])
	for i := range e.passed {
		cube.Lits = append(cube.Lits, e.stages[i].gate.Not())
	}
	return cube
}

// explainStage returns the reason of a stage's gate.
func (e *encoding) explainStage(gate game.Lit) []game.Lit {
	i, _ := slices.BinarySearchFunc(e.stages, e.level(gate)-1, func(s stage, level logic.Level) int { return int(s.level) - int(level) })
	return e.cubeOf(&e.stages[i]).Lits
}
