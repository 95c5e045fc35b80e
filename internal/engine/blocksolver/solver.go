// Package blocksolver is what clausal abstraction and clause selection share: a SAT
// solver that chooses one player's move in one block, and sees of the earlier
// moves only which clauses they satisfied.
//
// The two players mirror each other. The existential one wants clauses
// satisfied, the universal one wants them left unsatisfied, and to either a
// clause that is as it wants is "good".
package blocksolver

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/sat"
)

// Solver chooses moves. ID names a clause, or a group of clauses.
type Solver[ID ~int32] struct {
	// Vars are the variables that it sets, ascending.
	Vars []game.Var
	// Freedom is that of its latest moves.
	Freedom game.Freedom

	solver    *sat.Solver
	meter     *work.Meter
	universal bool
	own       map[game.Var]logic.Var

	inputs      []input[ID]
	inputLits   map[ID]logic.Lit
	inputOf     map[logic.Var]ID
	assumptions []logic.Lit
	clause      []logic.Lit
	instances   map[place]*instance
	// expansions counts those that the solver still has, and allowance how many more than at first it may have.
	expansions, allowance int
}

type input[ID any] struct {
	id  ID
	lit logic.Lit
}

// New returns a solver for the variables, which have that level.
func New[ID ~int32](vars []game.Var, level logic.Level, meter *work.Meter) *Solver[ID] {
	m := &Solver[ID]{
		Vars: vars, solver: sat.New(meter), meter: meter, universal: level.Universal(),
		own: make(map[game.Var]logic.Var, len(vars)), inputLits: map[ID]logic.Lit{}, inputOf: map[logic.Var]ID{},
		instances: map[place]*instance{},
	}
	for _, v := range vars {
		m.own[v] = m.solver.NewVar()
	}
	return m
}

// Input returns the literal that can be true only if the earlier moves left id good.
func (m *Solver[ID]) Input(id ID) logic.Lit {
	l, known := m.inputLits[id]
	if !known {
		l = m.solver.NewVar().Pos()
		m.inputs = append(m.inputs, input[ID]{id, l})
		m.inputLits[id] = l
		m.inputOf[l.Var()] = id
	}
	return l
}

// Fresh returns a new literal.
func (m *Solver[ID]) Fresh() logic.Lit { return m.solver.NewVar().Pos() }

func (m *Solver[ID]) translate(own []game.Lit, before logic.Lit) []logic.Lit {
	m.clause = m.clause[:0]
	for _, l := range own {
		m.clause = append(m.clause, m.own[l.Var()].Pos().NotIf(l.Negative() != m.universal))
	}
	if before != logic.NoLit {
		m.clause = append(m.clause, before)
	}
	return m.clause
}

// Goal returns a literal that can be true only if a clause is good after this
// move. own is the clause's literals in this block, and before its Input, or
// NoLit if it has no earlier literal.
func (m *Solver[ID]) Goal(own []game.Lit, before logic.Lit) logic.Lit {
	parts := m.translate(own, before)
	if len(parts) == 1 {
		return parts[0]
	}
	goal := m.Fresh()
	if !m.universal {
		m.solver.Add(append(parts, goal.Not())...)
		return goal
	}
	// Leaving many clauses unsatisfied makes the opponent's answer cover many.
	m.solver.Insist(goal)
	for _, part := range parts {
		m.solver.Add(part, goal.Not())
	}
	return goal
}

// Satisfy obliges the existential player to satisfy a clause that ends here.
func (m *Solver[ID]) Satisfy(own []game.Lit, before logic.Lit) {
	m.solver.Add(m.translate(own, before)...)
}

// Require adds a clause over inputs, goals and fresh literals.
func (m *Solver[ID]) Require(clause ...logic.Lit) { m.solver.Add(clause...) }

// Move looks for a move, and writes it to play. It returns False if there is
// none, and Open if the meter ran out.
func (m *Solver[ID]) Move(satisfied func(ID) bool, play game.Play) logic.Value {
	m.assumptions = m.assumptions[:0]
	for _, in := range m.inputs {
		if satisfied(in.id) == m.universal {
			m.assumptions = append(m.assumptions, in.lit.Not())
		}
	}
	m.meter.Add(len(m.inputs) + len(m.Vars) + 8)
	result := m.solver.Solve(m.assumptions...)
	if result == logic.True {
		chosen := 0
		for i, v := range m.Vars {
			play[v] = m.solver.Value(logic.Var(i).Pos())
			if m.solver.Chosen(logic.Var(i)) {
				chosen++
			}
		}
		m.Freedom.Observe(chosen)
	}
	return result
}

// Core returns, after Move found none, inputs that are not good and together
// leave no move.
func (m *Solver[ID]) Core() []ID {
	ids := make([]ID, len(m.solver.Core()))
	for i, l := range m.solver.Core() {
		ids[i] = m.inputOf[l.Var()]
	}
	return ids
}

// Bytes estimates the memory in use.
func (m *Solver[ID]) Bytes() int64 {
	return m.solver.Bytes() + 80*int64(len(m.inputs)+2*len(m.instances))
}
