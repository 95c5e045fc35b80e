package answermap

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/internal/formula/gate"
	"qprep/qdimacs"
)

// Input holds the facts about the input formula that are needed to write answers and certificates
// for it.
type Input struct {
	Header
	// Names maps the variables of a circuit to their names. It is nil if the input is in CNF.
	Names map[qdimacs.Var]string
	// Ports, if set, maps each variable to the name that a certificate must use for the variable's
	// AIGER input or output.
	Ports map[qdimacs.Var]string
}

// NamesOf returns the names of a block's variables, or nil if the input has no names.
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

// Output describes a simplified formula as it was written for a solver.
type Output struct {
	Header
	Prefix []qdimacs.Block
	// Gates is the circuit that was written, or nil if clauses were written.
	Gates *gate.Recovered
	// Numbers gives the number that each variable has in the written file. The number is zero if
	// the variable was not written. If Gates is set, Numbers is indexed by the nodes of that
	// circuit. Otherwise it is indexed by the variables of the preprocessor's formula.Formula.
	Numbers []qdimacs.Var
}

// New builds the map that turns answers for the simplified formula f into answers for the input.
// `out` describes how f was written for the solver.
func New(f *formula.Formula, input Input, out Output) *Map {
	m := &Map{
		Input: input.Header,
		Truth: f.Truth(),
		Block: f.Names.Outer,
		Names: input.NamesOf(f.Names.Outer),
	}
	if m.Truth == qdimacs.Unknown {
		m.Output = out.Header
		for _, b := range out.Prefix[1:] {
			m.Inner = append(m.Inner, b.Vars...)
		}
		slices.Sort(m.Inner)
	}
	slots := m.copyRules(f)
	if out.Gates != nil {
		m.addGateRules(slots, out)
		return m
	}
	for v, slot := range slots {
		if slot != logic.NoLit {
			m.Sources[slot.Var()] = out.Numbers[v]
		}
	}
	return m
}

// newSlot adds a variable to the map, and returns the variable's positive literal. During solution
// reconstruction, the new variable starts with the value of `source`, which is a variable of the
// simplified formula. If `source` is zero, the new variable starts as false.
func (m *Map) newSlot(source qdimacs.Var) logic.Lit {
	m.Sources = append(m.Sources, source)
	return logic.Var(len(m.Sources) - 1).Pos()
}

// copyRules copies the working formula's reconstruction rules into the map, and translates their
// variables into the map's own variables, called slots. The variables of the input's outermost
// block get the first slots. copyRules returns the slot of each variable of f, or NoLit for a
// variable without a slot.
func (m *Map) copyRules(f *formula.Formula) []logic.Lit {
	slots := slices.Repeat([]logic.Lit{logic.NoLit}, f.Vars())
	slotOf := func(l logic.Lit) logic.Lit {
		if slots[l.Var()] == logic.NoLit {
			slots[l.Var()] = m.newSlot(0)
		}
		return slots[l.Var()].NotIf(l.Negative())
	}
	for _, number := range m.Block.Vars {
		v, _ := f.Names.Lookup(number)
		slotOf(v.Pos())
	}
	var clause []logic.Lit
	for i := range f.Rules.Len() {
		pivot, guard := f.Rules.Rule(i)
		m.Rules.Push(slotOf(pivot))
		for lits := range guard.Clauses() {
			clause = clause[:0]
			for _, l := range lits {
				clause = append(clause, slotOf(l))
			}
			m.Rules.Require(clause...)
		}
	}
	return slots
}

// addGateRules is used when the simplified formula was written as a circuit, in which gates replace
// some variables. It adds reconstruction rules that compute these variables from the values of the
// circuit's inputs. Rules are applied last to first, so each gate's rule is added after the rules
// that read the gate.
func (m *Map) addGateRules(variableSlots []logic.Lit, out Output) {
	c := out.Gates
	nodeSlots := slices.Repeat([]logic.Lit{logic.NoLit}, c.Len())
	slotOf := func(l circuit.Lit) logic.Lit {
		if nodeSlots[l.Node()] == logic.NoLit {
			nodeSlots[l.Node()] = m.newSlot(out.Numbers[l.Node()])
		}
		return nodeSlots[l.Node()].NotIf(l.Negative())
	}
	for v, slot := range variableSlots {
		inCircuit := v < len(c.Lits) && c.Lits[v] != circuit.False
		if slot != logic.NoLit && inCircuit {
			m.Rules.Push(slot)
			m.Rules.Require(slotOf(c.Lits[v]))
		}
	}
	for n := circuit.Node(c.Len() - 1); n > 0; n-- {
		if nodeSlots[n] == logic.NoLit || !c.IsGate(n) {
			continue
		}
		m.Rules.Push(nodeSlots[n])
		for _, l := range c.Inputs(n) {
			m.Rules.Require(slotOf(l))
		}
	}
}
