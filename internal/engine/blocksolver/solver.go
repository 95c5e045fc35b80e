// Package blocksolver is the part that clausal abstraction and clause selection share: a SAT
// solver that chooses one player's move in one block. The solver does not see the earlier moves
// themselves, but only which clauses the earlier moves have satisfied.
//
// The two players mirror each other, and one word covers both. A clause is "good" for the
// existential player if it is satisfied, and for the universal player if it is not yet satisfied.
package blocksolver

import (
	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/engine/game"
	"qprep/internal/sat"
)

// Solver chooses the moves of one block. ID names a clause, or a group of clauses.
type Solver[ID ~int32] struct {
	// Vars lists the variables that the solver assigns, in ascending order. Vars[i] is variable i
	// of the SAT solver.
	Vars []game.Var
	// Freedom estimates how many moves the solver has not yet ruled out.
	Freedom game.Freedom

	solver    *sat.Solver
	meter     *work.Meter
	universal bool
	// inSolver gives the SAT solver's variable for each of Vars.
	inSolver map[game.Var]logic.Var

	inputs      []input[ID]
	inputLits   map[ID]logic.Lit
	inputOf     map[logic.Var]ID
	assumptions []logic.Lit
	clause      []logic.Lit

	// instances holds the copies of inner scopes that refinement by expansion has made.
	instances map[instanceKey]*instance
	// expansions counts the refinements by expansion that are still in the SAT solver. When the
	// count exceeds tuning.FirstKeptCopies + allowance, forgetIdleCopies deletes some of the
	// expanded clauses and raises `allowance`.
	expansions, allowance int
}

// input pairs a clause with a SAT literal that stands for the effect of the earlier moves on the
// clause. In an existential block the literal means "already satisfied". In a universal block it
// means "not yet satisfied".
type input[ID any] struct {
	id  ID
	lit logic.Lit
}

// New returns a solver for variables that are all at the given level.
func New[ID ~int32](vars []game.Var, level logic.Level, meter *work.Meter) *Solver[ID] {
	m := &Solver[ID]{
		Vars:      vars,
		solver:    sat.New(meter),
		meter:     meter,
		universal: level.Universal(),
		inSolver:  make(map[game.Var]logic.Var, len(vars)),
		inputLits: map[ID]logic.Lit{},
		inputOf:   map[logic.Var]ID{},
		instances: map[instanceKey]*instance{},
	}
	for _, v := range vars {
		m.inSolver[v] = m.solver.NewVar()
	}
	return m
}

// Input returns a literal that can be true only if the earlier moves left the clause good for the
// solver's player: satisfied for the existential player, and unsatisfied for the universal player.
func (m *Solver[ID]) Input(id ID) logic.Lit {
	l, known := m.inputLits[id]
	if !known {
		l = m.Fresh()
		m.inputs = append(m.inputs, input[ID]{id: id, lit: l})
		m.inputLits[id] = l
		m.inputOf[l.Var()] = id
	}
	return l
}

// Fresh returns a new literal of the SAT solver.
func (m *Solver[ID]) Fresh() logic.Lit { return m.solver.NewVar().Pos() }

// goodLits returns the SAT literals that make a clause good for the solver's player. The
// existential player satisfies the clause if one of the literals is true. The universal player
// keeps the clause unsatisfied if all of the literals are true. The result is valid until the next
// call.
func (m *Solver[ID]) goodLits(own []game.Lit, before logic.Lit) []logic.Lit {
	m.clause = m.clause[:0]
	for _, l := range own {
		m.clause = append(m.clause, m.inSolver[l.Var()].Pos().NotIf(l.Negative() != m.universal))
	}
	if before != logic.NoLit {
		m.clause = append(m.clause, before)
	}
	return m.clause
}

// Goal returns a literal that can be true only if, after this block's move, a clause is satisfied
// (for the existential player) or still unsatisfied (for the universal player). `own` lists the
// clause's literals in this block. `before` is the result of Input for the clause, or NoLit if the
// clause has no outer literal.
func (m *Solver[ID]) Goal(own []game.Lit, before logic.Lit) logic.Lit {
	lits := m.goodLits(own, before)
	if len(lits) == 1 {
		return lits[0]
	}
	goal := m.Fresh()
	if !m.universal {
		m.solver.Add(append(lits, goal.Not())...)
		return goal
	}
	// The SAT solver tries to make `goal` true, so that the universal move leaves as many clauses
	// unsatisfied as possible. An existential answer to such a move must satisfy all these clauses.
	// The same answer then also defeats every universal move that leaves only some of them
	// unsatisfied.
	m.solver.Insist(goal)
	for _, l := range lits {
		m.solver.Add(l, goal.Not())
	}
	return goal
}

// Satisfy requires the existential player to satisfy a clause that has no literal inner to the
// solver's block. `own` lists the clause's literals in this block. `before` is the result of Input
// for the clause, or NoLit if the clause has no outer literal.
func (m *Solver[ID]) Satisfy(own []game.Lit, before logic.Lit) {
	m.solver.Add(m.goodLits(own, before)...)
}

// Require adds a clause to the SAT solver. The literals must be results of Input, Goal or Fresh, or
// their negations.
func (m *Solver[ID]) Require(clause ...logic.Lit) { m.solver.Add(clause...) }

// Move looks for a move, and writes it into `play`. `satisfied` tells which clauses the earlier
// moves have satisfied. Move returns False if there is no move, and Open if the meter ran out.
func (m *Solver[ID]) Move(satisfied func(ID) bool, play game.Play) logic.Value {
	m.assumptions = m.assumptions[:0]
	for _, in := range m.inputs {
		isGood := satisfied(in.id) != m.universal
		if !isGood {
			m.assumptions = append(m.assumptions, in.lit.Not())
		}
	}
	m.meter.Add(len(m.inputs) + len(m.Vars) + 8)
	result := m.solver.Solve(m.assumptions...)
	if result != logic.True {
		return result
	}
	decisions := 0
	for i, v := range m.Vars {
		play[v] = m.solver.Value(logic.Var(i).Pos())
		if m.solver.Chosen(logic.Var(i)) {
			decisions++
		}
	}
	m.Freedom.Observe(decisions)
	return result
}

// Core explains why Move found no move. It returns a set of clauses. For the existential player,
// the earlier moves left these clauses unsatisfied, and that alone rules out every move. For the
// universal player, the earlier moves satisfied these clauses, and that alone rules out every move.
func (m *Solver[ID]) Core() []ID {
	ids := make([]ID, len(m.solver.Core()))
	for i, l := range m.solver.Core() {
		ids[i] = m.inputOf[l.Var()]
	}
	return ids
}

// Bytes estimates the memory in use.
func (m *Solver[ID]) Bytes() int64 {
	const perInput, perInstance = 80, 160
	return m.solver.Bytes() + int64(perInput*len(m.inputs)+perInstance*len(m.instances))
}
