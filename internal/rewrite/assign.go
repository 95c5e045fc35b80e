package rewrite

import (
	"qprep/internal/base/logic"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/qdimacs"
)

// Unit assigns the variables that the output demands by themselves, or that alone make
// it true. One value loses at once for one of the players, who avoids or picks it.
func Unit(r *Rewriter) {
	values := make([]logic.Value, r.Len())
	for _, demand := range [...]circuit.Lit{r.Output, r.Output.Not()} {
		conjuncts, _ := r.Conjuncts(demand)
		for _, l := range conjuncts {
			n := l.Node()
			universal := r.Level(l).Universal()
			// Only the value that an existential is forced to is implied.
			if r.IsVariable(n) && (!r.Frozen[r.Numbers[n]] || !universal && demand == r.Output) {
				values[n] = logic.ValueOf(l.Negative() == (universal == (demand == r.Output)))
			}
		}
	}
	r.assign(values)
}

// Pure assigns the variables in which the output is monotone. An input of a parity or the
// condition of an if-then-else is read in both signs, and so is never pure.
func Pure(r *Rewriter) {
	values := make([]logic.Value, r.Len())
	for i, polarity := range r.Polarities() {
		if n := circuit.Node(i); r.IsVariable(n) && polarity != 0 && polarity != circuit.Both && !r.Frozen[r.Numbers[n]] {
			values[n] = logic.ValueOf((polarity == circuit.Positive) != r.Level(n.Pos()).Universal())
		}
	}
	r.assign(values)
}

func (r *Rewriter) assign(values []logic.Value) {
	var fixed []formula.Fixed
	for n, value := range values {
		if value != logic.Open {
			fixed = append(fixed, formula.Fixed{Lit: qdimacs.Lit(r.Numbers[n]) * qdimacs.Lit(value), By: r.Tally.ID})
		}
	}
	if len(fixed) == 0 {
		return
	}
	before := r.Graph
	r.rebuild(step{variable: func(n circuit.Node, copied circuit.Lit) circuit.Lit {
		if values[n] == logic.Open {
			return copied
		}
		return circuit.True.NotIf(values[n] == logic.False)
	}})
	if r.Graph != before {
		r.Fixed = append(r.Fixed, fixed...)
	}
}
