package rewrite

import (
	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/qdimacs"
)

// Unit assigns the variables for which one value decides the output by itself.
//
// In x ∧ φ, the value false loses at once for the existential player. So an existential x must be
// true, and a universal x may as well be false. The rule for x ∨ φ is the dual.
func Unit(r *Rewriter) {
	values := make([]logic.Value, r.Len())
	for _, root := range [...]circuit.Lit{r.Output, r.Output.Not()} {
		conjuncts, _ := r.Conjuncts(root)
		for _, l := range conjuncts {
			n := l.Node()
			universal := r.Level(l).Universal()
			// `root` is the circuit's output or its negation. ownerWantsRoot is true if the player
			// who owns the variable n wins when `root` is true.
			ownerWantsRoot := universal != (root == r.Output)
			isImplied := !universal && root == r.Output
			if r.IsVariable(n) && (isImplied || !r.Frozen[r.Numbers[n]]) {
				values[n] = logic.ValueOf(l.Negative() != ownerWantsRoot)
			}
		}
	}
	r.assign(values)
}

// Pure assigns each variable that the circuit's output reads in only one polarity. An input of an
// XOR and the condition of an if-then-else have both polarities, so they are never pure.
func Pure(r *Rewriter) {
	values := make([]logic.Value, r.Len())
	for i, polarity := range r.Polarities() {
		n := circuit.Node(i)
		isPure := polarity == circuit.Positive || polarity == circuit.Negative
		if r.IsVariable(n) && isPure && !r.Frozen[r.Numbers[n]] {
			values[n] = logic.ValueOf((polarity == circuit.Positive) != r.Level(n.Pos()).Universal())
		}
	}
	r.assign(values)
}

func (r *Rewriter) assign(values []logic.Value) {
	var fixed []formula.Fixed
	for n, value := range values {
		if value != logic.Open {
			l := qdimacs.Lit(r.Numbers[n]) * qdimacs.Lit(value)
			fixed = append(fixed, formula.Fixed{Lit: l, By: r.Tally.ID})
		}
	}
	if len(fixed) == 0 {
		return
	}
	before := r.Graph
	r.rebuild(changes{variable: func(n circuit.Node, copied circuit.Lit) circuit.Lit {
		if values[n] == logic.Open {
			return copied
		}
		return circuit.Constant(values[n] == logic.True)
	}})
	if r.Graph != before {
		r.Fixed = append(r.Fixed, fixed...)
	}
}
