package rewrite

import (
	"slices"

	"qprep/internal/circuit"
	"qprep/internal/sat/fraig"
)

// These techniques keep the function of the output, so quantifiers play no part.

// Constants drops true and repeated inputs, and replaces the gates that are constant or
// have one input.
func Constants(r *Rewriter) {
	r.rebuild(step{gate: func(to *circuit.Graph, _ circuit.Node, inputs []circuit.Lit, _ circuit.Image) circuit.Lit {
		return folded(to, inputs)
	}})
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
	r.rebuild(step{gate: func(to *circuit.Graph, _ circuit.Node, inputs []circuit.Lit, _ circuit.Image) circuit.Lit {
		slices.Sort(inputs)
		return to.Hashed(inputs)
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
	r.rebuild(step{gate: func(_ *circuit.Graph, n circuit.Node, _ []circuit.Lit, _ circuit.Image) circuit.Lit {
		if fanouts[n] == 0 {
			return circuit.False
		}
		return circuit.NoLit
	}})
}

// Flatten gives a conjunction the inputs of each conjunction that only it reads.
func Flatten(r *Rewriter) {
	// A negated edge and the output each count as two readers, so that such a gate is never flattened.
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
	r.rebuild(step{gate: func(to *circuit.Graph, n circuit.Node, inputs []circuit.Lit, image circuit.Image) circuit.Lit {
		if absorbed(n) {
			return circuit.False
		}
		inputs = inputs[:0]
		pending = append(pending[:0], r.Inputs(n)...)
		for i := 0; i < len(pending); i++ {
			if l := pending[i]; absorbed(l.Node()) {
				pending = append(pending, r.Inputs(l.Node())...)
			} else {
				inputs = append(inputs, image.Of(l))
			}
		}
		return to.Gate(inputs)
	}})
}

// Sweep merges the gates that compute the same function.
func Sweep(r *Rewriter) {
	fanouts := r.Fanouts()
	equal := fraig.Sweep(r.Graph, func(n circuit.Node) bool { return fanouts[n] > 0 }, r.Meter)
	r.rebuild(step{gate: func(_ *circuit.Graph, n circuit.Node, _ []circuit.Lit, image circuit.Image) circuit.Lit {
		if equal[n] == n.Pos() {
			return circuit.NoLit
		}
		return image.Of(equal[n])
	}})
}
