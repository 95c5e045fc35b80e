package search

// A cube must account for every conjunct of the output, including the conjuncts that only say which
// early moves are legal. Listing literals for those conjuncts would tie the cube to one history.
//
// So the universal player gets one extra gate for each existential level but the last. The gate is
// the conjunction of the conjuncts that are decided by the end of that level. A cube names the gate,
// and so applies after any legal history. The gate has no constraints: Check makes it true when its
// level is completely assigned, and its reason is built only if learning resolves on it.

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
)

// stage holds the conjuncts whose value is decided by the end of one existential level.
type stage struct {
	level logic.Level
	// gate is the conjunction of the stage's conjuncts. It is NoLit in the last stage.
	gate game.Lit
	// clauses has the conjuncts that are disjunctions without a variable in the search. A cube
	// picks one true literal from each of these disjunctions. units has the remaining conjuncts.
	clauses []falseGate
	units   []circuit.Lit
}

// prepareStages sorts the conjuncts into stages. newVariable gives a node a variable in the search.
func (e *encoding) prepareStages(newVariable func(circuit.Node, logic.Level) game.Lit) {
	byLevel := make([][]circuit.Lit, e.innermost+1)
	for _, l := range e.conjuncts {
		level := levelFor(Existential, e.Level(l))
		byLevel[level] = append(byLevel[level], l)
	}
	for level, conjuncts := range byLevel {
		s := stage{level: logic.Level(level), gate: game.NoLit}
		if s.level < e.innermost {
			if len(conjuncts) == 0 {
				continue
			}
			s.gate = newVariable(e.Gate(conjuncts).Node(), s.level+1)
			for p := range e.lits {
				e.lits[p] = append(e.lits[p], game.NoLit)
			}
		}
		for _, l := range conjuncts {
			if e.lits[Existential][l.Node()] == game.NoLit {
				s.clauses = append(s.clauses, falseGate{gate: l.Node()})
			} else {
				s.units = append(s.units, l)
			}
		}
		slices.SortStableFunc(s.clauses, func(a, b falseGate) int {
			return cmp.Compare(len(e.Inputs(a.gate)), len(e.Inputs(b.gate)))
		})
		e.stages = append(e.stages, s)
	}
}

// Check implements Theory. For each existential level that is now completely assigned, it sets the
// gate for that level's conjuncts to true. Once all variables are assigned, it returns a cube that
// makes the output true.
func (e *encoding) Check(next game.Var) *Loss {
	for len(e.passed) > 0 && e.passed[len(e.passed)-1] > e.unchanged {
		e.passed = e.passed[:len(e.passed)-1]
	}
	for len(e.passed) < len(e.stages)-1 {
		s := &e.stages[len(e.passed)]
		if next != NoVar && e.levels[next] <= s.level {
			break
		}
		switch e.values[s.gate] {
		case logic.False:
			return e.cubeOf(s)
		case logic.Open:
			e.assign(s.gate, unexplained)
		case logic.True:
		}
		e.passed = append(e.passed, len(e.trail))
	}
	e.unchanged = len(e.trail)
	if e.head < len(e.trail) {
		return nil
	}
	if next != NoVar {
		e.choosePhase(next)
		return nil
	}
	cube := e.cubeOf(&e.stages[len(e.passed)])
	for i := range e.passed {
		cube.Lits = append(cube.Lits, e.stages[i].gate.Not())
	}
	return cube
}

// explainStage returns the reason for the gate of a stage.
func (e *encoding) explainStage(gate game.Lit) []game.Lit {
	i, _ := slices.BinarySearchFunc(e.stages, e.level(gate)-1, func(s stage, level logic.Level) int {
		return cmp.Compare(s.level, level)
	})
	return e.cubeOf(&e.stages[i]).Lits
}
