package combination

import (
	"fmt"
	"maps"
	"math/bits"
	"slices"

	"pgregory.net/rapid"

	"qprep/qcir"
	"qprep/qdimacs"
	"qprep/test/combination/referee"
)

// This file has the actions of the machine that change the formula.

func (m *model) openBlock(universal bool) {
	m.blockEnds = append(slices.Clip(m.blockEnds), len(m.f.Prefix))
	m.universal = append(slices.Clip(m.universal), universal)
}

// insert adds a variable at the end of a block.
func (m *model) insert(block int, v referee.Variable) {
	m.f.Prefix = slices.Insert(slices.Clone(m.f.Prefix), m.blockEnds[block], v)
	m.blockEnds = slices.Clone(m.blockEnds)
	for i := block; i < len(m.blockEnds); i++ {
		m.blockEnds[i]++
	}
}

// insertInnermost adds a variable to the last block, or to a new block if the last has another kind.
func (m *model) insertInnermost(v referee.Variable) {
	last := len(m.blockEnds) - 1
	if last == 0 || m.universal[last] != v.Universal {
		m.openBlock(v.Universal)
	}
	m.insert(len(m.blockEnds)-1, v)
}

func (m *model) hasRoom(universal bool) bool {
	tooManyUniversals := universal && m.f.DQBF && len(m.f.Owned(true)) >= maxDQBFUniversals
	return len(m.f.Prefix) < maxVariables && !tooManyUniversals
}

// unusedVariable returns a number above all variables and the gates of the first formula.
func (m *model) unusedVariable() int {
	largest := slices.Max(m.f.Variables())
	for _, g := range m.f.Gates {
		if g.Output < firstAddedGate {
			largest = max(largest, g.Output)
		}
	}
	return largest + 1
}

// changed demands that a change has succeeded. A change ends the unfinished listing.
func (m *machine) changed(t *rapid.T, err error) {
	must(t, err)
	m.listing = nil
}

func (m *machine) addBlock(t *rapid.T) {
	universal := coin.Draw(t, "universal")
	if !m.hasRoom(universal) {
		return
	}
	quantifier := qdimacs.Exists
	if universal {
		quantifier = qdimacs.ForAll
	}
	v := m.unusedVariable()
	m.changed(t, m.solver.AddBlock(quantifier, qdimacs.Var(v)))
	m.openBlock(universal)
	m.insertInnermost(referee.Variable{Number: v, Universal: universal})
}

func (m *machine) addVariables(t *rapid.T) {
	block := draw(t, "block", func(d dice) int { return d.below(len(m.blockEnds)) })
	if !m.hasRoom(m.universal[block]) {
		return
	}
	v := m.unusedVariable()
	m.changed(t, m.solver.AddVariables(block, qdimacs.Var(v)))
	m.insert(block, referee.Variable{Number: v, Universal: m.universal[block]})
}

// declareAs adds a variable by name. The solver chooses its number, so the name is kept in m.numbers.
func (m *machine) declareAs(t *rapid.T, v referee.Variable, call func(...string) ([]qdimacs.Var, error)) {
	name := fmt.Sprint("name", len(m.numbers))
	vars, err := call(name)
	m.changed(t, err)
	v.Number = int(vars[0])
	t.Logf("%s is variable %d", name, v.Number)
	m.numbers[name] = v.Number
	m.insertInnermost(v)
}

func (m *machine) declare(t *rapid.T, universal bool, call func(...string) ([]qdimacs.Var, error)) {
	if m.hasRoom(universal) {
		m.declareAs(t, referee.Variable{Universal: universal}, call)
	}
}

func (m *machine) depending(t *rapid.T) {
	universals := m.f.Owned(true)
	if !m.hasRoom(false) || len(universals) > maxDQBFUniversals {
		return
	}
	on := draw(t, "dependencies", func(d dice) []int { return subset(d, universals, 2) })
	v := referee.Variable{Restricted: true, DependsOn: on}
	m.declareAs(t, v, func(names ...string) ([]qdimacs.Var, error) {
		return m.solver.Depending(toVars(on), names...)
	})
	m.f.DQBF = true
}

// addClause adds a clause over all signals, over the outermost block, or with a new free variable.
func (m *machine) addClause(t *rapid.T) {
	free := m.unusedVariable()
	clause := draw(t, "clause", func(d dice) []int {
		signals := m.signals()
		if outer := m.f.Outer().Variables; d.oneIn(3) && len(outer) > 0 {
			signals = outer
		}
		clause := d.literals(signals, pick(d, 1, 2, 2, 3, 3, 3, 4))
		if d.oneIn(10) && m.hasRoom(false) {
			clause = append(clause, free)
		}
		return clause
	})
	m.changed(t, m.solver.AddClause(m.lits(clause)...))
	if slices.Contains(clause, free) {
		m.insert(0, referee.Variable{Number: free})
	}
	m.f.Clauses = append(slices.Clip(m.f.Clauses), clause)
}

// modelGate adds a gate to the referee's formula only, and returns its number.
func (m *machine) modelGate(kind string, inputs []int) int {
	number := firstAddedGate + m.gatesAdded
	m.gatesAdded++
	m.f.Gates = append(slices.Clip(m.f.Gates), referee.Gate{Output: number, Kind: kind, Inputs: inputs})
	return number
}

// publish lets later calls read a gate of the referee's formula by the solver's literal.
func (m *machine) publish(t *rapid.T, number int, lit qdimacs.Lit) {
	t.Logf("the gate has the number %d", number)
	m.gateLiterals[number] = lit
	m.gates = append(slices.Clip(m.gates), number)
}

func (m *machine) addGate(t *rapid.T) {
	g := draw(t, "gate", func(d dice) referee.Gate { return d.gate(m.signals()) })
	lit, err := m.solver.AddGate(qcir.Kind(g.Kind), m.lits(g.Inputs)...)
	m.changed(t, err)
	m.publish(t, m.modelGate(g.Kind, g.Inputs), lit)
}

// atLeast models the counter as a disjunction over all choices of k inputs.
func (m *machine) atLeast(t *rapid.T) {
	inputs := draw(t, "inputs", func(d dice) []int { return d.literals(m.signals(), d.between(0, 4)) })
	k := draw(t, "k", func(d dice) int { return d.between(0, len(inputs)+1) })
	lit, err := m.solver.AtLeast(k, m.lits(inputs)...)
	m.changed(t, err)
	m.publish(t, m.modelGate("or", m.choices(k, inputs)), lit)
}

// choices adds a conjunction for each choice of k inputs to the referee's formula.
func (m *machine) choices(k int, inputs []int) []int {
	var conjunctions []int
	for mask := range uint(1) << len(inputs) {
		if bits.OnesCount(mask) != k {
			continue
		}
		var chosen []int
		for i, l := range inputs {
			if mask>>i&1 == 1 {
				chosen = append(chosen, l)
			}
		}
		conjunctions = append(conjunctions, m.modelGate("and", chosen))
	}
	return conjunctions
}

func (m *machine) require(t *rapid.T) {
	l := draw(t, "requirement", func(d dice) int { return d.literal(append(m.signals(), m.gates...)) })
	name := fmt.Sprint("requirement", len(m.f.Clauses))
	m.changed(t, m.solver.Require(m.lits([]int{l})[0], name))
	names := map[int]string{len(m.f.Clauses): name}
	maps.Copy(names, m.names)
	m.names = names
	m.f.Clauses = append(slices.Clip(m.f.Clauses), []int{l})
}

func (m *machine) push(*rapid.T) {
	m.solver.Push()
	m.scopes = append(m.scopes, m.model)
}

func (m *machine) pop(t *rapid.T) {
	err := m.solver.Pop()
	if len(m.scopes) == 0 {
		if err == nil {
			t.Fatal("pop without a push: it was accepted")
		}
		return
	}
	m.changed(t, err)
	last := len(m.scopes) - 1
	m.model = m.scopes[last]
	m.scopes = m.scopes[:last]
}
