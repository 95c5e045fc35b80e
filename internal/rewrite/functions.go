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
	// Inputs must list all variables that the Outputs read.
	Inputs, Outputs []circuit.Lit
	// Levels[i] is the quantifier level of Inputs[i]. If Levels is nil, Shrink skips SAT sweeping,
	// which could make an output depend on new variables.
	Levels []logic.Level
}

// Shrink returns equivalent functions with fewer gates. It respects the quantifier prefix: an
// output that reads only inputs of level k or lower still does so afterwards.
func (f Functions) Shrink(meter *work.Meter) Functions {
	r := &Rewriter{Meter: meter, Tally: &formula.Tally{}}
	r.Graph = f.Graph
	r.Kept = slices.Concat(f.Inputs, f.Outputs)
	techniques := []func(*Rewriter){
		Constants, Hash, Cone, Flatten, Constants, TwoLevel, Constants, Hash, Cone,
	}
	size := math.MaxInt
	left := tuning.ShrunkEdges
	for round := range tuning.MaxRewritings {
		hasShrunk := r.Edges() < size-size/tuning.SettleAfter
		if left <= 0 || !hasShrunk || meter.Stopped() {
			break
		}
		size = r.Edges()
		left -= size
		r.sortByLevel(f.Levels)
		if round < 2 && f.Levels != nil {
			meter.Allow(tuning.RewriteTicks * work.Ticks(min(size, tuning.AmpleSize)+tuning.BaseSize))
			Sweep(r)
		}
		for _, technique := range techniques {
			technique(r)
		}
	}
	inputs := len(f.Inputs)
	return Functions{Graph: r.Graph, Inputs: r.Kept[:inputs], Outputs: r.Kept[inputs:], Levels: f.Levels}
}

// sortByLevel renumbers the nodes in ascending order of level, where the level of a gate is the
// highest quantifier level in its cone. inputs[i] is the level of the variable r.Kept[i].
//
// The order is meant for SAT sweeping, which replaces a node only by a node with a smaller number.
// After the sorting, such a replacement cannot raise the level of any gate.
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
	r.Graph = g
	r.Kept = image.Append(nil, r.Kept)
}
