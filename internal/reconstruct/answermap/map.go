// Package answermap turns a winning assignment to the outermost block of a
// simplified formula into one for the input, and stores what that takes.
package answermap

import (
	"errors"
	"fmt"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/internal/formula/witness"
	"qprep/internal/problem"
	"qprep/qdimacs"
)

// Header is the two counts of a QDIMACS header.
type Header struct {
	Variables qdimacs.Var
	Clauses   int
}

// Map has variables of its own, called slots: first those of the input's
// outermost block, in order, then any others that the rules mention.
type Map struct {
	Input, Output Header
	// Truth is known if the simplification decided the formula.
	Truth qdimacs.Truth
	// Block is the outermost block of the input.
	Block qdimacs.Block
	// Sources gives each slot's variable in the output, or zero.
	Sources []qdimacs.Var
	// Inner lists the output's variables outside its outermost block, ascending.
	Inner []qdimacs.Var
	Rules witness.Stack
	// Names has the block's names if the input is a circuit.
	Names map[qdimacs.Var]string
}

// Input is what answers say of an input.
type Input struct {
	Header
	// Names has the variables of a circuit, and is nil for clauses.
	Names map[qdimacs.Var]string
	// Ports has the names that a certificate uses in their place, if any.
	Ports map[qdimacs.Var]string
}

// Output is a simplified formula as a solver gets it.
type Output struct {
	Header
	Prefix []qdimacs.Block
	// Numbers has the number there of each variable of the working formula, or zero.
	Numbers []qdimacs.Var
	// Gates, if set, is the circuit that it was written as. Numbers then goes by its nodes.
	Gates *gate.Recovered
}

// New builds the map for a working formula that was written as out.
func New(f *formula.Formula, input Input, out Output) *Map {
	m := &Map{Input: input.Header, Truth: f.Truth(), Block: f.Names.Outer, Names: input.NamesOf(f.Names.Outer)}
	if m.Truth == qdimacs.Unknown {
		m.Output = out.Header
		for _, b := range out.Prefix[1:] {
			m.Inner = append(m.Inner, b.Vars...)
		}
		slices.Sort(m.Inner)
	}
	slots := make([]logic.Var, f.Vars()) // each one too high, so that zero is none
	slot := func(l logic.Lit) logic.Lit {
		if slots[l.Var()] == 0 {
			m.Sources = append(m.Sources, 0)
			slots[l.Var()] = logic.Var(len(m.Sources))
		}
		return (slots[l.Var()] - 1).Pos().NotIf(l.Negative())
	}
	for _, number := range m.Block.Vars {
		v, _ := f.Names.Lookup(number)
		slot(v.Pos())
	}
	var clause []logic.Lit
	for i := range f.Rules.Len() {
		pivot, guard := f.Rules.Rule(i)
		m.Rules.Push(slot(pivot))
		for lits := range guard.Clauses() {
			clause = clause[:0]
			for _, l := range lits {
				clause = append(clause, slot(l))
			}
			m.Rules.Require(clause...)
		}
	}
	if out.Gates != nil {
		m.evaluateGates(slots, out)
		return m
	}
	for v, slot := range slots {
		if slot != 0 {
			m.Sources[slot-1] = out.Numbers[v]
		}
	}
	return m
}

// NamesOf returns the names of a block's variables.
func (in Input) NamesOf(block qdimacs.Block) map[qdimacs.Var]string {
	if in.Names == nil {
		return nil
	}
	names := map[qdimacs.Var]string{}
	for _, v := range block.Vars {
		names[v] = in.Names[v]
	}
	return names
}

// evaluateGates adds the rules that compute the slots' variables from those of a circuit. Rules are applied last to
// first, so these are appended last.
func (m *Map) evaluateGates(slots []logic.Var, out Output) {
	c := out.Gates
	nodes := make([]logic.Var, c.Len()) // each one too high, so that zero is none
	node := func(l circuit.Lit) logic.Lit {
		if nodes[l.Node()] == 0 {
			m.Sources = append(m.Sources, out.Numbers[l.Node()])
			nodes[l.Node()] = logic.Var(len(m.Sources))
		}
		return (nodes[l.Node()] - 1).Pos().NotIf(l.Negative())
	}
	for v, slot := range slots {
		if slot != 0 && v < len(c.Lits) && c.Lits[v] != circuit.False {
			m.Rules.Push((slot - 1).Pos())
			m.Rules.Require(node(c.Lits[v]))
		}
	}
	for n := circuit.Node(c.Len() - 1); n > 0; n-- {
		if nodes[n] != 0 && c.IsGate(n) {
			m.Rules.Push(node(n.Pos()))
			for _, l := range c.Inputs(n) {
				m.Rules.Require(node(l))
			}
		}
	}
}

// Decided returns the map that needs no answer and gives this one.
func Decided(block qdimacs.Block, answer qdimacs.Answer) *Map {
	m := &Map{
		Input: Header{answer.Variables, answer.Clauses}, Truth: answer.Truth, Block: block, Names: answer.Names,
		Sources: make([]qdimacs.Var, len(block.Vars)),
	}
	for i, l := range answer.Assignment {
		m.Rules.Push(logic.Var(i).Pos().NotIf(l < 0))
	}
	return m
}

// NeedsAssignment reports whether Extend uses values from the solver, when the player of the input's outermost block wins.
func (m *Map) NeedsAssignment() bool {
	return m.Truth == qdimacs.Unknown && slices.ContainsFunc(m.Sources, func(v qdimacs.Var) bool { return v != 0 })
}

// ErrMismatch is the cause when an answer cannot be one for the map's output.
var ErrMismatch = errors.New("the answer does not belong to this map")

// Extend turns an answer for the output into one for the input. If the input's move depends on the
// solver's assignment and the answer has none, the result has only the verdict and AssignmentMissing.
func (m *Map) Extend(answer qdimacs.Answer) (qdimacs.Answer, error) {
	if m.Truth != qdimacs.Unknown {
		if answer.Truth == -m.Truth {
			return qdimacs.Answer{}, fmt.Errorf("%w: it says %v, but the formula was found %v", ErrMismatch, answer.Truth, m.Truth)
		}
		answer = qdimacs.Answer{Truth: m.Truth}
	}
	if err := m.check(answer); err != nil {
		return qdimacs.Answer{}, err
	}
	extended := qdimacs.Answer{Truth: answer.Truth, Variables: m.Input.Variables, Clauses: m.Input.Clauses, Names: m.Names}
	if answer.Truth == qdimacs.Unknown || answer.Truth.Winner() != m.Block.Quantifier {
		return extended, nil
	}
	if m.NeedsAssignment() && len(answer.Assignment) == 0 {
		extended.AssignmentMissing = true
		return extended, nil
	}
	values := m.replay(answer.Assignment)
	for i, v := range m.Block.Vars {
		extended.Assignment = append(extended.Assignment, problem.Signed(v, values[i]))
	}
	return extended, nil
}

func (m *Map) check(answer qdimacs.Answer) error {
	if said := (Header{answer.Variables, answer.Clauses}); said.Clauses != 0 && said != m.Output {
		return fmt.Errorf("%w: it is for %d variables and %d clauses, the simplified formula has %d and %d",
			ErrMismatch, said.Variables, said.Clauses, m.Output.Variables, m.Output.Clauses)
	}
	for _, l := range answer.Assignment {
		// SAT solvers also print the numbers that no clause uses.
		if _, inner := slices.BinarySearch(m.Inner, l.Var()); inner || l.Var() > m.Output.Variables {
			return fmt.Errorf("%w: variable %d is not in the outermost block of the simplified formula", ErrMismatch, l.Var())
		}
	}
	return nil
}

// replay returns the slots' values. A variable that the solver left out may have
// either value, and starts false.
func (m *Map) replay(assignment []qdimacs.Lit) []bool {
	given := make(map[qdimacs.Lit]bool, len(assignment))
	for _, l := range assignment {
		given[l] = true
	}
	values := make([]bool, len(m.Sources))
	for i, source := range m.Sources {
		values[i] = given[qdimacs.Lit(source)]
	}
	m.Rules.Apply(values)
	return values
}
