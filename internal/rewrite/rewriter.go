// Package rewrite simplifies a circuit before it becomes clauses. Each technique builds
// a new graph and puts it in the place of the old, so the circuit is valid at any stop.
//
// It is a part of qprep, not of its supported API.
package rewrite

import (
	"slices"

	"qprep/internal/base/logic"
	"qprep/internal/base/work"
	"qprep/internal/circuit"
	"qprep/internal/formula"
	"qprep/qdimacs"
)

// Rewriter is a circuit being simplified. No technique drops a variable.
type Rewriter struct {
	circuit.Numbered
	Meter *work.Meter
	// Tally is credited with the changes: gates count as variables, and their inputs as literals.
	Tally *formula.Tally
	// Fixed has the assignments so far.
	Fixed []formula.Fixed
	// Frozen has the variables that may get only implied values.
	Frozen map[qdimacs.Var]bool
	// Narrow is nil for a QBF. For a DQBF it has the variables that depend on only some of the outer universals.
	Narrow map[qdimacs.Var][]qdimacs.Var
	// Outermost is the first level to which a variable may move.
	Outermost logic.Level
	// Kept has further literals whose functions are wanted. Only the techniques that ignore quantifiers heed it.
	Kept []circuit.Lit
}

// step says what a rebuild does differently from a copy. Any of its functions may be nil.
type step struct {
	// variable returns what stands for a variable, given its copy.
	variable func(n circuit.Node, copied circuit.Lit) circuit.Lit
	level    func(n circuit.Node) logic.Level
	// gate returns what stands for a gate, or NoLit to have it copied. It may overwrite
	// the inputs if it does not return that.
	gate func(to *circuit.Graph, n circuit.Node, inputs []circuit.Lit, image circuit.Image) circuit.Lit
}

func (r *Rewriter) rebuild(s step) {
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
			image[n] = s.gate(next.Graph, n, inputs, image)
		}
		if image[n] == circuit.NoLit {
			image[n] = next.Gate(inputs)
		}
	}
	r.Tally.VariablesRemoved += int64(max(r.Len()-next.Len(), 0))
	r.Tally.LiteralsRemoved += int64(max(r.Edges()-next.Edges(), 0))
	next.Output = image.Of(r.Output)
	r.Numbered, r.Kept = next, image.Append(nil, r.Kept)
}

// Fanouts is that of the circuit, with the kept literals as further outputs.
func (r *Rewriter) Fanouts() []int32 { return r.FanoutsOf(append(slices.Clip(r.Kept), r.Output)...) }
