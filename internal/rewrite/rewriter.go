// Package rewrite simplifies a circuit before it becomes clauses. Each technique builds a new graph,
// and replaces the old graph only when the new one is complete. So the circuit is valid whenever
// the run is stopped.
package rewrite

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/qdimacs"
)

// Rewriter is a circuit being simplified. Its graph keeps every variable, even an unused one.
type Rewriter struct {
	circuit.Numbered
	Meter *work.Meter
	// Tally collects the statistics of the technique that is running. A removed gate is counted as
	// a removed variable, and a removed gate input is counted as a removed literal.
	Tally *formula.Tally
	// Fixed lists the assignments that the techniques have made.
	Fixed []formula.Fixed
	// Frozen is the set of frozen variables. Rewriting may assign a value to a frozen variable only
	// if the circuit's output implies that value.
	Frozen map[qdimacs.Var]bool
	// Narrow is nil for a QBF. For a DQBF it gives the dependency set of each existential that
	// depends on only some of the outer universals.
	Narrow map[qdimacs.Var][]qdimacs.Var
	// Outermost is the outermost level to which a variable may be moved.
	Outermost logic.Level
	// Kept lists further outputs whose functions must be preserved. If Kept is set, the caller may
	// apply only the techniques that ignore the quantifiers.
	Kept []circuit.Lit
}

// changes holds the callbacks through which `rebuild` modifies a circuit while copying it. Any
// callback may be nil.
type changes struct {
	// variable returns the replacement of a variable, given its copy in the new graph.
	variable func(n circuit.Node, copied circuit.Lit) circuit.Lit
	// level returns the new level of a variable.
	level func(n circuit.Node) logic.Level
	// gate returns the literal that replaces the gate g, or NoLit to have g copied unchanged. If it
	// returns NoLit, it must leave g.inputs as it is.
	gate func(g gateCopy) circuit.Lit
}

// gateCopy describes the gate that rebuild is about to copy.
type gateCopy struct {
	// `to` is the new graph. `image` maps each old node that has already been copied to its literal
	// in the new graph.
	to    *circuit.Graph
	image circuit.Image
	// `node` is the gate in the old graph. `inputs` holds the gate's inputs, translated into
	// literals of the new graph.
	node   circuit.Node
	inputs []circuit.Lit
}

// rebuild replaces the circuit by a changed copy. It keeps the old circuit if the meter is stopped.
func (r *Rewriter) rebuild(s changes) {
	next := circuit.Numbered{Circuit: circuit.Circuit{Graph: circuit.NewGraphLike(r.Graph)}}
	image := make(circuit.Image, r.Len())
	var inputs []circuit.Lit
	for n := range r.Nodes() {
		if r.Meter.StoppedAt(int(n)) {
			return
		}
		if !r.IsGate(n) {
			level := r.Level(n.Pos())
			if s.level != nil {
				level = s.level(n)
			}
			image[n] = next.NewVariable(r.Number(n), level)
			if s.variable != nil {
				image[n] = s.variable(n, image[n])
			}
			continue
		}
		inputs = image.Append(inputs[:0], r.Inputs(n))
		image[n] = circuit.NoLit
		if s.gate != nil {
			image[n] = s.gate(gateCopy{to: next.Graph, image: image, node: n, inputs: inputs})
		}
		if image[n] == circuit.NoLit {
			image[n] = next.Gate(inputs)
		}
	}
	r.Tally.VariablesRemoved += int64(max(r.Len()-next.Len(), 0))
	r.Tally.LiteralsRemoved += int64(max(r.Edges()-next.Edges(), 0))
	next.Output = image.Of(r.Output)
	r.Numbered = next
	r.Kept = image.Append(nil, r.Kept)
}

// Fanouts returns the fanout of each node. The literals in r.Kept count as further outputs of the
// circuit.
func (r *Rewriter) Fanouts() []int32 { return r.FanoutsOf(append(slices.Clip(r.Kept), r.Output)...) }
