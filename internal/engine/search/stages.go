package search

// This file keeps learnt cubes short by grouping the conjuncts of the circuit's output into stages.
// A cube must imply every conjunct. When a formula encodes a board game, some conjuncts only say
// that the early moves are legal. A cube that implied these conjuncts by listing the early moves
// would apply to only one sequence of moves.
//
// A stage holds the conjuncts whose values become known when one existential level is assigned.
// Each stage but the last has a gate for the conjunction of its conjuncts, and the gate's variable
// is universal. A cube contains the gate in place of the early moves, and so applies after any
// legal sequence of moves.
//
// No stored constraint defines the gate. Instead, Check sets the gate to true when the stage's
// level is completely assigned. The reason for that assignment is built only if learning resolves
// on the gate.

import (
	"cmp"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/engine/game"
)

// stage holds the conjuncts of the circuit's output whose values become known when one existential
// level is completely assigned.
type stage struct {
	level logic.Level
	// gate is a literal that stands for the conjunction of this stage's conjuncts. It is NoLit if
	// the stage belongs to the innermost existential level.
	gate game.Lit
	// clauses lists the conjuncts that are disjunctions and have no gate variable in the search. A
	// cube must imply one true literal of each such disjunction. `units` lists the other conjuncts,
	// each of which is a literal of the search.
	clauses []falseGate
	units   []circuit.Lit
}

// prepareStages fills in e.stages. It groups the output's conjuncts by the first existential level
// at which all their variables are assigned. newVariable creates a variable of the search for a
// node.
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

// Check implements Theory. Each existential level but the last has an extra gate, the conjunction
// of the output's conjuncts that are decided at that level. Check sets this gate to true once the
// level is completely assigned. When all variables are assigned, it returns a cube that makes the
// output true.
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

// explainStage returns the reason for a literal that Check has set to true. The literal, `gate`,
// stands for a stage: the conjuncts of the output whose values become known at one existential
// level. The reason says that a cube of true literals implies `gate`.
func (e *encoding) explainStage(gate game.Lit) []game.Lit {
	i, _ := slices.BinarySearchFunc(e.stages, e.level(gate)-1, func(s stage, level logic.Level) int {
		return cmp.Compare(s.level, level)
	})
	return e.cubeOf(&e.stages[i]).Lits
}
