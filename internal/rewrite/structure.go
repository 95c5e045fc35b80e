package rewrite

import (
	"slices"

	"qprep/internal/circuit"
	"qprep/internal/sat/fraig"
)

// The techniques in this file keep the Boolean function of every output, so they are sound under any
// prefix. Each takes one pass over the circuit, except for Sweep, which calls a SAT solver.

// Constants propagates constants. It removes each gate input that is constantly true or is a
// duplicate. It replaces a gate by its value if the value is constant, and by its input if only one
// input is left.
func Constants(r *Rewriter) {
	r.rebuild(changes{gate: func(g gateCopy) circuit.Lit { return folded(g.to, g.inputs) }})
}

func folded(to *circuit.Graph, inputs []circuit.Lit) circuit.Lit {
	kept, value := circuit.Fold(inputs)
	if value != circuit.NoLit {
		return value
	}
	return to.Gate(kept)
}

// Hash merges the gates with the same inputs.
func Hash(r *Rewriter) {
	r.rebuild(changes{gate: func(g gateCopy) circuit.Lit {
		slices.Sort(g.inputs)
		return g.to.Hashed(g.inputs)
	}})
}

// Cone drops the gates that the output does not depend on.
func Cone(r *Rewriter) {
	fanouts := r.Fanouts()
	dead := false
	for n := range r.Nodes() {
		dead = dead || r.IsGate(n) && fanouts[n] == 0
	}
	if !dead {
		return
	}
	r.rebuild(changes{gate: func(g gateCopy) circuit.Lit {
		if fanouts[g.node] == 0 {
			return circuit.False
		}
		return circuit.NoLit
	}})
}

// Flatten turns a ∧ (b ∧ c) into a ∧ b ∧ c, if no other gate reads the inner conjunction.
func Flatten(r *Rewriter) {
	// reads[n] counts how often the node n is used as a gate input. A gate n is merged into its
	// parent only if reads[n] is 1. A negated use, or a use as an output, counts as 2 and so
	// prevents the merge.
	reads := make([]int32, r.Len())
	for _, l := range append(slices.Clip(r.Kept), r.Output) {
		reads[l.Node()] = 2
	}
	for n := range r.Nodes() {
		for _, l := range r.Inputs(n) {
			reads[l.Node()] += 1 + int32(l&1)
		}
	}
	absorbed := func(n circuit.Node) bool { return r.IsGate(n) && reads[n] == 1 }
	var pending []circuit.Lit
	r.rebuild(changes{gate: func(g gateCopy) circuit.Lit {
		if absorbed(g.node) {
			return circuit.False
		}
		inputs := g.inputs[:0]
		pending = append(pending[:0], r.Inputs(g.node)...)
		for i := 0; i < len(pending); i++ {
			if l := pending[i]; absorbed(l.Node()) {
				pending = append(pending, r.Inputs(l.Node())...)
			} else {
				inputs = append(inputs, g.image.Of(l))
			}
		}
		return g.to.Gate(inputs)
	}})
}

// Sweep merges the gates that compute the same function; see package fraig.
func Sweep(r *Rewriter) {
	fanouts := r.Fanouts()
	equal := fraig.Sweep(r.Graph, func(n circuit.Node) bool { return fanouts[n] > 0 }, r.Meter)
	r.rebuild(changes{gate: func(g gateCopy) circuit.Lit {
		if equal[g.node] == g.node.Pos() {
			return circuit.NoLit
		}
		return g.image.Of(equal[g.node])
	}})
}
