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
// where a may itself be an input of an input. It never adds to the gates in use.
//
// See Brummayer and Biere, "Local Two-Level And-Inverter Graph Minimization without Blowup"
// (MEMICS 2006).
func TwoLevel(r *Rewriter) {
	t := &twoLevel{}
	fanouts := r.Fanouts()
	r.rebuild(step{gate: func(to *circuit.Graph, n circuit.Node, inputs []circuit.Lit, _ circuit.Image) circuit.Lit {
		t.graph, t.marks = to, logic.Extend(t.marks, 2*to.Len())
		t.gate = n
		if !t.assume(inputs) {
			return circuit.False
		}
		kept := inputs[:0]
		for i, l := range inputs {
			l = t.simplified(l, fanouts[r.Inputs(n)[i].Node()] == 1)
			if l != circuit.True {
				kept = append(kept, l)
			}
		}
		return to.Gate(kept)
	}})
}

type twoLevel struct {
	graph *circuit.Graph
	gate  circuit.Node
	marks []mark // by literal
	rest  []circuit.Lit
}

// mark names the last gate that a literal was an input of, and an input of an input.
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

// assume marks what the inputs imply, and reports whether that is consistent.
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

// simplified returns an input as it is under the others. Only literals older than a
// disjunction simplify it, and only conjunctions make an input superfluous, so no two
// inputs vouch for each other.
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
