package rewrite

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/circuit"
)

// TwoLevel simplifies each conjunction by looking at the inputs of its inputs:
//
//	a ∧ (¬a ∧ b) = false      a ∧ (a ∧ b) = a ∧ b
//	a ∧ (a ∨ b) = a           a ∧ (¬a ∨ b) = a ∧ b
//
// Here `a` may itself be an input of an input. The rules keep the function of each gate, take one pass
// over the circuit, and never increase the number of gates that the output reads.
//
// See Brummayer and Biere, "Local Two-Level And-Inverter Graph Minimization without Blowup"
// (MEMICS 2006).
func TwoLevel(r *Rewriter) {
	t := &twoLevel{}
	fanouts := r.Fanouts()
	r.rebuild(changes{gate: func(g gateCopy) circuit.Lit {
		t.graph = g.to
		t.marks = logic.Extend(t.marks, 2*g.to.Len())
		t.gate = g.node
		if !t.assume(g.inputs) {
			return circuit.False
		}
		kept := g.inputs[:0]
		for i, l := range g.inputs {
			l = t.simplified(l, fanouts[r.Inputs(g.node)[i].Node()] == 1)
			if l != circuit.True {
				kept = append(kept, l)
			}
		}
		return g.to.Gate(kept)
	}})
}

type twoLevel struct {
	graph *circuit.Graph
	gate  circuit.Node
	marks []mark // by literal
	rest  []circuit.Lit
}

// mark records where a literal was last seen. `direct` is the last gate that had the literal as an
// input. `indirect` is the last gate that had the literal two levels down, as an input of an input.
type mark struct{ direct, indirect circuit.Node }

func (t *twoLevel) holds(l circuit.Lit) bool {
	return t.marks[l].direct == t.gate || t.marks[l].indirect == t.gate
}

func (t *twoLevel) inputs(l circuit.Lit) []circuit.Lit {
	if inputs := t.graph.Inputs(l.Node()); len(inputs) <= tuning.MaxLookInto {
		return inputs
	}
	return nil
}

// assume marks the literals that must be true if the AND gate with the given inputs is true. It
// returns false if both a literal and its negation would have to be true.
func (t *twoLevel) assume(inputs []circuit.Lit) bool {
	for _, l := range inputs {
		t.marks[l].direct = t.gate
		if t.holds(l.Not()) {
			return false
		}
		if l.Negative() {
			continue
		}
		for _, k := range t.inputs(l) {
			t.marks[k].indirect = t.gate
			if t.holds(k.Not()) {
				return false
			}
		}
	}
	return true
}

// simplified takes an input l of the current AND gate, and simplifies l under the assumption that
// the gate's other inputs are true. `unshared` is true if no other gate reads l.
//
// It would be unsound to remove two inputs because each implies the other. Two rules prevent this.
// An input that is a disjunction is removed only if a node with a smaller number implies it. Any
// other input is removed only if it is implied by a conjunction that remains an input of the gate.
func (t *twoLevel) simplified(l circuit.Lit, unshared bool) circuit.Lit {
	if t.marks[l].indirect == t.gate {
		return circuit.True
	}
	inputs := t.inputs(l)
	if !l.Negative() || inputs == nil {
		return l
	}
	if slices.ContainsFunc(inputs, func(k circuit.Lit) bool { return t.holds(k.Not()) }) {
		return circuit.True
	}
	t.rest = slices.DeleteFunc(append(t.rest[:0], inputs...), t.holds)
	if len(t.rest) == len(inputs) || len(t.rest) > 1 && !unshared {
		return l
	}
	return folded(t.graph, t.rest).Not()
}
