package rewrite

import (
	"cmp"
	"math"
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/tuning"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/formula"
)

// Functions is a circuit with many outputs, such as a certificate.
type Functions struct {
	Graph *circuit.Graph
	// Inputs has all variables that the outputs read, and Levels their levels. Without these, no gate is
	// replaced by one that reads other variables.
	Inputs, Outputs []circuit.Lit
	Levels          []logic.Level
}

// Shrink returns equal functions with fewer gates. No output reads a later level than it did.
func (f Functions) Shrink(meter *work.Meter) Functions {
	r := &Rewriter{Meter: meter, Tally: &formula.Tally{}}
	r.Graph = f.Graph
	r.Kept = slices.Concat(f.Inputs, f.Outputs)
	size := math.MaxInt
	left := tuning.ShrunkEdges
	for round := 0; round < tuning.MaxRewritings && left > 0 && r.Edges() < size-size/tuning.SettleAfter && !meter.Stopped(); round++ {
		size = r.Edges()
		left = left - r.Edges()
		r.sortByLevel(f.Levels)
		if round < 2 && f.Levels != nil {
			meter.Allow(tuning.RewriteTicks * work.Ticks(min(size, tuning.AmpleSize)+tuning.BaseSize))
			Sweep(r)
		}
		for _, technique := range []func(*Rewriter){Constants, Hash, Cone, Flatten, Constants, TwoLevel, Constants, Hash, Cone} {
			technique(r)
		}
	}
	return Functions{Graph: r.Graph, Inputs: r.Kept[:len(f.Inputs)], Outputs: r.Kept[len(f.Inputs):], Levels: f.Levels}
}

// sortByLevel puts the nodes in the order of the levels that they read, given those of the first kept
// literals. Sweeping replaces a node by an older one, which then reads no later level.
func (r *Rewriter) sortByLevel(inputs []logic.Level) {
	levels := make([]logic.Level, r.Len())
	fanouts := r.Fanouts()
	for i, level := range inputs {
		levels[r.Kept[i].Node()] = level
	}
	var order []circuit.Node
	for n := range r.Nodes() {
		for _, l := range r.Inputs(n) {
			levels[n] = max(levels[n], levels[l.Node()])
		}
		if fanouts[n] > 0 {
			order = append(order, n)
		}
	}
	slices.SortStableFunc(order, func(a, b circuit.Node) int { return cmp.Compare(levels[a], levels[b]) })
	g := circuit.NewGraph()
	image := make(circuit.Image, r.Len())
	var lits []circuit.Lit
	for _, n := range order {
		lits = image.Append(lits[:0], r.Inputs(n))
		if r.IsGate(n) {
			image[n] = g.And(lits...)
		} else {
			image[n] = g.Variable(levels[n])
		}
	}
	r.Graph, r.Kept = g, image.Append(nil, r.Kept)
}
